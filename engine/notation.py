"""Boards to and from text. Whether a number is a tile is for `Board` to say."""

import json
from collections.abc import Sequence

from . import grid, text
from .errors import InputError
from .rules import CELLS, SIDE, Variant

MAX_TEXT_BYTES = 64 * 1024

#: The look-alikes that keyboards, web pages and word processors put in.
_PLAIN = str.maketrans(
    {
        **{chr(0xFF00 + offset): chr(0x20 + offset) for offset in range(1, 0x5F)},
        **dict.fromkeys("│┃║¦", "|"),
        **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " "),
        **dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a", ""),
        "\u2212": "-",
        "、": ",",
    }
)


def decode(data: bytes) -> str:
    """The text of a board file."""
    _check_size(len(data))
    return text.decode(data)


def read_tiles(written: str, variant: Variant) -> list[int]:
    """The 16 numbers in a written board, row by row."""
    _check_size(len(written.encode(errors="replace")))
    written = written.translate(_PLAIN)
    if not (lines := grid.body(written)) or not written.strip():
        raise InputError(
            'No board was given. Write one as "2 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 4".'
        )
    bare = "\n".join(lines).strip()
    if digits := grid.HEX_CODES.fullmatch(bare):
        return [variant.tiles[int(digit, 16)] for digit in digits[1]]
    if bare.startswith("{"):
        return _browser_state(bare)
    tiles = []
    for place, cell in enumerate(grid.cells(lines)):
        if (tile := grid.number(cell)) is None:
            raise grid.refusal(cell, place)
        tiles.append(tile)
    return tiles


def write_line(tiles: Sequence[int]) -> str:
    """A board on one line, as the commands take it."""
    return " / ".join(" ".join(map(str, row)) for row in _in_rows(tiles))


def write_grid(tiles: Sequence[int]) -> str:
    """A board as four aligned rows."""
    width = len(str(max(tiles)))
    return "\n".join(" ".join(f"{tile or '.':>{width}}" for tile in row) for row in _in_rows(tiles))


def _in_rows(tiles: Sequence[int]) -> list[Sequence[int]]:
    return [tiles[start : start + SIDE] for start in range(0, CELLS, SIDE)]


def _check_size(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise InputError(f"The board text is over the limit of {MAX_TEXT_BYTES // 1024} KiB.")


def _browser_state(written: str) -> list[int]:
    """The browser game keeps its grid as a list of columns."""
    try:
        columns = json.loads(written)["grid"]["cells"]
        if [len(column) for column in columns] == [SIDE] * SIDE:
            cells = [column[row] for row in range(SIDE) for column in columns]
            return [cell["value"] if cell else 0 for cell in cells]
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    raise InputError("This JSON is not the browser game's saved state, with 4 × 4 grid.cells.")
