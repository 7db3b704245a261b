"""The coach's plan: which network has a board, and how deep it searches."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

from tui2048.engine.board import Board

from ..models.info import ModelInfo
from ..ntuple.recipe import NTupleRecipe
from ..ntuple.styles import is_snake
from .stages import STAGE

#: A depth of 0 means that the coach searches as deep as the board needs.
AS_NEEDED = 0
#: A search to a given depth of at most this follows every move, and so is exact.
EXACT_DEPTH = 3
#: A move is searched no deeper once it trails the best by this many times `Rung.close`.
HOPELESS = 2.0
#: From 4096 on, the large tiles need arranging.
LATE_CODE = 12
#: Tiles from 1024 up along a whole edge are a snake, which will not become a block.
SNAKE_CODE = 10
#: The cells of a tidy board, for its tiles from the largest down. The first six are the block.
_TIDY_ORDER = (0, 1, 2, 4, 5, 6, 3, 7, 8, 9, 10, 11, 12, 13, 14, 15)
_TIDY_SMALL_CODES = (4, 3, 2, 1, 2, 1)
#: A model that scores less sees danger on every board, and would search each one for seconds.
_WEAK_MEAN = 100_000


class Rung(NamedTuple):
    """The conditions for searching one move deeper. Both must hold."""

    #: The gap between the two best moves is under this many times the danger.
    close: float
    #: The danger is more than this times the number of empty cells.
    calm: float


@dataclass(frozen=True)
class Effort:
    """How deep and how wide a search goes."""

    #: The first depth, by the number of empty cells. The last entry serves all roomier boards.
    first_depths: tuple[int, ...] = (2,)
    #: The conditions for each further depth, in order.
    ladder: tuple[Rung, ...] = ()
    #: The search follows only moves that trail the best by less than this share of the danger.
    breadth: float = inf
    #: Whether the last move of a line is left out after a rare spawn. That saves 40% of the time.
    skims: bool = False
    #: Whether danger counts from the value of the stage's `tidy_board`, and not from that of a game
    #: without end. The hard stages that lie ahead then make no easy board look dangerous.
    by_stage: bool = False
    #: How much of a slight danger the search expects to escape. See `focus_kernels.cautious`.
    caution: float = 0.0
    #: Whether a small hole in the tables is solved, in place of a search.
    fills_holes: bool = False


#: The effort before 4096. On a crowded board even a clear lead at depth 2 or 3 is wrong once in a
#: hundred. Depth 4 costs little, so the first conditions for deepening are easy to meet.
EARLY = Effort(
    ladder=(Rung(4.0, 0), Rung(2.0, 12), Rung(0.4, 25), Rung(0.1, 60), Rung(0.03, 300)), breadth=0.2
)
#: The effort from 4096 on. It deepens sooner, since nearly every game that the coach loses is lost
#: late. It also solves what the tables lack, since its network never learned to play the last
#: stage.
LATE = Effort(
    ladder=(
        *(Rung(10.0, 0), Rung(5.0, 1.5), Rung(4.0, 3), Rung(2.0, 6)),
        *(Rung(0.8, 20), Rung(0.3, 60), Rung(0.12, 200)),
    ),
    breadth=0.2,
    skims=True,
    by_stage=True,
    caution=0.85,
    fills_holes=True,
)
#: The effort for a network whose values don't show danger. The depth then goes by the number of
#: empty cells.
BY_ROOM = Effort(first_depths=(5, 5, 5, 4, 4, 3, 3, 3, 3, 2))


def effort_for(model: ModelInfo | None) -> Effort:
    """How to search with a model, or with the hand-made evaluation for None."""
    if model is None or not isinstance(model.recipe, NTupleRecipe):
        return BY_ROOM
    is_weak = any(last.mean < _WEAK_MEAN for last in model.history[-1:])
    return EARLY if model.recipe.build_network().ceiling and not is_weak else BY_ROOM


def tidy_board(stage: int) -> list[int]:
    """The codes of a board of the usual game that is in no trouble, early in a stage."""
    total = stage * STAGE
    large = [code for code in reversed(range(total.bit_length())) if total >> code & 1]
    by_cell = dict(zip(_TIDY_ORDER, (*large, *_TIDY_SMALL_CODES), strict=False))
    return [by_cell.get(cell, 0) for cell in range(len(_TIDY_ORDER))]


def is_late(board: Board) -> bool:
    """Whether the late network, `coach-block`, should play a board of the usual game.

    That network learned almost only from late boards of the block's style. So it misjudges the
    games that most people play, and can't finish a snake.
    """
    large = sum(1 << cell for cell, code in enumerate(board.codes) if code >= SNAKE_CODE)
    return max(board.codes) >= LATE_CODE and not is_snake(large)
