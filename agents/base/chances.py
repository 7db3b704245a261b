"""The chance of making a tile after each move, and where those figures come from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from tui2048.engine.board import Board, Direction

from .analysis import Analysis


class Source(Enum):
    """Where some chances come from. Puzzles store these names."""

    #: The model of a person at some level.
    LEVEL = "level"
    #: That model, adjusted to the person's own recent games.
    FORM = "form"
    #: The coach's estimate of its own chances.
    ESTIMATE = "estimate"
    #: A table of perfect play.
    EXACT = "exact"
    #: Quick games that an agent played on from each move.
    ROLLOUTS = "rollouts"


@dataclass(frozen=True)
class Chances:
    """The chance of a target tile after each move."""

    target: int
    #: A move that a table has no figure for is left out.
    moves: Mapping[Direction, float]
    source: Source
    #: For a person's chances: the level of the model that gave them.
    level: int | None = None
    #: For chances from rollouts: how many were played after each move.
    rollouts: int = 0

    @classmethod
    def in_table(cls, analysis: Analysis) -> Chances | None:
        """The chances in a table's answer; None if its values are not chances."""
        if analysis.target is None:
            return None
        moves = {
            move: result.value for move, result in analysis.moves.items() if not result.unvalued
        }
        return cls(analysis.target, moves, Source.EXACT)

    @property
    def exact(self) -> bool:
        """Whether they are those of perfect play."""
        return self.source is Source.EXACT

    @property
    def is_personal(self) -> bool:
        """Whether they are a person's, and not a program's."""
        return self.source in (Source.LEVEL, Source.FORM)


def next_goal(board: Board) -> int | None:
    """The winning tile, and after that the next larger one; None at the largest."""
    rules, top_tile = board.variant, board.top_tile
    return next((tile for tile in rules.goals if rules.goal <= tile > top_tile), None)
