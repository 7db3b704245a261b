"""What is to be solved: some rules, a start, its locked tiles, and the goal if there is one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256
from math import perm
from typing import Any, NamedTuple

from tui2048.engine import notation
from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.size import Cells
from tui2048.engine.rules.variant import LARGE_SPAWN_CHANCE, Variant, check_goal
from tui2048.engine.support.errors import InputError

from .layout import Layout

#: A problem with no more positions than this is measured by listing them, and not by an estimate.
_FEW_POSITIONS = 300
#: The share of all boards with small enough tiles that are after-states in play. Measured shares
#: run from 2% to 13% in 2048. In 2584 they are lower, and more so with each cell.
_REACHED, _FIBONACCI_CELL = 0.1, 0.8


def unit_of(goal: int | None) -> str:
    """What the values of a problem with this goal measure, for a person."""
    return "points to come" if goal is None else f"chance of {goal}"


class Move(NamedTuple):
    after: Board
    reward: int
    #: Whether a merge made the goal.
    wins: bool


@dataclass(frozen=True)
class Problem:
    """Something to solve. With a goal, a value is the chance of making it; with none, the points to
    come.
    """

    #: The first board, which is empty for a whole game. Its locked cells hold the largest tile,
    #: which merges with nothing.
    start: Board
    locked: Cells = ()
    goal: int | None = None

    @classmethod
    def of(cls, board: Board, locked: Cells = (), goal: int | None = None) -> Problem:
        """The problem that starts from a board.

        The tiles in its locked cells are ignored, and so is the goal of its rules.
        """
        rules = replace(board.variant, goal=board.variant.usual_goal)
        if goal is not None:
            check_goal(rules, goal)
        codes = (rules.top_code if at in locked else code for at, code in enumerate(board.codes))
        if len(locked) > rules.size.cells - 2:
            raise InputError("At least two cells must be free.")
        return cls(Board(bytes(codes), rules), tuple(sorted(locked)), goal and int(goal))

    @property
    def variant(self) -> Variant:
        return self.start.variant

    @property
    def is_whole_game(self) -> bool:
        return not self.start.top_tile

    @property
    def goal_code(self) -> int | None:
        return None if self.goal is None else self.variant.tiles.index(self.goal)

    def is_under(self, rules: Variant) -> bool:
        """Whether its values hold under some rules, whose own goal does not matter."""
        return self.variant == replace(rules, goal=rules.usual_goal)

    def moves(self, board: Board) -> dict[Direction, Move]:
        """The legal moves that shift no locked tile."""
        slides = {move: board.slide(move) for move in Direction}
        made = self.goal and board.times_made(self.goal)
        return {
            move: Move(after, reward, self.goal is not None and after.times_made(self.goal) != made)
            for move, (after, reward) in slides.items()
            if after is not board and all(after.codes[at] == board.codes[at] for at in self.locked)
        }

    def openings(self) -> Iterator[tuple[Board, float]]:
        """The boards that play starts from, each with its chance."""
        if not self.is_whole_game:
            yield self.start, 1.0
            return
        for first, chance in self.start.spawns():
            yield from ((board, chance * second) for board, second in first.spawns())

    @cached_property
    def few_positions(self) -> set[Board] | None:
        """Every after-state of the problem, if there are very few."""
        if self.is_whole_game and len(self.start.codes) > 4:
            return None
        found, waiting = set[Board](), [board for board, _ in self.openings()]
        while waiting:
            for after, _, wins in self.moves(waiting.pop()).values():
                if not wins and after not in found:
                    found.add(after)
                    waiting += [board for board, _ in after.spawns()]
            if len(found) > _FEW_POSITIONS:
                return None
        return found

    @property
    def _free_codes(self) -> list[int]:
        return [code for cell, code in enumerate(self.start.codes) if cell not in self.locked]

    @property
    def grown_code(self) -> int:
        """The largest code that spawns alone can grow into, short of the goal."""
        chain = (len(self._free_codes) - 1) * (1 + self.variant.merge_gap) + 2
        return min(chain, (self.goal_code or chain + 1) - 1, self.variant.top_code)

    @cached_property
    def top_code(self) -> int:
        """The highest code that a free cell can hold in any position."""
        variant, codes = self.variant, self._free_codes
        tiles = variant.tiles
        if self.goal is None:
            most = sum(tiles[code] for code in codes) + 3 * tiles[self.grown_code] * any(codes)
        else:
            # A tile from the goal up can only be made from other such tiles, or in 2584 with the
            # tile just below.
            large = [tiles[code] for code in codes if tiles[code] >= self.goal]
            most = sum(large) + variant.merge_gap * len(large) * self.goal
        return max(self.grown_code, *(code for code, tile in enumerate(tiles) if tile <= most))

    @cached_property
    def layout(self) -> Layout:
        top = self.top_code
        if top > 15 and self.few_positions is not None:
            free = Layout(self.variant, self.locked, 0).free
            top = max(board.codes[at] for board in {self.start, *self.few_positions} for at in free)
        return Layout(self.variant, self.locked, max(4, top.bit_length()))

    @property
    def likely_positions(self) -> int:
        """About how many after-states there are."""
        if self.few_positions is not None:
            return len(self.few_positions)
        codes, small = self._free_codes, self.grown_code
        cells, large = len(codes), sum(code > small for code in codes)
        share = _REACHED * _FIBONACCI_CELL ** (cells * self.variant.merge_gap)
        boards: int = perm(cells, large) * (small + 1) ** (cells - large)
        return round(share * boards / len(self.layout.turns))

    @property
    def _cells(self) -> list[int | str]:
        return ["x" if at in self.locked else tile for at, tile in enumerate(self.start.tiles)]

    @property
    def line(self) -> str:
        return notation.write_line(self._cells, self.variant.columns)

    @property
    def grid(self) -> str:
        return notation.write_grid(self._cells, self.variant.columns)

    @property
    def unit(self) -> str:
        return unit_of(self.goal)

    @property
    def name(self) -> str:
        """A name such as `2048-3x3`, or else `2048-4x4-x6-goal256-` and a digest of it."""
        rules = self.variant
        parts = [rules.name, str(rules.size)]
        if rules.large_spawn != LARGE_SPAWN_CHANCE:
            parts.append(f"spawn{rules.large_spawn}")
        if self.locked:
            parts.append(f"x{len(self.locked)}")
        if self.goal:
            parts.append(f"goal{self.goal}")
        if not self.is_whole_game:
            parts.append(sha256(self.line.encode()).hexdigest()[:6])
        return "-".join(parts)

    def to_json(self) -> dict[str, Any]:
        board = None if self.is_whole_game else self.line
        return {**self.variant.to_json(), "goal": self.goal, "board": board}
