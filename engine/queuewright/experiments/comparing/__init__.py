"""What the methods that compare parameter values share, and their statistics."""
