"""An n-tuple network as a guide, with compiled greedy rollouts."""

import numpy as np

from tui2048.engine.kernels.boards import draw, load_board, lowest_bit, slide_all, spawn, width
from tui2048.engine.kernels.compiler import Array, Struct, Vector, cache_aligned, kernel, step
from tui2048.engine.rules.variant import Variant

from ..guides.guide import Guide, Worths
from ..models.file import ModelFile
from .network import Network
from .rule_kernels import gain
from .spawn_kernels import mean_over_spawns, prefetch_spawns
from .weight_kernels import above_zero, locate, prefetch, squashed, sum_weights
from .weights import Evaluator, load_for_play


def look_type(network: Network) -> np.dtype[np.void]:
    """What `look_at` finds for each move on a board."""
    return cache_aligned(
        ("places", np.uint32, (4, network.lookups)),
        ("after", np.uint8, (4, width(network.variant))),
        ("gains", np.float32, (4,)),
        ("worths", np.float32, (4,)),
    )


class NTupleGuide(Guide):
    """Values moves by an n-tuple network."""

    def __init__(self, evaluator: Evaluator) -> None:
        network = evaluator.network
        self.variant, self.discount, self.unit = network.variant, network.discount, network.unit
        self._evaluator = evaluator
        self._look = look_type(network)

    def worths(self, boards: Array, rollout: int = 0, seeds: Array | None = None) -> Worths:
        evaluator, found = self._evaluator, Worths(*np.empty((2, len(boards), 4), np.float32))
        boards, looks = np.ascontiguousarray(boards), np.empty(2, self._look)
        seeds = np.zeros(len(boards), np.int64) if seeds is None else seeds
        scale = float(evaluator.scale)
        _value_moves(
            evaluator.network,
            evaluator.weights,
            scale,
            boards,
            rollout,
            seeds,
            looks,
            found.gains,
            found.worths,
        )
        return found


def read_guide(model: ModelFile, variant: Variant) -> NTupleGuide:
    return NTupleGuide(load_for_play(model, variant, pairs=True))


@kernel
def _value_moves(
    network: Network,
    weights: Array,
    scale: float,
    boards: Array,
    rollout: int,
    seeds: Array,
    looks: Array,
    gains: Array,
    worths: Array,
) -> None:
    first, later = looks[0], looks[1]
    for row in range(len(boards)):
        legal = look_at(network, weights, scale, load_board(boards, row, network.variant), first)
        for move in range(4):
            gains[row, move], worths[row, move] = first.gains[move], first.worths[move]
            if rollout and legal >> move & 1:
                after, seed = load_board(first.after, move, network.variant), 4 * seeds[row] + move
                value = _roll_out(network, weights, scale, after, rollout, seed, later)
                worths[row, move] = first.gains[move] + network.discount * value


@step
def look_at(network: Network, weights: Array, scale: float, board: Vector, look: Struct) -> int:
    """Fill in r, and r + V(after), for each move. Gives a bit for each legal one."""
    legal = slide_all(network.variant, board, look.after, look.gains, 0)
    for move in range(4):
        look.worths[move] = -np.inf
        if legal >> move & 1:
            after = load_board(look.after, move, network.variant)
            locate(network, after, look.places, move)
            prefetch(network, weights, look.places, move)
            prefetch_spawns(network, weights, look.places, move, after)
    left = legal
    while left:
        move = lowest_bit(left)
        left &= left - 1
        value = sum_weights(network, weights, look.places, move)
        after = load_board(look.after, move, network.variant)
        value = mean_over_spawns(network, weights, look.places, move, after, value)
        look.gains[move] = gain(network, look.gains[move], after)
        value = squashed(network, np.float32(scale * value))
        # Under a person's own gain, values may rightly be small or negative, so they are left as
        # they are.
        if not network.has_own_gain:
            value = above_zero(value)
        look.worths[move] = look.gains[move] + network.discount * value
    return int(legal)


@step
def _roll_out(
    network: Network,
    weights: Array,
    scale: float,
    after: Vector,
    length: int,
    seed: int,
    look: Struct,
) -> float:
    """The discounted gains of some greedy moves from an after-state, plus the network's value of
    the last move.
    """
    total, weight = 0.0, 1.0
    for number in range(length):
        board = spawn(after, draw(seed, number), network.variant)
        if not look_at(network, weights, scale, board, look):
            break
        best = 0
        for move in range(1, 4):
            best = move if look.worths[move] > look.worths[best] else best
        total += weight * (look.worths[best] if number == length - 1 else look.gains[best])
        weight *= network.discount
        after = load_board(look.after, best, network.variant)
    return total
