"""Looking up many boards at once, in the table of a whole game."""

from collections.abc import Callable

import numpy as np

from tui2048.engine.kernels.batch import slide_many
from tui2048.engine.kernels.compiler import Array

from ..guides.guide import safest_equals
from .file import TableFile


def best_moves(table: TableFile, ask: Callable[[bytes], int], boards: Array) -> Array:
    """The table's move for each board. For a board that it does not cover, `ask` is called."""
    problem, layout, rules = table.problem, table.layout, table.problem.variant
    slides = slide_many(rules, boards)
    after = slides.after[slides.legal]
    shifts = np.arange(len(layout.free), dtype=np.uint64) * np.uint64(layout.bits)
    keys = np.min(
        [after[:, turn].astype(np.uint64) @ (1 << shifts) for turn in layout.turns], axis=0
    )
    values = table.values(np.array(rules.tiles)[after].sum(axis=1) // rules.tiles[1], keys)
    if problem.goal is None:
        values += slides.rewards[slides.legal]
    else:
        values[after.max(axis=1) == problem.goal_code] = 1
    worths = np.full(slides.legal.shape, -1.0)
    worths[slides.legal] = values
    moves = safest_equals(rules, boards, worths, worths.argmax(axis=1))
    for row in np.flatnonzero(
        np.isnan(worths).any(axis=1) | (boards.max(axis=1) > problem.top_code)
    ):
        moves[row] = ask(boards[row, : rules.size.cells].tobytes())
    return moves
