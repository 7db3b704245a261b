"""Text from files that people and their editors saved."""

import re
from collections.abc import Iterator
from io import BufferedReader, TextIOWrapper
from math import inf
from typing import Any, BinaryIO

from .errors import InputError

#: What people's editors save. Latin-1 takes any bytes, so a title in another code page is only
#: garbled: no reader gives meaning to a letter outside ASCII.
_ENCODINGS = ["utf_8", "cp1252", "latin_1"]
#: These are tried only if there is a zero byte, as they put in every digit and space. Other text
#: could pass for Chinese in them.
_WIDE_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
#: How PNG, JPEG, GIF, WebP, HEIC, AVIF, TIFF and BMP files begin.
_PICTURES = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|....ftyp(?:hei|mif|avi)|II\*\0|MM\0\*|BM....\0{4}",
    re.DOTALL,
)
PICTURE = (
    "This is a picture, and tui2048 reads only text. Type the board's tiles row by row, as "
    '"2 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 4".'
)


def is_picture(data: bytes) -> bool:
    """Whether a file that starts so is an image, such as a screenshot."""
    return _PICTURES.match(data) is not None


def encoding_of(data: bytes) -> str:
    """The encoding of a file, from all of it or from its start."""
    from charset_normalizer import from_bytes

    allowed = _ENCODINGS + _WIDE_ENCODINGS if 0 in data else _ENCODINGS
    # A board is not prose, so no encoding is turned down for giving odd text.
    best = from_bytes(data, cp_isolation=allowed, threshold=inf, preemptive_behaviour=False).best()
    assert best is not None
    return best.encoding


def decode(data: bytes) -> str:
    """The text in a file, without any byte order mark. A picture is refused."""
    if is_picture(data):
        raise InputError(PICTURE)
    return data.decode(encoding_of(data), "replace").removeprefix("\ufeff")


def lines_of(file: BinaryIO, longest: int) -> Iterator[str]:
    """The lines of a file or a pipe, each as soon as it arrives. A longer line is cut short."""
    buffered: Any = file if isinstance(file, BufferedReader) else BufferedReader(file)
    if is_picture(start := buffered.peek()):
        raise InputError(PICTURE)
    # The start of a file shows UTF-16, but not how a later line writes its accents. So other
    # files are split as Latin-1, which keeps their bytes, and each line is decoded by itself.
    is_wide = (encoding := encoding_of(start)) in _WIDE_ENCODINGS
    lines = TextIOWrapper(buffered, encoding if is_wide else "latin_1", errors="replace")
    while line := lines.readline(longest):
        yield line if is_wide else decode(line.encode("latin_1"))
        while line and not line.endswith("\n"):
            line = lines.readline(longest)


def printable(text: str) -> str:
    """Text with its control codes spelt out, so that a terminal shows them and obeys none."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
