"""The block types, each a module or package with a DECLARATION, and the parts that they share."""
