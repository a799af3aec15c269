"""Where blocks and links lie and what they say, for the canvas and for reports."""
