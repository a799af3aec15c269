"""What the mouse and the keyboard do on the canvas. The view knows nothing of this package."""

from queuewright_studio.canvas.input.keyboard import KeyboardInput
from queuewright_studio.canvas.input.mouse import MouseInput
from queuewright_studio.canvas.view import CanvasView


def add_input(view: CanvasView) -> None:
    """Make a view answer the mouse, drops and the keys."""
    KeyboardInput(view, MouseInput(view).cancel_gesture)
