"""A solve at a glance, and the offer to solve a small game."""

from textual.content import Content

from tui2048.agents.tables.problem import Problem
from tui2048.display import formats

from ..jobs.solver import Solver
from ..shell import shell_of
from .panel import Bar, Line, Panel, key, sentence


def solve_lines(solver: Solver, stop_key: str) -> list[Line]:
    """How far a busy solver has come."""
    if (progress := solver.progress) is None:
        return [sentence("Preparing the solver…")]
    return [
        Bar(Content("Solving"), progress.fraction, Content(f"{progress.fraction:.0%}")),
        sentence(f"{progress.phase.capitalize()} {formats.compact(progress.positions)} positions"),
        sentence(key(stop_key), " stops it, for now."),
    ]


class SolvePanel(Panel):
    """The offer to solve a small game, and then how the solve goes."""

    def __init__(self, problem: Problem) -> None:
        super().__init__("Perfect hints", id="solving")
        self._problem = problem

    def on_mount(self) -> None:
        shell_of(self).solver_changed.subscribe(self, self._show)
        self._show(shell_of(self).solver)

    def _show(self, solver: Solver) -> None:
        size = self._problem.variant.size
        if solver.is_busy:
            self.show(*solve_lines(solver, "x"))
        elif solver.solution is not None and solver.problem == self._problem:
            mean = f"{solver.solution.value:,.0f}"
            self.say(f"{size} is solved, so hints are exact. Perfect play scores ", key(mean), ".")
        else:
            self.say("Press ", key("x"), f" to solve {size} while you play. Hints are then exact.")
