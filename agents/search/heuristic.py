"""The hand-made evaluation behind the `expectimax` agent.

It scores each row and column by itself, so it is a network of two 4-cell patterns whose weights
come from a formula. The same search kernel then serves it and the learned networks.
"""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.rules import SIDE, Variant

from ..base import Agent
from ..ntuple.network import Network
from ..ntuple.weights import Tables
from ..request import Request
from .agent import SearchAgent

# The numbers come from a cross-entropy search on games at depth 2.
#: What a line is worth just because the game goes on, and for each empty cell and ready merge.
ALIVE = 36_000.0
EMPTY = 60.0
MERGE = 90.0
#: A tile's bulk is a power of its logarithm. These costs are for each unit of bulk.
BULK_POWER = 3.0
CLUTTER = 2.0
DISORDER = 1.5
ROUGHNESS = 2.5
OFF_EDGE = 0.2


class ExpectimaxAgent(SearchAgent):
    """Searches with the hand-made evaluation, so it needs no model and plays any variant."""

    name = "expectimax"
    unit = "board quality"

    def load_tables(self, variant: Variant) -> Tables:
        return heuristic_tables(variant)


def build(request: Request) -> Agent:
    return ExpectimaxAgent(request.limit, request.threads)


@cache
def heuristic_tables(variant: Variant) -> Tables:
    network = Network.parse("0123 4567", variant, cap=variant.top_code + 1, objective="moves")
    lines = np.indices([network.cap] * SIDE, np.int32).reshape(SIDE, -1)
    weights = np.empty(network.size, np.float32)
    for is_inner, pattern in enumerate(network.patterns):
        places = network.index(pattern, lines, lambda codes, cell: codes[cell % SIDE])
        weights[network.offsets[is_inner] + places] = _line_values(variant, list(lines), is_inner)
    return Tables(network, weights)


def _line_values(variant: Variant, line: list[NDArray[Any]], is_inner: int) -> NDArray[Any]:
    """Reward room and ready merges. Charge for bulk, and more if it is out of order or inside."""
    bulk_of = np.log2(np.maximum(variant.tiles, 1), dtype=np.float32) ** BULK_POWER
    bulk = [bulk_of[codes] for codes in line]
    steps = [after - before for before, after in pairwise(bulk)]
    rises = sum(np.maximum(step, 0) for step in steps)
    falls = sum(np.maximum(-step, 0) for step in steps)
    off_edge = sum(bulk) if is_inner else bulk[1] + bulk[2]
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
    for place in range(1, SIDE):
        count += can_merge[last, line[place]]
        last = np.where(line[place] > 0, line[place], last)
    return count
