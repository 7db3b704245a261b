"""Finding the cells of a board in text, as people, programs and spreadsheets write it."""

import csv
import re
from collections.abc import Sequence
from itertools import chain

from ..rules.size import LONGEST_SIDE, SHORTEST_SIDE, USUAL_SIZE, Size
from ..rules.variant import VARIANTS
from ..support.errors import InputError, counted, excerpt
from . import wrappers

_HEX_NUMBER = re.compile(r"0x([0-9a-h][0-9a-h_']{0,80})(?:ull|ul|ll|[uln]|u64)?", re.IGNORECASE)
_DIGITS = re.compile("[0-9a-h]+", re.IGNORECASE)
#: Around a cell: quotes, emphasis, and the marks that point out a new tile.
_MARKS = "\"'“”‘’*` <>()[]"
_EMPTY = re.compile(r"[._·•–—-]*|null|none|nan|nil", re.IGNORECASE)
_NUMBER = re.compile(r"([-+]?[0-9]{1,18})(?:[.,]0*)?(k?)", re.IGNORECASE)
#: As `numpy.savetxt` and a spreadsheet's narrow column write a number.
_SCIENTIFIC = re.compile(r"[0-9](?:\.[0-9]{0,30})?e\+?0?[0-9]", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,.' ])[0-9]{3}(?:\1[0-9]{3})?")
_BOX_RULE = re.compile(r"[\s|:+=\-\u2500-\u257f]*")
_RULE_STROKE = re.compile(r"---|[+=\u2500-\u257f]")
_LETTER = re.compile(r"[^\W\d_]")
#: `board = np.array(`, and what a print-out adds after the rows.
_CODE = re.compile(r"\A(?:\w+ *= *)?(?:[\w.]+(?=\(\s*[\[(]))?|,\s*dtype=[\w.]+(?=\)\Z)")
_LIST = re.compile(r"[\[(]([^\[\]()]*)[\])]")


def body(text: str, asked: Size | None = None) -> list[str]:
    """The lines that hold the board: without titles, captions, rules, fences and blank lines."""
    # Tabs stay: a spreadsheet's empty row is three of them.
    written = [line for line in text.splitlines() if line.strip(" ") and not is_fence(line)]
    size, piped = asked or USUAL_SIZE, [at for at, line in enumerate(written) if "|" in line]
    if piped:
        table = slice(piped[0], piped[-1] + 1)
        written[table] = wrappers.without_markdown(written[table], asked)
    lines = [line for line in written if not is_drawing(line)]
    if framed := _framed(lines, size):
        return framed
    first, last = 0, len(lines) - 1
    while first < last and _is_prose(lines[first], size):
        first += 1
    while first < last and _is_prose(lines[last], size):
        last -= 1
    kept = lines[first : last + 1]
    if len(kept) == size.rows - 1 and _could_be_rows(kept, size):
        # One row is missing. It may have a typo, and have been taken for prose. If so, it is kept,
        # so that the typo is reported.
        for block in (lines[max(first - 1, 0) : last + 1], lines[first : last + 2]):
            if len(block) == size.rows and _could_be_rows(block, size):
                return block
    return kept


def _framed(lines: list[str], size: Size) -> list[str] | None:
    """The rows of a table that has a heading and an index column, without those or any title or
    caption.
    """
    if len(lines) > 4 * LONGEST_SIDE:
        return None
    rows = [_fields(line, size) for line in lines]
    for first in range(min(3, len(rows))):
        for last in range(len(rows), max(first, len(rows) - 3), -1):
            around = lines[:first] + lines[last:]
            if all(_is_prose(line, size) for line in around):
                inner = wrappers.without_labels(block := rows[first:last])
                if inner is not block:
                    return [f"|{'|'.join(row)}|" for row in inner]
    return None


def hex_codes(text: str, size: Size) -> str | None:
    """A board's hex digits, one for each cell; None if the text is not that. Past f, g is 65536 and
    h is 131072.

    After 0x it is a number, which may lack its leading zeros and have a suffix or separators.
    """
    if whole := _HEX_NUMBER.fullmatch(text):
        text = re.sub("[_']", "", whole[1]).zfill(size.cells)
    return text if len(text) == size.cells and _DIGITS.fullmatch(text) else None


def find_cells(lines: list[str], size: Size | None) -> tuple[list[str], Size]:
    """The text of each cell, and the size: the one given, or else 4x4, or that of a square grid."""
    try:
        return cells(lines, size or USUAL_SIZE), size or USUAL_SIZE
    except InputError as error:
        rows = _split(lines, USUAL_SIZE)
        found, flat = Size(len(rows), len(rows[0]) if rows else 0), list(chain(*rows))
        # Blanks among written zeros are margins or labels, and no part of a board.
        is_plain = all(flat) or not any(cell and number(cell) == 0 for cell in flat)
        is_grid = is_plain and all(len(row) == found.columns for row in rows)
        if not is_grid or min(found) < SHORTEST_SIDE or found == (size or USUAL_SIZE):
            raise
        if max(found) > LONGEST_SIDE:
            raise InputError(f"{error} The limit for any board is 8x8.") from None
        if size is None and found.rows == found.columns and any(flat[-found.columns :]):
            return flat, found
        raise InputError(f"{error} For a board of this shape, use --size {found}.") from None


def cells(lines: list[str], size: Size = USUAL_SIZE) -> list[str]:
    """The text of each cell, row by row."""
    rows, (height, width) = _split(lines, size), size
    shape = f"a board has {height} rows of {width}"
    if len(rows) == 1:
        (flat,) = _without_margins(rows, size.cells)
        if len(flat) != size.cells:
            raise InputError(f"Found {counted(len(flat), 'cell')} on one line; {shape}.")
        return flat
    if len(rows) > height and sum(map(any, rows)) in (1, height):
        rows = list(filter(any, rows))
        if len(rows) == 1:
            if len(rows[0]) < size.cells:
                raise _too_many_blank_rows(size)
            return cells([",".join(rows[0])], size)
    if len(rows) > height > sum(map(any, rows)):
        written = [place for place, row in enumerate(rows) if any(row)] or [0]
        rows = rows[written[0] : written[-1] + 1]
        if len(rows) != height:
            raise _too_many_blank_rows(size)
    if len(rows) != height:
        raise InputError(f"Found {counted(len(rows), 'row')}; {shape}.")
    rows = _without_margins(rows, width)
    for place, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(
                f"Row {place} has {counted(len(row), 'cell')}; {shape}. "
                "Write an empty cell as 0 or '.'."
            )
    return list(chain(*rows))


def number(cell: str, tiles: Sequence[int] = ()) -> int | None:
    """What a cell holds, 0 if it is empty; None if it is no number.

    A k is 1024, or where that gives none of the `tiles`, the thousands of one: 65k is 65536.
    """
    cell = cell.strip(_MARKS)
    if _EMPTY.fullmatch(cell):
        return 0
    if plain := _NUMBER.fullmatch(cell):
        count = int(plain[1])
        if not plain[2] or count * 1024 in tiles:
            return count * (1024 if plain[2] else 1)
        near = [tile for tile in tiles if count in (tile // 1000, round(tile / 1000)) and count]
        return near[0] if len(near) == 1 else count * 1024
    if _SCIENTIFIC.fullmatch(cell) and (value := float(cell)).is_integer():
        return int(value)
    return int(re.sub(r"\D", "", cell)) if _GROUPED.fullmatch(cell) else None


def is_drawing(line: str) -> bool:
    """Whether a line is a rule of a box. The top one may have the score set into it."""
    line = (
        re.sub(r"(?<=--)[\[ ]?\d+[\] ]?(?=-*\+\s*$)", "", line)
        if line.lstrip().startswith("+-")
        else line
    )
    return bool(_BOX_RULE.fullmatch(line) and _RULE_STROKE.search(line))


def is_fence(line: str) -> bool:
    return bool(re.fullmatch(r"\s*(```|~~~)\w*\s*", line))


def _is_prose(line: str, size: Size) -> bool:
    """Whether a line is a title or a caption.

    Only one that can't be a row counts, so that a row with a typo is refused and not dropped.
    """
    bare = line.strip(" \t,;#*")
    if bare in VARIANTS:
        return True
    if (
        hex_codes(bare, size)
        or re.match(r"[\w. =]*[\[({]\s*([\[({\"\d]|$)", bare)
        or "]" in bare[-2:]
    ):
        return False
    values = [number(cell) for row in _split([line], size) for cell in row if cell]
    numbers = sum(value is not None for value in values)
    is_row = numbers >= max(3, size.cells - size.columns) or (
        3 <= len(values) == size.columns == numbers + 1
    )
    return bool(_LETTER.search(line)) and None in values and not is_row


def _could_be_rows(lines: list[str], size: Size) -> bool:
    return all(len(_fields(line, size)) == size.columns for line in lines)


def _split(lines: list[str], size: Size) -> list[list[str]]:
    joined = _CODE.sub("", "\n".join(lines).strip())
    if joined.startswith(("[", "(")) and not _LIST.sub("", joined).strip("[](), \t\n;"):
        lines = [" ".join(row.split()).removesuffix(",") for row in _LIST.findall(joined)]
    elif len(lines) == 1:
        lines = _split_line(lines[0], size)
    return [_fields(line, size) for line in lines]


def _split_line(line: str, size: Size) -> list[str]:
    """The rows of a board that is written on one line."""
    for separator in "/|;":
        if separator in line:
            parts = line.strip(" ").split(separator)
            if len(parts) >= size.cells and not any(len(part.split()) > 1 for part in parts):
                return [line]
            return [part for part in parts if part.strip(" ")] or [line]
    return [line]


def _fields(row: str, size: Size) -> list[str]:
    if (
        (boxed := row.strip()).startswith("|")
        and boxed.endswith("|")
        and boxed.count("|") != size.columns - 1
    ):
        row = boxed[1:-1]
    words = row.strip(" \t,;/").split()
    # Plain words are cells, unless tabs part them. A spreadsheet's row keeps its blank fields, so
    # that its columns line up.
    if len(words) == size.columns and all(map(_is_whole, words)) and "\t".join(words) not in row:
        return words
    for separator in "|;\t,":
        if separator in row and (separator != "\t" or ",\t" not in row):
            line = " ".join(row.splitlines())  # A row of a Python list may span several lines.
            return [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]
    return row.split()


def _is_whole(word: str) -> bool:
    """Whether a word is one cell, and not several with commas between them."""
    return number(word) is not None and ("," not in word or bool(_GROUPED.fullmatch(word)))


def _without_margins(rows: list[list[str]], width: int) -> list[list[str]]:
    """Drop the blank fields that a spreadsheet or a trailing separator puts beside the board."""
    written = [[place for place, cell in enumerate(row) if cell] for row in rows]
    if all(len(places) == width == places[-1] - places[0] + 1 for places in written):
        return [list(filter(None, row)) for row in rows]
    used = [place for places in written for place in places]
    has_zeros = any(cell and number(cell) == 0 for row in rows for cell in row)
    spare = len({len(row) for row in rows}) == 1 and len(rows[0]) > width > max(used, default=0)
    if spare and not has_zeros and 0 in used:
        return [row[:width] for row in rows]
    lacking = has_zeros and all(len(row) == width and not row[-1] for row in rows)
    if (spare and not has_zeros) or lacking:
        raise InputError(
            "A blank field at the edge could be an empty cell or a spare separator. "
            "Write every empty cell as 0 or '.'."
        )
    return rows


def _too_many_blank_rows(size: Size) -> InputError:
    return InputError(
        f"There are more than {size.rows} rows, and it is not clear which blank ones belong to "
        "the board. Write every empty cell as 0 or '.'."
    )


def refusal(cell: str, place: int, size: Size = USUAL_SIZE) -> InputError:
    return InputError(
        f"{size.place_name(place)}: {excerpt(cell)} is not a tile. "
        "Write a number, or 0 or '.' for an empty cell."
    )
