"""The two standards that moves are judged by. Each turns a move's cost into its grade.

`docs/coach.md` explains both to a player.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from enum import Enum
from itertools import pairwise
from math import sqrt
from statistics import fmean
from typing import TYPE_CHECKING

from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction

if TYPE_CHECKING:
    from .advice import Advice
    from .verdict import Verdict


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


class Standard(ABC):
    """What a move's figure measures, and what it means to fall short of the advice's."""

    #: As the JSON gives it.
    name: str
    #: The least cost that earns each grade of error, the worst first.
    thresholds: Mapping[Grade, float]
    #: The least cost for which a hint speaks against a move.
    noticeable: float

    def grade(self, cost: float, tie: float) -> Grade:
        """The grade of a move. Figures that differ by `tie` or less count as equal."""
        errors = (grade for grade, least in self.thresholds.items() if cost >= least)
        return Grade.BEST if cost <= tie else next(errors, Grade.GOOD)

    @abstractmethod
    def accuracy(self, verdicts: Sequence[Verdict]) -> float:
        """From 0 to 100, for one or more moves that were judged by this standard."""


class ByChance(Standard):
    """A move's figure is the chance of making the target after it."""

    name = "chance"
    thresholds = {Grade.BLUNDER: 0.20, Grade.MISTAKE: 0.10, Grade.INACCURACY: 0.05}  # noqa: RUF012
    noticeable = 0.02
    #: The accuracy of play that does as much harm as random moves would have done.
    _RANDOM_ACCURACY = 20
    #: In a game with no error, random moves count as doing at least this much harm in all. In
    #: an opening, tiny costs would otherwise make the accuracy very low.
    _LEAST_RANDOM_HARM = 4.0

    def accuracy(self, verdicts: Sequence[Verdict]) -> float:
        """The harm of some moves, compared with that of random moves on the same boards.

        A move's harm is the square root of the share of the chance that it lost. So one blunder
        does not decide a game's accuracy, and bad play counts even where little chance is left.
        """
        harm = random_harm = 0.0
        for verdict in verdicts:
            harms = {move: self._harm(verdict.advice, move) for move in verdict.advice.figures}
            harm += harms[verdict.played]
            random_harm += sum(harms.values()) / len(harms)
        if all(verdict.grade.is_sound for verdict in verdicts):
            random_harm = max(random_harm, self._LEAST_RANDOM_HARM)
        return max(0.0, 100 - (100 - self._RANDOM_ACCURACY) * harm / (random_harm or 1))

    def _harm(self, advice: Advice, move: Direction) -> float:
        cost = advice.cost(move)
        return sqrt(cost / advice.figure) if cost > advice.tie else 0.0


class ByValue(Standard):
    """Where no chance is known, a move's figure is the share of the best value that it keeps."""

    name = "value"
    thresholds = {Grade.BLUNDER: 0.08, Grade.MISTAKE: 0.03, Grade.INACCURACY: 0.01}  # noqa: RUF012
    noticeable = 0.0
    #: Until the tiles add up to this, a network's preferences are mostly noise, and count for less.
    _OPENING = 128
    #: A move that loses this share of the value counts as half accurate.
    _HALF_ACCURATE = 0.003
    #: Points that map the mean accuracy of the moves to the game's accuracy, with straight lines
    #: between.
    _SCALE = ((0, 0), (45, 15), (60, 36), (76, 80), (100, 100))

    def figures(self, analysis: Analysis) -> dict[Direction, float]:
        """The figure of each move that an agent has valued."""
        weight = self._weight(analysis)
        return {
            move: 1 - weight * analysis.share_lost(move)
            for move, result in analysis.moves.items()
            if not result.unvalued
        }

    def accuracy(self, verdicts: Sequence[Verdict]) -> float:
        """The accuracy of some moves, rescaled so that random play scores about 20."""
        weights = [self._weight(verdict.advice.analysis) for verdict in verdicts]
        scores = [
            100 / (1 + verdict.cost / weight / self._HALF_ACCURATE)
            for verdict, weight in zip(verdicts, weights, strict=True)
        ]
        mean = min(100, fmean(scores, weights))
        (start, low), (end, high) = next(s for s in pairwise(self._SCALE) if mean <= s[1][0])
        return low + (high - low) * (mean - start) / (end - start)

    def _weight(self, analysis: Analysis) -> float:
        """How far an agent's view counts: fully, except for a network's in the first moves."""
        if analysis.ceiling is None or analysis.exact:
            return 1.0
        return min(1.0, sum(analysis.board.tiles) / self._OPENING) ** 2


BY_CHANCE, BY_VALUE = ByChance(), ByValue()
