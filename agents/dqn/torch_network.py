"""A DQN on PyTorch, for training. `network.forward` computes the same on numpy."""

import logging
from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from tui2048.engine.kernels.compiler import Array

from .input_kernels import add_rows, encode, spread_rows
from .shape import Shape, neighbours


def best_device() -> torch.device:
    if torch.cuda.is_available():
        return torch.device("cuda")
    return torch.device("mps" if torch.backends.mps.is_available() else "cpu")


def choose_device(asked: str, try_out: Callable[[torch.device], object]) -> torch.device:
    """The device that is asked for, or for `auto` the best. One that fails gives way to the CPU."""
    try:
        device = best_device() if asked == "auto" else torch.device(asked)
        if device.type != "cpu":
            try_out(device)
        return device
    except Exception as error:  # A missing backend raises whatever it likes.
        cause = str(error).partition("\n")[0][:200]
        log = logging.getLogger("tui2048")
        log.warning("Training on the CPU, as the device %s failed: %s", asked, cause)
        return torch.device("cpu")


def initial_weights(shape: Shape, random: np.random.Generator) -> Array:
    """He's initialisation, counting only the inputs that are on, with outputs near 0."""
    weights = np.zeros(shape.size, np.float32)
    layers = shape.split(weights)
    for number, (matrix, _) in enumerate(layers):
        inputs = len(matrix) if number else 2 if shape.channels else shape.active
        gain = 1.0 if 0 < number < len(layers) - 1 else 0.3
        matrix[:] = random.normal(0, gain * (2 / inputs) ** 0.5, matrix.shape)
    return weights


class TorchNetwork:
    """Its layers are views of one flat tensor, which is what a model file stores."""

    def __init__(self, shape: Shape, weights: Array, device: torch.device) -> None:
        self.shape, self.device = shape, device
        self.weights = torch.tensor(weights, device=device)
        self.weights.grad = torch.zeros_like(self.weights)
        self._layers = shape.split(self.weights)
        # To autograd each view is a separate parameter, whose gradient is a view of one flat
        # gradient.
        for layer, gradients in zip(self._layers, shape.split(self.weights.grad), strict=True):
            for part, gradient in zip(layer, gradients, strict=True):
                part.requires_grad_().grad = gradient

    def __call__(self, boards: Array, dropout: float = 0.0) -> Tensor:
        shape, layers = self.shape, self._layers
        inputs = encode(shape, boards)
        if shape.channels:
            signal = self._first_convolutions(inputs.reshape(-1, *shape.board) % shape.cap)
            for axis, (matrix, bias) in zip(shape.axes[2:], layers[2:], strict=False):
                joined = torch.cat(neighbours(signal, axis), dim=-1)
                signal = functional.linear(joined, matrix.T, bias).relu_()
            signal, dense = signal.flatten(1), layers[len(shape.axes) :]
        else:
            signal, dense = self._first_layer(self._tensor(inputs)).relu_(), layers[1:]
            signal = functional.dropout(signal, dropout)
        for matrix, bias in dense[:-1]:
            signal = functional.dropout(torch.addmm(bias, signal, matrix).relu_(), dropout)
        matrix, bias = dense[-1]
        return torch.addmm(bias, signal, matrix)

    def outputs(self, boards: Array) -> Array:
        with torch.no_grad():
            return self(boards).cpu().numpy()

    def _first_convolutions(self, codes: Array) -> Tensor:
        """The output of the first two convolutions.

        It is worked out once for each different pair of tiles, as there are few.
        """
        cap, (first, first_bias), (second, second_bias) = self.shape.cap, *self._layers[:2]
        upper, lower = neighbours(codes, 1)
        pairs, places = np.unique(upper * cap + lower, return_inverse=True)
        rows = [self._tensor(indices) for indices in (pairs // cap, cap + pairs % cap)]
        seen = (
            first.index_select(0, rows[0]) + first.index_select(0, rows[1]) + first_bias
        ).relu_()
        as_left, as_right = (seen @ half for half in second.chunk(2))
        left, right = neighbours(places.reshape(upper.shape), 2)
        signal = (as_left + second_bias).index_select(0, self._tensor(left.ravel()))
        signal += as_right.index_select(0, self._tensor(right.ravel()))
        return signal.relu_().view(*left.shape, len(second_bias))

    def _tensor(self, array: Array) -> Tensor:
        return torch.from_numpy(array).to(self.device)

    def _first_layer(self, inputs: Tensor) -> Tensor:
        matrix, bias = self._layers[0]
        if self.device.type == "cpu":
            sums: Tensor = _AddRows.apply(matrix, bias, inputs)
            return sums
        return portable_add_rows(matrix, bias, inputs)


def portable_add_rows(matrix: Tensor, bias: Tensor, inputs: Tensor) -> Tensor:
    """The layer over one-hot inputs as a plain product, which any device can do."""
    one_hot = matrix.new_zeros(len(inputs), len(matrix)).scatter_(1, inputs.long(), 1.0)
    return torch.addmm(bias, one_hot, matrix)


class _AddRows(torch.autograd.Function):
    """The layer over one-hot inputs, on our kernels, which skip the nine inputs in ten that are
    off.
    """

    @staticmethod
    def forward(context: Any, matrix: Tensor, bias: Tensor, inputs: Tensor) -> Tensor:
        context.inputs, context.size = inputs.numpy(), matrix.shape
        sums = torch.empty(len(inputs), len(bias))
        add_rows(matrix.detach().numpy(), bias.detach().numpy(), context.inputs, sums.numpy())
        return sums

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, None]:
        matrix = torch.zeros(context.size)
        spread_rows(gradients[0].contiguous().numpy(), context.inputs, matrix.numpy())
        return matrix, gradients[0].sum(0), None
