"""The coach's search in numpy alone, as a reference for the kernel.

It gives the kernel's values to the bit, so each sum is made in the kernel's order and precision.
"""

from functools import cache

import numpy as np

from tui2048 import Analysis
from tui2048.agents.coach.plan import HOPELESS, tidy_board
from tui2048.agents.coach.stages import STAGE
from tui2048.agents.search.expectimax_kernels import RARE, SHALLOWER_FROM
from tui2048.agents.search.focus_kernels import LEAST_DANGER
from tui2048.engine.board import line_slider

_CODE_BITS = 5
#: Boards at a time, so that the arrays between the steps stay in the cache.
_PIECE = 1024


def distinct_rows(rows):
    """The rows that differ, and each row's number among those."""
    rows = np.ascontiguousarray(rows)
    whole = rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    _, first, numbers = np.unique(whole, return_index=True, return_inverse=True)
    return rows[first], numbers


def slides(variant, boards):
    """Each board's codes after each direction's move. An illegal move leaves them as they were."""
    after, slide = np.empty((len(boards), 4, boards.shape[1]), np.uint8), line_slider(variant)
    for direction, cells in enumerate(map(np.array, variant.size.lines)):
        shifts = _CODE_BITS * np.arange(cells.shape[1])
        keys, numbers = np.unique((boards[:, cells] @ (1 << shifts)).ravel(), return_inverse=True)
        lines = keys[:, None] >> shifts & (1 << _CODE_BITS) - 1
        slid = np.array([slide(tuple(line))[0] for line in lines.tolist()], np.uint8)
        after[:, direction, cells] = slid[numbers].reshape(-1, *cells.shape)
    return after


def network_values(evaluator, boards):
    """From int16 weights, and squeezed above 0 as by `weight_kernels.above_zero`."""
    sums = [_sums(evaluator, boards[at : at + _PIECE]) for at in range(0, len(boards) or 1, _PIECE)]
    scaled = np.float32(evaluator.scale) * np.concatenate(sums).astype(np.float32)
    return np.where(scaled < 1, 1 / (2 - scaled.clip(max=1)), scaled)


def _sums(evaluator, boards):
    network, total = evaluator.network, np.zeros(len(boards), np.int32)
    by_cell, images = boards.T.astype(np.intp, "C"), np.array(network.variant.size.symmetries).T
    views = {pattern.view for pattern in network.patterns}
    seen = {view: _seen(network, by_cell, view)[images] for view in views}
    for number, parts in enumerate(parts_of(network)):
        places = np.array(network.starts_of(number), np.uint32)[:, None]
        for cell, part in parts.items():
            places = places + part.take(seen[network.patterns[number].view][cell])
        total += evaluator.weights.take(places).sum(axis=0, dtype=np.int32)
    return total


@cache
def parts_of(network):
    """For each cell of each pattern, what each of its codes adds to `Network.place`."""
    cells, found = np.eye(network.variant.size.cells, dtype=np.uint32), []
    for number, pattern in enumerate(network.patterns):
        codes = np.arange(network.codes_of(pattern), dtype=np.uint32)
        found.append(
            {at: network.place(number, np.outer(cells[at], codes)) for at in pattern.cells}
        )
    return found


def _seen(network, codes, view):
    """As `weight_kernels._seen`, with a row for each cell."""
    last_small = network.large - 1
    if view == "large":
        codes = np.maximum(codes, last_small) - last_small
    elif view == "small":
        codes = np.minimum(codes, network.large)
    elif view == "rank":
        ranks, in_use = np.zeros_like(codes), np.bitwise_or.reduce(1 << codes)
        in_use |= in_use << network.variant.merge_gap
        for code in range(network.large, int(codes.max(initial=0)) + 1):
            ranks += (codes >= code) * (in_use >> code & 1)
        codes = np.minimum(codes, last_small) + ranks
    return np.minimum(codes, network.cap - 1)


