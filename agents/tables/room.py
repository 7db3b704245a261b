"""Refusing a solve that can't fit, before any work is done."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from tui2048.engine.board import Board
from tui2048.engine.rules.variant import get_variant
from tui2048.engine.support.errors import InputError

from ..machine import memory
from .layout import KEY_BITS
from .problem import Problem

#: `Problem.likely_positions` may be this many times too high. So a problem is refused only if it
#: would not fit even then.
_DOUBT = 4
#: The bytes that a position takes in a table.
TABLE_BYTES = 4
#: The bytes of memory that a solve needs for each key of its largest layer. That layer has at most
#: 1 / (`_LEAST_LAYERS` × the grown code) of the positions.
LAYER_BYTES, _LEAST_LAYERS = 220, 60


@dataclass(frozen=True)
class Room:
    """The memory and the disk space that are free for a solve, in bytes."""

    memory: int
    disk: int

    @classmethod
    def at(cls, folder: Path) -> "Room":
        existing = next(parent for parent in (folder, *folder.parents) if parent.exists())
        return cls(memory.free_memory(), shutil.disk_usage(existing).free)

    def fits(self, problem: Problem, doubt: float = 1) -> bool:
        count = problem.likely_positions / doubt
        return (
            len(problem.layout.free) * problem.layout.bits <= KEY_BITS
            and count * TABLE_BYTES <= self.disk
            and count / _LEAST_LAYERS / problem.grown_code * LAYER_BYTES <= self.memory
        )

    def allows(self, problem: Problem) -> bool:
        """Whether a problem may fit, given the benefit of the doubt."""
        return self.fits(problem, _DOUBT)

    def require(self, problem: Problem) -> None:
        if self.allows(problem):
            return
        count = problem.likely_positions
        if len(problem.layout.free) * problem.layout.bits > KEY_BITS and count < 10**9:
            cause = (
                f"A position must pack into {KEY_BITS} bits, and these have too many free cells."
            )
        else:
            cause = (
                f"This has {size_of(problem)}. The limit is what is free: "
                f"{in_bytes(self.disk)} of disk and {in_bytes(self.memory)} of memory."
            )
        raise InputError(f"{cause} {self._advice(problem)}")

    def largest_goal(self, problem: Problem, among: Sequence[int]) -> int | None:
        """The largest of some rising goals for which solving from this problem's start would fit,
        if any.
        """
        posed = (Problem(problem.start, problem.locked, goal) for goal in among)
        return max((fitting.goal or 0 for fitting in takewhile(self.fits, posed)), default=None)

    def _advice(self, problem: Problem) -> str:
        rules, goal = problem.variant, self.largest_goal(problem, problem.variant.goals)
        ways = [] if goal is None else [f"--goal {goal}"]
        if problem.is_whole_game:
            games = (
                Board(variant=get_variant(rules, size)) for size in ("3x3", "2x4", "2x3", "2x2")
            )
            fitting = [game.variant.size for game in games if self.fits(Problem(game))]
            ways += [f"--size {size}" for size in fitting[:1]]
        ways.append("a board with its large tiles locked, written x, and up to 10 cells free")
        return f"What would fit: {'; or '.join(ways)}."


def size_of(problem: Problem) -> str:
    """A problem's likely size, such as `about 349 million positions, or 1.39 GB of table`."""
    count = problem.likely_positions
    positions = f"{count / 1e6:,.0f} million" if 1e6 <= count < 1e12 else f"{count:.0e}"
    return f"about {positions} positions, or {in_bytes(count * TABLE_BYTES)} of table"


def in_bytes(count: float) -> str:
    """A size for a person, such as `429 MB`."""
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if count < 1000:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.0f} PB" if count < 1e6 else f"{count:.0e} PB"
