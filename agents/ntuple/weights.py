"""A network's weights between a model file and memory: to play, to train on, and to share."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.errors import InputError

from .. import memory
from ..base import usable_cores
from ..models.file import CHUNK, ModelFile, TableInfo, TableSource, write_model
from .network import Network

_INT16_MAX = 32767
_PACKING_LEVEL = 19


@dataclass(frozen=True, eq=False)
class Tables:
    """A value function: the sum of a network's weights, times a scale."""

    network: Network
    weights: NDArray[Any]
    scale: float = 1.0


def load_for_play(model: ModelFile) -> Tables:
    """The weights as int16, which takes half the memory and is quicker to search."""
    stored = model.tables[model.playing_table]
    memory.require(2 * stored.count, f"The model {model.path}")
    weights = memory.zeros(stored.count, np.int16)
    step = _finest_step(stored)
    _fill(model, model.playing_table, weights, lambda values: _rounded(values, step))
    return Tables(model.info.recipe.build_network(), weights, step * stored.scale)


def load_for_training(model: ModelFile, weights: NDArray[Any], sums: NDArray[Any] | None) -> None:
    """Fill zeroed tables with a model's weights, and its coherence sums where both have them."""
    scale = np.float32(model.tables["weights"].scale)
    _fill(model, "weights", weights, lambda values: values * scale)
    if sums is not None and "sums" in model.tables:
        _fill(model, "sums", sums, lambda values: values)


def pack(model: ModelFile, path: Path, step: float | None = None) -> None:
    """Write a small copy for play: weights rounded to a step, without the coherence sums."""
    stored = model.tables[model.playing_table]
    finest = stored.scale * _finest_step(stored)
    if step is not None and not finest <= step < 1e9:
        raise InputError(f"The step for this model must be from {finest:.3g} to a billion.")
    chosen = step or finest

    chunks = (_rounded(chunk, chosen / stored.scale) for chunk in model.chunks(model.playing_table))
    source = TableSource(stored.count, chunks, chosen)
    info = replace(model.info, unspent=None, best=None)
    write_model(path, info, {"weights": source}, _PACKING_LEVEL)


def _finest_step(table: TableInfo) -> float:
    """The smallest step, in stored units, at which every entry fits 16 bits."""
    return 1.0 if table.dtype == "int16" else max(table.peak, 1e-6) / _INT16_MAX


def _rounded(values: NDArray[Any], step: float) -> NDArray[Any]:
    if values.dtype == np.int16 and step == 1:
        return values
    rounded: NDArray[Any] = np.rint(values / np.float32(step)).astype(np.int16)
    return rounded


def _fill(
    model: ModelFile,
    name: str,
    table: NDArray[Any],
    convert: Callable[[NDArray[Any]], NDArray[Any]],
) -> None:
    def fill_chunk(number: int) -> None:
        places, values = model.read_chunk(name, number)
        table[number * CHUNK :][places] = convert(values)

    with ThreadPoolExecutor(min(usable_cores(), 4), thread_name_prefix="load") as pool:
        list(pool.map(fill_chunk, model.chunk_numbers(name)))
