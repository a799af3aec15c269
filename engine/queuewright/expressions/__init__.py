"""The expression language: text is parsed to a tree, and a scope builds that into formulas."""
