"""The tables that the coach consults: all that are stored, as they come and go."""

import threading
from time import monotonic

from tui2048.agents.base import Stop
from tui2048.agents.tables.problem import Problem
from tui2048.agents.tables.tablebase import Tablebase
from tui2048.engine.board import Board
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import DamagedError, InputError, RunError, describe
from tui2048.runs import solving
from tui2048.storage.guard import log, set_aside
from tui2048.storage.store import TABLES

_LOOK_SECONDS = 0.5
_solving = threading.Lock()


class StoredTables:
    """The tables in the data directory and in the package. It is safe among threads."""

    def __init__(self) -> None:
        self._open: dict[tuple[Variant, int | None], Tablebase] = {}
        self._paths, self._looked = TABLES.all(), monotonic()
        self._tried: set[tuple[Variant, int | None]] = set()

    def tablebase(self, rules: Variant, goal: int | None = None) -> Tablebase:
        """The tables for a player who is after a goal; by default, any that the rules set.

        A small game is solved first, so that no answer depends on what was asked earlier.
        """
        if goal is None and rules.goal != rules.usual_goal:
            goal = rules.goal
        if monotonic() > self._looked + _LOOK_SECONDS:
            paths, self._looked = TABLES.all(), monotonic()
            if paths != self._paths:
                self._paths, self._open = paths, {}
        if (found := self._open.get((rules, goal))) is None:
            self._solve_if_small(rules, None)
            self._solve_if_small(rules, goal)
            found = self._open[rules, goal] = Tablebase(solving.open_tables(rules), goal, _report)
        return found

    def _solve_if_small(self, rules: Variant, goal: int | None) -> None:
        with _solving:
            if (rules, goal) in self._tried:
                return
            self._tried.add((rules, goal))
            # Only a small game is solved unasked. A low goal makes even 4x4 solvable, but not worth
            # a wait.
            if Problem.of(Board(variant=rules)).likely_positions > solving.AT_ONCE:
                return
            if problem := solving.unsolved(rules, solving.AT_ONCE, goal=goal):
                try:
                    solving.run(problem, Stop(), keep=True)
                except (OSError, InputError, RunError) as error:
                    log.warning(
                        "Can't solve %s, so hints are not exact: %s", rules, describe(error)
                    )


def _report(error: InputError) -> None:
    if isinstance(error, DamagedError):
        set_aside(error)
    else:
        log.warning("%s", error)
