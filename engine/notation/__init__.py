"""Boards to and from text. Whether a number is a tile is for `Board` to say."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from string import ascii_lowercase, digits

from ..rules.size import USUAL_SIZE, Size
from ..rules.variant import Variant, get_variant
from ..support import text
from ..support.checks import plain
from ..support.errors import InputError, excerpt
from . import grid, wrappers

MAX_TEXT_BYTES = 64 * 1024
#: A cell that holds a locked tile.
LOCKED = re.compile(r"(?<!\w)[xX×](?!\w)")
#: In a board of hex digits, f is a lock if there are at least three, since no game has three tiles
#: of 32768.
HEX_LOCK, _FEWEST_HEX_LOCKS = 0xF, 3
_VERSE_SIZES = [USUAL_SIZE, Size(3, 3), Size(3, 4), Size(2, 4), Size(5, 5)]
_BRACKETED = re.compile(r"\[([0-9a-f]{16})(?:\|([0-9a-f]{4}))?\]", re.IGNORECASE)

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


def as_text(board: object) -> str:
    """A board that a program gives: text, bytes, a `Board`, or numbers in lists or an array."""
    if isinstance(board, str | bytes):
        return board if isinstance(board, str) else decode(board)
    if isinstance(line := getattr(board, "line", None), str):
        return line
    if isinstance(numbers := plain(board), list | tuple):
        return str(_nested(numbers))
    raise InputError(f"A board is text, a list or an array, not {excerpt(board)}.")


def _nested(cells: object) -> object:
    items = plain(cells)
    return list(map(_nested, items)) if isinstance(items, list | tuple) else items


def decode(data: bytes) -> str:
    """The text of a board file."""
    # A picture is refused as a picture, even if it is also too large.
    if not text.is_picture(data):
        _check_size(len(data))
    return text.decode(data)


@dataclass(frozen=True)
class Reading:
    """How a board's numbers are meant."""

    #: They are tile codes: 1 is the smallest tile.
    codes: bool = False
    #: They run from the bottom right to the top left.
    last_first: bool = False


AS_USUAL = Reading()


def read_board(
    written: str, variant: Variant, size: Size | None, reading: Reading = AS_USUAL
) -> tuple[list[int], Size]:
    """The tiles in a written board, row by row, and its size. With none given, it is square."""
    written = _plain(written)
    if found := _packed(written, size):
        numbers, size, is_backwards = found
        reading = Reading(True, reading.last_first or is_backwards)
    else:
        numbers, size = _numbers(written, variant, size)
    if reading.codes:
        numbers = _tiles_of(numbers, get_variant(variant, size))
    return numbers[:: -1 if reading.last_first else 1], size


def has_hex_locks(written: str, variant: Variant, size: Size | None) -> bool:
    """Whether a board is in hex digits, with f for its locked tiles.

    Never so in 2584, where f is only 987.
    """
    found = None if variant.merge_gap else _packed(_plain(written), size)
    return found is not None and found[0].count(HEX_LOCK) >= _FEWEST_HEX_LOCKS


def _plain(written: str) -> str:
    _check_size(len(written.encode(errors="replace")))
    return wrappers.with_plain_indices(wrappers.without_escapes(written).translate(_PLAIN))


def _packed(written: str, size: Size | None) -> tuple[list[int], Size, bool] | None:
    """For a board with one digit for each cell: its codes, its size, and whether it runs backwards.
    None for other text.
    """
    if parts := wrappers.in_link(written):
        # A link does not give its size. On 2048verse the number of digits does.
        sizes = [size] if size else _VERSE_SIZES if "2048verse" in written else [USUAL_SIZE]
        for tried, part in product(sizes, parts):
            if linked := grid.hex_codes(part, tried):
                return [int(digit, 36) for digit in linked], tried, False
        raise InputError(
            f"This link holds no position of {sizes[0].cells} digits. Is --size needed?"
        )
    size = size or USUAL_SIZE
    # TDL2048+ writes its board in brackets, and after a bar, a fifth bit for each cell.
    bare = "\n".join(grid.body(written, size)).strip()
    if size == USUAL_SIZE and (bracketed := _BRACKETED.fullmatch(bare)):
        high = int(bracketed[2] or "0", 16)
        codes = [
            int(digit, 16) + 16 * (high >> 15 - at & 1) for at, digit in enumerate(bracketed[1])
        ]
        return codes, size, True
    packed = grid.hex_codes(bare, size)
    return None if packed is None else ([int(digit, 36) for digit in packed], size, False)


def _numbers(written: str, variant: Variant, size: Size | None) -> tuple[list[int], Size]:
    unfenced = "\n".join(line for line in written.splitlines() if not grid.is_fence(line))
    if state := wrappers.saved_state(unfenced):
        written = unfenced = json.dumps(state[0])
        size = size or (Size.of(state[1]) if state[1] else None)
    if data := wrappers.literal(unfenced):
        written = wrappers.matlab_rows(data)
    if not (lines := grid.body(written, size)) or not written.strip():
        raise InputError(
            'No board was given. Write one as "2 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 4".'
        )
    if len(lines) < len(written.splitlines()) and (data := wrappers.literal("\n".join(lines))):
        lines = [wrappers.matlab_rows(data)]
    cells, size = grid.find_cells(lines, size)
    numbers = []
    for place, cell in enumerate(cells):
        if (number := grid.number(cell, variant.tiles)) is None:
            raise grid.refusal(cell, place, size)
        numbers.append(number)
    return numbers, size


def _tiles_of(codes: list[int], variant: Variant) -> list[int]:
    for cell, code in enumerate(codes):
        if not 0 <= code <= variant.top_code:
            raise InputError(
                f"{variant.size.place_name(cell)}: {code} is not a tile code, which is from 0 to "
                f"{variant.top_code} in {variant.name}. For face values, leave out --codes."
            )
    return [variant.tiles[code] for code in codes]


def write_line(tiles: Sequence[object], columns: int = USUAL_SIZE.columns) -> str:
    """A board on one line, as the commands take it."""
    return " / ".join(" ".join(map(str, row)) for row in _in_rows(tiles, columns))


def write_hex(codes: Sequence[int]) -> str:
    """A digit for each tile code. Past f they go on with g."""
    return "".join((digits + ascii_lowercase)[code] for code in codes)


def write_grid(tiles: Sequence[object], columns: int = USUAL_SIZE.columns) -> str:
    """A board as aligned rows."""
    width, rows = max(len(str(tile)) for tile in tiles), _in_rows(tiles, columns)
    return "\n".join(" ".join(f"{tile or '.':>{width}}" for tile in row) for row in rows)


def _in_rows(tiles: Sequence[object], columns: int) -> list[Sequence[object]]:
    return [tiles[start : start + columns] for start in range(0, len(tiles), columns)]


def _check_size(size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise InputError(f"The board text is over the limit of {MAX_TEXT_BYTES // 1024} KiB.")
