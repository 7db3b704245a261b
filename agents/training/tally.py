"""Counting a run's games as its threads report them."""

import threading
from collections import defaultdict, deque
from dataclasses import replace
from statistics import fmean

from ..learning.learner import Slice
from ..measuring.summary import Summary
from ..models.info import FEW_GAMES, LogEntry, ModelInfo

BLOCK = 1000
#: A learner's log has an entry for about this many steps.
LOG_STEPS = 250


class Tally:
    """Totals, the last 1,000 games, a summary of each 1,000, and a log. Safe among threads."""

    def __init__(self) -> None:
        self.games = self.moves = self.steps = 0
        self._seconds = 0.0
        self.log: list[LogEntry] = []
        self._scores: deque[int] = deque(maxlen=BLOCK)
        self._top_tiles: deque[int] = deque(maxlen=BLOCK)
        self._results: list[tuple[int, int]] = []
        self._blocks: list[Summary] = []
        self._unlogged: defaultdict[str, list[float]] = defaultdict(list)
        #: The sum and the number of the TD errors since the last block, and that block's mean.
        self._error_sum, self._error_count = 0.0, 0
        self._last_error: float | None = None
        self._lock = threading.Lock()

    def add(self, done: Slice, seconds: float = 0.0) -> int:
        """Count a finished slice of training, and give the number of games played so far."""
        with self._lock:
            self._seconds = seconds
            self.moves += done.moves
            self._error_sum += done.td_errors[0]
            self._error_count += done.td_errors[1]
            for score, top_tile in zip(done.scores, done.top_tiles, strict=True):
                self._scores.append(score)
                self._top_tiles.append(top_tile)
                self.games += 1
                if self.games <= FEW_GAMES:
                    self._results.append((score, top_tile))
                if self.games % BLOCK == 0:
                    self._blocks.append(self._last(BLOCK))
                    self._last_error = self._blocks[-1].td_error
                    self._error_sum, self._error_count = 0.0, 0
            if done.steps:
                self._add_measures(done)
            return self.games

    def _add_measures(self, done: Slice) -> None:
        for name, values in {**done.measures, "score": done.scores}.items():
            self._unlogged[name] += values
        self.steps += done.steps
        if self.steps % LOG_STEPS < done.steps:
            self.log += self._entry()
            self._unlogged.clear()

    def _entry(self) -> list[LogEntry]:
        means = {
            name: float(f"{fmean(values):.5g}") for name, values in self._unlogged.items() if values
        }
        return [LogEntry(self.steps, means)] if means else []

    def log_so_far(self) -> list[LogEntry]:
        """The log, with a last entry for any steps that are left over."""
        with self._lock:
            return self.log + self._entry()

    def recent(self) -> Summary:
        with self._lock:
            return self._last(BLOCK)

    def added_to(self, earlier: ModelInfo) -> ModelInfo:
        """A model's totals, history and log, with this run's."""
        with self._lock:
            rest = [self._last(self.games % BLOCK)] if self.games % BLOCK else []
            blocks = [
                replace(
                    block,
                    moves=earlier.total_moves + (block.moves or 0),
                    seconds=round(earlier.total_seconds + (block.seconds or 0), 3),
                )
                for block in (*self._blocks, *rest)
            ]
            log = [
                replace(entry, steps=earlier.total_steps + entry.steps)
                for entry in self.log + self._entry()
            ]
            games, results = earlier.total_games + self.games, (*earlier.results, *self._results)
            return replace(
                earlier,
                results=results if len(results) == games <= FEW_GAMES else (),
                total_games=games,
                total_moves=earlier.total_moves + self.moves,
                total_steps=earlier.total_steps + self.steps,
                history=(*earlier.history, *blocks),
                log=(*earlier.log, *log),
            )

    def _last(self, count: int) -> Summary:
        summary = Summary.of(list(self._scores)[-count:], list(self._top_tiles)[-count:])
        error = self._error_sum / self._error_count if self._error_count else self._last_error
        return replace(summary, td_error=error, moves=self.moves, seconds=self._seconds)
