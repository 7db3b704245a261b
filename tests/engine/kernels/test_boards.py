"""The compiled rules must equal the plain ones."""

from collections import Counter

import numba
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tui2048 import Board, Direction, Game
from tui2048.engine.kernels import boards
from tui2048.engine.kernels.batch import Batch
from tui2048.engine.rules import chance
from tui2048.engine.rules.variant import VARIANTS

from helpers import DEAD, any_board, row

pytestmark = pytest.mark.kernel


@numba.njit
def slide_all(variant, codes, after, rewards):
    return boards.slide_all(variant, boards.load_board(codes, 0), after, rewards, 0)


@numba.njit
def spawn(codes, seed, number):
    board = boards.spawn(boards.load_board(codes, 0), boards.draw(seed, number))
    boards.store_board(codes, 0, board)


def array(board):
    return np.array([list(board.codes)], np.uint8)


def slid(board):
    after, rewards = np.zeros((4, 16), np.uint8), np.zeros(4, np.float32)
    legal = slide_all(board.variant, array(board), after, rewards)
    moves = [(Board(after[move].tobytes(), board.variant), rewards[move]) for move in Direction]
    return moves, [move for move in Direction if legal >> move & 1]


def spawned(board, seed, number):
    codes = array(board)
    spawn(codes, seed, number)
    return Board(codes.tobytes(), board.variant)


@given(any_board)
@example(row(131072, 131072, 65536, 65536))
@example(row(1346269, 2178309, 832040, 1346269, variant="2584"))
def test_slides_rewards_and_legal_moves_match(board):
    assert slid(board) == ([board.slide(move) for move in Direction], board.legal_moves)


@numba.njit
def is_lost(variant, codes):
    return boards.is_lost(variant, boards.load_board(codes, 0))


@given(any_board, st.integers(0, 15), st.integers(0, 2))
def test_a_lost_board_is_seen_at_once(board, cell, code):
    for each in (board, Board.parse(DEAD).place(cell, code)):
        assert is_lost(each.variant, array(each)) == (each.is_over and not each.empty_cells)


def test_a_merged_tile_does_not_merge_again():
    assert slid(row(2, 2, 4, 0))[0][Direction.LEFT] == (row(4, 4, 0, 0), 4)


def test_tiles_go_past_32768():
    assert slid(row(32768, 32768))[0][Direction.LEFT] == (row(65536), 65536)


def test_a_move_that_changes_nothing_is_not_legal():
    assert slid(row(2, 4))[1] == [Direction.RIGHT, Direction.DOWN]
    assert slid(Board.parse(DEAD))[1] == []


@given(
    any_board.filter(lambda board: board.empty_cells),
    st.integers(0, 2**63 - 1),
    st.integers(0, 10**6),
)
def test_spawns_match(board, seed, number):
    cell, code = chance.choose_spawn(chance.draw(seed, number), board.empty_cells)
    assert spawned(board, seed, number) == board.place(cell, code)


def test_spawns_follow_the_odds():
    board = Board.parse("4 4 8 0 / 16 32 64 0 / 8 4 0 0 / 2 16 32 64")
    counts = Counter(spawned(board, 7, number) for number in range(20_000))
    shares = {spawn: count / 20_000 for spawn, count in counts.items()}
    assert shares == pytest.approx(dict(board.spawns()), abs=0.01)
    assert sum(shares[spawn] for spawn in shares if spawn.tiles.count(4) == 4) == pytest.approx(
        0.1, abs=0.01
    )


@pytest.mark.parametrize("name", VARIANTS)
def test_a_batch_plays_the_games_of_its_seeds(name):
    games, batch = [Game(name, seed) for seed in range(5)], Batch(VARIANTS[name], 5)
    batch.start(np.arange(5), np.arange(5))
    for moves in np.random.default_rng(1).integers(4, size=(600, 5)):
        batch.step(moves)
        for game, move in zip(games, moves, strict=True):
            game.move(move)
    assert batch.boards.tolist() == [list(game.board.codes) for game in games]
    assert batch.scores.tolist() == [game.score for game in games]
    assert batch.over.tolist() == [game.is_over for game in games] != [False] * 5
