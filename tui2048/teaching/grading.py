"""How good a move was. `docs/coach.md` explains the scale."""

from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property
from math import sqrt

from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction
from tui2048.storage.puzzles import Puzzle

from .advice import Advice
from .chances import Chances
from .forcing import is_forced
from .outlook import Outlook
from .reasons import Reason, why_not
from .ties import is_as_good


class Grade(Enum):
    """How good a move was, in a word."""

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
#: The same for a person at a level, whose `cost` is in their own chance.
LEVEL_THRESHOLDS = {Grade.BLUNDER: 0.20, Grade.MISTAKE: 0.10, Grade.INACCURACY: 0.05}
#: Below this chance, each point that is lost counts for more.
_FAIR_CHANCE = 0.4
#: A smaller loss of chance is within the noise, and no error unless it leaves none at all.
_LEAST_LOSS = 0.02
#: A value for a move of each grade, by which a stored puzzle grades it until the judge has spoken.
_PUZZLE_VALUES = {
    Grade.BEST: 1000.0,
    Grade.GOOD: 995.0,
    Grade.INACCURACY: 980.0,
    Grade.MISTAKE: 950.0,
    Grade.BLUNDER: 800.0,
}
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
    #: The person's view of the board, where they are judged at a level.
    outlook: Outlook | None = None
    level: int | None = None

    @classmethod
    def on(cls, advice: Advice, played: Direction) -> "Verdict":
        """The verdict on a legal move, given the advice on its board."""
        return cls(advice.analysis, played, advice.chances, None, advice.outlook, advice.level)

    @cached_property
    def advice(self) -> Advice:
        """What a hint on this board says."""
        return Advice(self.analysis, self.chances, self.outlook, self.level)

    @property
    def advised(self) -> Direction:
        """The move that a hint gives."""
        assert self.advice.move is not None
        return self.advice.move

    def of_move(self, move: Direction) -> "Verdict":
        """The verdict that another move would have had."""
        return replace(self, played=move, luck=None)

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
        if self.analysis.ceiling is None or self.analysis.exact or self.outlook:
            return 1.0
        return min(1.0, sum(self.analysis.board.tiles) / _OPENING) ** 2

    @cached_property
    def cost(self) -> float:
        """What the grade rests on: the person's chance that was lost, or else the share of value.

        Where little chance is left, a point of it counts for more. The advice, the judge's own
        move and a move that keeps a forced win cost nothing.
        """
        if self._is_best:
            return 0.0
        if (own := self.outlook) is None:
            cost = min(self.share * self.weight, self._share_of_exact_chance)
        else:
            cost = self._cost_to_person(own)
        is_error = cost >= self._thresholds[Grade.INACCURACY]
        return 0.0 if is_error and self._keeps_forced_win else cost

    def _cost_to_person(self, own: Outlook) -> float:
        lost = self.advice.chance_lost(self.played)
        if lost < _LEAST_LOSS and (not lost or own.chances[self.played]):
            return lost
        # However little hope is left, a needless risk of losing at once counts in full.
        moves = self.analysis.moves
        needless_risk = moves[self.played].risk - moves[own.advice].risk
        return max(lost / sqrt(min(1.0, own.chances[own.advice] / _FAIR_CHANCE)), needless_risk)

    @property
    def _is_best(self) -> bool:
        return self.played == self.advised or is_as_good(self.analysis, self.played)

    @property
    def _thresholds(self) -> dict[Grade, float]:
        return THRESHOLDS if self.outlook is None else LEVEL_THRESHOLDS

    @property
    def _keeps_forced_win(self) -> bool:
        """Whether the goal, or the person's target, can still be made whatever tiles come."""
        board, after = self.analysis.board, self.analysis.moves[self.played].board
        tiles = {board.variant.goal, self.outlook.target if self.outlook else 0}
        is_plain = not board.variant.merge_gap and not self.analysis.exact and after.risk < 1
        return is_plain and any(tile > board.top_tile and is_forced(after, tile) for tile in tiles)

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
        if self._is_best:
            return Grade.BEST
        return next(
            (each for each, least in self._thresholds.items() if self.cost >= least), Grade.GOOD
        )

    @cached_property
    def reason(self) -> Reason | None:
        """Why a move that is not sound falls short of the advice."""
        if self.grade.is_sound:
            return None
        return why_not(self.analysis.board, self.advised, self.played)

    def stake(self, move: Direction | None = None) -> float:
        """What a move, or the advice, is worth: the chance that is shown, or else its value."""
        if self.outlook is not None:
            return self.outlook.chances[self.advised if move is None else move]
        return self.agents_stake(move)

    def agents_stake(self, move: Direction | None = None) -> float:
        """What a move, or the best one, is worth to the judge: its chance, or its value."""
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
        """The board as a puzzle, whose values give each move the grade that it has here."""
        grades = {move: self.of_move(move).grade for move in self.analysis.moves}
        values = [_PUZZLE_VALUES[grades[move]] if move in grades else 0.0 for move in Direction]
        values[self.advised] += 0.1  # It stays the answer among equals.
        return Puzzle(self.analysis.board, tuple(values), self.played)
