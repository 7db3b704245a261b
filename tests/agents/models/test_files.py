import json

import numpy as np
import pytest
from safetensors import safe_open
from safetensors.numpy import load_file, save_file

from tui2048.agents.models import codec
from tui2048.agents.models.file import ArraySource, ModelFile, read_info, write_model
from tui2048.agents.models.info import ModelInfo
from tui2048.agents.models.packing import pack
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.ntuple.weights import load_for_play, load_for_training
from tui2048.engine.support.errors import NewerFormatError


def exact_weights(path):
    with ModelFile(path) as model:
        weights = np.zeros(model.arrays["weights"].count, np.float32)
        load_for_training(model, weights, None)
    return weights


def for_play(path):
    with ModelFile(path) as model:
        return load_for_play(model)


def rewritten(source, target, change):
    """A copy made by the safetensors library, after `change(metadata, tensors)`."""
    with safe_open(source, "numpy") as file:
        metadata = file.metadata()
    tensors = load_file(source)
    change(metadata, tensors)
    save_file(tensors, target, metadata)
    return target


@pytest.mark.parametrize(
    "values",
    [
        np.array([0, 1, -1, 32767, -32768, 0, 0, 0, 5], np.int16),
        np.array([0, 1e-30, -2.5, 0, 3e38], np.float32),
        np.array([2**64 - 1, 0, 7], np.uint64),
        np.zeros(100, np.float32),
    ],
)
def test_a_chunk_comes_back_exactly(values):
    places, kept = codec.decode(codec.encode(values, 1), len(values), values.dtype)
    assert np.array_equal(places, np.flatnonzero(values))
    assert np.array_equal(kept, values[places])


def test_the_file_is_plain_safetensors(small_model, tmp_path):
    copy = rewritten(small_model, tmp_path / "copy", lambda metadata, tensors: None)
    assert np.array_equal(exact_weights(copy), exact_weights(small_model))


def test_weights_for_play_are_within_half_a_step(small_model):
    tables, exact = for_play(small_model), exact_weights(small_model)
    assert tables.weights.dtype == np.int16
    assert np.abs(tables.weights).max() == 32767
    assert np.abs(tables.weights * tables.scale - exact).max() <= 0.51 * tables.scale


def test_a_packed_copy_is_small_and_rounded_to_its_step(small_model, tmp_path):
    with ModelFile(small_model) as model:
        pack(model, tmp_path / "packed", step=8)
    tables = for_play(tmp_path / "packed")
    assert (tmp_path / "packed").stat().st_size < small_model.stat().st_size / 3
    assert np.array_equal(tables.weights, np.rint(exact_weights(small_model) / 8))
    assert np.array_equal(exact_weights(tmp_path / "packed"), tables.weights * 8.0)
    assert read_info(tmp_path / "packed") == read_info(small_model)


def test_a_step_too_fine_for_16_bits_is_refused(small_model, tmp_path):
    with ModelFile(small_model) as model, pytest.raises(ValueError, match="step for this model"):
        pack(model, tmp_path / "packed", step=1e-6)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path, info = tmp_path / "model", ModelInfo(NTupleRecipe(network="01"))
    write_model(path, info, {"weights": ArraySource.of(np.ones(256, np.float32))})
    with pytest.raises(ArithmeticError):
        write_model(path, info, {"weights": ArraySource.of(np.full(256, np.nan, np.float32))})
    assert list(tmp_path.iterdir()) == [path]
    assert exact_weights(path).tolist() == [1] * 256


def with_recipe(**settings):
    def change(metadata, tensors):
        info = json.loads(metadata["info"])
        info["recipe"] |= settings
        metadata["info"] = json.dumps(info)

    return change


def flip_a_byte(metadata, tensors):
    tensors["weights.0"][5000] ^= 1


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda metadata, tensors: metadata.pop("format"), "not a tui2048 model"),
        (lambda metadata, tensors: metadata.update(info="[" * 10**5), "limit of nesting"),
        (lambda metadata, tensors: metadata.update(info="[]"), "is not valid"),
        (lambda metadata, tensors: metadata.update(tables="{}"), "holds no weights"),
        (lambda metadata, tensors: metadata.update(tables="3"), "is not valid"),
        (lambda metadata, tensors: tensors.pop("weights.1"), "part of an array is missing"),
        (lambda _, tensors: tensors.update({"weights.1": tensors["weights.0"]}), "wrong size"),
        (with_recipe(network="8x6"), "don't match its network"),
        (with_recipe(network="01z"), "neither a pattern"),
        (with_recipe(cap="16"), "setting cap"),
        (flip_a_byte, "an array is damaged"),
    ],
)
def test_a_bad_model_is_refused_by_its_cause(small_model, tmp_path, change, cause):
    with pytest.raises(ValueError, match=f"Can't read the model .*bad: .*{cause}"):
        for_play(rewritten(small_model, tmp_path / "bad", change))


@pytest.mark.parametrize("length", [0, 5, 100, -1])
def test_a_truncated_model_is_refused(small_model, tmp_path, length):
    (tmp_path / "cut").write_bytes(small_model.read_bytes()[:length])
    with pytest.raises(ValueError, match="damaged"):
        read_info(tmp_path / "cut")


def test_a_model_from_a_later_release_is_refused_as_such(small_model, tmp_path):
    newer = rewritten(
        small_model, tmp_path / "new", lambda data, _: data.update(format_version="99")
    )
    with pytest.raises(NewerFormatError, match="format version 99"):
        read_info(newer)
