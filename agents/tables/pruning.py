"""Pruning a table to the positions that perfect play meets most, and measuring what that loses."""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.support.errors import InputError
from tui2048.engine.support.files import replacing

from . import file
from .file import TableFile
from .layers import Layers
from .layout import ILLEGAL
from .lookup import turned_to_fit
from .problem import Problem
from .solution import Pruning

_LEVEL = 19
#: A position is followed only while the chance of meeting it is above this, divided by the number
#: of positions to keep.
_FAINTEST = 1e-4
#: How often each code stands in a free cell of a scattered start, from 0 up.
_SMALL = (38, 27, 18, 10, 5, 2)

#: Gives a layer's keys, unsigned, and their values.
Source = Callable[[int], tuple[Array, Array]]
#: For each layer: after-states, and the chance of meeting each.
Flow = dict[int, list[tuple[Array, Array]]]


def prune(
    table: TableFile,
    path: Path,
    most: int,
    starts: Sequence[Board] = (),
    threads: int = 1,
    on_progress: Callable[[float], None] = lambda _: None,
) -> None:
    """Write a table of the `most` positions that perfect play meets most often, from `starts` and
    from the table's own start.
    """
    if table.solution.pruning is not None:
        raise InputError(f"The table {table.path.stem} is pruned already. Prune the whole one.")
    with closing(Layers(table.problem, threads)) as layers:
        met = {}
        for layer, keys, values, chances, _ in _follow(
            table, layers, table.layer, _begin(table, starts), _FAINTEST / most
        ):
            met[layer] = keys, values, chances.astype(np.float32)
            on_progress((layer - table.layers[0]) / len(table.layers))
        chances = np.concatenate([np.zeros(0, np.float32), *(entry[2] for entry in met.values())])
        least = np.partition(chances, -most - 1)[-most - 1] if len(chances) > most else 0
        kept = {
            n: (keys[odds > least], values[odds > least]) for n, (keys, values, odds) in met.items()
        }

        nothing = np.zeros(0, np.uint64), np.zeros(0, np.float32)
        begun, value = _begin(table, ()), table.solution.value
        left = _follow(table, layers, lambda layer: kept.get(layer, nothing), begun, 0)
        value -= sum(loss for *_, loss in left)
    positions = sum(len(keys) for keys, _ in kept.values())
    pruning = Pruning(table.solution.positions, max(value, 0.0))
    with replacing(path) as written:
        rows: list[file.Row] = []
        for layer, (keys, values) in kept.items():
            file.append_layer(written, rows, layer, keys, file.encode_layer(keys, values, _LEVEL))
        file.finish(written, rows, replace(table.solution, positions=positions, pruning=pruning))


def scattered_starts(problem: Problem, count: int) -> list[Board]:
    """Boards with the problem's locks and a few small tiles, as a merge of large ones leaves."""
    chance, start = random.Random(0), problem.start
    return [
        Board(
            bytes(
                code if cell in problem.locked else chance.choices(range(len(_SMALL)), _SMALL)[0]
                for cell, code in enumerate(start.codes)
            ),
            start.variant,
        )
        for _ in range(count)
    ]


def _begin(table: TableFile, starts: Sequence[Board]) -> Flow:
    """The after-state of the best move from each start. The table's own start is always one."""
    problem, flow = table.problem, defaultdict(list)
    turned = turned_to_fit(problem, starts)
    if starts and not turned:
        raise InputError(f"None of these boards fits the table {table.path.stem}.")
    shares = np.array([*turned.values()]) / turned.total()
    for board, chance in [*problem.openings(), *zip(turned, shares, strict=True)]:
        layer, worths = table.layout.layer(board.codes), []
        for move in problem.moves(board).values():
            key = table.layout.key(move.after.codes)
            value = 1.0 if move.wins else table.value(layer, key) or 0.0
            points = move.reward if problem.goal is None else 0
            worths.append((value + points, move.wins, key))
        if worths and not (best := max(worths))[1]:
            flow[layer].append((np.array([best[2]], np.uint64), np.array([chance])))
    return flow


def _follow(
    table: TableFile, layers: Layers, source: Source, flow: Flow, faintest: float
) -> Iterator[tuple[int, Array, Array, Array, float]]:
    """Follow best play through the layers, for all spawns at once, using only the positions that a
    source has.

    Gives each layer with the keys met there, their values and chances, and the value that is lost
    there because the source lacks a position.
    """
    loaded: dict[int, tuple[Array, Array, Array]] = {}

    def load(layer: int) -> tuple[Array, Array, Array]:
        if layer not in loaded:
            keys, values = source(layer)
            totals = layers.with_merits(keys.view(np.int64), values.astype(np.float64), 1)
            loaded[layer] = keys, values, layers.index(layer, keys.view(np.int64), totals)
        return loaded[layer]

    while flow:
        layer = min(flow)
        keys, places = np.unique(
            np.concatenate([keys for keys, _ in flow[layer]]), return_inverse=True
        )
        chances = np.bincount(places, np.concatenate([amounts for _, amounts in flow.pop(layer)]))
        known, values, _ = load(layer)
        is_known = _among(keys, known)
        lacking = keys[~is_known]
        loss = float(
            chances[~is_known] @ np.nan_to_num(table.values(np.full(len(lacking), layer), lacking))
        )
        keys, chances = (
            keys[is_known & (chances > faintest)],
            chances[is_known & (chances > faintest)],
        )
        values = values[known.searchsorted(keys)]
        del loaded[layer]
        if len(keys):
            indexes, signed = {code: load(layer + code)[2] for code in (1, 2)}, keys.view(np.int64)
            loss += float(
                chances @ (values - layers.with_merits(signed, layers.values(signed, indexes), -1))
            )
            for code, odds in table.problem.variant.spawn_odds:
                chosen, owners, shares = layers.best_children(signed, code, indexes[code])
                if (goes_on := (chosen != ILLEGAL) & (chosen != -1)).any():
                    passed_on = odds * shares * chances[owners]
                    flow[layer + code].append((chosen[goes_on].view(np.uint64), passed_on[goes_on]))
        yield layer, keys, values, chances, loss


def _among(keys: Array, known: Array) -> Array:
    if not len(known):
        return np.zeros(len(keys), np.bool_)
    found: Array = known[known.searchsorted(keys).clip(max=len(known) - 1)] == keys
    return found
