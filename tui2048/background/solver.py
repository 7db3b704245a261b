"""The app's one solve, which goes on whatever screen is showing."""

import threading

from tui2048.agents.base import Stop
from tui2048.agents.machine.cores import usable_cores
from tui2048.agents.tables.problem import Problem
from tui2048.agents.tables.solution import Progress, Solution
from tui2048.services import solving
from tui2048.storage.guard import explain


class Solver:
    """Its fields are each replaced whole, so any thread may read them."""

    def __init__(self) -> None:
        #: Of the latest solve.
        self.problem: Problem | None = None
        self.progress: Progress | None = None
        self.solution: Solution | None = None
        self.failure: str | None = None
        self._stop = Stop()
        self._thread: threading.Thread | None = None

    @property
    def is_busy(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def start(self, problem: Problem) -> None:
        if self.is_busy:
            return
        self.problem, self._stop = problem, Stop()
        self.progress = self.solution = self.failure = None
        # Named as an adviser is, since it too may be compiling when the app ends.
        self._thread = threading.Thread(
            target=self._run, args=[problem], name="adviser", daemon=True
        )
        self._thread.start()

    def stop(self) -> None:
        self._stop.set()

    def finish(self) -> None:
        """Stop, and wait for the checkpoint if there is any work to keep."""
        self.stop()
        if self._thread is not None and self.progress is not None:
            self._thread.join()

    def _run(self, problem: Problem) -> None:
        def note(progress: Progress) -> None:
            self.progress = progress

        try:
            self.solution = solving.run(
                problem, self._stop, note, threads=max(1, usable_cores() - 1)
            )
        except Exception as error:
            self.failure = explain(error)
