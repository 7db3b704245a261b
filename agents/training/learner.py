"""What the training driver asks of a learner."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from ..models.file import TableSource


class Slice(NamedTuple):
    """A short spell of training, and the games that ended in it."""

    moves: int
    scores: list[int]
    top_tiles: list[int]


#: Trains for a few tens of milliseconds, without the GIL. Gives None when no games are left.
Worker = Callable[[], Slice | None]


class Learner(Protocol):
    def worker(self) -> Worker:
        """A worker for one more thread, compiled and ready."""

    def set_rate(self, rate: float) -> None:
        """Change the learning rate. Workers may be running."""

    def tables(self) -> dict[str, TableSource]:
        """All that a checkpoint must hold. Workers may be running."""
