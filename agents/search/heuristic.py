"""The hand-made evaluation behind the `expectimax` agent.

It scores each row and column by itself, in stretches of up to 4 cells, so it is a network whose
weights come from a formula. One search kernel then serves it and the learned networks.
"""

from functools import cache
from itertools import compress, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.board import Direction
from tui2048.engine.rules.size import Cells, Size
from tui2048.engine.rules.variant import Variant

from ..base import Agent
from ..ntuple.network import Network, Pattern
from ..ntuple.weights import Evaluator
from ..request import Request
from .agent import SearchAgent

# What a line is worth just because the game goes on, and for each empty cell and ready merge. These
# numbers, and those below, come from a cross-entropy search on games at depth 2.
ALIVE = 36_000.0
EMPTY = 60.0
MERGE = 90.0
#: A tile's *bulk* is its logarithm to this power. The costs below are for each unit of bulk.
BULK_POWER = 3.0
CLUTTER = 2.0
DISORDER = 1.5
ROUGHNESS = 2.5
OFF_EDGE = 0.2
_STRETCH = 4


class ExpectimaxAgent(SearchAgent):
    """Searches with the hand-made evaluation, so it needs no model and plays any variant."""

    name = "expectimax"
    unit = "board quality"

    def load_evaluator(self, variant: Variant) -> Evaluator:
        return heuristic_evaluator(variant)


def build(request: Request) -> Agent:
    return ExpectimaxAgent(request.limit, request.threads)


@cache
def heuristic_evaluator(variant: Variant) -> Evaluator:
    stretches = _stretches(variant.size)
    patterns = tuple(map(Pattern, stretches))
    network = Network(variant, patterns, cap=variant.top_code + 1, objective="moves")
    weights = [
        _weights(network, pattern) * np.float32(stretches[pattern.cells]) for pattern in patterns
    ]
    return Evaluator(network, np.concatenate(weights))


def _weights(network: Network, pattern: Pattern) -> NDArray[Any]:
    cells, variant = pattern.cells, network.variant
    lines = np.indices([network.cap] * len(cells), np.int32).reshape(len(cells), -1)
    places = network.index(pattern, lines, lambda codes, cell: codes[cells.index(cell)])
    weights = np.empty(len(places), np.float32)
    weights[places] = _line_values(
        variant, list(lines), [cell not in variant.size.corners for cell in cells]
    )
    return weights


def _stretches(size: Size) -> dict[Cells, float]:
    """One stretch of cells from each class that the symmetries make alike, with its weight.

    The weight makes every stretch on the board count exactly twice.
    """
    found: dict[Cells, float] = {}
    for line in (*size.lines[Direction.LEFT], *size.lines[Direction.UP]):
        # Mirrored, the first stretch also covers the far end. Only a line of 8 has a gap between.
        for cells in [line[:_STRETCH], line[2:6]][: 1 + (len(line) == 2 * _STRETCH)]:
            images = [{symmetry[cell] for cell in cells} for symmetry in size.symmetries]
            if not any(set(other) in images for other in found):
                found[cells] = 2 / images.count(set(cells))
    return found


def _line_values(
    variant: Variant, line: list[NDArray[Any]], off_corner: list[bool]
) -> NDArray[Any]:
    """The value of every line of tiles.

    Empty cells and ready merges add to it. Bulk takes from it, and more so if it is out of order or
    away from the ends.
    """
    bulk_of = np.log2(np.maximum(variant.tiles, 1), dtype=np.float32) ** BULK_POWER
    bulk = [bulk_of[codes] for codes in line]
    steps = [after - before for before, after in pairwise(bulk)]
    rises = sum(np.maximum(step, 0) for step in steps)
    falls = sum(np.maximum(-step, 0) for step in steps)
    off_edge = sum(compress(bulk, off_corner))
    values: NDArray[Any] = (
        ALIVE
        + EMPTY * sum(codes == 0 for codes in line)
        + MERGE * _ready_merges(variant, line)
        - DISORDER * np.minimum(rises, falls)
        - ROUGHNESS * (rises + falls)
        - CLUTTER * sum(bulk)
        - OFF_EDGE * off_edge
    )
    return values


def _ready_merges(variant: Variant, line: list[NDArray[Any]]) -> NDArray[Any]:
    """How many pairs of tiles could merge, looking past empty cells."""
    codes = range(len(variant.tiles))
    can_merge = np.array([[variant.merge(a, b) > 0 for b in codes] for a in codes])
    count, last = np.zeros(len(line[0]), np.int8), line[0]
    for place in range(1, len(line)):
        count += can_merge[last, line[place]]
        last = np.where(line[place] > 0, line[place], last)
    return count
