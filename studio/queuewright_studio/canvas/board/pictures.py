"""Reading the board's pictures, which may be named by a stranger's model."""

from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageReader

from queuewright import ordinary_files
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
    try:
        path, status = ordinary_files.examine(file, folder)
        found = _decode(path, status.st_ctime_ns, status.st_size)
    except ordinary_files.RefusedFileError as error:
        found = error.reason
    if isinstance(found, str):
        raise DataError(f"The picture {file} {found}.")
    return found


@lru_cache(maxsize=8)
def _decode(path: Path, *state: int) -> QImage | str:
    """The image, or what is wrong with it."""
    unreadable = "cannot be read as PNG, JPEG, WebP, GIF or BMP"
    content = QBuffer()
    content.setData(ordinary_files.read(path, MOST_BYTES))
    reader = QImageReader(content)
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
