"""What every block runs on: the event loop, the base class, declarations and checkpoints."""
