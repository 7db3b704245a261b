"""Counting games in the order that they began."""

from ..learning.learner import Slice


class StartOrder:
    """Holds each game back until all that began before it have ended.

    Of games that are played side by side, the shortest end first. Counted as they end, they would
    draw a rising curve for a learner that learns nothing.
    """

    def __init__(self) -> None:
        self._next = 0
        #: The score and the top tile of each game that is held back, by its number.
        self._waiting: dict[int, tuple[int, int]] = {}

    def due(self, done: Slice) -> Slice:
        """The slice, with its games replaced by those that can now be counted in order."""
        results = zip(done.scores, done.top_tiles, strict=True)
        self._waiting.update(zip(done.numbers, results, strict=True))
        due = done._replace(scores=[], top_tiles=[], numbers=[])
        while self._next in self._waiting:
            score, top_tile = self._waiting.pop(self._next)
            due.scores.append(score)
            due.top_tiles.append(top_tile)
            due.numbers.append(self._next)
            self._next += 1
        return due
