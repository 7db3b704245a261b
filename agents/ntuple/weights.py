"""A network's weights between a model file and memory: to play, and to train on."""

import hashlib
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from mmap import mmap
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import InputError

from ..machine import mapped, memory
from ..machine.cores import usable_cores
from ..models.file import CHUNK, ArraySource, ModelFile
from ..models.packing import finest_step, rounded
from .network import Network
from .recipe import NTupleRecipe
from .twins import PairedNetwork, paired


@dataclass(frozen=True, eq=False)
class Evaluator:
    """A network with its weights. A board's value is the sum of its weights, times the scale."""

    network: Network
    weights: NDArray[Any]
    scale: float = 1.0
    #: The evaluator that owns these weights, if they are shared. This reference keeps it alive, so
    #: that others can share them too.
    lender: "Evaluator | None" = None


#: How many weights are put in place at a time. Larger scratch arrays would each cost fresh pages.
_PIECE = 1 << 16
#: A layout is recognised by the places of a sample of its weights, which lie this far apart. It is
#: a prime.
_SAMPLE_STRIDE = 100_003
_in_play: WeakValueDictionary[object, Evaluator] = WeakValueDictionary()
_loading = threading.Lock()


def load_for_play(
    model: ModelFile, variant: Variant | None = None, pairs: bool = False
) -> Evaluator:
    """The weights as int16: half the memory, and quicker to search. Agents share one copy.

    They are searched under the spawn odds of `variant`, where it is given. With `pairs` they are
    laid out for speed, and not as in the file.
    """
    with _loading:
        key = model.identity, pairs
        evaluator = _in_play[key] = _in_play.get(key) or _load_rounded(model, pairs)
    if variant is None or variant == evaluator.network.variant:
        return evaluator
    return Evaluator(
        replace(evaluator.network, variant=variant), evaluator.weights, evaluator.scale, evaluator
    )


def _load_rounded(model: ModelFile, pairs: bool) -> Evaluator:
    recipe, stored = model.info.recipe, model.arrays[model.playing_array]
    if not isinstance(recipe, NTupleRecipe):
        raise InputError(f"The model {model.path.stem} is a {recipe.agent}, not an ntuple.")
    step = finest_step(stored)
    network = paired(recipe.network_to_play()) if pairs else recipe.network_to_play()

    def fill(file: ModelFile, weights: NDArray[Any]) -> None:
        _fill(file, file.playing_array, weights, lambda values: rounded(values, step), network)

    def unpack(pages: mmap) -> None:
        """Fill some pages with the weights.

        It opens the file itself, since it may be called long after the model is closed.
        """
        with ModelFile(model.path) as file:
            fill(file, _as_weights(pages))

    weights = None
    if pairs and mapped.serves(model.path):
        version = _version(model, network, step)
        pages = mapped.pages(model.path.stem, version, 2 * stored.count, unpack)
        weights = None if pages is None else _as_weights(pages)
    if weights is None:
        memory.require(2 * stored.count, f"The model {model.path}")
        fill(model, weights := memory.zeros(stored.count, np.int16))
    return Evaluator(network, weights, step * stored.scale)


def _as_weights(pages: mmap) -> NDArray[Any]:
    return np.frombuffer(pages, np.int16)


def _version(model: ModelFile, layout: Network, step: float) -> str:
    """A name that changes with a model's weights, and with the way that they are unpacked."""
    with model.path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(repr(step).encode())
    if isinstance(layout, PairedNetwork):
        digest.update(layout.moved(np.arange(0, layout.size, _SAMPLE_STRIDE)).tobytes())
    return digest.hexdigest()[:16]


def load_unrounded(model: ModelFile) -> Evaluator:
    """The weights that it plays by, as float32."""
    recipe, stored = model.info.recipe, model.arrays[model.playing_array]
    assert isinstance(recipe, NTupleRecipe)
    memory.require(4 * stored.count, f"The model {model.path}")
    weights = memory.zeros(stored.count, np.float32)
    _fill(model, model.playing_array, weights, lambda values: values * np.float32(stored.scale))
    return Evaluator(recipe.network_to_play(), weights)


def load_for_training(
    model: ModelFile,
    weights: NDArray[Any],
    sums: NDArray[Any] | None,
    layout: Network | None = None,
) -> None:
    """Fill zeroed arrays with a model's weights, and its coherence sums where both have them."""
    scale = np.float32(model.arrays["weights"].scale)
    _fill(model, "weights", weights, lambda values: values * scale, layout)
    if sums is not None and "sums" in model.arrays:
        _fill(model, "sums", sums, lambda values: values, layout)


def as_source(array: NDArray[Any], layout: Network) -> ArraySource:
    """An array of weights or sums, in a file's order."""
    if not isinstance(layout, PairedNetwork):
        return ArraySource.of(array)
    starts = range(0, len(array), CHUNK)
    return ArraySource(
        len(array), (array.take(layout.span(start, start + CHUNK)) for start in starts)
    )


def _fill(
    model: ModelFile,
    name: str,
    array: NDArray[Any],
    convert: Callable[[NDArray[Any]], NDArray[Any]],
    layout: Network | None = None,
) -> None:
    def fill_chunk(number: int) -> None:
        places, values = model.read_chunk(name, number)
        places += number * CHUNK
        for start in range(0, len(places), _PIECE):
            piece = places[start : start + _PIECE]
            piece = layout.moved(piece) if isinstance(layout, PairedNetwork) else piece
            array[piece] = convert(values[start : start + _PIECE])
        # If the array is a mapped file, this frees the pages that are done, so that it is never all
        # in memory.
        mapped.let_go()

    with ThreadPoolExecutor(min(usable_cores(), 4), thread_name_prefix="load") as pool:
        list(pool.map(fill_chunk, model.chunk_numbers(name)))
