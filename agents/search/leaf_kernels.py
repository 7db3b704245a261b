"""The leaves of a search: each distinct board is valued once, and in a batch.

Different spawns often slide into the same board. Recent leaves are kept in a ring, found again
through a small hash index, so a repeat costs one comparison instead of dozens of look-ups.
"""

import numpy as np
from numba import types

from tui2048.engine.kernels.boards import load_board, same_board, store_board
from tui2048.engine.kernels.compiler import Array, Struct, cache_aligned, step
from tui2048.engine.kernels.simd import U64, Value, intrinsic, pick

from ..ntuple.network import Network
from ..ntuple.spawn_kernels import mean_over_spawns
from ..ntuple.table_kernels import above_zero, locate, sum_and_prefetch

#: The most boards in a batch: 2 tiles in 16 cells, and 4 moves after each.
BATCH = 128
RING = 1 << 12
INDEX_BITS = 13
#: How many leaves ahead the weights are asked for.
LEAD = 2


def leaves_type(network: Network) -> np.dtype[np.void]:
    return cache_aligned(
        ("places", np.uint32, (BATCH + LEAD, network.lookups)),
        ("boards", np.uint8, (RING, 16)),
        ("values", np.float32, (RING,)),
        ("index", np.uint16, (1 << INDEX_BITS,)),
        ("slots", np.uint16, (BATCH,)),
        ("head", np.int64),
    )


@step
def value_leaves(
    network: Network, weights: Array, scale: np.float32, leaves: Struct, frame: Struct
) -> None:
    """Fill in the values of a frame's legal after-states."""
    first = head = leaves.head
    for child in range(frame.count):
        board = load_board(frame.after, frame.children[child])
        key = quick_hash(board)
        slot = np.int64(leaves.index[key])
        # A slot just ahead of the head could be overwritten before this batch reads it.
        known = same_board(load_board(leaves.boards, slot), board) & ((slot - head) % RING > BATCH)
        store_board(leaves.boards, head % RING, board)
        leaves.index[key] = leaves.slots[child] = pick(known, slot, head % RING)
        head += not known
    leaves.head = head

    for leaf in range(first, head):
        locate(network, load_board(leaves.boards, leaf % RING), leaves.places, leaf - first)
    for row in range(head - first):
        value = sum_and_prefetch(network, weights, leaves.places, row, row + LEAD)
        slot = (first + row) % RING
        board = load_board(leaves.boards, slot)
        value = mean_over_spawns(network, weights, leaves.places, row, board, value)
        leaves.values[slot] = above_zero(scale * value)

    for child in range(frame.count):
        frame.values[frame.children[child]] = leaves.values[leaves.slots[child]]


@intrinsic(types.uint64)
def quick_hash(board: Value) -> Value:
    halves = board.view(U64, 2)
    return (halves[0] + (halves[1] << 4)) * 0x9E3779B97F4A7C15 >> 64 - INDEX_BITS
