"""Reading the board's pictures, which may be named by a stranger's model."""

import stat
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QImageReader

from queuewright.errors import DataError

# Not SVG, which can name further files to be opened.
SUFFIXES = ("png", "jpg", "jpeg", "webp", "gif", "bmp")
MOST_BYTES = 30_000_000
MOST_PIXELS = 40_000_000
_LONGEST_SIDE = 3000  # in memory


def is_picture(file: Path) -> bool:
    return file.suffix.lower().removeprefix(".") in SUFFIXES


def read_picture(folder: Path, file: str) -> QImage:
    """Raises DataError."""
    file = file.replace("\\", "/")
    if not file:
        raise DataError("No picture has been chosen.")
    if file.startswith("//") or "://" in file or "\0" in file:
        raise DataError(f"The picture {file} is not a file on this computer.")
    try:
        status = (folder / file).stat()
    except FileNotFoundError:
        raise DataError(f"The picture {file} is missing.") from None
    except OSError as error:
        raise DataError(f"The picture {file} cannot be read: {error.strerror}.") from None
    if not stat.S_ISREG(status.st_mode):
        found: QImage | str = "is not an ordinary file"
    elif status.st_size > MOST_BYTES:
        found = f"is larger than {MOST_BYTES // 1_000_000} MB"
    else:
        found = _decode((folder / file).absolute(), status.st_ctime_ns, status.st_size)
    if isinstance(found, str):
        raise DataError(f"The picture {file} {found}.")
    return found


@lru_cache(maxsize=8)
def _decode(path: Path, *state: int) -> QImage | str:
    """The image, or what is wrong with it."""
    unreadable = "cannot be read as PNG, JPEG, WebP, GIF or BMP"
    reader = QImageReader(str(path))
    reader.setAutoTransform(True)
    if bytes(reader.format().data()).decode() not in SUFFIXES:
        return unreadable
    size = reader.size()
    if size.width() * size.height() > MOST_PIXELS:
        return f"has more than {MOST_PIXELS // 1_000_000} million pixels"
    if max(size.width(), size.height()) > _LONGEST_SIDE:
        keep = Qt.AspectRatioMode.KeepAspectRatio
        reader.setScaledSize(size.scaled(_LONGEST_SIDE, _LONGEST_SIDE, keep))
    image = reader.read()
    return unreadable if image.isNull() else image
