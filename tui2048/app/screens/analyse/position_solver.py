"""Solving the position on the analysis board: choosing a goal, and showing progress and answer."""

from collections.abc import Callable

from textual.widget import Widget

from tui2048.agents.base import Analysis
from tui2048.agents.tables.problem import Problem
from tui2048.app.jobs.solver import Solver
from tui2048.app.shell import shell_of
from tui2048.app.widgets.panel import Panel
from tui2048.app.widgets.solving import solve_lines
from tui2048.display import formats
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.errors import InputError
from tui2048.runs import solving
from tui2048.teaching.practice.sandbox import Sandbox

from ..dialogs import Choose

#: With more free cells than this, the large tiles are locked for a person who has locked none.
_MOST_FREE = 10
_OUT_OF_REACH = 10**11


class PositionSolver:
    def __init__(
        self, screen: Widget, sandbox: Sandbox, panel: Panel, redraw: Callable[[], None]
    ) -> None:
        """`redraw` shows the position again, once its locks or its solve have changed."""
        self._shell, self._sandbox, self._panel, self._redraw = (
            shell_of(screen),
            sandbox,
            panel,
            redraw,
        )
        self._goal: int | None = None
        self._was_asked = self._was_busy = False
        self._shell.solver_changed.subscribe(screen, self._on_solver)

    def toggle(self) -> None:
        """Offer the goals, or stop the solve that is running."""
        sandbox, rules = self._sandbox, self._sandbox.board.variant
        if self._shell.solver.is_busy:
            self._shell.solver.stop()
            return
        if not sandbox.locked and (spare := rules.size.cells - _MOST_FREE) > 0:
            sandbox.lock_from(max(sorted(sandbox.board.tiles)[-spare], rules.tiles[5]))
            self._redraw()
        least = min((sandbox.board.tiles[cell] for cell in sandbox.locked), default=None)
        goals = [goal for goal in rules.goals if least is None or goal <= least]
        try:
            posed = [self._pose(goal) for goal in (*goals, *([None] if least is None else []))]
        except InputError as error:
            self._shell.notify(str(error), severity="error", markup=False)
            return
        offered = [problem for problem in posed if problem.likely_positions < _OUT_OF_REACH]
        if not offered:
            self._shell.notify("This position is too large to solve. Lock more of its tiles.")
            return
        lines = [
            f"{problem.unit.capitalize():<20} about "
            f"{formats.compact(problem.likely_positions)} positions"
            for problem in offered
        ]
        quick = [
            n for n, problem in enumerate(offered) if problem.likely_positions <= solving.QUICK
        ]
        dialog = Choose("Solve for", lines, max(quick, default=0))
        self._shell.push_screen(dialog, lambda n: None if n is None else self._start(offered[n]))

    def answer(self) -> Analysis | None:
        """The exact analysis of the position as it stands, if it is solved.

        A position that follows from a solved one is in the same table, so it is looked up at once.
        """
        solver = self._shell.solver
        if not self._was_asked or solver.is_busy or solver.solution is None:
            return None
        try:
            problem = self._pose(self._goal)
        except InputError:
            return None
        found = solver.solution if solver.problem == problem else solving.looked_up(problem)
        return None if found is None else found.analysis(self._sandbox.board)

    def _pose(self, goal: int | None) -> Problem:
        return solving.pose(self._sandbox.board, RuleChoice(goal=goal), self._sandbox.locked)

    def _start(self, problem: Problem) -> None:
        self._goal, self._was_asked, self._was_busy = problem.goal, True, True
        self._shell.solve(problem)

    def _on_solver(self, solver: Solver) -> None:
        if solver.is_busy:
            self._was_busy = True
            self._panel.show(*solve_lines(solver, "v"))
        elif self._was_busy:
            self._was_busy = False
            self._redraw()
