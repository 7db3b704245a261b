"""Rounding a model's weights to 16 bits: to play from, and to share."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.support.errors import InputError

from .file import ArrayInfo, ArraySource, ModelFile, write_model

_INT16_MAX = 32767
_PACKING_LEVEL = 19
_MOST_DOUBLINGS = 5


def pack(model: ModelFile, path: Path, step: float | None = None, coarsen: float = 0) -> None:
    """Write a small copy for play: weights rounded to a step, without what only training needs."""
    stored = model.arrays[model.playing_array]
    finest = stored.scale * finest_step(stored)
    if step is not None and not finest <= step < 1e9:
        raise InputError(f"The step for this model must be from {finest:.3g} to a billion.")
    if coarsen and not (0 < coarsen < 1e9 and "sums" in model.arrays):
        raise InputError("--coarsen takes a positive number, and a checkpoint with coherence.")
    chosen = step or finest

    chunks: Iterator[NDArray[Any]] = (
        rounded(chunk, chosen / stored.scale) for chunk in model.chunks(model.playing_array)
    )
    if coarsen:
        chunks = _coarsened(model, chosen, coarsen)
    source = ArraySource(stored.count, chunks, chosen)
    info = replace(model.info, unspent=None, best=None)
    write_model(path, info, {"weights": source}, _PACKING_LEVEL)


def _coarsened(model: ModelFile, step: float, enough: float) -> Iterator[NDArray[Any]]:
    """The weights, with those that training seldom changed rounded more coarsely.

    For a given size, the mean square error in play is least when a weight's step goes as one
    over the square root of its use.
    """
    weights, sums = model.chunks(model.playing_array), model.chunks("sums")
    for chunk, chunk_sums in zip(weights, sums, strict=True):
        use = chunk_sums.view(np.float32)[1::2].clip(1e-6)
        steps = 2 ** np.rint(np.log2(enough / use).clip(0, 2 * _MOST_DOUBLINGS) / 2)
        whole = np.rint(chunk / (step * steps)) * steps
        yield whole.clip(-_INT16_MAX, _INT16_MAX).astype(np.int16)


def finest_step(array: ArrayInfo) -> float:
    """The smallest step, in stored units, at which every entry fits 16 bits."""
    return 1.0 if array.dtype == "int16" else max(array.peak, 1e-6) / _INT16_MAX


def rounded(values: NDArray[Any], step: float) -> NDArray[Any]:
    if values.dtype == np.int16 and step == 1:
        return values
    whole: NDArray[Any] = np.rint(values / np.float32(step)).astype(np.int16)
    return whole
