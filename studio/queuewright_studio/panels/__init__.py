"""The panels round the canvas. Each follows the document or the player."""
