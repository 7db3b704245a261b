"""Pruned endgame tables as one hash table in memory, for kernels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tui2048.engine.kernels.compiler import Array

from ..machine import memory
from . import layer_kernels
from .file import TableFile
from .layers import filled_index
from .tablebase import is_long_shot
from .tablebase_kernels import PLACEMENT

_TAG_SHIFT = 56
_INDEX_ROOM = 1.5
#: An entry of the hash table. It is like `layer_kernels.ENTRY`, but its value is a float32, as in a
#: file.
_ENTRY = np.dtype([("key", np.int64), ("value", np.float32)])


class Held(NamedTuple):
    """Some tables in memory: each way that they may lie on a board, and one hash table of all their
    positions.
    """

    placements: Array
    entries: Array


NOTHING_HELD = Held(np.zeros(0, PLACEMENT), np.zeros(1, _ENTRY))


def placements_of(tables: Sequence[TableFile]) -> Array:
    """Every way in which each table's formation can lie on the board, turned or mirrored."""
    rows = []
    for number, table in enumerate(tables):
        layout = table.layout
        for cells in layout.variant.size.symmetries:
            locks, free = (
                sum(1 << cells[at] for at in layout.locked),
                [cells[at] for at in layout.free],
            )
            tag, padding = (number + 1) << _TAG_SHIFT, [0] * (16 - len(free))
            key = tag, layout.bits, len(free), free + padding
            rows.append((locks, table.problem.top_code, is_long_shot(table), *key))
    return np.array(rows, PLACEMENT)


def can_hold(table: TableFile) -> bool:
    """Whether a table can go into the shared hash table.

    It must be pruned, and so small. Its locks must have no symmetry, and its keys must leave room
    for a tag that says which table they are from.
    """
    layout = table.layout
    fits = len(layout.turns) == 1 and len(layout.free) * layout.bits <= _TAG_SHIFT
    return fits and table.problem.goal is not None and table.solution.pruning is not None


def hold(tables: Sequence[TableFile]) -> Held:
    """The tables of a `Tablebase`, read whole into memory."""
    # The arrays are mapped, so that their memory goes back to the system when they are dropped.
    count = sum(table.count for table in tables)
    keys, values, filled = memory.zeros(count, np.int64), memory.zeros(count, np.float32), 0
    for number, table in enumerate(tables):
        for layer_keys, chances in map(table.layer, table.layers):
            span = slice(filled, filled := filled + len(layer_keys))
            keys[span], values[span] = (
                layer_keys.view(np.int64) | (number + 1) << _TAG_SHIFT,
                chances,
            )
    scratch = memory.zeros(1, layer_kernels.SCRATCH)
    index = filled_index(
        int(_INDEX_ROOM * count),
        lambda places: memory.zeros(places, _ENTRY),
        lambda empty: layer_kernels.fill_index(keys, values, empty, 0, len(empty), scratch),
    )
    return Held(placements_of(tables), index)
