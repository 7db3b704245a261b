"""The guide that needs no model: a move is worth the points that random play then scores."""

import numpy as np

from tui2048.engine.kernels.batch import slide_many
from tui2048.engine.kernels.boards import (
    draw,
    load_board,
    slide_all,
    spawn,
)
from tui2048.engine.kernels.compiler import Array, kernel
from tui2048.engine.rules.variant import Variant

from ..guides.guide import Guide, Worths
from ..guides.random_play import any_move

#: On a large board, random play can last for millions of moves.
_LONGEST_ROLLOUT = 1000


class RandomGuide(Guide):
    discount = 1.0
    has_values = False
    unit = "points to come"

    def __init__(self, variant: Variant) -> None:
        self.variant = variant

    def worths(self, boards: Array, rollout: int = 0, seeds: Array | None = None) -> Worths:
        slides = slide_many(self.variant, boards)
        worths = np.where(slides.legal, slides.rewards, np.float32(-np.inf))
        if rollout and seeds is not None:
            scratch = np.empty((4, boards.shape[1]), np.uint8), np.empty(4, np.float32)
            rollout = rollout if self.variant.size.is_small else min(rollout, _LONGEST_ROLLOUT)
            _roll_out(self.variant, slides.after, seeds, rollout, *scratch, worths)
        return Worths(slides.rewards, worths)


@kernel
def _roll_out(
    variant: Variant,
    starts: Array,
    seeds: Array,
    length: int,
    after: Array,
    rewards: Array,
    worths: Array,
) -> None:
    for start in range(worths.size):
        row, first = divmod(start, 4)
        board, seed = load_board(starts, start, variant), 4 * seeds[row] + first
        for number in range(length if worths[row, first] >= 0 else 0):
            legal = slide_all(variant, spawn(board, draw(seed, number), variant), after, rewards, 0)
            if not legal:
                break
            move = any_move(legal, draw(~seed, number))
            board = load_board(after, move, variant)
            worths[row, first] += rewards[move]
