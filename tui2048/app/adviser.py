"""An agent or a judge on a thread of its own, so that the board never waits for it."""

import queue
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, Generic, TypeVar

from textual.widget import Widget

from tui2048.agents.base import Preparable, Stop
from tui2048.agents.machine import mapped
from tui2048.engine import compiling
from tui2048.engine.rules import Variant
from tui2048.services.formats import printable
from tui2048.storage.guard import explain

T = TypeVar("T", bound=Preparable)
R = TypeVar("R")


class Adviser(Generic[T]):
    """Runs jobs in turn, and hands each result to a function on the screen's thread.

    A job gives any number of results, and should end soon after its `Stop` is set.
    """

    def __init__(
        self,
        screen: Widget,
        variant: Variant,
        make: Callable[[], T],
        on_compiling: Callable[[], None] = lambda: None,
        on_failure: Callable[[], None] = lambda: None,
    ) -> None:
        self._screen, self._variant, self._make = screen, variant, make
        self._on_compiling, self._on_failure = on_compiling, on_failure
        self._made: T | None = None
        self._stop = Stop()
        self._jobs: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        # A daemon, so that quitting need not wait for a compilation.
        threading.Thread(target=self._serve, name="adviser", daemon=True).start()

    @property
    def is_ready(self) -> bool:
        """Whether the agent is loaded."""
        return self._made is not None

    def ask(self, job: Callable[[T, Stop], Iterable[R]], then: Callable[[R], object]) -> None:
        """Add a job. Nothing more is heard of it once it is cancelled."""

        def with_agent(stop: Stop) -> Iterable[R]:
            agent = self._ready()
            return () if stop.is_set() else job(agent, stop)

        self.run(with_agent, then)

    def run(self, job: Callable[[Stop], Iterable[R]], then: Callable[[R], object]) -> None:
        """`ask`, for a job that needs no agent and so does not wait for one to load."""
        stop = self._stop

        def work() -> None:
            try:
                for result in job(stop):
                    self._tell(stop, then, result)
            except Exception as error:
                self._tell(stop, self._fail, error)

        self._jobs.put(work)

    def warm_up(self) -> None:
        """Load the agent now, in silence. A failure shows when it is next asked."""

        def work() -> None:
            with suppress(Exception):
                self._ready()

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
        self._made = None

    def _ready(self) -> T:
        if self._made is None:
            with compiling.announced(lambda: self._screen.call_later(self._on_compiling)):
                (made := self._make()).prepare(self._variant)
            self._made = made
        return self._made

    def _tell(self, stop: Stop, function: Callable[..., object], *arguments: Any) -> None:
        # The job may be cancelled while this is on its way, so that is checked on arrival.
        self._screen.call_later(lambda: stop.is_set() or function(*arguments))

    def _fail(self, error: Exception) -> None:
        self._screen.notify(printable(explain(error)), severity="error", timeout=12, markup=False)
        self._on_failure()
