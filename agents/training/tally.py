"""Counting a run's games as its threads report them."""

import threading
from collections import deque
from dataclasses import replace

from ..models.info import ModelInfo
from ..stats import Summary
from .learner import Slice

BLOCK = 1000


class Tally:
    """Totals, the last 1,000 games, and a summary of each 1,000. Safe among threads."""

    def __init__(self) -> None:
        self.games = self.moves = 0
        self._scores: deque[int] = deque(maxlen=BLOCK)
        self._top_tiles: deque[int] = deque(maxlen=BLOCK)
        self._blocks: list[Summary] = []
        self._lock = threading.Lock()

    def add(self, done: Slice) -> None:
        with self._lock:
            self.moves += done.moves
            for score, top_tile in zip(done.scores, done.top_tiles, strict=True):
                self._scores.append(score)
                self._top_tiles.append(top_tile)
                self.games += 1
                if self.games % BLOCK == 0:
                    self._blocks.append(self._last(BLOCK))

    def recent(self) -> Summary:
        with self._lock:
            return self._last(BLOCK)

    def added_to(self, earlier: ModelInfo) -> ModelInfo:
        """A model's totals and history, with this run's."""
        with self._lock:
            rest = [self._last(self.games % BLOCK)] if self.games % BLOCK else []
            return replace(
                earlier,
                total_games=earlier.total_games + self.games,
                total_moves=earlier.total_moves + self.moves,
                history=(*earlier.history, *self._blocks, *rest),
            )

    def _last(self, count: int) -> Summary:
        return Summary.of(list(self._scores)[-count:], list(self._top_tiles)[-count:])
