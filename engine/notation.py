"""Boards to and from text. Whether a number is a tile is for `Board` to say."""

import codecs
import json
import re
from collections.abc import Sequence

from .errors import InputError, excerpt
from .rules import CELLS, SIDE, Variant

MAX_TEXT_BYTES = 64 * 1024

_SHAPE = "a board has 4 rows of 4"
_EMPTY = re.compile(r"[._·–—-]*|null|none", re.IGNORECASE)
_NUMBER = re.compile(r"(-?[0-9]{1,18})(?:\.0*)?(k?)", re.IGNORECASE)
_HEX_CODES = re.compile(r"(?:0x)?([0-9a-f]{16})", re.IGNORECASE)
_BARS = str.maketrans(dict.fromkeys("│┃║", "|"))
_BOX_RULE = re.compile(r"[\s|:+=\-\u2500-\u257f]*")
_RULE_STROKE = re.compile(r"---|[+=\u2500-\u257f]")


def decode(data: bytes) -> str:
    """The text of a board file: UTF-8, or UTF-16 with a byte-order mark."""
    _check_size(len(data))
    marked = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if marked else "utf-8")
    except UnicodeDecodeError:
        raise InputError("The board is not UTF-8 or UTF-16 text. Save it as UTF-8.") from None


def read_tiles(text: str, variant: Variant) -> list[int]:
    """The 16 numbers in a written board, row by row."""
    _check_size(len(text.encode(errors="replace")))
    text = text.removeprefix("\ufeff").translate(_BARS)
    bare = text.strip()
    if not bare:
        raise InputError(
            'No board was given. Write one as "2 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 4".'
        )
    if digits := _HEX_CODES.fullmatch(bare):
        return [variant.tiles[int(digit, 16)] for digit in digits[1]]
    if bare.startswith("{"):
        return _browser_state(bare)
    return _numbers(_rows(text))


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


def _browser_state(text: str) -> list[int]:
    """The browser game keeps its grid as a list of columns."""
    try:
        columns = json.loads(text)["grid"]["cells"]
        if [len(column) for column in columns] == [SIDE] * SIDE:
            cells = [column[row] for row in range(SIDE) for column in columns]
            return [cell["value"] if cell else 0 for cell in cells]
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    raise InputError("This JSON is not the browser game's saved state, with 4 × 4 grid.cells.")


def _rows(text: str) -> list[list[str]]:
    # Tabs stay: a spreadsheet's empty row is three of them.
    lines = [line for line in text.splitlines() if line.strip(" ") and not _is_rule(line)]
    if len(lines) > 1 and _is_title(lines[0]):
        del lines[0]
    joined = "\n".join(lines).strip()
    if joined.startswith(("[", "(")):
        lists = re.findall(r"[\[(]([^\[\]()]*)[\])]", joined)
        if not re.sub(r"[\[(][^\[\]()]*[\])]", "", joined).strip("[](), \t\n"):
            return [_cells(" ".join(row.split()).removesuffix(",")) for row in lists]
    if len(lines) == 1:
        lines = _split_line(lines[0])
    return [_cells(line) for line in lines]


def _is_rule(line: str) -> bool:
    return bool(_BOX_RULE.fullmatch(line) and _RULE_STROKE.search(line))


def _is_title(line: str) -> bool:
    """A title starts with a word. A row with a slip in it must be refused, not dropped."""
    word = re.match(r"[\s#*]*([^\W\d_]{2,})", line)
    return word is not None and not _EMPTY.fullmatch(word[1])


def _split_line(line: str) -> list[str]:
    for separator in "/|;":
        if separator in line:
            parts = line.strip(" ").split(separator)
            if len(parts) == CELLS:
                return [line]
            return [part for part in parts if part.strip(" ")]
    return [line]


def _cells(row: str) -> list[str]:
    if (boxed := row.strip()).startswith("|") and boxed.endswith("|") and boxed.count("|") != 3:
        row = boxed[1:-1]
    for separator in "|;,\t":
        if separator in row:
            return [cell.strip() for cell in row.split(separator)]
    return row.split()


def _numbers(rows: list[list[str]]) -> list[int]:
    if len(rows) == 1:
        if len(rows[0]) != CELLS:
            raise InputError(f"Found {_count(len(rows[0]), 'cell')} on one line; {_SHAPE}.")
    elif len(rows) != SIDE:
        raise InputError(f"Found {_count(len(rows), 'row')}; {_SHAPE}.")
    else:
        for number, row in enumerate(rows, 1):
            if len(row) != SIDE:
                raise InputError(
                    f"Row {number} has {_count(len(row), 'cell')}; {_SHAPE}. "
                    "Write an empty cell as 0 or '.'."
                )
    cells = [cell for row in rows for cell in row]
    return [_number(text, cell) for cell, text in enumerate(cells)]


def _number(text: str, cell: int) -> int:
    text = text.strip("\"'")
    if _EMPTY.fullmatch(text):
        return 0
    if number := _NUMBER.fullmatch(text):
        return int(number[1]) * (1024 if number[2] else 1)
    raise InputError(
        f"Row {cell // SIDE + 1}, column {cell % SIDE + 1}: {excerpt(text)} is not a tile. "
        "Write a number, or 0 or '.' for an empty cell."
    )


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
