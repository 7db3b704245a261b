"""Text from files that people and their editors saved."""

import codecs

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
