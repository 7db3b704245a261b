"""The endgames that players know by name, each with its large tiles locked in place.

The names are those of 2048EndgameTablebase. One such as `442` counts the free cells in each row,
starting from the row furthest from the locks.
"""

from dataclasses import dataclass

from tui2048.engine.board import Board
from tui2048.engine.rules.variant import USUAL, Variant
from tui2048.engine.support.errors import InputError, excerpt

from .problem import Problem

_LEAST_GOAL = 32


@dataclass(frozen=True)
class Formation:
    """A layout of locked tiles, and the board that its table is solved from."""

    name: str
    about: str
    #: The board as text, with `x` for a locked tile.
    start: str
    other_name: str | None = None

    def problem(self, goal: int | None, rules: Variant = USUAL) -> Problem:
        """The problem of making a goal tile in this formation, under the usual rules or with other
        spawn odds.
        """
        if rules.board_key != USUAL.board_key:
            raise InputError(f"The formations are for 2048 on 4x4, not {rules}.")
        board, locked = Board.parse_locked(self.start)
        return Problem.of(Board(board.codes, rules), locked, goal)

    @property
    def goals(self) -> list[int]:
        """The tiles that are worth making in its free cells, up to the most that those hold."""
        return [goal for goal in USUAL.goals if _LEAST_GOAL <= goal <= 2 ** (self.free_cells + 1)]

    @property
    def free_cells(self) -> int:
        return USUAL.size.cells - self.start.count("x")


FORMATIONS = (
    Formation("L3", "the block", "x x x 2/x x x 4/2 2 0 0/0 0 0 0", "4411"),
    Formation("442", "the snake", "x x x x/2 4 x x/0 0 2 2/0 0 0 0"),
    Formation("t", "the T", "x x 2 x/x x 4 x/2 2 0 0/0 0 0 0"),
    Formation("4421", "three and two", "x x x 2/x x 4 2/2 0 0 0/0 0 0 0"),
    Formation("LL", "the square", "x x 2 4/x x 2 2/0 0 0 0/0 0 0 0", "4422"),
    Formation("4431", "three and one", "x x x 2/x 4 2 2/0 0 0 0/0 0 0 0"),
    Formation("444", "a whole row", "x x x x/2 4 2 2/0 0 0 0/0 0 0 0"),
    Formation("4432", "two and one", "x x 2 4/x 2 2 0/0 0 0 0/0 0 0 0"),
    Formation("4441", "three in a row", "x x x 2/4 2 2 0/0 0 0 0/0 0 0 0"),
    Formation("4442", "two in a row", "x x 2 4/2 2 0 0/0 0 0 0/0 0 0 0"),
)


def named(name: str) -> Formation:
    """The formation that has a name, in any case."""
    for formation in FORMATIONS:
        if name.lower() in (formation.name.lower(), formation.other_name):
            return formation
    raise InputError(
        f"There is no formation {excerpt(name)}. Those whose large tiles stay in place are "
        f"{', '.join(formation.name for formation in FORMATIONS)}. "
        "`tui2048 tables formations` draws them."
    )
