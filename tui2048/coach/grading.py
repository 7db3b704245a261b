"""How good a move was. `docs/coach.md` explains the scale."""

from dataclasses import dataclass
from enum import Enum

from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction
from tui2048.storage.puzzles import Puzzle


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


#: The share of the best move's value that a move must lose to earn each grade. A share means the
#: same all through a game: on a safe board every move keeps nearly all of it.
THRESHOLDS = {Grade.BLUNDER: 0.08, Grade.MISTAKE: 0.03, Grade.INACCURACY: 0.01}
#: A move that loses this share counts as half accurate.
HALF_ACCURATE = 0.003


@dataclass(frozen=True)
class Verdict:
    """A move that was played, beside the judge's view of its board."""

    analysis: Analysis
    played: Direction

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
    def grade(self) -> Grade:
        if not self.loss:
            return Grade.BEST
        return next((each for each in THRESHOLDS if self.share >= THRESHOLDS[each]), Grade.GOOD)

    @property
    def accuracy(self) -> float:
        return 100 / (1 + self.share / HALF_ACCURATE)

    @property
    def was_forced(self) -> bool:
        return len(self.analysis.moves) == 1

    def as_puzzle(self) -> Puzzle:
        moves = self.analysis.moves
        values = tuple(moves[move].value if move in moves else 0.0 for move in Direction)
        return Puzzle(self.analysis.board, values, self.played)
