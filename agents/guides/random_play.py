"""Whole games of random moves, in a kernel. A game's moves are drawn from its own seed."""

from collections.abc import Sequence

import numpy as np

from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.kernels.batch import as_array
from tui2048.engine.kernels.boards import (
    count_bits,
    draw,
    load_board,
    lowest_bit,
    slide_all,
    spawn,
    store_board,
)
from tui2048.engine.kernels.compiler import Array, kernel, step
from tui2048.engine.playthrough import OPENING_SPAWNS
from tui2048.engine.rules.chance import SEED_LIMIT
from tui2048.engine.rules.variant import Variant

from ..base import Outcome, Stop, merges_wanted

#: The state of a game. `made` counts its merges into the goal tile, and it ends when that reaches
#: `wanted`.
_GAME = np.dtype([(name, np.int64) for name in ("seed", "score", "moves", "made", "wanted")])
#: The kernel returns after this many moves, so that it can be stopped. On a large board a game
#: lasts for millions.
_MOVES_AT_ONCE = 10_000


def play_randomly(games: Sequence[Game], stop: Stop, goal: int) -> list[Outcome]:
    """A `Player` that takes any legal move with equal chance."""
    rules, boards = games[0].variant, as_array([game.board for game in games])
    played = np.zeros(len(games), _GAME)
    tiles, played["wanted"] = zip(*(merges_wanted(game.board, goal) for game in games), strict=True)
    merges = np.array(rules.merges_into(tiles[0]))
    played["made"] = merges[boards].sum(axis=1)
    played["seed"] = [game.seed % SEED_LIMIT for game in games]
    scratch = np.empty((4, boards.shape[1]), np.uint8), np.empty(4, np.float32)
    while not _play_on(rules, boards, played, tiles[0], merges, *scratch):
        if stop.is_set():
            return []
    return [
        Outcome(Board(codes.tobytes(), rules), score, moves, made >= wanted)
        for codes, (_, score, moves, made, wanted) in zip(
            boards[:, : rules.size.cells], played.tolist(), strict=True
        )
    ]


@step
def any_move(legal: int, bits: int) -> int:
    """A random one of the moves in a bit mask."""
    for _ in range((bits & 0xFFFF) * count_bits(legal) >> 16):
        legal &= legal - 1
    return int(lowest_bit(legal))


@kernel
def _play_on(
    variant: Variant,
    boards: Array,
    games: Array,
    tile: int,
    merges: Array,
    after: Array,
    rewards: Array,
) -> bool:
    """Advance every game. True once they have all ended."""
    have_ended = True
    for row in range(len(games)):
        game, last_move = games[row], games[row].moves + _MOVES_AT_ONCE
        while game.made < game.wanted and game.moves < last_move:
            legal = slide_all(variant, load_board(boards, row, variant), after, rewards, 0)
            if not legal:
                break
            move = any_move(legal, draw(~game.seed, game.moves))
            bits = draw(game.seed, OPENING_SPAWNS + game.moves)
            store_board(boards, row, spawn(load_board(after, move, variant), bits, variant))
            game.score += np.int64(rewards[move])
            game.moves += 1
            if rewards[move] >= tile:
                game.made = 0
                for code in boards[row]:
                    game.made += merges[code]
        have_ended &= game.moves < last_move
    return have_ended
