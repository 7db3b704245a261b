"""The tables that the coach consults: all that are stored, as they come and go."""

import threading
from contextlib import suppress
from time import monotonic

from tui2048.agents.base import Stop
from tui2048.agents.tables.file import TableFile
from tui2048.agents.tables.problem import Problem
from tui2048.engine.board import Board
from tui2048.engine.errors import DamagedError, InputError, RunError, describe
from tui2048.engine.rules import Variant
from tui2048.storage import tables
from tui2048.storage.guard import log, set_aside

from . import solving

_LOOK_SECONDS = 0.5
_solving = threading.Lock()


class StoredTables:
    """A `Shelf` of the data directory. Safe among threads."""

    def __init__(self) -> None:
        self._open: dict[Variant, list[TableFile]] = {}
        self._paths, self._looked = tables.all_tables(), monotonic()
        self._tried: set[tuple[Variant, int | None]] = set()

    def tables(self, rules: Variant) -> list[TableFile]:
        if monotonic() > self._looked + _LOOK_SECONDS:
            paths, self._looked = tables.all_tables(), monotonic()
            if paths != self._paths:
                self._paths, self._open = paths, {}
        if (found := self._open.get(rules)) is None:
            self.solve_if_small(rules)
            found = self._open[rules] = solving.open_tables(rules)
        return found

    def solve_if_small(self, rules: Variant, goal: int | None = None) -> None:
        if (rules, goal) in self._tried:
            return
        with _solving:
            self._tried.add((rules, goal))
            # A low goal makes even 4x4 small, but only a small game's tables are worth a wait.
            if Problem.of(Board(variant=rules)).likely_positions > solving.AT_ONCE:
                return
            if problem := solving.unsolved(rules, solving.AT_ONCE, goal=goal):
                try:
                    solving.run(problem, Stop())
                except (OSError, InputError, RunError) as error:
                    log.warning(
                        "Can't solve %s, so hints are not exact: %s", rules, describe(error)
                    )
            self._open.pop(rules, None)

    def discard(self, table: TableFile, error: InputError) -> None:
        if isinstance(error, DamagedError):
            set_aside(error)
        else:
            log.warning("%s", error)
        for known in self._open.values():
            with suppress(ValueError):
                known.remove(table)
