"""Where the tiles of a board lie, in terminal cells."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from tui2048.engine.rules.size import USUAL_SIZE, Size

GAP_COLUMNS, GAP_ROWS = 2, 1


class Tile(NamedTuple):
    """The size of a tile. Its methods are those of its `Layout` on the usual board."""

    width: int
    height: int

    def cell_at(self, x: int, y: int) -> int:
        return Layout(self).cell_at(x, y)


@dataclass(frozen=True)
class Layout:
    """A board's tiles, and the gaps between and around them."""

    tile: Tile
    size: Size = USUAL_SIZE
    gap_columns: int = GAP_COLUMNS
    #: Whether each gap is one row, whose upper and lower halves are painted as parts of the two
    #: tiles.
    shares_gaps: bool = False

    @property
    def _pitch(self) -> tuple[int, int]:
        return self.tile.width + self.gap_columns, self.tile.height + GAP_ROWS + self.shares_gaps

    @property
    def width(self) -> int:
        return self.size.columns * self._pitch[0] + self.gap_columns

    @property
    def height(self) -> int:
        return self.size.rows * self._pitch[1] + GAP_ROWS - self.shares_gaps

    def corner(self, cell: int) -> tuple[int, int]:
        """The column and row at which a cell's tile starts."""
        (row, column), (across, down) = divmod(cell, self.size.columns), self._pitch
        return self.gap_columns + column * across, GAP_ROWS + row * down

    def cell_at(self, x: int, y: int) -> int:
        """The cell nearest to a point on the board."""
        (rows, columns), (across, down) = self.size, self._pitch
        return columns * min(max(y // down, 0), rows - 1) + min(
            max((x - 1) // across, 0), columns - 1
        )


#: Each fits the seven digits of the largest tile. Rows are odd, to centre a number.
SIZES = (Tile(21, 9), Tile(17, 7), Tile(13, 5), Tile(9, 3), Tile(7, 3), Tile(7, 1))


@cache
def layouts(size: Size) -> list[Layout]:
    """The layouts for a size of board, the largest first.

    A long side needs tighter ones, with shortened numbers.
    """
    usual = [Layout(tile, size) for tile in SIZES]
    if max(size) <= max(USUAL_SIZE):
        return usual
    tall = [
        Layout(Tile(width, 1), size, gap, True) for width, gap in ((6, 2), (5, 2), (5, 1), (4, 1))
    ]
    flat = [Layout(Tile(width, 1), size, gap) for width, gap in ((5, 2), (5, 1), (4, 1), (3, 1))]
    return [*usual[:-1], *tall, *flat]


def fit_layout(width: int, height: int, size: Size) -> Layout | None:
    """The largest layout that fits a space, if any does."""
    return next(
        (layout for layout in layouts(size) if layout.width <= width and layout.height <= height),
        None,
    )


def fit(width: int, height: int) -> Tile | None:
    """The tile of `fit_layout` on the usual board."""
    layout = fit_layout(width, height, USUAL_SIZE)
    return None if layout is None else layout.tile


def as_layout(tile: Tile | Layout) -> Layout:
    return tile if isinstance(tile, Layout) else Layout(tile)
