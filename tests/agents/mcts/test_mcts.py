import numpy as np
import pytest

from tui2048 import Board, Direction, load_agent
from tui2048.agents.base import Stop
from tui2048.agents.guides.guide import load_guide
from tui2048.agents.mcts.learner import SearchLearner
from tui2048.agents.mcts.random_guide import RandomGuide
from tui2048.agents.mcts.search import TreeSearch
from tui2048.agents.measuring.series import Series
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.recipes.style import SearchStyle
from tui2048.agents.td.learner import NTupleLearner
from tui2048.engine.kernels.batch import as_array
from tui2048.engine.rules import chance
from tui2048.engine.rules.variant import VARIANTS

from helpers import DEAD, SMALL, TRAP, UNTIDY, slides

GAME, BOARD = VARIANTS["2048"], Board.parse(UNTIDY)


@pytest.fixture(params=["ntuple", "dqn", "random"])
def guided(request, small_model):
    """The options for each kind of guide."""
    models = {"ntuple": small_model, "dqn": "dqn-2048"}
    return {"guide": request.param, "model": models.get(request.param)}


def test_the_most_visited_move_is_played_and_the_search_repeats(guided):
    agent = load_agent("mcts", simulations=50, **guided)
    analysis = agent.analyse(BOARD)
    visits = {direction: move.visits for direction, move in analysis.moves.items()}
    assert (sum(visits.values()), visits[analysis.best]) == (50, max(visits.values()))
    assert min(visits.values()) > 0
    assert agent.analyse(BOARD) == analysis


def test_certain_death_is_avoided_and_a_lost_board_has_no_move(guided):
    agent = load_agent("mcts", simulations=100, **guided)
    assert agent.analyse(Board.parse(TRAP)).best == Direction.UP
    assert agent.analyse(Board.parse(DEAD)).best is None


def test_two_moves_deep_the_tree_converges_on_expectimax(small_model):
    tree = load_agent("mcts", model=small_model, simulations=20_000, depth=2).analyse(BOARD)
    exact = load_agent("ntuple", model=small_model, depth=2).analyse(BOARD)
    assert (tree.depth, tree.best) == (2, exact.best)
    assert tree.moves[tree.best].value == pytest.approx(exact.moves[exact.best].value, rel=1e-4)


def test_spawns_are_drawn_by_their_true_odds():
    board = Board.parse("4 8 16 0 / 8 16 32 0 / 4 8 16 0 / 8 16 32 0")
    after = board.slide(Direction.RIGHT)[0]
    expected = sum(odds * max([r for *_, r in slides(b)], default=0) for b, odds in after.spawns())
    search = TreeSearch(RandomGuide(GAME), SearchStyle(0, "mean", "visits"))
    found = search.run(as_array([board]), 5000, depth=2)
    assert found.worths[0, Direction.RIGHT] == pytest.approx(expected, rel=0.02)
    assert expected == pytest.approx(0.1 * 8 * 2 / 4)


def test_the_scale_of_the_rewards_does_not_matter():
    class Scaled(RandomGuide):
        def worths(self, *arguments):
            return tuple(1024 * each for each in super().worths(*arguments))

    style = SearchStyle().settled(has_model=False)
    plain, scaled = (
        TreeSearch(kind(GAME), style).run(as_array([BOARD]), 200) for kind in (RandomGuide, Scaled)
    )
    assert plain.visits.tolist() == scaled.visits.tolist()
    assert plain.visits.max() > 2 * plain.visits.min()


@pytest.mark.parametrize("kind", ["ntuple", "dqn"])
def test_a_rollout_follows_the_greedy_move_and_ends_on_the_models_value(
    kind, small_model, small_dqn
):
    guide = load_guide({"ntuple": small_model, "dqn": small_dqn}[kind], GAME)
    board, total = BOARD.slide(Direction.LEFT)
    for number in range(3):
        bits = chance.draw(4 * 7 + Direction.LEFT, number)
        board = board.place(*chance.choose_spawn(bits, board.empty_cells))
        worths = guide.worths(as_array([board])).worths[0]
        board, reward = board.slide(worths.argmax())
        total += guide.discount ** (number + 1) * (worths.max() if number == 2 else reward)
    rolled = guide.worths(as_array([BOARD]), 3, np.array([7])).worths[0, Direction.LEFT]
    assert rolled == pytest.approx(total, rel=1e-4)


@pytest.mark.parametrize("switch", [{"rollout": 2}, {"backup": "mean"}, {"pick": "uct"}], ids=str)
def test_each_switch_changes_the_play(small_model, switch):
    def play(**options):
        return Series(GAME, 2).play(load_agent("mcts", model=small_model, simulations=8, **options))

    assert play().outcomes != play(**switch).outcomes


def test_a_time_limit_and_a_stop_end_the_search(small_model):
    timed = load_agent("mcts", model=small_model, think_ms=20).analyse(BOARD)
    assert 0 < sum(move.visits for move in timed.moves.values()) < 250_000
    stop = Stop()
    stop.set()
    assert (
        load_agent("mcts", model=small_model, think_ms=10**6).analyse(BOARD, stop).best is not None
    )


def test_search_plays_better_than_its_guide(small_model):
    alone, searching = (
        Series(GAME, 16).play(load_agent(name, model=small_model, **limit), 2).summary.mean
        for name, limit in (("ntuple", {"depth": 1}), ("mcts", {"simulations": 40}))
    )
    assert searching > 1.3 * alone


@pytest.mark.parametrize("variant", VARIANTS)
def test_games_side_by_side_are_those_played_one_at_a_time(variant):
    agent = load_agent("mcts", guide="random", simulations=4, rollout=3)
    series, expected = Series(VARIANTS[variant], 2), []
    for game in map(series.game, range(2)):
        while not game.is_over:
            game.move(agent.analyse(game.board).best)
        expected.append((game.board, game.score, game.move_count, False))
    assert series.play(agent).outcomes == expected


@pytest.mark.parametrize("state", ["after", "before"])
def test_a_searched_game_is_learned_as_a_played_one_would_be(state, monkeypatch):
    """With the search made greedy, the weights must be those of plain backward learning."""
    recipe = NTupleRecipe(network=SMALL, state=state, order="backward", games=1)
    run = TreeSearch.run
    monkeypatch.setattr(TreeSearch, "run", lambda search, boards, _: run(search, boards, 0))
    learners = NTupleLearner(recipe, 1), SearchLearner(recipe.changed({"simulations": 1}), 1)
    for learner in learners:
        list(iter(learner.worker(), None))
    assert learners[0].weights.any()
    assert np.array_equal(learners[0].weights, learners[1].weights)


def test_the_search_plays_the_training_games():
    def scores(simulations):
        recipe = NTupleRecipe(network=SMALL, order="backward", games=8, simulations=simulations)
        done = iter(SearchLearner(recipe, 1).worker(), None)
        return [score for each in done for score in each.scores]

    assert len(scores(1)) == 8
    assert sum(scores(60)) > 1.3 * sum(scores(1))


def test_a_larger_c_spreads_the_visits():
    def most_visits(c):
        agent = load_agent("mcts", guide="heuristic", simulations=100, uct_c=c)
        return max(move.visits for move in agent.analyse(Board.parse(UNTIDY)).moves.values())

    assert most_visits(0.1) > 60 > 40 > most_visits(100)
