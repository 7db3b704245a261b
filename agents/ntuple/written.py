"""Patterns as reports write them."""

import re

from tui2048.engine.support.errors import InputError, excerpt

#: Brackets with no others inside them.
_GROUP = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
#: A cell by its number, in decimal or in hex.
_CELL = r"(?:1[0-5]|[0-9a-f])"
_LISTED = re.compile(rf"(\w+:)?({_CELL}(?:,{_CELL})+),?", re.IGNORECASE)


def in_hex(text: str) -> list[str]:
    """The names and patterns in a network's text, each pattern with a digit for each cell.

    These are all one network: `0125 1256a`, `0125,1256a`, `0,1,2,5 1,2,5,6,10`,
    `{0, 1, 2, 5} {1, 2, 5, 6, 10}` and `[(0, 1, 2, 5), (1, 2, 5, 6, 10)]`.
    """
    ungrouped = re.sub(r"""[()\[\]{};'"]""", " ", _GROUP.sub(_in_group, text))
    return [pattern for word in _joined_lists(ungrouped).split() for pattern in _in_word(word)]


def _in_group(found: re.Match[str]) -> str:
    """The patterns in one pair of brackets. If it holds single cells, they make one pattern."""
    items = found[1].replace(",", " ").split()
    if items and all(re.fullmatch(_CELL, item, re.IGNORECASE) for item in items):
        return f"{_digits(items)} "
    _refuse_mixed(found[0], items)
    return f" {found[1]} "


def _joined_lists(text: str) -> str:
    """The text without the spaces inside any list of cells, such as `0, 1, 2, 5`."""
    return re.sub(rf"(?<!\w)({_CELL}),\s+(?={_CELL}(?!\w))", r"\1,", text, flags=re.IGNORECASE)


def _in_word(word: str) -> list[str]:
    if listed := _LISTED.fullmatch(word):
        return [(listed[1] or "") + _digits(listed[2].split(","))]
    items = list(filter(None, word.split(",")))
    _refuse_mixed(word, items)
    return items


def _refuse_mixed(written: str, items: list[str]) -> None:
    """Refuse a list that mixes single cells with longer numbers, since it names a cell that no
    board has.
    """
    if all(map(str.isdecimal, items)) and {len(item) for item in items} == {1, 2}:
        raise InputError(f"The cells of {excerpt(written)} must be numbered from 0 to 15.")


def _digits(cells: list[str]) -> str:
    return "".join(cell if len(cell) == 1 else f"{int(cell):x}" for cell in cells)
