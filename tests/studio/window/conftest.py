import pytest

from support.studio import SHOP


@pytest.fixture
def path(window, tmp_path):
    """The shop's file, which is open in the window."""
    path = tmp_path / "shop.qwm"
    path.write_text(SHOP)
    window.files.open(path)
    return path
