"""Pruned endgame tables as one hash table in memory, for kernels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tui2048.engine.kernels.compiler import Array

from .. import memory
from . import layer_kernels
from .file import TableFile
from .held_kernels import PLACEMENT
from .layers import filled_index
from .lookup import is_long_shot

_TAG_SHIFT = 56
_INDEX_ROOM = 1.5
#: As `layer_kernels.ENTRY`, with a value as narrow as a file has it.
_ENTRY = np.dtype([("key", np.int64), ("value", np.float32)])


class Held(NamedTuple):
    placements: Array
    entries: Array


NOTHING_HELD = Held(np.zeros(0, PLACEMENT), np.zeros(1, _ENTRY))


def placements_of(tables: Sequence[TableFile]) -> Array:
    """Each table in each symmetry, the highest goal first."""
    rows = []
    for number, table in sorted(enumerate(tables), key=lambda each: -each[1].problem.top_code):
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
    """A key must be that of one symmetry alone, and leave room for the tag."""
    layout = table.layout
    fits = len(layout.turns) == 1 and len(layout.free) * layout.bits <= _TAG_SHIFT
    return fits and table.problem.goal is not None and table.solution.pruning is not None


def hold(tables: Sequence[TableFile]) -> Held:
    # Mapped arrays, which go back to the system afterwards.
    count = sum(table.count for table in tables)
    keys, values, filled = memory.zeros(count, np.int64), memory.zeros(count, np.float32), 0
    for number, table in enumerate(tables):
        for own, chances in map(table.layer, table.layers):
            span = slice(filled, filled := filled + len(own))
            keys[span], values[span] = own.view(np.int64) | (number + 1) << _TAG_SHIFT, chances
    scratch = memory.zeros(1, layer_kernels.SCRATCH)
    index = filled_index(
        int(_INDEX_ROOM * count),
        lambda places: memory.zeros(places, _ENTRY),
        lambda empty: layer_kernels.fill_index(keys, values, empty, 0, len(empty), scratch),
    )
    return Held(placements_of(tables), index)
