"""What to print in place of a character that the terminal's encoding lacks."""

import codecs
import sys
import unicodedata

#: The name of the error handler, for a stream's `errors`.
HANDLER = "tui2048-lookalike"
_GROUPS = {
    "^": "↑▲",
    ">": "→▶›",
    "v": "↓▼",
    "<": "←◀‹",
    "-": "─–—−╴╶",
    "=": "━╸╺═",
    "|": "│┊┃▏▕▎▊",
    "#": "█▀▄▅▆▇▌▐",
    "_": "▁▂▃",
    ".": "…·",
    "*": "•✓",
    "x": "×",
    "~": "±≈",
    "L": "λ",
}
_LOOKALIKES = {character: plain for plain, group in _GROUPS.items() for character in group}


def lookalike(character: str) -> str:
    """An ASCII character to print in place of another.

    It is one wide, so that columns still line up.
    """
    if character in _LOOKALIKES:
        return _LOOKALIKES[character]
    if "\u2800" <= character <= "\u28ff":  # The dots of a graph.
        return "*"
    if (plain := unicodedata.normalize("NFKD", character)[0]).isascii():
        return plain
    return "+" if "\u2500" <= character <= "\u257f" else "#" if "▀" <= character <= "▟" else "?"


def _replace(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(lookalike, error.object[error.start : error.end])), error.end


codecs.register_error(HANDLER, _replace)


def terminal_encoding() -> str:
    return getattr(sys.__stdout__, "encoding", None) or "utf-8"


def can_draw(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True
