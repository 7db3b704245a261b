"""The games of a run, for learners that step them from Python."""

from collections.abc import Iterable
from itertools import count, islice

import numpy as np

from tui2048.engine.kernels.batch import Batch
from tui2048.engine.rules.chance import training_start
from tui2048.engine.rules.variant import Variant

from .learner import Slice


class Tickets:
    """Hands out the seeds of a run's games, each once. Safe among threads."""

    def __init__(self, seed: int, played: int, games: int | None) -> None:
        self._first = training_start(seed, played)
        self._seeds = islice(count(self._first), games)

    def take(self, most: int) -> list[int]:
        return list(islice(self._seeds, most))

    def numbers(self, seeds: Iterable[int]) -> list[int]:
        """The places in the run of the games with these seeds."""
        return [seed - self._first for seed in seeds]


class TrainingGames(Batch):
    """A batch whose lanes take a new game when theirs is lost, and which keeps count."""

    def __init__(self, variant: Variant, lanes: int, tickets: Tickets) -> None:
        super().__init__(variant, lanes)
        self._tickets = tickets
        self._counted = np.ones(lanes, np.bool_)
        self._done = Slice(0, [], [], [])
        self._reported_moves = self._ended_moves = 0
        #: How many games have been counted.
        self.ended = 0
        self.refill()

    def refill(self) -> bool:
        """Count the games that are lost, and start others. Gives whether any is now in play."""
        if (over := self.over).any():
            ended = over & ~self._counted
            self._done.scores.extend(self.scores[ended].tolist())
            self._done.top_tiles.extend(self.top_tiles[ended].tolist())
            self._done.numbers.extend(self._tickets.numbers(self.seeds[ended].tolist()))
            self._counted |= over
            self.ended += int(ended.sum())
            if seeds := self._tickets.take(int(over.sum())):
                lanes = np.flatnonzero(over)[: len(seeds)]
                self._ended_moves += int(self.moves[lanes].sum())
                self._counted[lanes] = False
                self.start(lanes, np.array(seeds))
        return not self._counted.all()

    def report(self) -> Slice:
        """The moves made and the games counted since the last report."""
        moves = self._ended_moves + int(self.moves.sum())
        done = self._done._replace(moves=moves - self._reported_moves)
        self._done, self._reported_moves = Slice(0, [], [], []), moves
        return done
