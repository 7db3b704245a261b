"""The coach's plan: which network has a board, and how deep it searches."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from tui2048.engine.board import Board

from ..models.info import ModelInfo
from ..ntuple.recipe import NTupleRecipe
from ..ntuple.styles import is_snake

#: Stands for a depth: as much as the board needs.
AS_NEEDED = 0
#: A search to a given depth of at most this follows every move, and so is exact.
EXACT_DEPTH = 3
#: A move is given up at the root once it trails by this many times what counts as close.
HOPELESS = 2.0
#: From 4096 on, the large tiles need arranging.
LATE_CODE = 12
#: Tiles from 1024 up along a whole edge are a snake, which will not become a block.
SNAKE_CODE = 10
#: A model that scores less sees danger on every board, and would search each one for seconds.
_WEAK_MEAN = 100_000


class Rung(NamedTuple):
    """A step to the next depth, which the search takes when both of these hold."""

    #: The gap between the two best moves is under this many times the danger.
    close: float
    #: The danger is over this for each empty cell.
    calm: float


@dataclass(frozen=True)
class Effort:
    """How deep and how wide a search goes."""

    #: The first depth, by the number of empty cells. The last entry serves all roomier boards.
    first_depths: tuple[int, ...] = (2,)
    #: The steps to each greater depth, which are taken while the best move is in doubt.
    ladder: tuple[Rung, ...] = ()
    #: The moves followed are those within this share of the danger from the best.
    breadth: float = inf
    #: Whether a small hole in the tables is solved, in place of a search.
    fills_holes: bool = False


#: On a crowded board even a wide lead at depth 2 or 3 is wrong once in a hundred, and depth 4
#: costs little, so the first rungs are wide.
EARLY = Effort(
    ladder=(Rung(4.0, 0), Rung(2.0, 12), Rung(0.4, 25), Rung(0.1, 60), Rung(0.03, 300)), breadth=0.2
)
#: It deepens sooner: nearly every game that the coach loses is lost late. The late network learned
#: with the tables playing the last stage, and so plays that badly by itself.
LATE = Effort(
    ladder=(Rung(2.0, 0), Rung(0.6, 10), Rung(0.25, 45), Rung(0.07, 110), Rung(0.03, 350)),
    breadth=0.2,
    fills_holes=True,
)
#: Where values don't show the danger, a crowded board stands for it.
BY_ROOM = Effort(first_depths=(5, 5, 5, 4, 4, 3, 3, 3, 3, 2))


def effort_for(model: ModelInfo | None) -> Effort:
    """How to search with a model, or with the hand-made evaluation for None."""
    if model is None or not isinstance(model.recipe, NTupleRecipe):
        return BY_ROOM
    is_weak = any(last.mean < _WEAK_MEAN for last in model.history[-1:])
    return EARLY if model.recipe.build_network().ceiling and not is_weak else BY_ROOM


def is_late(board: Board) -> bool:
    """Whether a board of the usual game is the late network's, which steers into the block.

    That network learned almost only from late boards of the block's style. So it misjudges the
    games that most people play, and can't finish a snake.
    """
    large = sum(1 << cell for cell, code in enumerate(board.codes) if code >= SNAKE_CODE)
    return max(board.codes) >= LATE_CODE and not is_snake(large)
