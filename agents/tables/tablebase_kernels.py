"""`Tablebase.probe` inside a kernel, on pruned tables that are held in memory."""

import numpy as np
from numba import types

from tui2048.engine.kernels.boards import count_bits, load_board, neighbours_merge
from tui2048.engine.kernels.compiler import Array, Struct, Vector, step
from tui2048.engine.kernels.simd import U8, Value, intrinsic
from tui2048.engine.rules.variant import Variant

from ..base.analysis import EXACT_TIE
from .layer_kernels import home, look_up

#: One table in one symmetry. Cells are those of the real board.
PLACEMENT = np.dtype(
    [
        ("locks", np.int64),  # a bit for each locked cell
        ("top", np.int64),  # the largest code of a free cell
        ("is_long_shot", np.int64),
        ("tag", np.int64),  # tells the table's keys from those of the others
        ("bits", np.int64),
        ("count", np.int64),  # the number of free cells
        ("free", np.uint8, (16,)),
    ],
    align=True,
)
#: The chance of a move that shifts a lock, or that is not legal.
NOT_ALLOWED = -1.0


@intrinsic(types.int64)
def cells_above(board: Value, code: Value) -> Value:
    return (board > code.to(U8)).bits()


@intrinsic(types.int64)
def cells_with(board: Value, code: Value) -> Value:
    return board.equals(code.to(U8)).bits()


@intrinsic(types.int64)
def changed_cells(a: Value, b: Value) -> Value:
    return a.differs(b).bits()


@intrinsic(0)
def only_above(board: Value, code: Value) -> Value:
    return (board > code.to(U8)).select(board, 0)


@step
def probe(
    variant: Variant,
    placements: Array,
    index: Array,
    board: Vector,
    afters: Array,
    legal: int,
    chances: Array,
) -> int:
    """A bit for each move that ties for best in the first table with an answer; 0 if none has one.

    `afters` has each direction's after-state. With an answer, `chances` has each one's chance.
    """
    for number in range(len(placements)):
        placement = placements[number]
        if not fits(variant, placement, board):
            continue
        highest, tied = 0.0, 0
        for move in range(4):
            chances[move] = NOT_ALLOWED
            if legal >> move & 1:
                chances[move] = held_chance(variant, placement, index, board, afters, move)
            highest = max(highest, chances[move])
        if highest > 0:
            for move in range(4):
                tied |= (chances[move] >= highest * (1 - EXACT_TIE)) << move
            return tied
    return 0


@step
def fits(variant: Variant, placement: Struct, board: Vector) -> bool:
    """Whether a placement's locks lie on the board's large tiles, and it is worth playing by."""
    return bool(
        cells_above(board, placement.top) == placement.locks
        and cells_above(board, placement.top + variant.merge_gap) == placement.locks
        and not neighbours_merge(variant, only_above(board, placement.top))
        and not (placement.is_long_shot and has_pair_above(variant, board, placement.top))
    )


@step
def has_pair_above(variant: Variant, board: Vector, top: int) -> bool:
    """Whether two tiles above a code would merge if they met."""
    found = False
    for code in range(top + 1, variant.top_code):
        cells, partners = cells_with(board, code), cells_with(board, code + variant.merge_gap)
        found |= cells != 0 and partners != 0 and count_bits(cells | partners) > 1
    return found


@step
def held_chance(
    variant: Variant, placement: Struct, index: Array, board: Vector, afters: Array, move: int
) -> float:
    """The chance of a legal move, or 0 if the table lacks its after-state, in `afters`."""
    after = load_board(afters, move, variant)
    if changed_cells(board, after) & placement.locks:
        return NOT_ALLOWED
    if cells_above(after, placement.top) != placement.locks:
        return 1.0
    key = placement.tag
    for place in range(placement.count):
        key |= np.int64(afters[move, placement.free[place]]) << place * placement.bits
    return look_up(index, home(key, len(index)), key)
