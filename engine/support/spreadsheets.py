"""Rows of figures as CSV."""

import csv
from collections.abc import Sequence
from typing import Any, TextIO

from .text import printable


def write_csv(rows: Sequence[dict[str, Any]], file: TextIO) -> None:
    """Write objects as CSV.

    A table by tile becomes a column for each tile, and an interval one for each of its ends.
    """
    columns: dict[str, list[Any]] = {}
    for key in dict.fromkeys(key for row in rows for key in row):
        columns |= _columns(key, [row.get(key) for row in rows])
    writer = csv.writer(file, lineterminator="\n")
    for row in (columns, *zip(*columns.values(), strict=True)):
        writer.writerow(map(_inert, row))


def _columns(name: str, values: list[Any]) -> dict[str, list[Any]]:
    """The columns that one field of the objects takes."""
    first = next((value for value in values if value is not None), None)
    if isinstance(first, tuple):
        lows, highs = zip(*(interval or (None, None) for interval in values), strict=True)
        return {f"{name}_low": list(lows), f"{name}_high": list(highs)}
    if not isinstance(first, dict):
        return {name: values}
    holds_intervals = any(isinstance(entry, tuple) for entry in first.values())
    missing, columns = None if holds_intervals else 0.0, dict[str, list[Any]]()
    for tile in sorted({tile for table in values for tile in table}):
        columns |= _columns(f"{name}_{tile}", [table.get(tile, missing) for table in values])
    return columns


def _inert(cell: object) -> object:
    """A cell that a spreadsheet will show as it is.

    Text that starts like a formula gets a quote before it.
    """
    if not isinstance(cell, str):
        return cell
    is_like_a_formula = cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{printable(cell)}" if is_like_a_formula else printable(cell)
