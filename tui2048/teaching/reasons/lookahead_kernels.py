"""A full search of the next few moves and new tiles, for the best chance of some small aim."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.kernels.boards import (
    count_bits,
    empty_cells,
    load_board,
    lowest_bit,
    place_tile,
    slide_all,
    width,
)
from tui2048.engine.kernels.compiler import Array, Struct, kernel, step
from tui2048.engine.rules.variant import Variant

from .lookahead import Aim, has_enough

#: In place of a chance: the search must go on from this after-state.
_OPEN = -1.0
#: An after-state whose spawns are being tried. Kernels can't recurse, so these form a stack.
_FRAME = np.dtype(
    [
        ("row", np.int64),  # the after-state's row in `afters`
        ("spawn", np.int64),  # twice the cell of the spawn in hand, plus 1 for the large tile
        ("odds", np.float64),  # the chance of that spawn
        ("replies", np.int64),  # a bit for each legal reply to it that is still to be tried
        ("best", np.float64),  # the chance of the best reply so far
        ("missed", np.float64),  # the chance of failure, over the spawns that are done
    ]
)
#: An `Aim`, with its tile as a code, and what it needs of the rules.
_AIM = np.dtype(
    [
        *((name, np.int64) for name in ("code", "had", "in_corner")),
        *((name, np.int64, (64,)) for name in ("tiles", "merges")),
        ("corners", np.int64, (4,)),
    ]
)
_has_enough: Callable[..., bool] = step(has_enough)


def best_chance(after: Board, moves: int, aim: Aim, all_or_nothing: bool = False) -> float:
    """The best chance of an aim, from an after-state and within `moves` more moves.

    With `all_or_nothing`, any chance short of 1 is given as 0, which is far quicker to find.
    """
    rules = after.variant
    afters = np.zeros((4 * (moves + 1), width(rules)), np.uint8)
    afters[0, : len(after.codes)] = np.frombuffer(after.codes, np.uint8)
    rewards, frames = np.empty(len(afters), np.float32), np.empty(moves, _FRAME)
    return _search(rules, afters, rewards, frames, _packed(rules, aim), all_or_nothing)


@lru_cache
def _packed(rules: Variant, aim: Aim) -> Array:
    packed, codes = np.zeros(1, _AIM), len(rules.tiles)
    packed["code"], packed["had"], packed["in_corner"] = rules.tiles.index(aim.tile), *aim[1:]
    packed["tiles"][0, :codes], packed["merges"][0, :codes] = (
        rules.tiles,
        rules.merges_into(aim.tile),
    )
    packed["corners"] = rules.size.corners
    return packed


@kernel
def _search(
    rules: Variant, afters: Array, rewards: Array, frames: Array, aims: Array, all_or_nothing: bool
) -> float:
    """The chance from the first row of `afters`. There is a frame for each move to be searched."""
    depth, row = -1, 0
    while True:
        chance = _settled(rules, afters, row, aims[0], len(frames) - depth - 1)
        if chance == _OPEN:
            depth, chance = depth + 1, 0.0
            frame = frames[depth]
            frame.row, frame.spawn, frame.missed = row, -1, 0.0
            _next_spawn(rules, afters, rewards, frame, depth)
        # Hand the chance up the stack, until some frame has a reply left to try.
        while depth >= 0:
            frame = frames[depth]
            frame.best = max(frame.best, chance)
            if frame.replies and frame.best < 1:
                break
            frame.missed += frame.odds * (1 - frame.best)
            if all_or_nothing and frame.missed > 0:
                depth, chance = depth - 1, 0.0
            elif _next_spawn(rules, afters, rewards, frame, depth):
                chance = 0.0
            else:
                depth, chance = depth - 1, max(0.0, 1 - frame.missed)
        if depth < 0:
            return chance
        frame = frames[depth]
        row = 4 * (depth + 1) + lowest_bit(frame.replies)
        frame.replies &= frame.replies - 1


@step
def _settled(rules: Variant, afters: Array, row: int, aim: Struct, moves: int) -> float:
    """An after-state's chance if that is plainly 0 or 1 with the moves left; else `_OPEN`."""
    if aim.in_corner:
        for cell in aim.corners:
            if afters[row, cell] >= aim.code:
                return 1.0
        return _OPEN if moves else 0.0
    if not aim.code:
        room = count_bits(empty_cells(load_board(afters, row, rules), rules))
        return 1.0 if room > moves else _OPEN
    made = 0
    for code in afters[row]:
        made += aim.merges[code]
    if made > aim.had:
        return 1.0
    return _OPEN if _has_enough(afters[row], aim.tiles, aim.code, moves, rules.merge_gap) else 0.0


@step
def _next_spawn(rules: Variant, afters: Array, rewards: Array, frame: Struct, depth: int) -> bool:
    """Go on to a frame's next spawn, and slide the replies to it. False if there is none."""
    after = load_board(afters, frame.row, rules)
    empty = empty_cells(after, rules)
    for spawn in range(frame.spawn + 1, 2 * afters.shape[1]):
        odds = rules.large_spawn if spawn % 2 else 1 - rules.large_spawn
        if odds and empty >> spawn // 2 & 1:
            board = place_tile(after, spawn // 2, 1 + spawn % 2)
            frame.spawn, frame.odds, frame.best = spawn, odds / count_bits(empty), 0.0
            frame.replies = slide_all(rules, board, afters, rewards, 4 * (depth + 1))
            return True
    return False
