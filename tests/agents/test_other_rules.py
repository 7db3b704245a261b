"""Agents, models and training under other sizes and spawn odds."""

import numpy as np
import pytest

from tui2048 import Board, Direction, Game, InputError, load_agent
from tui2048.agents.measuring.series import Series
from tui2048.agents.ntuple.network import Network
from tui2048.agents.ntuple.weights import Evaluator
from tui2048.agents.search.agent import SearchAgent
from tui2048.agents.training.presets import Presets
from tui2048.engine.rules.variant import get_variant

from helpers import UNTIDY, played


def textbook(board, depth, leaf):
    """Each move's worth by plain expectimax, counting one for each move survived."""

    def value(after):
        if depth == 1:
            return leaf(after)
        best = [(textbook(state, depth - 1, leaf), chance) for state, chance in after.spawns()]
        return sum(chance * max(worths.values(), default=0) for worths, chance in best)

    values = {move: value(board.slide(move)[0]) for move in board.legal_moves}
    return {move: each and 1 + each for move, each in values.items()}


@pytest.mark.parametrize(("size", "odds"), [("3x5", 0.6), ("8x8", 0.1)])
def test_search_is_expectimax_under_the_true_odds(size, odds):
    rules = get_variant("2048", size, odds)
    board = played(load_agent("random", seed=1), 30, variant=rules).board
    shallow, deep = (load_agent("expectimax", depth=depth) for depth in (1, 2))
    tables = shallow.load_evaluator(rules)
    network = tables.network

    def leaf(after):
        turned = np.array(list(after.codes))[np.array(rules.size.symmetries).T]
        places = zip(network.offsets, network.patterns, strict=False)
        return sum(
            float(tables.weights[at + network.index(each, turned)].sum()) for at, each in places
        )

    found = {move: each.value for move, each in deep.analyse(board).moves.items()}
    assert found == pytest.approx(textbook(board, 2, leaf), rel=2e-6)


def test_before_state_values_average_the_spawns_of_any_board():
    rules = get_variant("2048", "3x5", 0.3)
    network = Network.parse("012 567 01256", rules, cap=8, state="before", objective="moves")
    weights = np.random.default_rng(1).random(network.size, np.float32) + 1

    class Given(SearchAgent):
        def load_evaluator(self, variant):
            return Evaluator(network, weights)

    def value(state):
        turned = np.array(list(state.codes))[np.array(rules.size.symmetries).T]
        places = zip(network.offsets, network.patterns, strict=False)
        return sum(weights[at + network.index(each, turned)].sum() for at, each in places)

    board = Board.parse("2 0 0 0 4/0 8 0 0 0/0 0 0 2 2", rules)
    expected = textbook(board, 1, lambda after: sum(p * value(s) for s, p in after.spawns()))
    found = Given(load_agent("greedy").limit, 1).analyse(board).moves
    assert {move: each.value for move, each in found.items()} == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "size"),
    [({"name": "expectimax", "depth": 2}, "2x3"), ({"name": "mcts", "simulations": 8}, "2x3")],
)
def test_a_game_in_the_kernels_is_the_game_of_its_seed(options, size):
    agent, series = load_agent(**options), Series(get_variant("2048", size, 0.5), 1, seed=3)
    game = series.game(0)
    while not game.is_over:
        game.move(agent.analyse(game.board).best)
    assert series.play(agent).outcomes == [(game.board, game.score, game.move_count, False)]


@pytest.mark.parametrize("guide", [None, "random"])
def test_a_tree_search_plays_on_a_large_board(guide):
    board = Game(size="3x6", seed=1).board
    analysis = load_agent("mcts", guide=guide, simulations=12).analyse(board)
    assert sum(move.visits for move in analysis.moves.values()) == 12


def test_with_no_model_the_usual_agent_falls_back_and_says_so():
    agent = load_agent(depth=1)
    assert str(agent.analyse(Game(size="8x8").board).credit) == "expectimax"
    assert str(agent.analyse(Game().board).credit) == "ntuple · coach-2048"


def test_an_agent_asked_for_by_name_says_how_to_get_a_model():
    with pytest.raises(InputError, match=r"no dqn model for 2048 on 3x3.*tui2048 train"):
        load_agent("dqn").analyse(Game(size="3x3").board)


def test_a_model_is_refused_by_name_for_another_size(run):
    result = run("hint", "2 2 0/0 0 0/0 0 4", "--model", "coach-2048")
    assert (result.status, result.err) == (2, "The model coach-2048 was trained on 4x4, not 3x3.\n")


def test_a_model_plays_under_other_odds(small_model):
    """With every spawn large, depth 2 is the mean over the 4s alone."""
    board = Board.parse(UNTIDY, large_spawn=1)
    shallow, deep = (load_agent(model=small_model, depth=depth) for depth in (1, 2))
    after, reward = board.slide(Direction.LEFT)
    replies = [(shallow.analyse(state), chance) for state, chance in after.spawns()]
    expected = reward + sum(chance * each.moves[each.best].value for each, chance in replies)
    assert deep.analyse(board).moves[Direction.LEFT].value == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("variant", ["2048", "2584"])
@pytest.mark.parametrize("size", ["2x2", "2x4", "3x3", "5x2", "3x4", "2x8", "5x3"])
def test_every_preset_fits_every_size(variant, size):
    presets = Presets()
    for name in set(presets.names) - {"amateur"}:
        recipe = presets.recipe(name, {"variant": variant, "size": size})
        assert recipe.rules == get_variant(variant, size)
        if recipe.agent == "ntuple":
            seen = {cell for pattern in recipe.build_network().patterns for cell in pattern.cells}
            images = {each[cell] for each in recipe.rules.size.symmetries for cell in seen}
            assert len(images) == recipe.rules.size.cells


def test_a_small_board_is_trained_and_its_model_brings_its_rules(run):
    run("train", "--size", "2x3", "--games", 20_000, "--seed", 1, "--threads", 1, "--name", "tiny")
    report = run("eval", "--model", "tiny", "--json").json
    # Perfect play scores 480, and random play under 100.
    assert report["size"] == "2x3" and 380 < report["mean"] < 500
    assert run("eval", "--agent", "ntuple", "--size", "2x3", "--json").json["model"] == "tiny"
    run("models", "use", "tiny")
    assert run("hint", "2 0 0/0 0 2", "--size", "2x3", "--json").json["model"] == "tiny"
    assert run("hint", UNTIDY, "--depth", 1, "--json").json["model"] == "coach-2048"


@pytest.mark.parametrize("flags", [("--channels", 4), ("--preset", "dqn-best")])
@pytest.mark.torch
def test_a_dqn_is_trained_on_two_rows(run, flags):
    flags = ("--preset", "dqn-double", *flags) if "--channels" in flags else flags
    run(
        "train",
        *flags,
        "--size",
        "2x3",
        "--steps",
        5,
        "--side-by-side",
        8,
        "--batch",
        8,
        "--name",
        "q",
    )
    assert run("eval", "--model", "q", "--games", 3, "--json").json["mean"] > 0


def test_training_on_a_large_board_is_refused_with_the_reason(run):
    result = run("train", "--size", "5x5")
    assert result.status == 2 and "up to 16 cells" in result.err
