"""Whole games: the goal that ends one early, and how it ended."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from tui2048.engine.board import Board
from tui2048.engine.game import Game

from .limit import Stop


class Outcome(NamedTuple):
    """How a game ended."""

    board: Board
    score: int
    moves: int
    #: Whether it ended because it made its goal tile.
    met_goal: bool

    @property
    def top_tile(self) -> int:
        """The largest tile on its last board."""
        return self.board.top_tile


class Merge(int):
    """A goal that only a merge into this tile meets, whatever is on the board already."""


def merges_wanted(board: Board, goal: int) -> tuple[int, int]:
    """A goal's tile, and the value of `Board.times_made` at which a game from this board has made
    it.
    """
    tile = next((tile for tile in board.variant.tiles if tile >= goal), NO_GOAL)
    return tile, 1 + (board.times_made(tile) if isinstance(goal, Merge) else 0)


#: Plays games that have not begun, each to its end or until it has a goal tile. It gives no
#: outcomes if it is stopped first.
Player = Callable[[Sequence[Game], Stop, int], list[Outcome]]
NO_GOAL = 1 << 40
