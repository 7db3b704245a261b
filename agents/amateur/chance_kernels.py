"""An amateur's chance of their target after a move, and how it is learned.

The log-odds of that chance are the sum of an n-tuple network's weights, and of a few weights
for the *context*: the move's danger with how near the target is, and the `STYLED` patterns.

Learning is policy evaluation by Retrace(λ) (Munos and others, 2016), backward through each game.
Many games are played with other habits than the amateur's, and all have some random moves, so that
the boards and moves that the amateur seldom meets are valued truly as well.
"""

import numpy as np

from tui2048.engine.kernels.boards import (
    count_bits,
    draw,
    load_board,
    store_board,
    top_code,
)
from tui2048.engine.kernels.compiler import Array, Struct, Vector, cache_aligned, kernel, step

from ..ntuple.network import Network
from ..ntuple.weight_kernels import add_coherently, locate, prefetch, sum_weights
from .habit_kernels import INSIGHT, SNAKES, advance, drawn, find_style, see, weigh
from .levels import SAFE
from .recipe import DANGERS, PROGRESSES, STYLED, TARGETS

#: A game is cut into turns of this many moves. A random third of them are played with the amateur's
#: own habits.
_TURN = 64
#: Longer than any game that ends before the largest target.
_LONGEST = 1 << 15
#: Progress is the sum of the tiles over the target. From this much on, it all falls in the last
#: band.
_MOST_PROGRESS = 1.25
#: A chance changes by at most a quarter as much as its log-odds, so updates are this many times
#: larger.
_STEEPNESS = 4
#: The step of a context's weight is this share of the rate, divided by the square root of its
#: number of updates.
_CONTEXT_RATE = 0.3
CONTEXTS = 1 + len(STYLED)
_STYLED = np.array(STYLED)
_MOST_LOG_DANGER = float(np.log(SAFE))

#: The moves of one game.
PATH = cache_aligned(
    ("after", np.uint8, (_LONGEST, 16)),
    ("contexts", np.uint32, (_LONGEST, CONTEXTS)),
    ("chances", np.float32, (_LONGEST,)),  # the predicted chance after the move that was made
    # the mean chance of all the moves, weighted by the amateur's odds
    ("means", np.float32, (_LONGEST,)),
    # Retrace's trace: how much of the later error is passed back through this move
    ("traces", np.float32, (_LONGEST,)),
    ("odds", np.float64, (4,)),  # the odds by which the move is drawn
    ("each", np.float32, (4,)),  # scratch space for the chance of each move
)


def new_places(network: Network) -> Array:
    """The scratch space of `value_moves`."""
    return np.empty((5, max(network.lookups, CONTEXTS)), np.uint32)


