import numpy as np
import pytest
import torch
from torch.nn import functional

from tui2048 import Board
from tui2048.agents.dqn import torch_network
from tui2048.agents.dqn.input_kernels import encode
from tui2048.agents.dqn.network import forward
from tui2048.agents.dqn.recipe import DqnRecipe
from tui2048.agents.dqn.shape import Shape
from tui2048.agents.dqn.torch_network import TorchNetwork
from tui2048.engine.kernels.batch import as_array

from helpers import UNTIDY, image, row

pytestmark = pytest.mark.torch

BOARDS = np.random.default_rng(1).integers(0, 18, (40, 16), np.uint8)
CONV, DENSE = Shape(16, 8, (12, 6, 4)), Shape(16, 0, (24, 8, 1), symmetry=True, relations=True)


def random_network(shape):
    weights = np.random.default_rng(2).normal(0, 0.3, shape.size).astype(np.float32)
    return weights, TorchNetwork(shape, weights, torch.device("cpu"))


def test_the_reference_network_has_the_layers_of_its_source():
    convolutions = [(32, 256), (512, 256), (512, 256), (512, 256)]
    assert DqnRecipe().shape.layers == [*convolutions, (1024, 16), (16, 3)]
    assert DqnRecipe(extra_layer=True, outputs=4).shape.layers[4:] == [
        (1024, 128),
        (128, 16),
        (16, 4),
    ]


@pytest.mark.parametrize("shape", [CONV, DENSE], ids=str)
def test_numpy_gives_the_outputs_that_torch_does(shape):
    weights, network = random_network(shape)
    expected = network.outputs(BOARDS)
    assert expected.std(axis=0).min() > 0.005
    assert forward(shape, shape.split(weights), BOARDS) == pytest.approx(expected, abs=1e-4)


def test_the_convolutions_are_those_of_conv2d():
    weights, network = random_network(CONV)
    layers = CONV.split(torch.from_numpy(weights))
    codes = torch.from_numpy(BOARDS).long().clamp(max=15).view(-1, 4, 4)
    signal = functional.one_hot(codes).permute(0, 3, 1, 2).float()
    for size, (matrix, bias) in zip([(2, 1), (1, 2)] * 2, layers, strict=False):
        signal = functional.conv2d(
            signal, matrix.view(*size, -1, 8).permute(3, 2, 0, 1), bias
        ).relu()
    signal = signal.permute(0, 2, 3, 1).flatten(1)
    for matrix, bias in layers[4:]:
        signal = signal.relu() @ matrix + bias
    assert network.outputs(BOARDS) == pytest.approx(signal.numpy(), abs=1e-4)


def test_our_first_layer_has_the_gradients_of_the_one_that_a_gpu_uses(monkeypatch):
    def gradients():
        network = random_network(DENSE)[1]
        network(BOARDS).square().sum().backward()
        return network.weights.grad.numpy()

    ours = gradients()
    monkeypatch.setattr(torch_network._AddRows, "apply", torch_network.portable_add_rows)
    assert np.abs(ours).max() > 1
    assert gradients() == pytest.approx(ours, abs=1e-3, rel=1e-3)


def test_symmetry_gives_a_board_and_its_images_the_same_inputs():
    codes = as_array([Board.parse(UNTIDY)])[0]
    images = np.array([codes[[image(cell, turn) for cell in range(16)]] for turn in range(8)])
    assert len(np.unique(encode(DENSE, images), axis=0)) == 1
    assert len(np.unique(encode(CONV, images), axis=0)) == 8


def test_relations_are_the_same_when_every_tile_doubles():
    small, large = encode(DENSE, as_array([row(512, 256, 256, 64), row(1024, 512, 512, 128)]))
    assert (small[:16] != large[:16]).sum() == 4
    assert small[16:].tolist() == large[16:].tolist()
    assert encode(DENSE, BOARDS).max() < DENSE.inputs


@pytest.mark.parametrize(
    ("cuda", "mps", "device"), [(True, True, "cuda"), (False, True, "mps"), (False, False, "cpu")]
)
def test_a_gpu_is_used_where_there_is_one(monkeypatch, cuda, mps, device):
    monkeypatch.setattr(torch.cuda, "is_available", lambda: cuda)
    monkeypatch.setattr(torch.backends.mps, "is_available", lambda: mps)
    assert torch_network.best_device().type == device
