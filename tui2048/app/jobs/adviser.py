"""A judge on a thread of its own, so that the board never waits for it."""

import queue
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, TypeVar

from textual.widget import Widget

from tui2048.agents.base import Stop
from tui2048.agents.machine import mapped
from tui2048.display.formats import printable
from tui2048.engine.support import compiling
from tui2048.storage.guard import explain
from tui2048.teaching.hints.judge import Judge

from .worker import Worker

R = TypeVar("R")


class Adviser:
    """Runs jobs in turn, and hands each result to a function on the screen's thread.

    A job gives any number of results, and should end soon after its `Stop` is set.
    """

    def __init__(
        self,
        screen: Widget,
        judge: Judge,
        on_compiling: Callable[[], None] = lambda: None,
        on_failure: Callable[[], None] = lambda: None,
    ) -> None:
        self._screen, self.judge = screen, judge
        self._on_compiling, self._on_failure = on_compiling, on_failure
        #: Whether the judge is loaded.
        self.is_ready = False
        self._stop = Stop()
        self._jobs: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        Worker.started(self._serve)

    def ask(self, job: Callable[[Judge, Stop], Iterable[R]], then: Callable[[R], object]) -> None:
        """Add a job for the judge.

        `then` gets each of its results, unless it has been cancelled.
        """

        def with_judge(stop: Stop) -> Iterable[R]:
            self._load()
            return () if stop.is_set() else job(self.judge, stop)

        self.run(with_judge, then)

    def run(self, job: Callable[[Stop], Iterable[R]], then: Callable[[R], object]) -> None:
        """`ask`, for a job that does not need the judge, and so does not wait for it to load."""
        stop = self._stop

        def work() -> None:
            try:
                for result in job(stop):
                    self._tell(stop, then, result)
            except Exception as error:
                self._tell(stop, self._fail, error)

        self._jobs.put(work)

    def warm_up(self) -> None:
        """Load the judge now, in silence. A failure shows when it is next asked."""

        def work() -> None:
            with suppress(Exception):
                self._load()

        self._jobs.put(work)

    def cancel(self) -> None:
        """Cancel every job so far."""
        self._stop.set()
        self._stop = Stop()

    def close(self) -> None:
        self.cancel()
        self._jobs.put(None)

    def _serve(self) -> None:
        while work := self._jobs.get():
            work()
            if self._jobs.empty():
                mapped.let_go()

    def _load(self) -> None:
        if not self.is_ready:
            with compiling.announced(lambda: self._screen.call_later(self._on_compiling)):
                self.judge.prepare(self.judge.rules)
            self.is_ready = True

    def _tell(self, stop: Stop, function: Callable[..., object], *arguments: Any) -> None:
        # The job may be cancelled while this is on its way, so that is checked on arrival.
        self._screen.call_later(lambda: stop.is_set() or function(*arguments))

    def _fail(self, error: Exception) -> None:
        self._screen.notify(printable(explain(error)), severity="error", timeout=12, markup=False)
        self._on_failure()
