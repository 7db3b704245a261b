"""The TD rule:

    V(board) += rate × (r + γ V(next board) - V(board))

A board is an after-state or a before-state, and a lost game is worth 0. Backward learning calls
`td_update` as it stands. Forward learning and replay find an error at one time and apply it at
another, so they call its parts.
"""

import numpy as np

from tui2048.engine.kernels.compiler import Array, Struct, step

from .network import Network
from .weight_kernels import nudge, value_of

#: The fields in which each order of learning adds up the sizes of its TD errors.
ERROR_TALLY = (("error_sum", np.float64), ("error_count", np.int64))


@step
def note_error(tally: Struct, error: np.float32) -> None:
    tally.error_sum += abs(error)
    tally.error_count += 1


@step
def td_target(network: Network, gain: np.float32, next_value: np.float32) -> np.float32:
    """r + γ V(next board)."""
    return gain + np.float32(network.discount) * next_value


@step
def td_update(
    network: Network,
    weights: Array,
    sums: Array,
    tuning: Struct,
    places: Array,
    row: int,
    target: np.float32,
    later_row: int,
) -> np.float32:
    """Move a row's value towards a target, and give the error. The later row learns next."""
    error = target - value_of(network, weights, places, row)
    change = tuning.rate * error
    nudge(network, weights, sums, tuning.coherent, places, row, change, places, later_row)
    return np.float32(error)
