"""How good a move was. `docs/coach.md` explains the scale."""

from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction
from tui2048.storage.puzzles import Puzzle

from .chances import Chances
from .reasons import Reason, explain
from .ties import is_as_good


class Grade(Enum):
    BEST = "best"
    GOOD = "good"
    INACCURACY = "inaccuracy"
    MISTAKE = "mistake"
    BLUNDER = "blunder"

    @property
    def is_sound(self) -> bool:
        return self in (Grade.BEST, Grade.GOOD)

    @property
    def is_serious(self) -> bool:
        return self in (Grade.MISTAKE, Grade.BLUNDER)


#: The `cost` that earns each grade.
THRESHOLDS = {Grade.BLUNDER: 0.08, Grade.MISTAKE: 0.03, Grade.INACCURACY: 0.01}
#: Until the tiles add up to this, a network's likes are mostly noise, and count for less.
_OPENING = 128
#: A move that loses this share counts as half accurate.
HALF_ACCURATE = 0.003


@dataclass(frozen=True)
class Verdict:
    """A move that was played, beside the judge's view of its board."""

    analysis: Analysis
    played: Direction
    chances: Chances | None = None
    #: What the spawn after it brought beyond the average spawn, in the unit of `stake`.
    luck: float | None = None

    @property
    def best(self) -> Direction:
        assert self.analysis.best is not None
        return self.analysis.best

    @property
    def best_value(self) -> float:
        return self.analysis.moves[self.best].value

    @property
    def loss(self) -> float:
        """In the judge's unit."""
        return max(0.0, self.best_value - self.analysis.moves[self.played].value)

    @property
    def share(self) -> float:
        return self.analysis.share_lost(self.played)

    @property
    def weight(self) -> float:
        """How far the judge's view counts: fully, except for a network's in the first moves."""
        if self.analysis.ceiling is None or self.analysis.exact:
            return 1.0
        return min(1.0, sum(self.analysis.board.tiles) / _OPENING) ** 2

    @property
    def cost(self) -> float:
        """The share lost, by its weight. A tie costs nothing."""
        if is_as_good(self.analysis, self.played):
            return 0.0
        return min(self.share * self.weight, self._share_of_exact_chance)

    @property
    def _share_of_exact_chance(self) -> float:
        """The share lost of a chance that is known exactly, or else 1.

        A solved game is played for points, and a move that keeps the chance shown is no error.
        """
        if self.chances is None or not self.chances.exact:
            return 1.0
        best, own = (self.chances.moves.get(move, 0.0) for move in (self.best, self.played))
        return max(0.0, 1 - own / best) if best else 0.0

    @property
    def grade(self) -> Grade:
        if is_as_good(self.analysis, self.played):
            return Grade.BEST
        return next((each for each in THRESHOLDS if self.cost >= THRESHOLDS[each]), Grade.GOOD)

    @cached_property
    def reason(self) -> Reason | None:
        """Why a move that is not sound falls short."""
        return None if self.grade.is_sound else explain(self.analysis, self.played)

    def stake(self, move: Direction | None = None) -> float:
        """What a move, or the best one, is worth: its chance where that is known, or its value."""
        if self.chances is None:
            return self.analysis.moves[self.best if move is None else move].value
        chances = self.chances.moves
        if move is None:
            return max(chances.values()) if self.chances.exact else chances[self.best]
        return chances.get(move, 0.0)

    @property
    def accuracy(self) -> float:
        return 100 / (1 + self.cost / self.weight / HALF_ACCURATE)

    @property
    def was_forced(self) -> bool:
        return len(self.analysis.moves) == 1

    def as_puzzle(self) -> Puzzle:
        moves = self.analysis.moves
        values = tuple(moves[move].value if move in moves else 0.0 for move in Direction)
        return Puzzle(self.analysis.board, values, self.played, ceiling=self.analysis.ceiling)
