"""Rounding a model's weights to 16 bits: to play from, and to share."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.errors import InputError

from .file import ModelFile, TableInfo, TableSource, write_model

_INT16_MAX = 32767
_PACKING_LEVEL = 19


def pack(model: ModelFile, path: Path, step: float | None = None) -> None:
    """Write a small copy for play: weights rounded to a step, without what only training needs."""
    stored = model.tables[model.playing_table]
    finest = stored.scale * finest_step(stored)
    if step is not None and not finest <= step < 1e9:
        raise InputError(f"The step for this model must be from {finest:.3g} to a billion.")
    chosen = step or finest

    chunks = (rounded(chunk, chosen / stored.scale) for chunk in model.chunks(model.playing_table))
    source = TableSource(stored.count, chunks, chosen)
    info = replace(model.info, unspent=None, best=None)
    write_model(path, info, {"weights": source}, _PACKING_LEVEL)


def finest_step(table: TableInfo) -> float:
    """The smallest step, in stored units, at which every entry fits 16 bits."""
    return 1.0 if table.dtype == "int16" else max(table.peak, 1e-6) / _INT16_MAX


def rounded(values: NDArray[Any], step: float) -> NDArray[Any]:
    if values.dtype == np.int16 and step == 1:
        return values
    whole: NDArray[Any] = np.rint(values / np.float32(step)).astype(np.int16)
    return whole
