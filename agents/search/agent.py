"""The agent that searches: iterative deepening on every core, over any table of values."""

from __future__ import annotations

import threading
from abc import abstractmethod
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING

from tui2048.engine.board import Board
from tui2048.engine.rules import Variant

from ..base import MAX_DEPTH, Agent, Analysis, Limit, Player, Stop
from ..ntuple.weights import Tables

if TYPE_CHECKING:
    from .searcher import Searcher

#: A search of so few leaves ends sooner than other threads could be woken for it.
_SERIAL_DEPTH, _SERIAL_LEAVES = 3, 128**2
_POLL_SECONDS = 0.005


class SearchAgent(Agent):
    """Expectimax over the value function that a subclass loads."""

    def __init__(self, limit: Limit, threads: int) -> None:
        self.limit, self._threads = limit, threads
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="search")
        self._by_variant: dict[Variant, list[Searcher]] = {}
        self._lock = threading.Lock()

    @abstractmethod
    def load_tables(self, variant: Variant) -> Tables:
        """The value function for a variant. An `InputError` says why there is none."""

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        with self._lock:
            searchers = self._searchers(board.variant)
            analysis = self._deepen(searchers, board, stop or Stop())
        return replace(analysis, ceiling=searchers[0].tables.network.ceiling)

    def glance(self, board: Board) -> float:
        with self._lock:
            return max(0.0, *self._searchers(board.variant)[0].worths(board, 1, Stop()) or ())

    def _searchers(self, variant: Variant) -> list[Searcher]:
        """A searcher for each thread, all sharing one transposition table."""
        if variant not in self._by_variant:
            # The weights unpack on another core while this one imports numba.
            loading = self._pool.submit(self.load_tables, variant)
            first = self._searcher_class()(loading.result())
            self._by_variant[variant] = [first]
            self._by_variant[variant] += [first.twin() for _ in range(self._threads - 1)]
        return self._by_variant[variant]

    def _searcher_class(self) -> type[Searcher]:
        from .searcher import Searcher

        return Searcher

    def _deepen(self, searchers: list[Searcher], board: Board, stop: Stop) -> Analysis:
        """Search deeper until the limit. A crowded board has few spawns, and so gets further."""
        seconds, deepest = self.limit.seconds, self.limit.depth or MAX_DEPTH
        deadline = float("inf") if seconds is None else monotonic() + seconds
        reached, worths = 1, searchers[0].worths(board, 1, Stop())
        assert worths is not None
        branches = 8 * len(board.empty_cells)
        first = 2 if seconds is not None else max(2, deepest)
        for depth in range(first, deepest + 1):
            if seconds is not None and (max(worths) < 0 or monotonic() >= deadline):
                break
            if depth <= _SERIAL_DEPTH and branches ** (depth - 1) <= _SERIAL_LEAVES:
                deeper = searchers[0].worths(board, depth, stop)
            else:
                deeper = self._together(searchers, board, depth, stop, deadline)
            if deeper is None:
                break
            reached, worths = depth, deeper
        return Analysis.of(board, worths, reached)

    def _together(
        self, searchers: list[Searcher], board: Board, depth: int, stop: Stop, deadline: float
    ) -> list[float] | None:
        """Run one search on all the threads. The first to finish has the answer."""
        done = Stop()
        runs = [
            self._pool.submit(searcher.worths, board, depth, done, number / len(searchers))
            for number, searcher in enumerate(searchers)
        ]
        try:
            while not stop.is_set() and (left := deadline - monotonic()) > 0:
                if wait(runs, min(left, _POLL_SECONDS), "FIRST_COMPLETED").done:
                    break
        finally:
            done.set()
            wait(runs)
        return next((worths for run in runs if (worths := run.result()) is not None), None)

    def players(self, variant: Variant, threads: int) -> list[Player]:
        """At a fixed depth whole games stay inside the kernel, one on each thread."""
        depth = self.limit.depth
        if depth is None or self.limit.seconds is not None:
            return super().players(variant, threads)

        return [self._player(variant, depth) for _ in range(threads)]

    def quick_player(self, variant: Variant) -> tuple[Player, int]:
        return self._player(variant, 1), 1

    def _player(self, variant: Variant, depth: int) -> Player:
        with self._lock:
            tables = self._searchers(variant)[0].tables
        return partial(self._searcher_class()(tables).play, depth)
