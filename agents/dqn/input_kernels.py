"""A DQN's one-hot inputs, kept as the numbers of those that are on, and a layer over them."""

import numpy as np

from tui2048.engine.kernels.compiler import Array, kernel, step
from tui2048.engine.rules import CELLS, SIDE

from ..ntuple.network import SYMMETRIES, image
from .shape import DEPTH_CLASSES, PAIR_CLASSES, PAIRS, Shape

_PAIRS = np.array(PAIRS)
_IMAGES = np.array([[image(cell, turn) for cell in range(CELLS)] for turn in range(SYMMETRIES)])
#: The standard position has its large tiles in the top left corner, and then along the top row.
_PULL = np.array([0.31 ** (cell // SIDE) * 0.53 ** (cell % SIDE) for cell in range(CELLS)])


def encode(shape: Shape, boards: Array) -> Array:
    """A row of input numbers for each board."""
    inputs = np.empty((len(boards), shape.active), np.int32)
    _encode(np.ascontiguousarray(boards), shape.cap, shape.symmetry, shape.relations, inputs)
    return inputs


@kernel
def _encode(boards: Array, cap: int, symmetry: bool, relations: bool, inputs: Array) -> None:
    for row in range(len(boards)):
        cells = _IMAGES[_standard_turn(boards, row) if symmetry else 0]
        top = 0
        for cell in range(CELLS):
            code = _code(boards, row, cells[cell])
            inputs[row, cell] = cell * cap + min(code, cap - 1)
            top = max(top, code)
        if not relations:
            continue
        first = CELLS * cap
        for pair in range(len(_PAIRS)):
            a = _code(boards, row, cells[_PAIRS[pair, 0]])
            b = _code(boards, row, cells[_PAIRS[pair, 1]])
            inputs[row, CELLS + pair] = first + pair * PAIR_CLASSES + _compare(a, b)
        first += len(_PAIRS) * PAIR_CLASSES
        for cell in range(CELLS):
            depth = min(top - _code(boards, row, cells[cell]), DEPTH_CLASSES - 1)
            inputs[row, CELLS + len(_PAIRS) + cell] = first + cell * DEPTH_CLASSES + depth


@step
def _code(boards: Array, row: int, cell: int) -> int:
    """Signed, so that codes can be subtracted."""
    return int(np.int64(boards[row, cell]))


@step
def _standard_turn(boards: Array, row: int) -> int:
    best, highest = 0, -1.0
    for turn in range(SYMMETRIES):
        pull = 0.0
        for cell in range(CELLS):
            pull += _PULL[cell] * (1 << _code(boards, row, _IMAGES[turn, cell]))
        if pull > highest:
            best, highest = turn, pull
    return best


@step
def _compare(a: int, b: int) -> int:
    empties = (a == 0) + 2 * (b == 0)
    return 6 + empties if empties else 3 + max(-3, min(3, a - b))


@kernel
def add_rows(matrix: Array, bias: Array, inputs: Array, sums: Array) -> None:
    """A dense layer over one-hot inputs: the bias, plus the row of each input that is on."""
    for row in range(len(inputs)):
        for unit in range(len(bias)):
            sums[row, unit] = bias[unit]
        # Eight at a time, to spare loads and stores of the sums. Inputs come in eights.
        for at in range(0, inputs.shape[1], 8):
            on, total = inputs[row, at : at + 8], sums[row]
            a, b, c, d = matrix[on[0]], matrix[on[1]], matrix[on[2]], matrix[on[3]]
            e, f, g, h = matrix[on[4]], matrix[on[5]], matrix[on[6]], matrix[on[7]]
            for unit in range(len(total)):
                total[unit] += (a[unit] + b[unit] + c[unit] + d[unit]) + (
                    e[unit] + f[unit] + g[unit] + h[unit]
                )


@kernel
def spread_rows(gradients: Array, inputs: Array, matrix: Array) -> None:
    """The gradient of `add_rows`: add each row's to the matrix, at every input that was on."""
    for row in range(len(inputs)):
        gradient = gradients[row]
        for at in range(inputs.shape[1]):
            target = matrix[inputs[row, at]]
            for unit in range(len(gradient)):
                target[unit] += gradient[unit]
