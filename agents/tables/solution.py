"""What a solve finds, which is also what its table says of itself."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.variant import get_variant
from tui2048.engine.support.errors import InputError, RunError
from tui2048.engine.support.stored import Amount, Count, Share, checked

from ..base import Analysis, Credit, best_of
from .layout import KEY_BITS, Layout
from .problem import Problem, unit_of


class Progress(NamedTuple):
    #: "listing" or "valuing".
    phase: str
    positions: int
    #: From 0 to 1. While listing, it rests on an estimate.
    fraction: float


def exact_analysis(
    board: Board, worths: Mapping[Direction, float | None], table: str, goal: int | None
) -> Analysis:
    """An analysis from the worth of each allowed move.

    A worth of None means that a pruned table lacks the move.
    """
    plain = Analysis.of(board, [worths.get(move) or 0.0 for move in Direction])
    gaps = {
        move: "rare" if move in worths else "unlocks"
        for move in plain.moves
        if worths.get(move) is None
    }
    moves = {move: replace(result, unvalued=gaps.get(move)) for move, result in plain.moves.items()}
    best = best_of({move: moves[move] for move in moves if move not in gaps} or moves)
    credit = Credit(table, unit=unit_of(goal))
    return Analysis(board, moves, best, 1, table, goal, goal and 1.0, credit)


@dataclass(frozen=True)
class Pruning:
    #: How many positions the whole table had.
    positions: int
    #: What play by the positions that are left achieves, if it gives up wherever it finds none.
    value: float


@dataclass(frozen=True)
class Solution:
    problem: Problem
    #: The value of the start: the chance of the goal, or the points to come.
    value: float
    #: The same for each allowed move, its own points included. A whole game has none.
    moves: Mapping[Direction, float]
    #: How many after-states were valued, counting a board and its symmetries as one.
    positions: int
    #: The time that it took, without start-up and compiling.
    seconds: float
    layout: Layout
    pruning: Pruning | None = None
    #: The name of its table, if one is kept.
    name: str | None = None
    bytes: int = 0
    #: Whether it was read from a table that was there already.
    looked_up: bool = False

    @property
    def best(self) -> Direction | None:
        return max(self.moves, key=self.moves.__getitem__, default=None)

    def analysis(self, board: Board) -> Analysis:
        """The analysis of the start.

        `board` is the start as it really is, with tiles in place of its locks.
        """
        return exact_analysis(board, self.moves, self.name or self.problem.name, self.problem.goal)

    def to_json(self) -> dict[str, Any]:
        figure = "value" if self.problem.goal is None else "chance"
        return {
            "name": self.name,
            **self.problem.to_json(),
            "value": self.value,
            "best": None if self.best is None else self.best.label,
            "moves": {move.label: {figure: value} for move, value in self.moves.items()},
            "positions": self.positions,
            "seconds": self.seconds,
            "bytes": self.bytes,
            "pruning": self.pruning and vars(self.pruning),
        }

    def to_stored(self) -> dict[str, Any]:
        fields = replace(self, name=None, bytes=0).to_json()
        moves = {move.label: value for move, value in self.moves.items()}
        kept = {name: fields[name] for name in fields if name not in ("name", "best", "bytes")}
        return {**kept, "moves": moves, "bits": self.layout.bits}

    @classmethod
    def from_stored(cls, fields: object) -> Solution:
        """The inverse of `to_stored`."""
        stored = checked(_Stored, fields)
        rules = get_variant(stored.variant, stored.size, stored.large_spawn)
        if stored.board is None:
            problem = Problem.of(Board(variant=rules), (), stored.goal)
        else:
            problem = Problem.of(*Board.parse_locked(stored.board, rules), stored.goal)
        layout = Layout(problem.variant, problem.locked, stored.bits)
        if layout.bits * len(layout.free) > KEY_BITS:
            raise InputError("its field 'bits' is too large for its cells.")
        moves = {Direction.of(label): value for label, value in stored.moves.items()}
        return cls(
            problem, stored.value, moves, stored.positions, stored.seconds, layout, stored.pruning
        )


@dataclass
class _Stored:
    """A `Solution` as its table has it."""

    variant: str
    size: str
    large_spawn: Share
    goal: int | None
    board: str | None
    value: Amount
    moves: dict[str, Amount]
    positions: Count
    seconds: Amount
    pruning: Pruning | None
    bits: Literal[4, 5]


class NoDiskError(RunError):
    """A solve's files could not be written."""

    def __init__(self, folder: object, cause: str) -> None:
        super().__init__(
            f"The solve can't write to {folder}: {cause}. "
            "Once that is mended, the same solve goes on from its last checkpoint."
        )
        self.cause = f"{cause}."
