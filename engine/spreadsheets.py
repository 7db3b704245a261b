"""Rows of figures as CSV."""

import csv
from collections.abc import Sequence
from typing import Any, TextIO

from .text import printable


def write_csv(rows: Sequence[dict[str, Any]], file: TextIO) -> None:
    """Write objects as CSV. A table of shares by tile becomes a column for each tile."""
    columns: dict[str, list[Any]] = {}
    for key, first in rows[0].items() if rows else ():
        if isinstance(first, dict):
            for tile in sorted({tile for row in rows for tile in row[key]}):
                columns[f"{key}_{tile}"] = [row[key].get(tile, 0.0) for row in rows]
        else:
            columns[key] = [row[key] for row in rows]
    writer = csv.writer(file, lineterminator="\n")
    for row in (columns, *zip(*columns.values(), strict=True)):
        writer.writerow(map(_inert, row))


def _inert(cell: object) -> object:
    """A spreadsheet takes text that starts like a formula for one, unless a quote comes first."""
    if not isinstance(cell, str):
        return cell
    return "'" * cell.lstrip().startswith(("=", "+", "-", "@")) + printable(cell)
