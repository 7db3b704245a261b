import subprocess
import sys
from collections import Counter

import pytest

from tui2048 import Board, Direction, Game, load_agent
from tui2048.agents.base import Stop
from tui2048.agents.measuring.series import Series
from tui2048.agents.measuring.summary import Summary
from tui2048.engine.rules.variant import VARIANTS

from helpers import UNTIDY, row

GAME, FIBONACCI = VARIANTS["2048"], VARIANTS["2584"]


def test_importing_the_library_loads_nothing_heavy():
    code = "import sys, tui2048.cli; print({'textual', 'numba', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-Ic", code], text=True) == "set()\n"


def test_greedy_takes_the_largest_reward():
    board = Board.parse("2 2 0 8 / 0 0 0 8 / 0 0 0 0 / 0 0 0 0")
    analysis = load_agent("greedy").analyse(board)
    assert analysis.best == Direction.UP
    assert [move.value for move in analysis.moves.values()] == [16, 4, 16, 4]


def test_random_picks_among_the_legal_moves_evenly():
    agent = load_agent("random", seed=1)
    picks = Counter(agent.analyse(row(2, 4)).best for _ in range(1000))
    assert picks == pytest.approx({Direction.RIGHT: 500, Direction.DOWN: 500}, abs=60)


def test_random_play_scores_about_1100():
    summary = Series(GAME, 200).play(load_agent("random", seed=1)).summary
    assert summary.mean == pytest.approx(1090, abs=120)


@pytest.mark.parametrize(("variant", "tile"), [(GAME, 1024), (FIBONACCI, 610)])
def test_expectimax_plays_both_games_well(variant, tile):
    report = Series(variant, 30).play(load_agent("expectimax", depth=2), threads=2)
    assert report.summary.reach(variant)[tile] >= 0.8


def test_the_bundled_model_is_strong():
    summary = Series(GAME, 40).play(load_agent("ntuple", depth=1), threads=2).summary
    assert summary.mean > 230_000


@pytest.mark.parametrize("top", [32768, 65536])
def test_the_bundled_model_plays_on_soundly_past_32768(top):
    series = Series(GAME, 20, board=row(top, 0, 2))
    summary = series.play(load_agent("ntuple", depth=1), threads=2).summary
    assert summary.mean > 60_000  # Enough for another 4096 at the least.


def test_the_bundled_2584_model_goes_past_17711():
    summary = Series(FIBONACCI, 10).play(load_agent(variant="2584", depth=1), threads=2).summary
    assert summary.reach(FIBONACCI)[28657] >= 0.5


@pytest.mark.parametrize("variant", [GAME, FIBONACCI], ids=str)
def test_the_bundled_dqn_is_strong(variant):
    assert Series(variant, 16).play(load_agent("dqn")).summary.mean > 20_000


def test_the_default_agent_is_that_of_the_model(small_dqn):
    assert load_agent().name == load_agent(variant="2584").name == "ntuple"
    assert load_agent(model=small_dqn).name == "dqn"
    assert load_agent(simulations=5).name == "mcts"


def test_an_agent_names_its_model_and_refuses_the_other_game(small_model):
    agent = load_agent("ntuple", model=small_model, depth=1)
    agent.analyse(Game(seed=1).board)
    assert (str(agent), agent.unit) == ("ntuple · small", "points to come")
    with pytest.raises(ValueError, match="plays 2048, not 2584"):
        agent.analyse(Game("2584").board)


def test_a_series_gives_the_same_games_on_any_threads_and_others_for_another_seed():
    agent = load_agent("expectimax", depth=1)
    one, three = (Series(GAME, 40, seed=1).play(agent, threads) for threads in (1, 3))
    assert (one.summary, one.moves) == (three.summary, three.moves)
    seeds = [{Series(GAME, 40, seed).game(n).seed for n in range(40)} for seed in (1, 2)]
    assert not seeds[0] & seeds[1]


def test_a_series_can_start_every_game_from_a_position():
    report = Series(GAME, 20, board=Board.parse(UNTIDY)).play(load_agent("random", seed=1))
    assert report.summary.reach(GAME)[256] == 1


def test_a_stopped_series_reports_the_games_it_finished():
    stop = Stop()
    report = Series(GAME, 10**6).play(
        load_agent("greedy"), 1, stop, lambda done: done and stop.set()
    )
    assert 0 < report.summary.games < 10**6


def test_a_summary_gives_the_interval_and_the_share_that_reached_each_tile():
    summary = Summary.of([100, 200, 300, 400], [8, 8, 16, 4096])
    assert (summary.mean, summary.max) == (250, 400)
    assert summary.ci95 == pytest.approx(3.1824 * 129.0994 / 2, rel=1e-4)
    reach = summary.reach(GAME)
    assert (reach[8], reach[16], reach[2048], reach[4096], 8192 in reach) == (
        1,
        0.5,
        0.25,
        0.25,
        False,
    )
