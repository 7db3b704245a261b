"""The shape of a DQN: its inputs, its layers, and where their weights lie in one flat array."""

from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

from tui2048.engine.rules.size import USUAL_SIZE, Size

#: The axis of (board, row, column, channel) along which each convolution joins two neighbours.
CONVOLUTION_AXES = (1, 2, 1, 2)
#: Two neighbours differ by -3 or less, …, 3 or more codes; or the first, second or both are empty.
PAIR_CLASSES = 10
#: A tile lies 0, 1, …, 7 or more codes below the largest.
DEPTH_CLASSES = 8


def pairs_of(size: Size) -> tuple[tuple[int, int], ...]:
    """Neighbouring cells, across and then down."""
    across = [(cell, cell + 1) for cell in range(size.cells) if (cell + 1) % size.columns]
    return (*across, *((cell, cell + size.columns) for cell in range(size.cells - size.columns)))


@dataclass(frozen=True)
class Shape:
    #: The codes that a cell can show.
    cap: int
    #: The channels of each of the four convolutions; 0 for no convolutions.
    channels: int
    #: The widths of the dense layers. The last is the output.
    widths: tuple[int, ...]
    #: Whether each board is first turned and mirrored into one standard position.
    symmetry: bool = False
    #: Whether the inputs also say how each tile compares with its neighbours and the largest.
    relations: bool = False
    board: Size = USUAL_SIZE

    @property
    def axes(self) -> list[int]:
        """The axis of each convolution. A side of 2 cells has room for only one."""
        return [
            axis for at, axis in enumerate(CONVOLUTION_AXES) if self.board[axis - 1] > 1 + at // 2
        ]

    @property
    def active(self) -> int:
        """How many of the one-hot inputs are on."""
        return self.board.cells + self.relations * (len(pairs_of(self.board)) + self.board.cells)

    @property
    def inputs(self) -> int:
        cells, pairs = self.board.cells, len(pairs_of(self.board))
        return cells * self.cap + self.relations * (pairs * PAIR_CLASSES + cells * DEPTH_CLASSES)

    @cached_property
    def layers(self) -> list[tuple[int, int]]:
        """The inputs and outputs of each layer. A convolution takes two cells' channels."""
        if not self.channels:
            return list(pairwise((self.inputs, *self.widths)))
        planes = [self.cap] + [self.channels] * (len(self.axes) - 1)
        left = (self.board.rows - self.axes.count(1)) * (self.board.columns - self.axes.count(2))
        convolutions = [(2 * inputs, self.channels) for inputs in planes]
        return convolutions + list(pairwise((left * self.channels, *self.widths)))

    @property
    def sizes(self) -> list[int]:
        """The length of each layer's matrix and then of its bias, in the order that they are
        stored.
        """
        return [size for inputs, outputs in self.layers for size in (inputs * outputs, outputs)]

    @property
    def size(self) -> int:
        return sum(self.sizes)

    def split(self, weights: Any) -> list[tuple[Any, Any]]:
        """Views of each layer's matrix and bias in a flat array or tensor."""
        parts = [weights[start:end] for start, end in pairwise((0, *accumulate(self.sizes)))]
        pairs = zip(self.layers, parts[::2], parts[1::2], strict=True)
        return [(matrix.reshape(layer), bias) for layer, matrix, bias in pairs]

    def __str__(self) -> str:
        front = [f"conv{self.channels}"] if self.channels else [str(self.inputs)]
        return "-".join([*front, *map(str, self.widths)])


def neighbours(planes: Any, axis: int) -> tuple[Any, Any]:
    """The planes without their last row or column, and without their first."""
    return (planes[:, :-1], planes[:, 1:]) if axis == 1 else (planes[:, :, :-1], planes[:, :, 1:])
