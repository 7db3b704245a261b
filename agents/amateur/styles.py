"""The eight ways to be a corner player: each corner, with either of its edges as the anchor row."""

from typing import NamedTuple

from tui2048.engine.board import Direction
from tui2048.engine.rules.size import USUAL_SIZE, Cells

#: The cells of a snake that starts at the top left, and runs along the top row.
_SNAKE = (0, 1, 2, 3, 7, 6, 5, 4, 8, 9, 10, 11, 15, 14, 13, 12)
#: A snake's fit is a weighted sum of the tiles along it. Each cell's weight is this share of the
#: one before.
SNAKE_FALL = 0.6
_BY_STEP = {-4: Direction.UP, 1: Direction.RIGHT, 4: Direction.DOWN, -1: Direction.LEFT}


class Style(NamedTuple):
    """A corner and an anchor row, and what each direction means to a player who keeps to them."""

    #: All the cells, from the corner along the anchor row and then to and fro.
    snake: Cells
    to_row: Direction
    to_corner: Direction
    from_corner: Direction
    from_row: Direction

    @property
    def corner(self) -> int:
        """The cell in which the largest tile belongs."""
        return self.snake[0]

    @property
    def row(self) -> Cells:
        """The cells of the anchor row, from the corner on."""
        return self.snake[:4]


def _style(symmetry: Cells) -> Style:
    along, across = symmetry[1] - symmetry[0], symmetry[4] - symmetry[0]
    moves = (_BY_STEP[step] for step in (-across, -along, along, across))
    return Style(tuple(symmetry[cell] for cell in _SNAKE), *moves)


STYLES = tuple(map(_style, USUAL_SIZE.symmetries))
