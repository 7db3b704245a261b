"""The leaves of a search: each distinct board is valued once, and in a batch.

Different spawns often slide into the same board. Recent leaves are kept in a ring, found again
through a small hash index, so a repeat costs one comparison instead of dozens of look-ups.
"""

from functools import reduce

import numpy as np
from numba import types

from tui2048.engine.kernels.boards import load_board, same_board, store_board, width
from tui2048.engine.kernels.compiler import Array, Struct, cache_aligned, step
from tui2048.engine.kernels.simd import U64, Value, intrinsic, pick
from tui2048.engine.rules.chance import GAMMA
from tui2048.engine.rules.variant import Variant

from ..ntuple.network import Network
from ..ntuple.spawn_kernels import mean_over_spawns
from ..ntuple.weight_kernels import above_zero, locate, prefetch, squashed, sum_weights

RING = 1 << 12
INDEX_BITS = 13


def most_rows(variant: Variant) -> int:
    """The most boards in a batch: 2 tiles in each cell, and 4 moves after each."""
    return 8 * width(variant)


def leaves_type(network: Network) -> np.dtype[np.void]:
    return cache_aligned(
        ("places", np.uint32, (most_rows(network.variant), network.lookups)),
        ("boards", np.uint8, (RING, width(network.variant))),
        ("values", np.float32, (RING,)),
        ("index", np.uint16, (1 << INDEX_BITS,)),
        ("slots", np.uint16, (most_rows(network.variant),)),
        ("head", np.int64),
    )


@step
def value_leaves(
    network: Network, weights: Array, scale: np.float32, leaves: Struct, frame: Struct
) -> None:
    """Fill in the values of a frame's legal after-states."""
    first = head = leaves.head
    for child in range(frame.count):
        board = load_board(frame.after, frame.children[child], network.variant)
        key = quick_hash(board)
        slot = np.int64(leaves.index[key])
        # A leaf that lies just ahead of the ring's head could be overwritten before this batch
        # reads it.
        is_safe = (slot - head) % RING > len(leaves.slots)
        known = same_board(load_board(leaves.boards, slot, network.variant), board) & is_safe
        store_board(leaves.boards, head % RING, board)
        leaves.index[key] = leaves.slots[child] = pick(known, slot, head % RING)
        head += not known
    leaves.head = head

    for row in range(head - first):
        board = load_board(leaves.boards, (first + row) % RING, network.variant)
        locate(network, board, leaves.places, row)
        prefetch(network, weights, leaves.places, row)
    for row in range(head - first):
        value = sum_weights(network, weights, leaves.places, row)
        slot = (first + row) % RING
        board = load_board(leaves.boards, slot, network.variant)
        value = mean_over_spawns(network, weights, leaves.places, row, board, value)
        leaves.values[slot] = above_zero(squashed(network, scale * value))

    for child in range(frame.count):
        frame.values[frame.children[child]] = leaves.values[leaves.slots[child]]


@intrinsic(types.uint64)
def quick_hash(board: Value) -> Value:
    words = board.view(U64, board.slots // 8)
    pairs = (words[at] + (words[at + 1] << 4) for at in range(0, words.slots, 2))
    return (
        reduce(lambda key, pair: (key + pair) * GAMMA, pairs, words[0].like(0)) >> 64 - INDEX_BITS
    )
