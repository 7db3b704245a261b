"""A focused search: it follows only the moves that matter, and fears a loss more than a muddle.

It needs a network whose value is discounted survival. A *focus* is any record with these `FIELDS`.
"""

import math

import numpy as np

from tui2048.engine.kernels.compiler import Struct, step

#: The least danger that a board counts as having, in moves. Smaller values are only the network's
#: noise.
LEAST_DANGER = 10.0

FIELDS = (
    ("safe", np.int64),  # the value of a board that is in no danger
    ("breadth", np.float64),  # infinite in a search that follows every move
    ("skims", np.int64),  # whether it stops short after a rare spawn, near the end of a line
    ("caution", np.float64),  # see `cautious`
)


@step
def danger(focus: Struct, worth: float) -> float:
    """How far a worth falls short of a safe board's."""
    return float(max(0.0, focus.safe - worth) + LEAST_DANGER)


@step
def narrow(focus: Struct, frame: Struct, can_skim: bool) -> None:
    """Choose which of a frame's children to search deeper: those near the best move of their spawn.

    The network errs in proportion to the danger, so that sets how near. The rest keep their values.
    """
    kept, skims = 0, bool(focus.skims) and can_skim and frame.depth == 2
    for child in range(frame.count):
        row = frame.children[child]
        first, is_large_spawn = row >> 2 << 2, bool(row >> 2 & 1)
        best = max(
            frame.values[first],
            frame.values[first + 1],
            frame.values[first + 2],
            frame.values[first + 3],
        )
        is_near = best - frame.values[row] <= focus.breadth * danger(focus, best)
        frame.children[kept] = row
        kept += is_near & ~(skims & is_large_spawn)
    frame.count, frame.visited = kept, 0


@step
def make_cautious(focus: Struct, frame: Struct) -> None:
    """Put the network's values in a frame on the scale of `cautious`."""
    if focus.caution:
        safe, caution = np.float32(focus.safe), np.float32(focus.caution)
        for row in range(4 * frame.spawns):
            frame.values[row] = cautious(frame.values[row], safe, caution)


@step
def cautious(value: np.float32, safe: np.float32, caution: np.float32) -> np.float32:
    """What a network's value is worth to a player who searches.

    The network learned the fate of a player who doesn't, and so loses from many a muddle that a
    search would clear up. Near the safe value, a difference therefore counts for only
    1 - caution of its size. From there a parabola leads down to a lost game, which stays at 0.
    """
    one, low = np.float32(1), min(value, safe)
    return np.float32(low * (one + caution * (one - low / safe)) + (one - caution) * (value - low))


@step
def uncautious(focus: Struct, value: float) -> float:
    """The inverse of `cautious`, which gives a search's result on the network's own scale."""
    low, slope = min(float(value), float(focus.safe)), 1 + focus.caution
    root = math.sqrt(slope * slope - 4 * focus.caution * low / focus.safe)
    return float(2 * low / (slope + root) + (value - low) / (1 - focus.caution))
