"""Other sizes, spawn odds and goals: in plain Python, and the same in the kernels."""

from itertools import cycle, product

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tui2048 import Board, Direction, Game, InputError
from tui2048.engine.kernels import boards
from tui2048.engine.kernels.batch import as_array
from tui2048.engine.rules import chance
from tui2048.engine.rules.variant import get_variant

SMALL_SIZES = [size for size in product(range(2, 9), repeat=2) if size[0] * size[1] <= 16]
# Each set of rules is compiled for itself, so the variants and the odds take turns.
RULES = list(
    map(
        get_variant,
        cycle(["2048", "2584"]),
        [*SMALL_SIZES, "5x5", "3x7", "8x8"],
        cycle([0.1, 0, 0.5, 1, 0.03]),
    )
)


@numba.njit
def look(variant, codes, after, rewards, seed):
    board = boards.load_board(codes, 0, variant)
    boards.store_board(after, 4, boards.spawn(board, boards.draw(seed, 5), variant))
    return boards.slide_all(variant, board, after, rewards, 0), boards.is_lost(variant, board)


@pytest.mark.parametrize("rules", RULES, ids=lambda rules: rules.key)
@settings(max_examples=20)
@given(
    seed=st.integers(0, 2**63 - 1), lowest=st.integers(1, 29), room=st.sampled_from([0, 0.1, 0.5])
)
def test_the_kernels_follow_the_rules(rules, seed, lowest, room):
    random, cells = np.random.default_rng(seed), rules.size.cells
    codes = min(lowest, rules.top_code - 3) + random.integers(4, size=cells)
    board = Board(bytes((codes * (random.random(cells) >= room)).tolist()), rules)
    after, rewards = np.zeros((5, boards.width(rules)), np.uint8), np.zeros(4, np.float32)
    legal, is_lost = look(rules, as_array([board]), after, rewards, seed)

    slid, points = zip(*map(board.slide, Direction), strict=True)
    assert after[:4].tolist() == as_array(slid).tolist()
    assert rewards.tolist() == np.float32(points).tolist()
    assert [move for move in Direction if legal >> move & 1] == board.legal_moves
    assert is_lost == (board.is_over and not board.empty_cells)
    if board.empty_cells:
        spawn = chance.choose_spawn(chance.draw(seed, 5), board.empty_cells, rules.large_spawn)
        assert after[4].tolist() == as_array([board.place(*spawn)])[0].tolist()


def test_a_long_row_merges_pair_by_pair():
    board = Board.parse("2 2 2 2 4 0 4 8 / 0 0 0 0 0 0 0 2", size=(2, 8))
    after, reward = board.slide(Direction.LEFT)
    assert (after.line, reward) == ("4 4 8 8 0 0 0 0 / 2 0 0 0 0 0 0 0", 16)


def test_tiles_go_further_on_a_large_board():
    board = Board.from_tiles([131072, 131072, *[0] * 23])
    assert board.slide(Direction.LEFT)[0].top_tile == 262144


@pytest.mark.parametrize(("odds", "spawned"), [(0, {2}), (1, {4}), (0.5, {2, 4})])
def test_spawns_follow_the_odds(odds, spawned):
    tiles = {tile for seed in range(30) for tile in Game(seed=seed, large_spawn=odds).board.tiles}
    assert tiles == {0, *spawned}
    assert sum(chance for _, chance in Game(large_spawn=odds).board.spawns()) == pytest.approx(1)


def test_a_seed_gives_the_game_that_it_always_did():
    assert Game(seed=7, size="4x4", large_spawn=0.1).board.line == (
        "0 0 0 0 / 2 0 0 0 / 2 0 0 0 / 0 0 0 0"
    )


@pytest.mark.parametrize(
    ("variant", "size", "goal"),
    [("2048", "2x2", 16), ("2048", "3x3", 512), ("2584", "3x3", 610), ("2048", "8x8", 2048)],
)
def test_each_size_has_a_goal(variant, size, goal):
    assert Game(variant, size=size).variant.goal == goal


def test_the_goal_wins():
    game = Game(board=Board.parse("4 4 / 0 0"), goal=8, seed=1)
    assert not game.has_won
    game.move(Direction.LEFT)
    assert game.has_won


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"size": "1x9"}, "from 2x2 to the limit of 8x8"),
        ({"size": (9, 9)}, "limit of 8x8"),
        ({"size": "big"}, "such as 3x4"),
        ({"size": 3}, "such as 3x4"),
        ({"size": (3.5, 3)}, "such as 3x4"),
        ({"large_spawn": 2}, "from 0 to 1"),
        ({"large_spawn": float("nan")}, "from 0 to 1"),
        ({"large_spawn": "x"}, "from 0 to 1"),
        ({"goal": 100}, "one of 8, 16, … 131072"),
        ({"goal": 4}, "must be a tile"),
        ({"goal": 64, "size": "2x2"}, "can make on 2x2"),
    ],
)
def test_rules_that_make_no_sense_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        Game(**options)


@pytest.mark.parametrize("rules", RULES, ids=lambda rules: rules.key)
def test_a_game_is_stored_and_printed_with_its_rules(rules, tmp_path):
    game = Game(rules, 1, goal=rules.goals[1])
    for move in [*Direction] * 3:
        game.move(move)
    game.save(tmp_path / "game.json")
    board = game.board
    assert Game.load(tmp_path / "game.json").board == board == eval(repr(board))
    assert Board.parse(str(board), board.variant) == board


@pytest.mark.parametrize(
    "text", ["2 0 4/0 0 0/8 0 2", "[[2,0,4],[0,0,0],[8,0,2]]", "Mine\n2,,4\n,,\n8,,2\n"]
)
def test_a_square_grid_gives_its_own_size(text):
    assert Board.parse(text) == Board.from_tiles([2, 0, 4, 0, 0, 0, 8, 0, 2], size="3x3")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("2 0 0 0/0 0 0 2/4 8 0 0", {}, "--size 3x4"),
        ("2 0 0/0 0 2/4 8 0", {"size": "4x4"}, "--size 3x3"),
        ("2 2 4 4", {}, "4 cells on one line"),
        ("/".join(["0 " * 9] * 9), {}, "limit for any board is 8x8"),
    ],
)
def test_any_other_shape_is_refused(text, options, cause):
    with pytest.raises(InputError, match=cause):
        Board.parse(text, **options)


def test_a_table_with_an_index_and_a_heading_is_no_5x5_board():
    board = Board.parse(",0,1,2,3\n0,1,0,0,0\n1,0,0,0,0\n2,0,0,2,0\n3,0,0,0,0", "2584")
    assert board.line == "1 0 0 0 / 0 0 0 0 / 0 0 2 0 / 0 0 0 0"
