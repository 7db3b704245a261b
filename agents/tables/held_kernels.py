"""Looking a real board up, inside a kernel, in pruned tables that are held in memory."""

import numpy as np
from numba import types

from tui2048.engine.kernels.boards import count_bits, load_board, neighbours_merge
from tui2048.engine.kernels.compiler import Array, Struct, Vector, step
from tui2048.engine.kernels.simd import U8, Value, intrinsic
from tui2048.engine.rules import Variant

from .layer_kernels import home, look_up

#: One table in one symmetry. Cells are those of the real board.
PLACEMENT = np.dtype(
    [
        ("locks", np.int64),  # a bit for each
        ("top", np.int64),  # the largest code of a free cell
        ("is_long_shot", np.int64),
        ("tag", np.int64),  # tells the table's keys from those of the others
        ("bits", np.int64),
        ("count", np.int64),  # of free cells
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
def find_placement(variant: Variant, placements: Array, board: Vector) -> int:
    """As `lookup.fits`: the first whose locks lie on the board's large tiles, or -1."""
    for number in range(len(placements)):
        placement = placements[number]
        if (
            cells_above(board, placement.top) == placement.locks
            and cells_above(board, placement.top + variant.merge_gap) == placement.locks
            and not neighbours_merge(variant, only_above(board, placement.top))
            and not (placement.is_long_shot and has_pair_above(variant, board, placement.top))
        ):
            return number
    return -1


@step
def has_pair_above(variant: Variant, board: Vector, top: int) -> bool:
    """Whether two tiles above a code would merge if they met, as in `lookup.has_better_hope`."""
    found = False
    for code in range(top + 1, variant.top_code):
        own, partners = cells_with(board, code), cells_with(board, code + variant.merge_gap)
        found |= own != 0 and partners != 0 and count_bits(own | partners) > 1
    return found


@step
def held_chance(
    variant: Variant, placement: Struct, index: Array, board: Vector, afters: Array, move: int
) -> float:
    """Of a legal move, whose after-state is in `afters`. It is 0 where the table lacks that."""
    after = load_board(afters, move, variant)
    if changed_cells(board, after) & placement.locks:
        return NOT_ALLOWED
    if cells_above(after, placement.top) != placement.locks:
        return 1.0
    key = placement.tag
    for place in range(placement.count):
        key |= np.int64(afters[move, placement.free[place]]) << place * placement.bits
    return look_up(index, home(key, len(index)), key)
