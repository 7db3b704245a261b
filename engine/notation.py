"""Boards to and from text. Whether a number is a tile is for `Board` to say."""

import json
import re
from collections.abc import Sequence

from . import grid, text
from .errors import InputError
from .rules import Variant
from .size import USUAL_SIZE, Size

MAX_TEXT_BYTES = 64 * 1024
#: A cell that holds a locked tile.
LOCKED = re.compile(r"(?<!\w)[xX×](?!\w)")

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


def read_board(written: str, variant: Variant, size: Size | None) -> tuple[list[int], Size]:
    """The numbers in a written board, row by row, and its size. With none given, it is square."""
    _check_size(len(written.encode(errors="replace")))
    written = written.translate(_PLAIN)
    if not (lines := grid.body(written, size or USUAL_SIZE)) or not written.strip():
        raise InputError(
            'No board was given. Write one as "2 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 4".'
        )
    bare = "\n".join(lines).strip()
    if bare.startswith("{"):
        return _browser_state(bare, size)
    expected = size or USUAL_SIZE
    if digits := grid.hex_codes(bare, expected):
        return [variant.tiles[int(digit, 16)] for digit in digits], expected
    cells, size = grid.find_cells(lines, size)
    tiles = []
    for place, cell in enumerate(cells):
        if (tile := grid.number(cell)) is None:
            raise grid.refusal(cell, place, size)
        tiles.append(tile)
    return tiles, size


def read_tiles(written: str, variant: Variant) -> list[int]:
    """The numbers in a written board of a variant's size."""
    return read_board(written, variant, variant.size)[0]


def write_line(tiles: Sequence[object], columns: int = USUAL_SIZE.columns) -> str:
    """A board on one line, as the commands take it."""
    return " / ".join(" ".join(map(str, row)) for row in _in_rows(tiles, columns))


def write_grid(tiles: Sequence[object], columns: int = USUAL_SIZE.columns) -> str:
    """A board as aligned rows."""
    width, rows = max(len(str(tile)) for tile in tiles), _in_rows(tiles, columns)
    return "\n".join(" ".join(f"{tile or '.':>{width}}" for tile in row) for row in rows)


def _in_rows(tiles: Sequence[object], columns: int) -> list[Sequence[object]]:
    return [tiles[start : start + columns] for start in range(0, len(tiles), columns)]


def _check_size(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise InputError(f"The board text is over the limit of {MAX_TEXT_BYTES // 1024} KiB.")


def _browser_state(written: str, size: Size | None) -> tuple[list[int], Size]:
    """The browser game keeps its grid as a list of columns."""
    try:
        columns = json.loads(written)["grid"]["cells"]
        size = size or Size.of((len(columns), len(columns)))
        if [len(column) for column in columns] == [size.rows] * size.columns:
            cells = [column[row] for row in range(size.rows) for column in columns]
            return [cell["value"] if cell else 0 for cell in cells], size
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    raise InputError(
        f"This JSON is not the browser game's saved state, with {size or 'square'} grid.cells."
    )
