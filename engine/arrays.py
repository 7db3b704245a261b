"""Many boards at once in numpy alone, for work too short to repay the compiling of a kernel."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .board import line_slider
from .rules import Variant

Array = NDArray[Any]
_CODE_BITS = 5


def distinct_rows(rows: Array) -> tuple[Array, Array]:
    """The rows that differ, and each row's number among those."""
    rows = np.ascontiguousarray(rows)
    whole = rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    _, first, numbers = np.unique(whole, return_index=True, return_inverse=True)
    return rows[first], numbers


def slides(variant: Variant, boards: Array) -> Array:
    """Each board's codes after each direction's move. An illegal move leaves them as they were."""
    after, slide = np.empty((len(boards), 4, boards.shape[1]), np.uint8), line_slider(variant)
    for direction, cells in enumerate(map(np.array, variant.size.lines)):
        shifts = _CODE_BITS * np.arange(cells.shape[1])
        keys, numbers = np.unique((boards[:, cells] @ (1 << shifts)).ravel(), return_inverse=True)
        lines = keys[:, None] >> shifts & (1 << _CODE_BITS) - 1
        slid = np.array([slide(tuple(line))[0] for line in lines.tolist()], np.uint8)
        after[:, direction, cells] = slid[numbers].reshape(-1, *cells.shape)
    return after
