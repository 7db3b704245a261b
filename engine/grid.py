"""Finding the 16 cells of a board in text, as people, programs and spreadsheets write it."""

import csv
import re

from .errors import InputError, counted, excerpt
from .rules import CELLS, SIDE, VARIANTS

SHAPE = "a board has 4 rows of 4"
HEX_CODES = re.compile(r"(?:0x)?([0-9a-f]{16})", re.IGNORECASE)

_EMPTY = re.compile(r"[._·•–—-]*|null|none", re.IGNORECASE)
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


def body(text: str) -> list[str]:
    """The lines that hold the board: without titles, captions, rules, fences and blank lines."""
    # Tabs stay: a spreadsheet's empty row is three of them.
    lines = [line for line in text.splitlines() if line.strip(" ") and not _is_drawing(line)]
    first, last = 0, len(lines) - 1
    while first < last and _is_prose(lines[first]):
        first += 1
    while first < last and _is_prose(lines[last]):
        last -= 1
    kept = lines[first : last + 1]
    if len(kept) == SIDE - 1 and all(map(_could_be_a_row, kept)):
        # The missing row may have been taken for prose, and its slip is the cause to name.
        for block in (lines[max(first - 1, 0) : last + 1], lines[first : last + 2]):
            if len(block) == SIDE and all(map(_could_be_a_row, block)):
                return block
    return kept


def cells(lines: list[str]) -> list[str]:
    """The text of each cell, row by row."""
    rows = _split(lines)
    if len(rows) == 1:
        (flat,) = _without_margins(rows, CELLS)
        if len(flat) != CELLS:
            raise InputError(f"Found {counted(len(flat), 'cell')} on one line; {SHAPE}.")
        return flat
    if len(rows) > SIDE and sum(map(any, rows)) in (1, SIDE):
        rows = list(filter(any, rows))
        if len(rows) == 1:
            return cells([",".join(rows[0])]) if len(rows[0]) >= CELLS else _too_many_blank_rows()
    if len(rows) > SIDE > sum(map(any, rows)):
        written = [place for place, row in enumerate(rows) if any(row)] or [0]
        rows = rows[written[0] : written[-1] + 1]
        if len(rows) != SIDE:
            _too_many_blank_rows()
    if len(rows) != SIDE:
        raise InputError(f"Found {counted(len(rows), 'row')}; {SHAPE}.")
    rows = _without_margins(rows, SIDE)
    for place, row in enumerate(rows, 1):
        if len(row) != SIDE:
            raise InputError(
                f"Row {place} has {counted(len(row), 'cell')}; {SHAPE}. "
                "Write an empty cell as 0 or '.'."
            )
    return [cell for row in rows for cell in row]


def number(cell: str) -> int | None:
    """What a cell holds, 0 if it is empty; None if it is no number."""
    cell = cell.strip("\"'“”‘’*` ")
    if _EMPTY.fullmatch(cell):
        return 0
    if plain := _NUMBER.fullmatch(cell):
        return int(plain[1]) * (1024 if plain[2] else 1)
    if _SCIENTIFIC.fullmatch(cell) and (value := float(cell)).is_integer():
        return int(value)
    return int(re.sub(r"\D", "", cell)) if _GROUPED.fullmatch(cell) else None


def _is_drawing(line: str) -> bool:
    is_rule = _BOX_RULE.fullmatch(line) and _RULE_STROKE.search(line)
    return bool(is_rule or re.fullmatch(r"\s*(```|~~~)\w*\s*", line))


def _is_prose(line: str) -> bool:
    """A row with a slip in it must be refused, not dropped, so prose is what can't be a row."""
    bare = line.strip(" \t,;#*")
    if bare in VARIANTS:
        return True
    if (
        HEX_CODES.fullmatch(bare)
        or re.match(r"[\w. =]*[\[({]\s*([\[({\"\d]|$)", bare)
        or "]" in bare[-2:]
    ):
        return False
    values = [number(cell) for row in _split([line]) for cell in row if cell]
    numbers = sum(value is not None for value in values)
    is_row = numbers >= CELLS - SIDE or (numbers, len(values)) == (SIDE - 1, SIDE)
    return bool(_LETTER.search(line)) and None in values and not is_row


def _could_be_a_row(line: str) -> bool:
    return len(_fields(line)) == SIDE


def _split(lines: list[str]) -> list[list[str]]:
    joined = _CODE.sub("", "\n".join(lines).strip())
    if joined.startswith(("[", "(")) and not _LIST.sub("", joined).strip("[](), \t\n;"):
        return [_fields(" ".join(row.split()).removesuffix(",")) for row in _LIST.findall(joined)]
    return [_fields(line) for line in (_split_line(lines[0]) if len(lines) == 1 else lines)]


def _split_line(line: str) -> list[str]:
    """The rows of a board that is written on one line."""
    for separator in "/|;":
        if separator in line:
            parts = line.strip(" ").split(separator)
            if len(parts) >= CELLS:
                return [line]
            return [part for part in parts if part.strip(" ")] or [line]
    return [line]


def _fields(row: str) -> list[str]:
    if (boxed := row.strip()).startswith("|") and boxed.endswith("|") and boxed.count("|") != 3:
        row = boxed[1:-1]
    words = row.strip(" \t,;/").split()
    # A spreadsheet's margins stay, so that a full row lines up with those that have blanks.
    if len(words) == SIDE and all(map(_is_whole, words)) and "\t".join(words) not in row:
        return words
    for separator in "|;\t,":
        if separator in row and (separator != "\t" or ",\t" not in row):
            return [cell.strip() for cell in next(csv.reader([row], delimiter=separator))]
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


def _too_many_blank_rows() -> list[str]:
    raise InputError(
        "There are more than 4 rows, and it is not clear which blank ones belong to the board. "
        "Write every empty cell as 0 or '.'."
    )


def refusal(cell: str, place: int) -> InputError:
    return InputError(
        f"Row {place // SIDE + 1}, column {place % SIDE + 1}: {excerpt(cell)} is not a tile. "
        "Write a number, or 0 or '.' for an empty cell."
    )