@kernel
def train(
    teacher: Network,
    teachers_weights: Array,
    scale: float,
    looks: Array,
    habits: Array,
    network: Network,
    weights: Array,
    sums: Array,
    places: Array,
    level_code: int,
    rate: float,
    lam: float,
    random_moves: float,
    paths: Array,
    sights: Array,
    games: Array,
    players: Array,
) -> None:
    """Play each game from its sight's board, with its row of `players`, and learn from it."""
    path = paths[0]
    for number in range(len(games)):
        game, sight = games[number], sights[number]
        while target_of(load_board(sight.board, 0), level_code) < TARGETS and see(
            teacher, teachers_weights, scale, looks[0], habits, sight
        ):
            value_moves(network, weights, places, level_code, sight, path.each)
            is_own_turn = draw(game.seed, ~(game.moves // _TURN)) % 3 == 0
            player = habits if is_own_turn else players[number]
            move = explore(sight, player, random_moves, path.odds, draw(~game.seed, game.moves))
            note_move(network, level_code, sight, move, path, game.moves)
            advance(network, game, sight, move)
        learn(network, weights, sums, places, level_code, rate, lam, path, game.moves)


@step
def target_of(board: Vector, level_code: int) -> int:
    """Which target a board's player is after: 0 for their level's tile, 1 for the next."""
    return int(max(0, top_code(board) - level_code + 1))


@step
def find_context(
    network: Network, level_code: int, sight: Struct, move: int, context: Array
) -> None:
    """The places of a move's `CONTEXTS` weights, which lie after those of the network."""
    after, total = sight.after[move], 0
    for code in after:
        total += (1 << code) & ~1
    target = 1 << level_code + target_of(load_board(sight.after, move), level_code)
    progress = min(int(PROGRESSES * total / target / _MOST_PROGRESS), PROGRESSES - 1)
    danger = min(int(DANGERS * -sight.features[move, INSIGHT] / _MOST_LOG_DANGER), DANGERS - 1)
    context[len(_STYLED)] = network.size + danger * PROGRESSES + progress
    snake = SNAKES[find_style(after, sight.fits)]
    for number in range(len(_STYLED)):
        place = number
        for along in _STYLED[number]:
            place = place * network.cap + min(after[snake[along]], network.cap - 1)
        context[number] = network.size + DANGERS * PROGRESSES + place


@step
def chance_at(network: Network, weights: Array, places: Array, row: int, context: Array) -> float:
    """The chance of the after-state in a row of places, by one target's weights."""
    log_odds = sum_weights(network, weights, places, row)
    for number in range(CONTEXTS):
        log_odds += weights[context[number]]
    return float(1 / (1 + np.exp(-log_odds)))


@step
def value_moves(
    network: Network, weights: Array, places: Array, level_code: int, sight: Struct, chances: Array
) -> None:
    """The chance after each move: 1 if it makes the target, and 0 if it is illegal.

    `places` is scratch, with a row for each move and one for a context.
    """
    target = target_of(load_board(sight.board, 0), level_code)
    of_target = weights[target]
    for move in range(4):
        if sight.legal >> move & 1:
            locate(network, load_board(sight.after, move), places, move)
            prefetch(network, of_target, places, move)
    for move in range(4):
        if not sight.legal >> move & 1:
            chances[move] = 0
        elif target_of(load_board(sight.after, move), level_code) > target:
            chances[move] = 1
        else:
            find_context(network, level_code, sight, move, places[4])
            chances[move] = chance_at(network, of_target, places, move, places[4])


@step
def explore(sight: Struct, habits: Array, random_moves: float, odds: Array, bits: int) -> int:
    """Draw a move for a player with other habits, who sometimes plays at random.

    Their odds of each move are stored in `odds`.
    """
    weigh(sight, habits, odds)
    at_random = random_moves / count_bits(sight.legal)
    for move in range(4):
        odds[move] = (1 - random_moves) * odds[move] + at_random * (sight.legal >> move & 1)
    return int(drawn(odds, bits))


@step
def note_move(
    network: Network, level_code: int, sight: Struct, move: int, path: Struct, at: int
) -> None:
    """Keep what `learn` needs of a move."""
    store_board(path.after, at, load_board(sight.after, move))
    find_context(network, level_code, sight, move, path.contexts[at])
    path.chances[at], path.means[at] = path.each[move], 0
    for direction in range(4):
        path.means[at] += sight.odds[direction] * path.each[direction]
    path.traces[at] = min(1.0, sight.odds[move] / path.odds[move])


@step
def learn(
    network: Network,
    weights: Array,
    sums: Array,
    places: Array,
    level_code: int,
    rate: float,
    lam: float,
    path: Struct,
    moves: int,
) -> None:
    """Move the chance of each after-state of a game towards its return, from the last one back."""
    outcome = 0.0  # The spawn after the last move ended the game.
    for at in range(moves - 1, -1, -1):
        after = load_board(path.after, at)
        target = target_of(after, level_code)
        if target < TARGETS:
            of_target, context = weights[target], path.contexts[at]
            locate(network, after, places, 0)
            error = outcome - chance_at(network, of_target, places, 0, context)
            change = np.float32(_STEEPNESS * rate * error / network.lookups)
            add_coherently(network, of_target, sums[target], places, 0, change, places, 0)
            for place in context:
                sums[target, place] += np.uint64(1)
                of_target[place] += rate * _CONTEXT_RATE * error / np.sqrt(sums[target, place])
        earlier_target = target_of(load_board(path.after, max(at - 1, 0)), level_code)
        surprise = 0.0 if earlier_target < target else outcome - path.chances[at]
        outcome = path.means[at] + lam * path.traces[at] * surprise
