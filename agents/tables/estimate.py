"""How large a solve will be, and refusing one that can't fit before any work is done."""

import shutil
from dataclasses import dataclass
from itertools import takewhile
from math import perm
from pathlib import Path

from tui2048.engine.board import Board
from tui2048.engine.errors import InputError
from tui2048.engine.rules import get_variant

from .. import memory
from .layout import KEY_BITS
from .problem import Problem

#: The share of all boards with small enough tiles that are after-states in play. Measured shares
#: run from 2% to 13% in 2048. In 2584 they are lower, and more so with each cell.
_REACHED, _FIBONACCI_CELL = 0.08, 0.8
#: So an estimate may be this many times too high, and a solve is refused only beyond that.
_DOUBT = 4
#: On disk: of a position in a table, and of one that waits to be valued.
TABLE_BYTES, WORK_BYTES = 4, 1
#: The memory for each key of the largest layer, and the layers of that size in a solve.
LAYER_BYTES, _LEAST_LAYERS = 220, 60


def positions(problem: Problem) -> int:
    """About how many there are."""
    if problem.few_positions is not None:
        return len(problem.few_positions)
    layout, small = problem.layout, problem.grown_code
    cells, large = len(layout.free), sum(problem.start.codes[at] > small for at in layout.free)
    share = _REACHED * _FIBONACCI_CELL ** (cells * problem.variant.merge_gap)
    boards: int = perm(cells, large) * (small + 1) ** (cells - large)
    return round(share * boards / len(layout.turns))


@dataclass(frozen=True)
class Room:
    """The bytes that are free."""

    memory: int
    disk: int

    @classmethod
    def at(cls, folder: Path) -> "Room":
        existing = next(each for each in (folder, *folder.parents) if each.exists())
        return cls(memory.free_memory(), shutil.disk_usage(existing).free)

    def fits(self, problem: Problem, doubt: float = 1) -> bool:
        count = positions(problem) / doubt
        return (
            len(problem.layout.free) * problem.layout.bits <= KEY_BITS
            and count * TABLE_BYTES <= self.disk
            and count / _LEAST_LAYERS / problem.grown_code * LAYER_BYTES <= self.memory
        )

    def require(self, problem: Problem) -> None:
        if self.fits(problem, _DOUBT):
            return
        count = positions(problem)
        if len(problem.layout.free) * problem.layout.bits > KEY_BITS and count < 10**9:
            cause = (
                f"A position must pack into {KEY_BITS} bits, and these have too many free cells."
            )
        else:
            cause = (
                f"This has about {count:.0e} positions, or {_bytes(count * TABLE_BYTES)} of table. "
                f"The limit is what is free: {_bytes(self.disk)} of disk and "
                f"{_bytes(self.memory)} of memory."
            )
        raise InputError(f"{cause} {self._advice(problem)}")

    def _advice(self, problem: Problem) -> str:
        rules, ways = problem.variant, []
        lower = (Problem(problem.start, problem.locked, goal) for goal in rules.goals)
        ways += [f"--goal {each.goal}" for each in list(takewhile(self.fits, lower))[-1:]]
        if problem.is_whole_game:
            games = (
                Board(variant=get_variant(rules, size)) for size in ("3x3", "2x4", "2x3", "2x2")
            )
            fitting = [game.variant.size for game in games if self.fits(Problem(game))]
            ways += [f"--size {size}" for size in fitting[:1]]
        ways.append("a board with its large tiles locked, written x, and up to 10 cells free")
        return f"What would fit: {'; or '.join(ways)}."


def _bytes(count: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if count < 1000:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.0f} PB" if count < 1e6 else f"{count:.0e} PB"
