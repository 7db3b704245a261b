"""A network's weights between a model file and memory: to play, and to train on."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.errors import InputError
from tui2048.engine.rules import Variant

from .. import memory
from ..base import usable_cores
from ..models.file import CHUNK, ModelFile, TableSource
from ..models.packing import finest_step, rounded
from .network import Network
from .recipe import NTupleRecipe
from .twins import PairedNetwork, paired


@dataclass(frozen=True, eq=False)
class Tables:
    """A value function: the sum of a network's weights, times a scale."""

    network: Network
    weights: NDArray[Any]
    scale: float = 1.0
    #: The tables whose weights these borrow, which stay shared for as long as they are held.
    lender: "Tables | None" = None


#: Weights placed at a time. Larger scratch arrays would each be paged in afresh.
_PIECE = 1 << 16
_in_play: WeakValueDictionary[object, Tables] = WeakValueDictionary()
_loading = threading.Lock()


def load_for_play(model: ModelFile, variant: Variant | None = None, pairs: bool = False) -> Tables:
    """The weights as int16: half the memory, and quicker to search. Agents share one copy.

    They are searched under the spawn odds of `variant`, where it is given. With `pairs` they are
    laid out for speed, and not as in the file.
    """
    with _loading:
        key = model.identity, pairs
        tables = _in_play[key] = _in_play.get(key) or _load_rounded(model, pairs)
    if variant is None or variant == tables.network.variant:
        return tables
    return Tables(replace(tables.network, variant=variant), tables.weights, tables.scale, tables)


def _load_rounded(model: ModelFile, pairs: bool) -> Tables:
    recipe, stored = model.info.recipe, model.tables[model.playing_table]
    if not isinstance(recipe, NTupleRecipe):
        raise InputError(f"The model {model.path.stem} is a {recipe.agent}, not an ntuple.")
    memory.require(2 * stored.count, f"The model {model.path}")
    weights = memory.zeros(stored.count, np.int16)
    step = finest_step(stored)
    network = paired(recipe.build_network()) if pairs else recipe.build_network()
    _fill(model, model.playing_table, weights, lambda values: rounded(values, step), network)
    return Tables(network, weights, step * stored.scale)


def load_unrounded(model: ModelFile) -> Tables:
    """The weights that it plays by, as float32."""
    recipe, stored = model.info.recipe, model.tables[model.playing_table]
    assert isinstance(recipe, NTupleRecipe)
    memory.require(4 * stored.count, f"The model {model.path}")
    weights = memory.zeros(stored.count, np.float32)
    _fill(model, model.playing_table, weights, lambda values: values * np.float32(stored.scale))
    return Tables(recipe.build_network(), weights)


def load_for_training(
    model: ModelFile,
    weights: NDArray[Any],
    sums: NDArray[Any] | None,
    layout: Network | None = None,
) -> None:
    """Fill zeroed tables with a model's weights, and its coherence sums where both have them."""
    scale = np.float32(model.tables["weights"].scale)
    _fill(model, "weights", weights, lambda values: values * scale, layout)
    if sums is not None and "sums" in model.tables:
        _fill(model, "sums", sums, lambda values: values, layout)


def as_source(table: NDArray[Any], layout: Network) -> TableSource:
    """A table in a file's order."""
    if not isinstance(layout, PairedNetwork):
        return TableSource.of(table)
    starts = range(0, len(table), CHUNK)
    return TableSource(
        len(table), (table.take(layout.span(start, start + CHUNK)) for start in starts)
    )


def _fill(
    model: ModelFile,
    name: str,
    table: NDArray[Any],
    convert: Callable[[NDArray[Any]], NDArray[Any]],
    layout: Network | None = None,
) -> None:
    def fill_chunk(number: int) -> None:
        places, values = model.read_chunk(name, number)
        places += number * CHUNK
        for start in range(0, len(places), _PIECE):
            own = places[start : start + _PIECE]
            own = layout.moved(own) if isinstance(layout, PairedNetwork) else own
            table[own] = convert(values[start : start + _PIECE])

    with ThreadPoolExecutor(min(usable_cores(), 4), thread_name_prefix="load") as pool:
        list(pool.map(fill_chunk, model.chunk_numbers(name)))
