"""A logo's file as a picture."""

from PySide6.QtCore import QBuffer, QByteArray
from PySide6.QtGui import QImage, QImageReader

from solver.errors import InputError

_MOST_PIXELS = 4000  # across or down


def decoded_logo(content: bytes) -> QImage:
    buffer = QBuffer()
    buffer.setData(QByteArray(content))
    reader = QImageReader(buffer)
    reader.setAutoTransform(True)
    size = reader.size()
    if max(size.width(), size.height()) > _MOST_PIXELS:
        raise InputError(
            f"The logo has {size.width():,} × {size.height():,} pixels.",
            f"Save it with at most {_MOST_PIXELS:,} a side.",
        )
    kind = bytes(reader.format().data())
    # Qt fills in what is missing from a JPEG file that was cut short, whose last scan then has no end.
    is_whole = kind == b"png" or (kind == b"jpeg" and content.rfind(b"\xff\xd9") > content.rfind(b"\xff\xda"))
    if not is_whole or (image := reader.read()).isNull():
        raise InputError("The logo is damaged, and cannot be read as a picture.", "Save it again as PNG or JPEG.")
    return image
