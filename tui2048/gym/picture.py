"""A board as an RGB image, drawn with numpy alone."""

from colorsys import hls_to_rgb
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui2048.engine.board import Board

_SIDE, _GAP, _FRAME, _INK = 64, 2, (187, 173, 160), (34, 34, 34)
#: Three columns by five rows: an octal digit for each row.
_DIGITS = "75557 26227 71747 71717 55711 74717 74757 71111 75757 75717".split()  # noqa: SIM905


def picture(board: Board) -> NDArray[Any]:
    cells = np.array([_tile(*cell) for cell in zip(board.codes, board.tiles, strict=True)])
    rows, columns = board.variant.size
    grid = cells.reshape(rows, columns, _SIDE, _SIDE, 3).swapaxes(1, 2)
    return grid.reshape(rows * _SIDE, columns * _SIDE, 3)


@cache
def _tile(code: int, tile: int) -> NDArray[Any]:
    image = np.full((_SIDE, _SIDE, 3), _FRAME, np.uint8)
    colour = hls_to_rgb(
        (50 - 22 * code) / 360 % 1, max(0.62, 0.9 - 0.04 * code), 0.75 if code else 0
    )
    image[_GAP:-_GAP, _GAP:-_GAP] = np.multiply(colour, 255)
    if tile:
        dots = np.hstack([_dots(digit) for digit in str(tile)])[:, :-1]
        scale = min(4, (_SIDE - 2 * _GAP) // dots.shape[1])
        ink = dots.repeat(scale, 0).repeat(scale, 1)
        top, left = ((_SIDE - length) // 2 for length in ink.shape)
        image[top : top + len(ink), left : left + ink.shape[1]][ink] = _INK
    return image


def _dots(digit: str) -> NDArray[Any]:
    """The dots of a digit, with a blank column after them."""
    rows = np.array([2 * int(row) for row in _DIGITS[int(digit)]])
    dots: NDArray[Any] = rows[:, None] & (8, 4, 2, 1) > 0
    return dots
