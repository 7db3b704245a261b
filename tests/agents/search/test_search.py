import threading
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings

from tui2048 import Board, Direction, Game, Limit, load_agent
from tui2048.agents.base import Stop
from tui2048.agents.measuring.series import Series
from tui2048.agents.ntuple.network import Network
from tui2048.agents.ntuple.weights import Evaluator
from tui2048.agents.search.agent import SearchAgent
from tui2048.engine.rules.variant import VARIANTS

from helpers import DEAD, SMALL, TRAP, UNTIDY, after_value, boards, places, slides

pytestmark = pytest.mark.kernel

GAME = VARIANTS["2048"]
BY_SCORE = Network.parse(SMALL, GAME)
BY_MOVES = Network.parse("rank:01245 large:0123", VARIANTS["2584"], objective="moves", discount=0.9)
BEFORE = Network.parse("rank:01245 0123 large:4567", GAME, cap=12, state="before", shared=False)
RISKY = Board.parse("2 64 128 0 / 8 16 32 64 / 16 32 64 128 / 32 64 128 256")
CROWDED = Board.parse("2 4 8 16 / 32 64 128 2 / 4 8 16 32 / 2 2 64 4")


class GivenAgent(SearchAgent):
    name = "evaluator"

    def __init__(self, evaluator, limit, threads=1):
        super().__init__(limit, threads)
        self.evaluator = evaluator

    def load_evaluator(self, variant):
        return self.evaluator


@cache
def noise(network, low=-20, high=60):
    return Evaluator(
        network, np.random.default_rng(0).integers(low, high, network.size, np.int16), 0.5
    )


def textbook_worths(evaluator, board, depth):
    """Expectimax by plain recursion."""
    network = evaluator.network

    def looked_up(board):
        return int(evaluator.weights[places(network, board)].sum())

    @cache
    def value(after, depth):
        if depth == 0:
            total = evaluator.scale * after_value(network, after, looked_up)
            return total if total >= 1 else 1 / (2 - total)
        mean = 0
        for spawned, chance in after.spawns():
            rare = depth >= 3 and chance * len(after.empty_cells) < 0.5
            mean += chance * max(worths(spawned, depth - rare).values(), default=0)
        return mean

    def worths(board, depth):
        found = {}
        for direction, after, reward in slides(board):
            future = value(after, depth - 1)
            gain = 1 if network.counts_moves else reward
            found[direction] = gain + network.discount * future if future else 0
        return found

    doomed = {move: 0 for move, after, _ in slides(board) if after.risk == 1}
    return worths(board, depth) | doomed


def values(analysis):
    return {direction: move.value for direction, move in analysis.moves.items()}


@pytest.mark.parametrize("network", [BY_SCORE, BY_MOVES], ids=["score", "moves"])
@pytest.mark.parametrize("depth", [1, 2])
def test_shallow_searches_equal_the_textbook(network, depth):
    agent = GivenAgent(noise(network), Limit(depth))

    @settings(max_examples=25)
    @given(boards(network.variant.name))
    def check(board):
        expected = textbook_worths(noise(network), board, depth)
        assert values(agent.analyse(board)) == pytest.approx(expected, rel=1e-5)

    check()


@pytest.mark.parametrize("depth", [3, 4, 5])
def test_deep_searches_equal_the_textbook(depth):
    analysis = GivenAgent(noise(BY_SCORE), Limit(depth), threads=2).analyse(CROWDED)
    assert analysis.depth == depth
    assert values(analysis) == pytest.approx(
        textbook_worths(noise(BY_SCORE), CROWDED, depth), rel=1e-5
    )


@pytest.mark.parametrize("depth", [1, 2])
@pytest.mark.parametrize(
    "board", [CROWDED, Board.parse(TRAP), Board.parse(UNTIDY), RISKY], ids=range(4)
)
def test_before_state_values_are_averaged_over_the_spawns(board, depth):
    analysis = GivenAgent(noise(BEFORE), Limit(depth)).analyse(board)
    assert values(analysis) == pytest.approx(textbook_worths(noise(BEFORE), board, depth), rel=1e-5)


def test_a_fixed_depth_gives_the_same_values_on_any_threads_and_after_any_searches():
    board = Board.parse(UNTIDY)
    used = GivenAgent(noise(BY_SCORE), Limit(6), threads=3)
    for other in (CROWDED, Game(seed=1).board, board.slide(Direction.LEFT)[0]):
        used.analyse(other)
    assert used.analyse(board) == GivenAgent(noise(BY_SCORE), Limit(6)).analyse(board)


@pytest.mark.parametrize("depth", [1, 2, 3])
def test_no_reward_and_no_negative_value_makes_the_search_choose_death(depth):
    gloomy = GivenAgent(noise(BY_SCORE, -3000, -2000), Limit(depth))
    # Left and right score 2048 and then lose to any spawn; up and down score 64 and go on.
    board = Board.parse("1024 1024 32 16 / 8 64 32 256 / 16 128 8 64 / 32 64 128 256")
    analysis = gloomy.analyse(board)
    assert analysis.moves[Direction.LEFT].risk == 1
    assert analysis.moves[Direction.LEFT].value == 0
    assert analysis.moves[analysis.best].risk < 1


@pytest.mark.parametrize("name", ["expectimax", "ntuple"])
@pytest.mark.parametrize("limit", [{"depth": 1}, {"depth": 2}, {"think_ms": 20}])
def test_searching_agents_step_round_certain_death(name, limit):
    analysis = load_agent(name, **limit).analyse(Board.parse(TRAP))
    assert analysis.moves[Direction.RIGHT].risk == 1
    assert analysis.best == Direction.UP


def test_a_lost_board_has_no_best_move():
    analysis = GivenAgent(noise(BY_SCORE), Limit()).analyse(Board.parse(DEAD))
    assert (analysis.best, analysis.moves) == (None, {})


def test_deepening_ends_at_the_depth_given_with_that_depths_values():
    timed = GivenAgent(noise(BY_SCORE), Limit(depth=5, think_ms=600_000), threads=2)
    assert timed.analyse(CROWDED) == GivenAgent(noise(BY_SCORE), Limit(5)).analyse(CROWDED)


@pytest.mark.parametrize("limit", [Limit(think_ms=1), Limit(depth=12), Limit(think_ms=3_000_000)])
def test_a_search_that_runs_out_of_time_or_is_stopped_still_answers(limit):
    agent, stop = GivenAgent(noise(BY_SCORE), limit, threads=2), Stop()
    agent.prepare(GAME)
    threading.Timer(0.05, stop.set).start()
    analysis = agent.analyse(Board.parse("2 8 32 0 / 0 0 0 128 / 16 0 0 4 / 0 64 0 256"), stop)
    assert analysis.depth < 12
    assert analysis.best is not None


@pytest.mark.parametrize("network", [BY_SCORE, BY_MOVES], ids=["score", "moves"])
def test_a_game_inside_the_kernel_is_the_game_that_the_library_plays(network):
    agent = GivenAgent(noise(network), Limit(2))
    series = Series(network.variant, games=1, seed=4)
    game = series.game(0)
    while not game.is_over:
        game.move(agent.analyse(game.board).best)
    report = series.play(agent)
    assert (report.summary.max, report.moves) == (game.score, game.move_count)
    assert report.summary.ended == {game.board.top_tile: 1}
