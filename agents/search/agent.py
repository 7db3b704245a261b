"""The agent that searches: iterative deepening on every core, over any network."""

import threading
from abc import abstractmethod
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from time import monotonic

from tui2048.engine.board import Board, Direction
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.variant import Variant

from ..base import MAX_DEPTH, USUAL_LIMIT, Agent, Analysis, Limit, Player, Stop
from ..ntuple.weights import Evaluator
from .searcher import Job, Searcher

#: A search this small runs on one thread, since it ends sooner than others could be woken.
_SERIAL_DEPTH, _SERIAL_LEAVES = 3, 128**2
_POLL_SECONDS = 0.005


class SearchAgent(Agent):
    """Expectimax over the network that a subclass loads. With no limit it takes 200 ms."""

    def __init__(self, limit: Limit, threads: int) -> None:
        self.limit, self._threads = limit.or_else(USUAL_LIMIT), threads
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix="search")
        self._by_variant: dict[Variant, list[Searcher]] = {}
        self._lock = threading.Lock()

    @abstractmethod
    def load_evaluator(self, variant: Variant) -> Evaluator:
        """The network and weights for some rules. An `InputError` says why there are none."""

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        with self._lock:
            searchers = self._searchers(board.variant)
            job = self._deepen(searchers, board, (), stop or Stop())
        ceiling = searchers[0].evaluator.network.ceiling
        return replace(job.analysis, ceiling=ceiling, credit=self.credit(board.variant))

    def best_among(
        self, board: Board, moves: Collection[Direction], stop: Stop | None = None
    ) -> Direction | None:
        barred = set(Direction) - set(moves)
        with self._lock:
            job = self._deepen(self._searchers(board.variant), board, barred, stop or Stop())
        return job.analysis.best

    def glance(self, board: Board) -> float:
        with self._lock:
            return max(0.0, *self._searchers(board.variant)[0].look(board).worths)

    def look(self, board: Board, depth: int) -> tuple[Board, float]:
        """A quick `analyse`, on one thread: the board after the best move, and its value."""
        with self._lock:
            self._searchers(board.variant)[0].run(job := Job(board, depth), Stop())
        if (move := job.move) is None:
            return board, 0.0
        return board.slide(move)[0], job.worths[move]

    def players(self, variant: Variant, threads: int) -> list[Player]:
        """At a fixed depth whole games stay inside the kernel, one on each thread."""
        if self.limit.depth is None or self.limit.think_ms:
            return super().players(variant, threads)
        return [partial(self._own_searcher(variant).play, self.limit.depth) for _ in range(threads)]

    def quick_player(self, variant: Variant) -> tuple[Player, int]:
        return partial(self._own_searcher(variant).play, 1), 1

    def _new_searcher(self, evaluator: Evaluator, transpositions: Array | None = None) -> Searcher:
        return Searcher(evaluator, transpositions)

    def _searchers(self, variant: Variant) -> list[Searcher]:
        """A searcher for each thread, all sharing one transposition table."""
        if variant not in self._by_variant:
            first = self._new_searcher(evaluator := self.load_evaluator(variant))
            others = [
                self._new_searcher(evaluator, first.transpositions)
                for _ in range(self._threads - 1)
            ]
            self._by_variant[variant] = [first, *others]
        return self._by_variant[variant]

    def _own_searcher(self, variant: Variant) -> Searcher:
        """A searcher with a transposition table of its own, for a thread that plays whole games."""
        with self._lock:
            return self._new_searcher(self._searchers(variant)[0].evaluator)

    def _deepen(
        self, searchers: list[Searcher], board: Board, barred: Collection[Direction], stop: Stop
    ) -> Job:
        """The deepest search that ends within the limit. A crowded board gets further."""
        seconds, deepest = self.limit.seconds, self.limit.depth or MAX_DEPTH
        deadline = float("inf") if seconds is None else monotonic() + seconds
        job, branches = searchers[0].look(board, barred), 8 * len(board.empty_cells)
        first = 2 if seconds is not None else max(2, deepest)
        for depth in range(first, deepest + 1):
            if seconds is not None and (board.is_over or monotonic() >= deadline):
                break
            if depth <= _SERIAL_DEPTH and branches ** (depth - 1) <= _SERIAL_LEAVES:
                deeper = searchers[0].search(board, depth, stop, barred)
            else:
                deeper = self._together(searchers, board, depth, barred, stop, deadline)
            if deeper is None:
                break
            job = deeper
        return job

    def _together(
        self,
        searchers: list[Searcher],
        board: Board,
        depth: int,
        barred: Collection[Direction],
        stop: Stop,
        deadline: float,
    ) -> Job | None:
        """Run one search on all the threads. The first to finish has the answer."""
        done = Stop()
        runs = [
            self._pool.submit(searcher.search, board, depth, done, barred, number / len(searchers))
            for number, searcher in enumerate(searchers)
        ]
        try:
            while not stop.is_set() and (left := deadline - monotonic()) > 0:
                if wait(runs, min(left, _POLL_SECONDS), "FIRST_COMPLETED").done:
                    break
        finally:
            done.set()
            wait(runs)
        return next((job for run in runs if (job := run.result()) is not None), None)
