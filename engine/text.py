"""Text from files that people and their editors saved."""

import codecs
import re

from .errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
#: Lines of a box, as a DOS code page has them.
_DOS_RULES = (b"\xc4\xc4", b"\xcd\xcd")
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
    """The encoding that a file's first bytes show, or else UTF-8."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Unmarked UTF-16 has a zero in every other byte of its digits and spaces.
    even, odd = data[0:256:2].count(0), data[1:256:2].count(0)
    if 8 * max(even, odd) > len(data[:256]):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode(data: bytes) -> str:
    """Unicode in any of its encodings, or else a Windows code page.

    Nothing that we read gives meaning to a letter outside ASCII, so the wrong code page can
    garble a title or a comment, but can't change a value.
    """
    if is_picture(data):
        raise InputError(PICTURE)
    encoding = encoding_of(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError("This is not text, or it is cut short.") from None
    return data.decode("cp437" if any(rule in data for rule in _DOS_RULES) else "cp1252", "replace")


def printable(text: str) -> str:
    """Text with its control codes spelt out, so that a terminal shows them and obeys none."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)
