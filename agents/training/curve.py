"""A run's learning curve, against its games, its moves and its seconds."""

from collections import deque
from itertools import islice
from statistics import fmean
from typing import NamedTuple

from ..learning.learner import Slice

#: Up to so many games, there is a point after each so many. Runs of any length share these points.
_STEPS = ((100, 10), (2000, 100))
_LONGEST_STEP = 1000


class Point(NamedTuple):
    """How far a run had come, and how its games since the last point went."""

    games: int
    moves: int
    seconds: float
    mean: float
    max: int
    #: The share of those games that made the goal tile.
    won: float


class Curve:
    """The points so far. It is not safe among threads."""

    def __init__(self, goal: int) -> None:
        self._goal, self._points = goal, list[Point]()
        self._latest = deque[tuple[int, bool]](maxlen=_LONGEST_STEP)
        self._games, self._moves, self._seconds = 0, 0, 0.0

    def add(self, done: Slice, seconds: float) -> None:
        """Count a slice, which ended at this time. Its games are taken to have ended evenly."""
        for number, (score, top_tile) in enumerate(
            zip(done.scores, done.top_tiles, strict=True), 1
        ):
            self._latest.appendleft((score, top_tile >= self._goal))
            self._games += 1
            if self._games % self._step == 0:
                share = number / len(done.scores)
                at = self._seconds + share * (seconds - self._seconds)
                self._points.append(self._point(self._moves + round(share * done.moves), at))
        self._moves, self._seconds = self._moves + done.moves, seconds

    @property
    def points(self) -> list[Point]:
        """With one at the end of the run. It has a whole step's games, if there are so many."""
        ends_between = self._games % self._step > 0
        return self._points + ([self._point(self._moves, self._seconds)] if ends_between else [])

    @property
    def _step(self) -> int:
        return next((step for most, step in _STEPS if self._games <= most), _LONGEST_STEP)

    def _point(self, moves: int, seconds: float) -> Point:
        scores, wins = zip(*islice(self._latest, self._step), strict=True)
        return Point(self._games, moves, seconds, fmean(scores), max(scores), fmean(wins))
