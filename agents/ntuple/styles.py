"""Late boards in every style of play, for a learner to drill on.

A learner left to itself meets only the boards of its own style, and stays blind to the others.
"""

import random

import numpy as np

from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.variant import Variant

#: The cells that the large tiles take, the largest first, and how often each order is drilled.
_ORDERS = {
    (0, 1, 2, 6, 5, 4): 30,  # the block
    (0, 1, 2, 4, 5, 6): 30,
    (0, 1, 4, 5, 2, 6): 5,
    (0, 4, 1, 5, 2, 6): 5,
    (0, 1, 2, 3, 7, 6): 20,  # the snake
    (0, 1, 2, 3, 4, 5): 3,
    (): 12,  # untidy
}
#: How often each tile code, from 0 up, is put in a cell that has no large tile.
_SMALL = (36, 26, 18, 10, 5, 3, 2)
_SWAPPED = 0.15
BOARDS = 1 << 15


def late_boards(variant: Variant, large: int, seed: int) -> Array:
    """Boards with up to six tiles from code `large` up."""
    chance, boards = random.Random(seed), np.zeros((BOARDS, 16), np.uint8)
    apart = 1 + variant.merge_gap
    codes = range(large, min(large + 8 * apart, variant.top_code), apart)
    for board in boards:
        (order,) = chance.choices(list(_ORDERS), list(_ORDERS.values()))
        cells = list(order[: chance.randint(3, 6)]) or chance.sample(
            range(16), chance.randint(1, 4)
        )
        tiles = sorted(chance.sample(codes, min(len(cells), len(codes))), reverse=True)
        if len(cells) > 1 and chance.random() < _SWAPPED:
            a, b = chance.sample(range(len(cells)), 2)
            cells[a], cells[b] = cells[b], cells[a]
        board[:] = chance.choices(range(len(_SMALL)), _SMALL, k=16)
        board[cells[: len(tiles)]] = tiles
    return boards


def is_snake(large: int) -> bool:
    """Whether the large tiles, given as a bit for each cell, fill a whole edge of the usual board.

    It runs both in Python and in kernels, so it keeps to what numba takes.
    """
    found = False
    for edge in (0x000F, 0xF000, 0x1111, 0x8888):
        found |= large & edge == edge
    return found
