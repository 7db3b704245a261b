"""The exact solver.

A spawn adds to the sum of the tiles and a slide keeps it, so after-states fall into layers by that
sum. Go forward to list each layer, and then backward to value it from the two above.
"""

import logging
import os
import zlib
from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from time import monotonic

import numpy as np

from tui2048.engine.board import Board, Direction
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.support.errors import RunError, describe
from tui2048.engine.support.files import move_over_open

from ..base import Stop
from ..machine import memory
from . import file
from .layers import Layers, part_of, sorted_keys
from .problem import Problem
from .room import LAYER_BYTES
from .solution import NoDiskError, Progress, Solution
from .work import SpoiltError, Work

CHECKPOINT_SECONDS = 5.0
#: Layers that wait to be valued stay in memory up to this, or a quarter of what is free.
MOST_WAITING_BYTES = 1 << 29
#: The share of the time that listing takes.
_LISTING = 0.45

log = logging.getLogger("tui2048")


def solve(
    problem: Problem,
    folder: Path | None,
    table: Path | None = None,
    threads: int = 1,
    stop: Stop | None = None,
    on_progress: Callable[[Progress], None] = lambda _: None,
    entries: Collection[Board] = (),
) -> Solution | None:
    """Solve a problem. Gives None if it is stopped first.

    Checkpoints go into `folder` and the table to `table`, if those are given. The table also covers
    the `entries`: more boards with the problem's locks.
    """
    room = min(MOST_WAITING_BYTES, memory.free_memory() // 4)
    for may_resume in (True, False):
        work = Work(problem, folder, table is not None, room, entries)
        try:
            if may_resume and work.resume():
                log.warning("Going on from where the last solve stopped.")
            with closing(work), closing(Layers(problem, threads)) as layers:
                solving = _Solve(problem, work, layers, table, on_progress, entries)
                return solving.run(stop or Stop())
        except SpoiltError:
            log.warning("What the last solve left is damaged, so this one starts afresh.")
            work.clear()
        except OSError as error:
            raise NoDiskError(folder, error.strerror or describe(error)) from None
    raise RunError(f"The disk at {folder} does not give back what is written to it.")


class _Solve:
    def __init__(
        self,
        problem: Problem,
        work: Work,
        layers: Layers,
        table: Path | None,
        on_progress: Callable[[Progress], None],
        entries: Collection[Board],
    ) -> None:
        self._problem, self._work, self._layers, self._table = problem, work, layers, table
        self._layout, self._on_progress = problem.layout, on_progress
        self._openings = list(problem.openings())
        starts = [board for board, _ in self._openings]
        self._first = min(self._layout.layer(board.codes) for board in (*starts, *entries))
        self._opening_layers = set(map(self._layer, starts))
        self._seeds: dict[int, list[int]] = defaultdict(list)
        for board in (*starts, *entries):
            afters = (move.after for move in problem.moves(board).values() if not move.wins)
            self._seeds[self._layer(board)] += [self._layout.key(after.codes) for after in afters]
        self._last_seeded = max(self._seeds)
        self._expected, self._memory = problem.likely_positions, memory.free_memory()
        self._indexes: dict[int, Array] = {}

    def _layer(self, board: Board) -> int:
        return self._layout.layer(board.codes) - self._first

    def run(self, stop: Stop) -> Solution | None:
        work, state = self._work, self._work.state
        self._layers.compile()
        saved = ticked = monotonic()
        while not state.is_listed or state.valued < len(state.sizes):
            # Read once: a stop that came between two readings would end the solve unsaved.
            is_stopped = stop.is_set()
            if is_stopped or work.is_crowded or ticked > saved + CHECKPOINT_SECONDS:
                work.save(self._layers.for_each)
                saved = monotonic()
            if is_stopped:
                return None
            (self._value_layer if state.is_listed else self._list_layer)()
            state.seconds += (now := monotonic()) - ticked
            ticked = now
            self._report()
        solution = self._solution()
        if self._table is not None:
            file.finish(work.table, work.rows, solution)
            work.table.flush()
            os.fsync(work.table.fileno())
            work.close()
            move_over_open(Path(work.table.name), self._table)
            solution = replace(solution, name=self._table.stem, bytes=self._table.stat().st_size)
        work.clear()
        return solution

    def _list_layer(self) -> None:
        work, layer = self._work, len(self._work.state.sizes)
        parents = {code: work.keys(layer - code) for code in (1, 2)}
        if (needed := len(parents[1]) * LAYER_BYTES) > self._memory:
            work.clear()
            raise RunError(
                f"After {sum(work.state.sizes):,} positions, a layer needs "
                f"{needed / 2**30:.1f} GiB of memory, past the limit of what is free. "
                "Lock more tiles, or lower the goal."
            )
        work.add(self._layers.following(parents, sorted_keys(self._seeds[layer])))
        work.state.is_listed = layer > self._last_seeded and not any(work.state.sizes[-2:])

    def _value_layer(self) -> None:
        work, state = self._work, self._work.state
        layer = len(state.sizes) - 1 - state.valued
        for above in (layer + 2, layer + 1):
            if above not in self._indexes:
                values = work.values.get(above, np.zeros(0))
                self._indexes[above] = self._layers.index(above, work.keys(above), values)
        indexes = {1: self._indexes[layer + 1], 2: self._indexes.pop(layer + 2)}
        work.values[layer] = self._layers.values(work.keys(layer), indexes)
        if self._table is not None:
            self._write(layer)
        if layer + 2 not in self._opening_layers:
            work.forget(layer + 2)
        state.valued += 1

    def _values(self, layer: int) -> Array:
        return self._layers.with_merits(self._work.keys(layer), self._work.values[layer], -1)

    def _write(self, layer: int) -> None:
        work, keys, values = self._work, self._work.keys(layer), self._values(layer)

        def encode(part: int, parts: int) -> list[bytes]:
            blocks = part_of(-(-len(keys) // file.BLOCK), part, parts)
            span = slice(blocks.start * file.BLOCK, blocks.stop * file.BLOCK)
            return file.encode_layer(keys[span], values[span])

        frames = [frame for part in self._layers.share(len(keys), encode) for frame in part]
        file.append_layer(work.table, work.rows, self._first + layer, keys, frames)
        for frame in frames:
            work.state.crc = zlib.crc32(frame, work.state.crc)

    def _report(self) -> None:
        state = self._work.state
        listed, valued = sum(state.sizes), sum(state.sizes[len(state.sizes) - state.valued :])
        if state.is_listed:
            share = _LISTING + (1 - _LISTING) * valued / max(listed, 1)
            self._on_progress(Progress("valuing", valued, share))
        else:
            share = listed / max(self._expected, 1.1 * listed, 1)
            self._on_progress(Progress("listing", listed, _LISTING * share))

    def _solution(self) -> Solution:
        problem, state = self._problem, self._work.state
        values = {layer: self._values(layer) for layer in self._opening_layers}

        def worths(board: Board) -> dict[Direction, float]:
            layer, found = self._layer(board), {}
            keys = self._work.keys(layer).view(np.uint64)
            for direction, move in problem.moves(board).items():
                at = keys.searchsorted(
                    np.uint64(0 if move.wins else self._layout.key(move.after.codes))
                )
                earned = move.reward if problem.goal is None else 0
                found[direction] = 1.0 if move.wins else earned + float(values[layer][at])
            return found

        value = sum(
            chance * max(worths(board).values(), default=0) for board, chance in self._openings
        )
        moves = {} if problem.is_whole_game else worths(problem.start)
        return Solution(problem, value, moves, sum(state.sizes), state.seconds, self._layout)
