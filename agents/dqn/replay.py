"""The replay memory, and the n-step returns that go into it."""

import numpy as np

from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.size import SMALL_BOARD

#: One entry of the replay memory. The target of Q(board, output) is `reward` + `weight` × the value
#: of `next`, over the outputs that are `allowed` there. The weight is the discount so far, or 0
#: once the game is lost.
TRANSITION = np.dtype(
    [
        ("board", np.uint8, (SMALL_BOARD,)),
        ("next", np.uint8, (SMALL_BOARD,)),
        ("allowed", np.bool_, (4,)),
        ("output", np.int32),
        ("reward", np.float32),
        ("weight", np.float32),
    ]
)


class Replay:
    def __init__(self, capacity: int, eviction: str, random: np.random.Generator) -> None:
        self.entries = np.zeros(capacity, TRANSITION)
        self.added = 0
        self._eviction, self._random = eviction, random

    def __len__(self) -> int:
        return min(self.added, len(self.entries))

    @property
    def is_full(self) -> bool:
        return self.added >= len(self.entries)

    def add(self, new: Array) -> None:
        capacity, count = len(self.entries), len(new)
        if not count:
            return
        if not self.is_full or self._eviction == "oldest":
            places = (self.added + np.arange(count)) % capacity
        elif self._eviction == "random":
            places = self._random.choice(capacity, count, replace=False)
        else:
            places = np.argpartition(self.entries["reward"], count - 1)[:count]
        self.entries.put(places, new)
        self.added += count

    def sample(self, count: int) -> Array:
        return self.entries.take(self._random.integers(len(self), size=count))


class Returns:
    """Joins each lane's transitions into ones that span `horizon` moves, or reach the end."""

    def __init__(self, lanes: int, horizon: int) -> None:
        self._waiting = np.zeros((horizon, lanes), TRANSITION)
        self._open = np.zeros((horizon, lanes), np.bool_)
        self._turn = 0

    def add(self, latest: Array, real: Array) -> Array:
        """Take a transition for each lane, ignoring those not marked `real`.

        Gives the n-step transitions that are now complete.
        """
        waiting, slot = self._waiting, self._turn % len(self._waiting)
        self._turn += 1
        waiting["reward"] += waiting["weight"] * latest["reward"]
        waiting["weight"] *= latest["weight"]
        waiting[slot], self._open[slot] = latest, real

        complete = self._open & (waiting["weight"] == 0)
        oldest = self._turn % len(waiting)
        complete[oldest] = self._open[oldest]
        self._open &= ~complete
        places = np.flatnonzero(complete)
        done: Array = waiting.take(places)
        for field in ("next", "allowed"):
            done[field] = latest[field][places % len(latest)]
        return done
