"""A DQN's outputs, on numpy. Playing needs no PyTorch."""

import numpy as np

from tui2048.engine.kernels.compiler import Array

from .input_kernels import add_rows, encode
from .shape import Shape, neighbours


def forward(shape: Shape, layers: list[tuple[Array, Array]], boards: Array) -> Array:
    """A row of outputs for each board. `layers` comes from `shape.split`."""
    inputs = encode(shape, boards)
    signal: Array
    if shape.channels:
        signal = np.eye(shape.cap, dtype=np.float32)[inputs.reshape(-1, *shape.board) % shape.cap]
        for axis, (matrix, bias) in zip(shape.axes, layers, strict=False):
            joined = np.concatenate(neighbours(np.maximum(signal, 0), axis), axis=-1)
            flat = joined.reshape(-1, len(matrix)) @ matrix + bias
            signal = flat.reshape(*joined.shape[:-1], len(bias))
        dense = layers[len(shape.axes) :]
        signal = signal.reshape(-1, len(dense[0][0]))
    else:
        (matrix, bias), *dense = layers
        signal = np.empty((len(boards), len(bias)), np.float32)
        add_rows(matrix, bias, inputs, signal)
    for matrix, bias in dense:
        signal = np.maximum(signal, 0, out=signal) @ matrix + bias
    return signal
