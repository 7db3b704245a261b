"""A guide values the moves on many boards at once. Tree search and the DQN agent play by one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray

from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.variant import Variant

from ..models.file import ModelFile
from ..registry import LEARNERS, resolve


class Worths(NamedTuple):
    """For each board and direction, in the guide's unit."""

    #: What the move earns at once.
    gains: NDArray[Any]
    #: The gain plus the discounted value of what follows; -inf where the move is illegal.
    worths: NDArray[Any]


class Guide(ABC):
    """What values the moves on many boards at once. It is safe among threads."""

    variant: Variant
    discount: float
    unit: str
    #: Whether it values boards by itself, with no rollout.
    has_values: bool = True

    @abstractmethod
    def worths(
        self, boards: NDArray[Any], rollout: int = 0, seeds: NDArray[Any] | None = None
    ) -> Worths:
        """Value each move, after `rollout` more moves of the guide's own with seeded spawns."""

    def gains(self, boards: NDArray[Any]) -> NDArray[Any]:
        """What each move earns at once."""
        return self.worths(boards).gains


def load_guide(path: Path, variant: Variant) -> Guide:
    """The guide in a model file of any kind."""
    with ModelFile(path) as model:
        model.require_variant(variant)
        guide: Guide = resolve(LEARNERS[model.info.recipe.agent].guide)(model, variant)
    return guide


def safest_equals(
    variant: Variant, boards: NDArray[Any], worths: NDArray[Any], moves: NDArray[Any]
) -> NDArray[Any]:
    """Each board's chosen move, or a less risky one of the same worth.

    This is the rule of `best_of`.
    """
    codes, safest = boards[:, : variant.size.cells], moves.copy()
    equals = worths == worths[range(len(moves)), moves, None]
    # With two empty cells or more, no move has any risk.
    for row in ((equals.sum(axis=1) > 1) & ((codes == 0).sum(axis=1) < 2)).nonzero()[0]:
        board = Board(codes[row].tobytes(), variant)
        rivals = [Direction(moves[row]), *(move for move in board.legal_moves if equals[row, move])]
        safest[row] = min(rivals, key=lambda move: board.slide(move)[0].risk)
    return safest