class ReferenceSearch:
    """The coach's search, for a network of discounted survival that values after-states."""

    def __init__(self, evaluator, effort):
        self.evaluator, self._effort = evaluator, effort
        self._network, self._variant = evaluator.network, evaluator.network.variant

    def analyse(self, board):
        codes = np.frombuffer(board.codes, np.uint8)
        (after,), worths = slides(self._variant, codes[None]), np.full(4, -1, np.float32)
        hopeful = legal = (after != codes).any(axis=1)
        self._safe = round(self._network.ceiling)
        if self._effort.by_stage:
            tidy = np.array([tidy_board(sum(board.tiles) // STAGE)], np.uint8)
            self._safe = int(network_values(self.evaluator, tidy)[0])
        for depth, rung in enumerate((*self._effort.ladder, None), self._effort.first_depths[0]):
            depths = np.full(hopeful.sum(), depth - 1, np.uint8)
            worths[hopeful] = self._worths(self._uncautious(self._values(after[hopeful], depths)))
            if rung is None:
                break
            gaps, at_stake = (worths.max() - worths).astype(float), self._danger(worths.max())
            room, close = (after[worths.argmax()] == 0).sum(), rung.close * at_stake
            if (gaps[legal] < close).sum() < 2 or at_stake < rung.calm * room:
                break
            hopeful = legal & (gaps < HOPELESS * close)
        return Analysis.of(board, worths.tolist(), depth)

    def _values(self, after, depths):
        """Of after-states, each searched to its own depth."""
        if not len(after):
            return np.zeros(0, np.float32)
        known, numbers = distinct_rows(np.column_stack([after, depths]))
        after, depths = known[:, :-1], known[:, -1]
        rows, cells = np.nonzero(after == 0)

        # The axes are the spawn's cell, its tile, the move, and the board's cells.
        boards = np.repeat(after[rows, None], 2, axis=1)
        boards[np.arange(len(rows)), :, cells] = 1, 2
        moved = slides(self._variant, boards.reshape(2 * len(rows), -1))
        moved = moved.reshape(len(rows), 2, 4, -1)
        legal = (moved != boards[:, :, None]).any(axis=3)
        values, (leaves, repeats) = np.zeros(legal.shape, np.float32), distinct_rows(moved[legal])
        values[legal] = network_values(self.evaluator, leaves)[repeats]

        large_spawn, onward = self._variant.large_spawn, np.empty(legal.shape, np.uint8)
        onward[:] = depths[rows, None, None] - 1
        shallower_from = 2 if self._effort.skims else SHALLOWER_FROM
        onward[:, 1] -= (depths[rows, None] >= shallower_from) & (large_spawn <= RARE)
        best = values.max(axis=2, keepdims=True)
        followed = (
            legal & (onward > 0) & (best - values <= self._effort.breadth * self._danger(best))
        )
        values = self._cautious(values)
        values[followed] = self._values(moved[followed], onward[followed])

        by_cell = np.zeros((*after.shape, 2), np.float32)
        by_cell[rows, cells] = self._worths(values).max(axis=2)
        small, large = by_cell.cumsum(axis=1)[:, -1].T.astype(float)
        mean = ((1 - large_spawn) * small + large_spawn * large) / np.bincount(rows)
        return mean.astype(np.float32)[numbers]

    def _worths(self, values):
        return np.where(values > 0, values * np.float32(self._network.discount) + 1, 0)

    def _danger(self, worths):
        return (self._safe - worths.astype(float)).clip(min=0) + LEAST_DANGER

    def _cautious(self, values):
        safe, caution = np.float32(self._safe), np.float32(self._effort.caution)
        low = values.clip(max=safe)
        bent = low * (1 + caution * (1 - low / safe)) + (1 - caution) * (values - low)
        return bent if caution else values

    def _uncautious(self, values):
        caution, low = self._effort.caution, values.astype(float).clip(max=self._safe)
        root = np.sqrt((1 + caution) ** 2 - 4 * caution * low / self._safe)
        straight = 2 * low / (1 + caution + root) + (values - low) / (1 - caution)
        return straight.astype(np.float32) if caution else values
