"""The chance of making each tile within a few moves, with the new tiles that may come."""

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.kernels.batch import as_array, slide_many
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules import Variant


def soon(board: Board, after: Board, codes: list[int], moves: int) -> list[float]:
    """For each code, the best chance of making one by a move to `after`, or by so many more."""
    rules = board.variant
    merges = np.array([rules.merges_into(rules.tiles[code]) for code in codes], np.int32).T
    had = merges[list(board.codes)].sum(axis=0)
    chances: list[float] = _chances(rules, as_array([after]), merges, had, moves)[0].tolist()
    return chances


def _chances(rules: Variant, after: Array, merges: Array, had: Array, moves: int) -> Array:
    """A row for each after-state, with a column for each tile."""
    is_made: Array = sum(merges[after[:, cell]] for cell in range(rules.size.cells)) > had
    if not moves or not len(after):
        return is_made.astype(float)
    rows, cells = np.nonzero(after[:, : rules.size.cells] == 0)
    total = np.zeros(is_made.shape)
    for code, odds in rules.spawn_odds:
        boards = after[rows]
        boards[np.arange(len(rows)), cells] = code
        slides, by_move = slide_many(rules, boards), np.zeros((len(rows), 4, len(had)))
        by_move[slides.legal] = _chances(rules, slides.after[slides.legal], merges, had, moves - 1)
        np.add.at(total, rows, odds * by_move.max(axis=1))
    chances: Array = np.maximum(is_made, total / np.bincount(rows)[:, None])
    return chances
