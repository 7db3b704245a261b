"""Where the tiles of a board lie, in terminal cells."""

from typing import NamedTuple

from tui2048.engine.rules import SIDE

GAP_COLUMNS, GAP_ROWS = 2, 1


class Tile(NamedTuple):
    """The size of a tile."""

    width: int
    height: int

    @property
    def board_width(self) -> int:
        return SIDE * (self.width + GAP_COLUMNS) + GAP_COLUMNS

    @property
    def board_height(self) -> int:
        return SIDE * (self.height + GAP_ROWS) + GAP_ROWS

    def corner(self, cell: int) -> tuple[int, int]:
        """The column and row at which a cell's tile starts."""
        row, column = divmod(cell, SIDE)
        return (
            GAP_COLUMNS + column * (self.width + GAP_COLUMNS),
            GAP_ROWS + row * (self.height + GAP_ROWS),
        )

    def cell_at(self, x: int, y: int) -> int:
        """The cell nearest to a point on the board."""
        column, row = (x - 1) // (self.width + GAP_COLUMNS), y // (self.height + GAP_ROWS)
        return SIDE * min(max(row, 0), SIDE - 1) + min(max(column, 0), SIDE - 1)


#: Each fits the seven digits of the largest tile. Rows are odd, to centre a number.
SIZES = (Tile(21, 9), Tile(17, 7), Tile(13, 5), Tile(9, 3), Tile(7, 3), Tile(7, 1))


def fit(width: int, height: int) -> Tile | None:
    """The largest tile whose board fits a space, if any does."""
    fitting = (size for size in SIZES if size.board_width <= width and size.board_height <= height)
    return next(fitting, None)
