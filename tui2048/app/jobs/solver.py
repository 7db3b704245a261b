"""The app's one solve, which goes on whatever screen is showing."""

from tui2048.agents.base import Stop
from tui2048.agents.machine.cores import usable_cores
from tui2048.agents.tables.problem import Problem
from tui2048.agents.tables.solution import Progress, Solution
from tui2048.runs import solving
from tui2048.storage.guard import explain

from .worker import Worker


class Solver:
    """The app's solve. Its fields are each replaced whole, so any thread may read them."""

    def __init__(self) -> None:
        #: The problem, progress and result of the latest solve.
        self.problem: Problem | None = None
        self.progress: Progress | None = None
        self.solution: Solution | None = None
        self.failure: str | None = None
        self._stop = Stop()
        self._thread: Worker | None = None

    @property
    def is_busy(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def start(self, problem: Problem) -> None:
        if self.is_busy:
            return
        self.problem, self._stop = problem, Stop()
        self.progress = self.solution = self.failure = None
        self._thread = Worker.started(self._run, problem)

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
