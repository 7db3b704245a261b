"""Many boards at once, as arrays of tile codes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tui2048.engine.board import Board
from tui2048.engine.rules.variant import RuleChoice, SizeLike, Variant
from tui2048.engine.support.errors import InputError

if TYPE_CHECKING:
    from tui2048.engine.kernels.compiler import Array


def afterstates(
    codes: Array | Sequence[Board],
    *,
    variant: str | Variant | None = None,
    size: SizeLike | None = None,
    large_spawn: float | None = None,
    goal: int | None = None,
) -> tuple[Array, Array, Array]:
    """For each board and each `Direction`: the board after the slide, its reward, and if it moved.

    Codes of shape (n, rows, columns) give arrays of (n, 4, rows, columns), (n, 4) and (n, 4). An
    illegal move leaves its board as it is, and scores 0. The size is that of the array.
    """
    import numpy as np

    from tui2048.engine.kernels.batch import checked_array, slide_many

    asked = RuleChoice(variant, size, large_spawn, goal)
    if isinstance(codes, Sequence) and codes and isinstance(codes[0], Board):
        rules = asked.over(codes[0].variant)
    else:
        try:
            codes = np.asarray(codes)
        except ValueError:
            raise InputError("The boards must all have the same rows and columns.") from None
        if codes.ndim != 3:
            raise InputError(f"Tile codes come as (n, rows, columns), not as {codes.shape}.")
        rules = RuleChoice(variant, asked.fixed_size or codes.shape[1:], large_spawn, goal).over()
    after, rewards, legal = slide_many(rules, checked_array(codes, rules))
    return after[:, :, : rules.size.cells].reshape(-1, 4, *rules.size), rewards.astype(int), legal
