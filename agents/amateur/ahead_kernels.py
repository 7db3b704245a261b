"""The short search that steadies an amateur's chances.

It is breadth first: all the boards one move ahead, then two, while they are few enough. A move's
chance is then the mean over its spawns, and over the amateur's replies by their odds. The same
boards give the teacher's expectimax for free: the mean over the spawns of the safest reply.
"""

import numpy as np

from tui2048.engine.kernels.compiler import Array, Struct, kernel, step
from tui2048.engine.rules.variant import LARGE_SPAWN_CHANCE

from ..ntuple.network import Network
from .chance_kernels import value_moves
from .habit_kernels import INSIGHT, SIGHT, see
from .levels import SAFE

#: The search looks one more move ahead while that takes no more boards than this.
_MOST_BOARDS = 400
_MOST_MOVES_AHEAD = 3

#: A board in the search.
_NODE = np.dtype(
    [
        ("chances", np.float64, (4,)),  # after each move
        ("dangers", np.float64, (4,)),  # of each move, to the teacher
        # Each move's spawns lie side by side, a small and a large one for each empty cell.
        ("first_spawn", np.int64, (4,)),
        ("spawns", np.int64, (4,)),
    ]
)


def new_tree() -> tuple[Array, Array]:
    """The scratch space of `search`: a `SIGHT` and a `_NODE` for each board that it may reach."""
    most = 1 + _MOST_MOVES_AHEAD * _MOST_BOARDS
    return np.zeros(most, SIGHT), np.zeros(most, _NODE)


@kernel
def search(
    teacher: Network,
    teachers_weights: Array,
    scale: float,
    looks: Array,
    habits: Array,
    network: Network,
    weights: Array,
    places: Array,
    level_code: int,
    sights: Array,
    nodes: Array,
) -> int:
    """Search from the board in the first `SIGHT`, and put the results in the first node.

    Gives the depth that was searched.
    """
    start, end = 0, 1
    for ahead in range(_MOST_MOVES_AHEAD + 1):
        following = 0
        for at in range(start, end):
            see(teacher, teachers_weights, scale, looks[0], habits, sights[at])
            value_moves(network, weights, places, level_code, sights[at], nodes[at].chances)
            note_dangers(sights[at], nodes[at])
            following += count_spawns(sights[at], nodes[at], end + following)
        if ahead == _MOST_MOVES_AHEAD or not 0 < following <= _MOST_BOARDS:
            break
        for at in range(start, end):
            place_spawns(sights, sights[at], nodes[at])
        start, end = end, end + following
    for at in range(start - 1, -1, -1):
        back_up(sights, nodes, nodes[at])
    return ahead + 1


@step
def note_dangers(sight: Struct, node: Struct) -> None:
    """Give a node the teacher's danger of each move. An illegal move is as bad as a lost game."""
    for move in range(4):
        is_legal = sight.legal >> move & 1
        node.dangers[move] = np.exp(-sight.features[move, INSIGHT]) if is_legal else SAFE


@step
def count_spawns(sight: Struct, node: Struct, first: int) -> int:
    """Reserve nodes, from number `first` on, for the spawns after each move that neither wins nor
    loses at once.
    """
    count = 0
    for move in range(4):
        node.first_spawn[move], node.spawns[move] = first + count, 0
        if 0 < node.chances[move] < 1:
            for cell in range(16):
                node.spawns[move] += 2 if sight.after[move, cell] == 0 else 0
        count += node.spawns[move]
    return count


@step
def place_spawns(sights: Array, sight: Struct, node: Struct) -> None:
    """Write the board after each spawn into the node that `count_spawns` reserved for it."""
    for move in range(4):
        at = node.first_spawn[move]
        for cell in range(16):
            if node.spawns[move] and sight.after[move, cell] == 0:
                for code in range(1, 3):
                    for place in range(16):
                        sights[at].board[place] = (
                            code if place == cell else sight.after[move, place]
                        )
                    at += 1


@step
def back_up(sights: Array, nodes: Array, node: Struct) -> None:
    """Replace a node's chances and dangers by the means of those that follow."""
    for move in range(4):
        chance = danger = 0.0
        for spawn in range(node.spawns[move]):
            at = node.first_spawn[move] + spawn
            odds = LARGE_SPAWN_CHANCE if spawn % 2 else 1 - LARGE_SPAWN_CHANCE
            least_danger = SAFE
            for reply in range(4):
                chance += odds * sights[at].odds[reply] * nodes[at].chances[reply]
                least_danger = min(least_danger, nodes[at].dangers[reply])
            danger += odds * least_danger
        if node.spawns[move]:
            cells = node.spawns[move] // 2
            node.chances[move], node.dangers[move] = chance / cells, danger / cells
