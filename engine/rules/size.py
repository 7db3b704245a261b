"""The size of a board, and what follows from it: its lines, corners and symmetries."""

from __future__ import annotations

import operator
import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ..support.errors import InputError, excerpt

SHORTEST_SIDE, LONGEST_SIDE = 2, 8
#: The most cells that fit one 16-byte vector, and so can be trained on and solved.
SMALL_BOARD = 16

Cells = tuple[int, ...]


class Size(NamedTuple):
    """The rows and columns of a board. Cells are numbered row by row, from 0 at the top left."""

    rows: int = 4
    columns: int = 4

    @classmethod
    def of(cls, size: str | Sequence[int]) -> Size:
        """Read `3x4` or `(3, 4)`."""
        try:
            if isinstance(size, str):
                match = re.fullmatch(r"\s*([0-9]{1,9})\s*[xX×*]\s*([0-9]{1,9})\s*", size)
                rows, columns = map(int, match.groups() if match else ())
            else:
                rows, columns = map(operator.index, size)
        except (TypeError, ValueError):
            raise InputError(
                f"{excerpt(size)} is not a size. Write rows by columns, such as 3x4."
            ) from None
        if not all(SHORTEST_SIDE <= side <= LONGEST_SIDE for side in (rows, columns)):
            raise InputError(
                f"The size must be from 2x2 to the limit of 8x8, not {rows}x{columns}."
            )
        return cls(rows, columns)

    @property
    def cells(self) -> int:
        return self.rows * self.columns

    @property
    def is_small(self) -> bool:
        return self.cells <= SMALL_BOARD

    @property
    def corners(self) -> Cells:
        return 0, self.columns - 1, self.cells - self.columns, self.cells - 1

    @property
    def lines(self) -> tuple[tuple[Cells, ...], ...]:
        """For each direction, the cells of its lines, each starting at the wall moved towards."""
        return _lines(self)

    @property
    def symmetries(self) -> tuple[Cells, ...]:
        """Where each cell lands under each symmetry.

        A square has 8, and other boards 4. The first is the identity.
        """
        return _symmetries(self)

    def borders(self, cell: int) -> int:
        """How many walls a cell touches."""
        row, column = divmod(cell, self.columns)
        return (row in (0, self.rows - 1)) + (column in (0, self.columns - 1))

    def place_name(self, cell: int) -> str:
        return f"Row {cell // self.columns + 1}, column {cell % self.columns + 1}"

    def __str__(self) -> str:
        return f"{self.rows}x{self.columns}"


USUAL_SIZE = Size()


@cache
def _lines(size: Size) -> tuple[tuple[Cells, ...], ...]:
    width, cells = size.columns, range(size.cells)
    rows = tuple(tuple(cells[start : start + width]) for start in cells[::width])
    columns = tuple(tuple(cells[start::width]) for start in range(width))
    return (
        columns,
        tuple(row[::-1] for row in rows),
        tuple(column[::-1] for column in columns),
        rows,
    )


@cache
def _symmetries(size: Size) -> tuple[Cells, ...]:
    def image(cell: int, symmetry: int) -> int:
        row, column = divmod(cell, size.columns)
        if symmetry & 1:
            column = size.columns - 1 - column
        if symmetry & 2:
            row = size.rows - 1 - row
        return column * size.rows + row if symmetry & 4 else row * size.columns + column

    count = 8 if size.rows == size.columns else 4
    return tuple(
        tuple(image(cell, symmetry) for cell in range(size.cells)) for symmetry in range(count)
    )
