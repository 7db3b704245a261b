"""What a student is likely to pass: arrays, NumPy numbers, and patterns copied from a report."""

from itertools import product

import numpy as np
import pytest

import tui2048
from tui2048 import (
    Board,
    Direction,
    Game,
    InputError,
    afterstates,
    compare,
    evaluate,
    load_agent,
    load_model,
    review,
    solve,
    train,
)
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.training.presets import Presets

from helpers import SMALL, UNTIDY


@pytest.mark.parametrize("rules", [{}, {"variant": "2584", "size": "2x3"}])
def test_afterstates_are_the_slides_of_each_board(rules):
    boards = [Game(seed=seed, **rules).board for seed in range(20)]
    codes = np.reshape([list(board.codes) for board in boards], (20, *boards[0].variant.size))
    after, rewards, legal = afterstates(codes, variant=rules.get("variant"))
    for number, board in enumerate(boards):
        for move in Direction:
            slid, reward = board.slide(move)
            found = after[number, move].tobytes(), rewards[number, move], legal[number, move]
            assert found == (slid.codes, reward, slid != board)


@pytest.mark.parametrize("codes", [np.zeros((4, 4), int), np.full((1, 4, 4), 2048), [[[1], []]], 3])
def test_afterstates_refuses_what_is_no_array_of_codes(codes):
    with pytest.raises(InputError):
        afterstates(codes)


def test_a_board_is_read_from_lists_and_arrays():
    board = Board.parse(UNTIDY)
    grid = np.reshape(board.tiles, (4, 4))
    assert {Board.parse(each) for each in (board.tiles, grid, list(grid), board)} == {board}
    with pytest.raises(InputError, match="text, a list or an array"):
        Board.parse(None)


def test_numpy_numbers_serve_as_seeds_and_settings():
    def trained(number):
        model = train("td-after", network=SMALL, games=number(20), seed=number(1), threads=1)
        return evaluate(model.agent(depth=number(1)), number(5), seed=number(2)).mean

    assert trained(np.int64) == trained(int)


def test_each_game_of_an_evaluation_can_be_played_again(run):
    results = run("eval", "--agent", "greedy", "--games", 2, "--per-game", "--json").json["results"]
    assert results == evaluate("greedy", 2).results
    again = evaluate("greedy", 2).player
    game = Game(seed=results[1]["seed"])
    while not game.is_over:
        game.move(again.analyse(game.board).best)
    assert (game.score, list(game.board.tiles)) == (results[1]["score"], results[1]["board"])


def test_random_play_scores_what_it_is_known_to():
    result = evaluate("random", 5000)
    assert result.mean == pytest.approx(1095, abs=2 * result.ci95)
    assert all(Board.from_tiles(game["board"]).is_over for game in result.results)


@pytest.mark.parametrize(
    "written",
    [
        "0125,1256a",
        "0,1,2,5 1,2,5,6,10",
        "0, 1, 2, 5; 1, 2, 5, 6, 10",
        "{0, 1, 2, 5} {1, 2, 5, 6, a}",
        "{{0,1,2,5},{1,2,5,6,10}}",
        "[(0, 1, 2, 5), (1, 2, 5, 6, 10)]",
        "['0125', '1256a']",
    ],
)
def test_patterns_are_read_as_reports_write_them(written):
    assert Presets().recipe("td-after", {"network": written}).network == "0125 1256a"


def test_a_stored_recipe_with_commas_keeps_its_patterns():
    assert len(NTupleRecipe(network="0,1,2,5").build_network().patterns) == 4


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (["hint", UNTIDY, "--agent", "dqn", "--depth", 2, "--rollouts", 0], "does not search"),
        (
            ["train", "--preset", "td-after", "--network", SMALL, "--games", 1, "--horizon", 5],
            "--horizon does nothing",
        ),
    ],
)
def test_a_setting_that_does_nothing_gets_a_warning(run, words, warning):
    result = run(*words)
    assert (result.status, warning in result.err) == (0, True)


def test_a_models_weights_cannot_be_set(small_model):
    with pytest.raises(InputError, match="copies"):
        load_model(small_model).weights = []


ODD = [np.float32(2), 2.5, "2", [2], {}, b"2", object(), -1, float("nan"), np.array([2, 3]), ""]
REPLAY = "4x4-1_00000g00B"
#: Each call, with sound arguments, and the names of those that are made odd in turn.
CALLS = [
    (Game, {}, "variant seed board size large_spawn goal"),
    (Board, {}, "codes variant"),
    (Board.parse, {"text": UNTIDY}, "text variant size goal"),
    (Board.from_tiles, {}, "tiles"),
    (Board.parse(UNTIDY).slide, {}, "direction"),
    (Game.load, {}, "path"),
    (load_agent, {"name": "random"}, "name limit model depth level variant threads seed"),
    (evaluate, {"agent": "random", "games": 2}, "agent games seed seeds board boards until"),
    (solve, {"size": "2x2", "keep": False}, "board goal locked formation boards"),
    (compare, {}, "seeds eval_games vary with_agents jobs presets"),
    (review, {}, "game"),
    (review, {"game": REPLAY, "agent": "greedy"}, "number agent level depth size large_spawn goal"),
    (tui2048.plot_curves, {"rows": []}, "rows measure across"),
    (tui2048.train, {"preset": "td-after", "games": 0}, "rule set tensorboard presets agent"),
    (compare, {}, "share set rule report"),
    (load_model, {}, "name_or_path"),
]


@pytest.mark.parametrize(("call", "sound", "names"), CALLS)
def test_an_odd_argument_is_taken_or_refused_clearly(call, sound, names):
    refused = 0
    for name, value in product(names.split(), ODD):
        try:
            call(**{**sound, name: value})
        except (InputError, FileNotFoundError):
            refused += 1
    assert refused > len(names.split()) * len(ODD) / 2


@pytest.mark.parametrize("name", ["random", "greedy", "expectimax", "dqn", "coach"])
def test_an_agent_refuses_what_is_not_a_board(name):
    with pytest.raises(InputError, match="takes a Board"):
        load_agent(name).analyse([[2, 2], [0, 0]])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: tui2048.review(Game(seed=1), levle=512), "Did you mean level"),
        (lambda: tui2048.load_model("dqn-2048").agent(dept=2), "Did you mean depth"),
        (lambda: tui2048.plot_curves([{}]), "not the rows of compare"),
        (lambda: tui2048.plot_curves([{"curves": [[7]], "label": "a"}]), "not the rows of compare"),
    ],
)
def test_a_mistyped_keyword_or_a_foreign_row_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_a_games_number_may_be_any_whole_number(tmp_path):
    (game := Game(seed=1)).move(game.board.legal_moves[0])
    game.export(tmp_path / "game.vrs")
    assert Game.load(tmp_path / "game.vrs", number=1.0).board == game.board
    with pytest.raises(InputError, match="must be a whole number"):
        Game.load(tmp_path / "game.vrs", number=1.5)
