"""A DQN's one-hot inputs, kept as the numbers of those that are on, and a layer over them."""

from functools import cache

import numpy as np

from tui2048.engine.kernels.compiler import Array, kernel, step
from tui2048.engine.rules.size import Size

from .shape import DEPTH_CLASSES, PAIR_CLASSES, Shape, pairs_of


@cache
def _geometry(size: Size) -> tuple[Array, Array, Array]:
    """The pairs of neighbours, the symmetries, and a weight for each cell that picks the standard
    position.

    In that position the large tiles lie in the top left corner, and then along the top row.
    """
    places = (divmod(cell, size.columns) for cell in range(size.cells))
    pull = [0.31**row * 0.53**column for row, column in places]
    return np.array(pairs_of(size)), np.array(size.symmetries), np.array(pull)


def encode(shape: Shape, boards: Array) -> Array:
    """A row of input numbers for each board."""
    inputs = np.empty((len(boards), shape.active), np.int32)
    settings = shape.cap, shape.symmetry, shape.relations
    _encode(np.ascontiguousarray(boards), *settings, *_geometry(shape.board), inputs)
    return inputs


@kernel
def _encode(
    boards: Array,
    cap: int,
    symmetry: bool,
    relations: bool,
    pairs: Array,
    images: Array,
    pulls: Array,
    inputs: Array,
) -> None:
    count = len(pulls)
    for row in range(len(boards)):
        cells = images[_standard_turn(boards, row, images, pulls) if symmetry else 0]
        top = 0
        for cell in range(count):
            code = _code(boards, row, cells[cell])
            inputs[row, cell] = cell * cap + min(code, cap - 1)
            top = max(top, code)
        if not relations:
            continue
        first = count * cap
        for pair in range(len(pairs)):
            a = _code(boards, row, cells[pairs[pair, 0]])
            b = _code(boards, row, cells[pairs[pair, 1]])
            inputs[row, count + pair] = first + pair * PAIR_CLASSES + _compare(a, b)
        first += len(pairs) * PAIR_CLASSES
        for cell in range(count):
            depth = min(top - _code(boards, row, cells[cell]), DEPTH_CLASSES - 1)
            inputs[row, count + len(pairs) + cell] = first + cell * DEPTH_CLASSES + depth


@step
def _code(boards: Array, row: int, cell: int) -> int:
    """A cell's code as a signed number, so that codes can be subtracted."""
    return int(np.int64(boards[row, cell]))


@step
def _standard_turn(boards: Array, row: int, images: Array, pulls: Array) -> int:
    best, highest = 0, -1.0
    for turn in range(len(images)):
        pull = 0.0
        for cell in range(len(pulls)):
            pull += pulls[cell] * (1 << _code(boards, row, images[turn, cell]))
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
        # Eight at a time, to spare loads and stores of the sums.
        odd = inputs.shape[1] % 8
        for at in range(odd):
            for unit in range(len(bias)):
                sums[row, unit] += matrix[inputs[row, at], unit]
        for at in range(odd, inputs.shape[1], 8):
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
