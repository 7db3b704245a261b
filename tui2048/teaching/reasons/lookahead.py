"""Exact answers about the next few moves: what can be made, and how likely a loss is."""

from collections.abc import Sequence
from typing import NamedTuple

from tui2048.engine.board import Board


class Aim(NamedTuple):
    """What a search of the next few moves is after. With no tile, it is only to survive them."""

    #: A tile to make: its `Board.times_made` must pass `had`.
    tile: int = 0
    had: int = 0
    #: Whether the tile is instead to be brought into a corner.
    in_corner: bool = False


def making(board: Board, after: Board, tile: int, moves: int) -> float:
    """The best chance of making a new `tile`, by the move from `board` to `after` or within `moves`
    more.
    """
    return _best_chance(after, moves, Aim(tile, board.times_made(tile)))


def moves_to_force(board: Board, after: Board, tile: int, most: int) -> int | None:
    """The fewest moves that make a new `tile` whatever tiles come, if there are `most` or fewer.

    They count from `board`, and the first of them leads to `after`.
    """
    aim = Aim(tile, board.times_made(tile))
    if not _best_chance(after, most - 1, aim, all_or_nothing=True):
        return None
    sooner = (n for n in range(1, most) if _best_chance(after, n - 1, aim, all_or_nothing=True))
    return next(sooner, most)


def cornering(after: Board, tile: int, moves: int) -> float:
    """The best chance of having a tile, or a larger one, in a corner within `moves` moves."""
    return _best_chance(after, moves, Aim(tile, in_corner=True))


def losing(after: Board, spawns: int) -> float:
    """The chance, with the safest play, that one of the next `spawns` new tiles ends the game."""
    if spawns == 1 or after.codes.count(0) > spawns:
        return after.risk
    return 1 - _best_chance(after, spawns, Aim())


def _best_chance(after: Board, moves: int, aim: Aim, all_or_nothing: bool = False) -> float:
    from .lookahead_kernels import best_chance

    return best_chance(after, moves, aim, all_or_nothing)


def has_enough(codes: Sequence[int], tiles: Sequence[int], goal: int, moves: int, gap: int) -> bool:
    """Whether a board has enough tiles to make the one with the code `goal` in `moves` moves.

    A tile merges once a move, so only tiles that are nearly large enough can take part. This rules
    most boards out at once. `gap` is the rules' `merge_gap`. It runs both in Python and in kernels.
    """
    smallest = goal - moves * (1 + gap)
    total = moves * tiles[2] if smallest <= 2 else 0  # The new tiles may take part too.
    for code in codes:
        if smallest <= code < goal:
            total += tiles[code]
    return total >= tiles[goal]
