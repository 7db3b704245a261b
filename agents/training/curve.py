"""A run's learning curve, against its games, its moves and its seconds."""

from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

from tui2048.engine.support.stored import Amount, Count, Share

from ..learning.learner import Slice

#: Pairs of a number of games, and the step between points up to there. Runs of any length share
#: these points.
_STEPS = ((100, 10), (2000, 100))
_LONGEST_STEP = 1000
#: The most scores that are kept. They fit a stored run with room to spare.
_MOST_SCORES = 1_000_000


class Point(NamedTuple):
    """How far a run had come, and how its games since the last point went."""

    games: Count
    moves: Count
    seconds: Amount
    mean: Amount
    max: Count
    #: The share of those games that made the goal tile.
    won: Share


@dataclass
class Scores:
    """The score of each game of a run; or, of a very long run, that of every `stride`-th game."""

    values: list[int] = field(default_factory=list)
    stride: int = 1

    def add(self, game: int, score: int) -> None:
        """Note the score of a game. Games count from 1, and come in order."""
        if game % self.stride == 0:
            self.values.append(score)
        if len(self.values) == _MOST_SCORES:
            self.values, self.stride = self.values[1::2], 2 * self.stride


class Curve:
    """The points so far. It is not safe among threads."""

    def __init__(self, goal: int) -> None:
        self._goal = goal
        #: The points that later games won't change.
        self.settled: list[Point] = []
        #: The score of each game since the last point, and whether it was won.
        self._latest = list[tuple[int, bool]]()
        self._games, self._moves, self._seconds = 0, 0, 0.0
        self.scores = Scores()

    def add(self, done: Slice, seconds: float) -> None:
        """Count a slice of training, which ended at this time.

        Its games are taken to have ended at even intervals.
        """
        for number, (score, top_tile) in enumerate(
            zip(done.scores, done.top_tiles, strict=True), 1
        ):
            self._latest.append((score, top_tile >= self._goal))
            self._games += 1
            self.scores.add(self._games, score)
            if self._games % self._step == 0:
                share = number / len(done.scores)
                at = self._seconds + share * (seconds - self._seconds)
                self.settled.append(self._point(self._moves + round(share * done.moves), at))
                self._latest.clear()
        self._moves, self._seconds = self._moves + done.moves, seconds

    @property
    def points(self) -> list[Point]:
        """The points, with a last one for any games that are left over."""
        if not self._latest:
            return list(self.settled)
        return [*self.settled, self._point(self._moves, self._seconds)]

    @property
    def _step(self) -> int:
        return next((step for most, step in _STEPS if self._games <= most), _LONGEST_STEP)

    def _point(self, moves: int, seconds: float) -> Point:
        scores, wins = zip(*self._latest, strict=True)
        return Point(self._games, moves, seconds, fmean(scores), max(scores), fmean(wins))
