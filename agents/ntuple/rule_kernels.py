"""The TD rule. Every order of learning takes its gain, its target and its error from here.

    target = gain + γ V(next board)
    V(board) += rate × td_error(target, V(board))

A board is an after-state or a before-state, and a lost game is worth 0. `--rule` puts a person's
own `td_error` and `gain` in the place of these.
"""

from typing import Any

import numpy as np

from tui2048.engine.kernels.boards import count_bits, empty_cells, top_code
from tui2048.engine.kernels.compiler import Struct, Vector, chooses_body_of, step

from .network import Network

#: The fields in which each order of learning adds up the sizes of its TD errors.
ERROR_TALLY = (("error_sum", np.float64), ("error_count", np.int64))


def gain(network: Network, points: np.float32, after: Vector) -> np.float32:
    """The r of a move, from its points and the board after its slide."""
    return np.float32(1 if network.counts_moves else points)


@step
def td_target(network: Network, gain: np.float32, next_value: np.float32) -> np.float32:
    """r + γ V(next board)."""
    return gain + np.float32(network.discount) * next_value


def td_error(network: Network, target: np.float32, value: np.float32) -> np.float32:
    """How far a value should move, before that is multiplied by the rate."""
    return np.float32(target - value)


@step
def note_error(tally: Struct, error: np.float32) -> None:
    tally.error_sum += abs(error)
    tally.error_count += 1


# A person's own functions are chosen at compile time, and so cost nothing but their own work.


@chooses_body_of(gain)
def _gain_for(network: Any, points: Any, after: Any) -> Any:
    if not network.value.has_own_gain:
        return gain
    own_gain = network.value.rule.compiled("gain")

    def with_own_gain(network: Any, points: Any, after: Any) -> np.float32:
        empty = count_bits(empty_cells(after, network.variant))
        return np.float32(own_gain(np.float32(points), empty, top_code(after)))

    return with_own_gain


@chooses_body_of(td_error)
def _td_error_for(network: Any, target: Any, value: Any) -> Any:
    rule = network.value.rule
    if rule is None or not rule.defines("td_error"):
        return td_error
    own_error = rule.compiled("td_error")
    return lambda network, target, value: np.float32(own_error(np.float32(target), value))
