"""The tree of a Monte Carlo search: going down to new boards, and carrying their values up.

A node is a board that the player faces. Each of its legal moves is a chance node, whose children
are the spawns met so far. The two halves are apart so that a guide can value many leaves at once.
"""

import math

import numpy as np

from tui2048.engine.kernels.boards import (
    count_bits,
    empty_cells,
    load_board,
    lowest_bit,
    place_tile,
    same_board,
    slide_all,
    store_board,
    width,
)
from tui2048.engine.kernels.compiler import Array, Struct, Vector, kernel, step
from tui2048.engine.rules.variant import Variant

#: Steps of the golden ratio cover a range more evenly than random draws do.
_GOLDEN = (math.sqrt(5) - 1) / 2


def node_type(variant: Variant) -> np.dtype[np.void]:
    return np.dtype(
        [
            ("board", np.uint8, (1, width(variant))),
            ("after", np.uint8, (4, width(variant))),
            ("gains", np.float32, (4,)),
            ("guesses", np.float32, (4,)),  # the guide's value of each move
            ("worths", np.float32, (4,)),
            ("visits", np.int32, (4,)),  # counted on the way down, so that one batch spreads out
            ("returns", np.int32, (4,)),  # counted on the way up
            # the node of each move's first spawn; 0 for none, since the root is nobody's child
            ("children", np.int32, (4,)),
            ("sibling", np.int32),
            ("parent", np.int32),
            ("move", np.int32),
            ("chance", np.float32),
            ("depth", np.int32),
            ("legal", np.int32),
            ("valued", np.int32),
        ],
        align=True,
    )


@kernel
def descend(
    variant: Variant,
    trees: Array,
    sizes: Array,
    seeds: Array,
    deepest: int,
    c: float,
    leaves: Array,
    boards: Array,
) -> None:
    """Go down each tree to its next leaves, and store their boards.

    The first leaf of an empty tree is its root.
    """
    for tree in range(len(trees)):
        nodes = trees[tree]
        for turn in range(leaves.shape[1]):
            row, at = tree * leaves.shape[1] + turn, 0
            if sizes[tree] == 0:
                _expand(variant, nodes[0], load_board(boards, row, variant), 1)
                sizes[tree] = 1
            while nodes[at].valued and nodes[at].legal and nodes[at].depth < deepest:
                move = select(nodes[at], c)
                nodes[at].visits[move] += 1
                at = _follow_spawn(variant, nodes, sizes, tree, at, move, seeds[tree])
            leaves[tree, turn] = at
            store_board(boards, row, load_board(nodes[at].board, 0, variant))


@step
def select(node: Struct, c: float) -> int:
    """The move with the highest UCT score.

    Worths run into thousands and differ by a few, so they are scaled to put the node's worst move
    at 0 and its best at 1: the range for which c = √2 was derived. The guide's first look at a
    move counts as a visit.
    """
    low, high, total = np.inf, -np.inf, 0
    for move in range(4):
        if node.legal >> move & 1:
            low, high = min(low, node.worths[move]), max(high, node.worths[move])
            total += node.visits[move] + 1
    best, highest = lowest_bit(node.legal), -np.inf
    for move in range(4):
        if node.legal >> move & 1:
            scaled = (node.worths[move] - low) / max(high - low, 1e-12)
            score = scaled + c * math.sqrt(math.log(total) / (node.visits[move] + 1))
            if score > highest:
                best, highest = move, score
    return int(best)


@step
def _follow_spawn(
    variant: Variant, nodes: Array, sizes: Array, tree: int, at: int, move: int, seed: int
) -> int:
    """Draw a spawn by its true odds, and give its node, which is added if it is new."""
    node = nodes[at]
    after = load_board(node.after, move, variant)
    empty = empty_cells(after, variant)
    count = count_bits(empty)
    point = (((seed & 0xFFFF) + 4 * at + move) * 0.7548776662 + node.visits[move] * _GOLDEN) % 1
    large = point < variant.large_spawn
    share = variant.large_spawn if large else 1 - variant.large_spawn
    within = (point if large else point - variant.large_spawn) / share
    for _ in range(min(int(within * count), count - 1)):
        empty &= empty - 1
    board = place_tile(after, lowest_bit(empty), 1 + large)

    child = node.children[move]
    while child and not same_board(load_board(nodes[child].board, 0, variant), board):
        child = nodes[child].sibling
    if not child:
        child = sizes[tree]
        sizes[tree] += 1
        new = nodes[child]
        _expand(variant, new, board, node.depth + 1)
        new.parent, new.move, new.chance = at, move, share / count
        new.sibling, node.children[move] = node.children[move], child
    return int(child)


@step
def _expand(variant: Variant, node: Struct, board: Vector, depth: int) -> None:
    store_board(node.board, 0, board)
    node.legal = slide_all(variant, board, node.after, node.gains, 0)
    node.depth, node.valued = depth, False
    for move in range(4):
        node.visits[move] = node.returns[move] = node.children[move] = 0


@kernel
def back_up(
    trees: Array, leaves: Array, gains: Array, worths: Array, discount: float, averaging: bool
) -> None:
    """Give each new leaf the guide's worths, and update the moves on the way to its root."""
    for tree in range(len(trees)):
        nodes = trees[tree]
        for turn in range(leaves.shape[1]):
            row, at = tree * leaves.shape[1] + turn, leaves[tree, turn]
            leaf, result = nodes[at], 0.0
            for move in range(4):
                # A lost game is worth 0, so a game that goes on must not be worth less.
                result = max(result, worths[row, move])
                if not leaf.valued:
                    leaf.gains[move] = gains[row, move]
                    leaf.guesses[move] = leaf.worths[move] = worths[row, move]
            leaf.valued = True
            while at:
                move, at = nodes[at].move, nodes[at].parent
                node = nodes[at]
                if averaging:
                    result = node.gains[move] + discount * result
                    node.returns[move] += 1
                    node.worths[move] += (result - node.worths[move]) / (node.returns[move] + 1)
                else:
                    node.worths[move] = _expected_best(nodes, node, move, discount)


@step
def _expected_best(nodes: Array, node: Struct, move: int, discount: float) -> float:
    """The mean of the best reply over a move's spawns.

    For spawns not yet visited, the guide's value is used.
    """
    worth, child = np.float64(node.guesses[move]), node.children[move]
    while child:
        spawned, best = nodes[child], 0.0
        if spawned.valued:
            for reply in range(4):
                best = max(best, spawned.worths[reply])
            worth += spawned.chance * (node.gains[move] + discount * best - node.guesses[move])
        child = spawned.sibling
    return float(worth)


@kernel
def select_at_roots(trees: Array, c: float, moves: Array) -> None:
    for tree in range(len(trees)):
        moves[tree] = select(trees[tree, 0], c) if trees[tree, 0].legal else 0
