import numpy as np
import pytest

from tui2048 import Board, Direction, train
from tui2048.agents.machine import memory
from tui2048.agents.measuring.summary import Summary
from tui2048.agents.models.file import ModelFile, read_info
from tui2048.agents.models.info import Best
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.ntuple.weights import load_for_play
from tui2048.agents.recipes.schedule import Schedule
from tui2048.agents.td.learner import NTupleLearner
from tui2048.agents.training import driver, keeping
from tui2048.agents.training.driver import Phase, Training
from tui2048.engine.rules.variant import USUAL
from tui2048.engine.support.errors import InputError, RunError
from tui2048.engine.support.stored import checked

from helpers import SMALL, wait_until


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.safetensors"


def finished(recipe, path, **options):
    run = Training(recipe, path, **{"seed": 1, **options})
    run.start()
    assert run.wait()
    return run


def test_a_run_saves_its_counts_and_a_block_for_each_thousand_games(small_model):
    info = read_info(small_model)
    assert (info.total_games, info.unspent) == (2500, None)
    assert [block.games for block in info.history] == [1000, 1000, 500]
    assert info.history[0].mean < info.history[2].mean


def test_threads_share_the_games_between_them(path):
    progress = finished(NTupleRecipe(network=SMALL, games=1500), path, threads=3).progress
    assert (progress.games, progress.fraction, progress.phase) == (1500, 1, Phase.DONE)
    assert progress.recent.games == 1000


def test_a_run_ends_when_its_minutes_are_spent(path):
    run = finished(NTupleRecipe(network=SMALL, minutes=0.005), path)
    assert run.progress.seconds >= 0.3
    assert read_info(path).total_moves == run.progress.moves > 0


def test_a_stopped_run_is_saved_with_what_it_had_left(path):
    run = Training(NTupleRecipe(network=SMALL, games=10**9), path, seed=1)
    run.start()
    wait_until(lambda: run.progress.games)
    run.stop()
    run.wait()
    info = read_info(path)
    assert info.unspent == {"games": 10**9 - info.total_games}


def test_a_checkpoint_is_written_while_the_run_goes_on(path, monkeypatch):
    monkeypatch.setattr(driver, "CHECKPOINT_SECONDS", 0.1)
    run = Training(NTupleRecipe(network=SMALL, games=10**9), path, seed=1)
    run.start()
    try:
        wait_until(path.exists)
        assert read_info(path).recipe.network == SMALL
        assert not run.wait(0)
    finally:
        run.stop()
        run.wait()


def test_a_resumed_run_goes_on_from_the_same_weights_and_sums(path):
    recipe = NTupleRecipe(network=SMALL, coherence=True, rate=1.0, games=200)
    finished(recipe, path)
    unsaved = NTupleLearner(recipe, seed=1)
    list(iter(unsaved.worker(), None))
    with ModelFile(path) as model:
        loaded = NTupleLearner(recipe, 1, model)
    for name in ("weights", "sums"):
        tables = [np.concatenate(list(each.arrays()[name].chunks)) for each in (unsaved, loaded)]
        assert np.array_equal(*tables)
    run = finished(recipe, path, resume=True, budget={"games": 50})
    assert (run.progress.games, read_info(path).total_games) == (50, 250)


def test_a_diverged_run_stops_and_keeps_the_last_good_file(path):
    finished(NTupleRecipe(network=SMALL, games=10), path)
    good = path.read_bytes()
    with pytest.raises(RunError, match=r"diverged.*checkpoint is kept"):
        finished(
            NTupleRecipe(network=SMALL, rate=2.0, lam=1.0, horizon=15, games=10**6),
            path,
            resume=True,
        )
    assert path.read_bytes() == good


def test_a_network_too_large_for_memory_is_refused_before_any_work(path, monkeypatch):
    monkeypatch.setattr(memory, "free_memory", lambda: 2**20)
    with pytest.raises(ValueError, match=r"needs 0\.25 GiB of memory"):
        Training(NTupleRecipe(network="4x6"), path, seed=1)


def test_a_resumed_run_may_change_how_it_learns_but_not_what():
    assert (
        NTupleRecipe().resumed({"rate": 0.01, "network": "012345 456789 012456 45689a"}).rate
        == 0.01
    )
    with pytest.raises(ValueError, match="network is 4x6"):
        NTupleRecipe().resumed({"network": "8x6"})


@pytest.mark.parametrize(
    ("text", "games", "share", "steps"),
    [
        ("", 10**9, 1, 0),
        ("10% 60%", 0, 0.09, 0),
        ("10% 60%", 0, 0.1, 1),
        ("10% 60%", 0, 0.7, 2),
        ("500 50%", 500, 0.2, 1),
        ("every 200000", 599_999, 0, 2),
    ],
)
def test_a_schedule_counts_the_steps_behind_it(text, games, share, steps):
    assert Schedule.parse(text).steps(games, share) == steps


def test_the_rate_steps_down_and_an_interrupted_run_goes_on_from_its_step(path, monkeypatch):
    rates, set_rate = [], NTupleLearner.set_rate
    monkeypatch.setattr(
        NTupleLearner, "set_rate", lambda *args: rates.append(args[1]) or set_rate(*args)
    )
    recipe = NTupleRecipe(network=SMALL, games=2000, schedule="10% 60%", decay=0.5)
    finished(recipe, path)
    assert list(dict.fromkeys(rates)) == [0.1, 0.05, 0.025]
    rates.clear()
    finished(recipe, path, resume=True, budget={"games": 500})
    assert set(rates[1:]) == {0.025}


def test_play_is_from_the_checkpoint_that_won_most(path, monkeypatch):
    def weights_for_play():
        with ModelFile(path) as model:
            return load_for_play(model).weights

    def run_winning(share, **options):
        monkeypatch.setattr(Summary, "reach", lambda *_: {2048: share})
        finished(NTupleRecipe(network=SMALL, games=1000, keep_best=True), path, **options)
        return read_info(path).best.games, weights_for_play()

    first, worse, better = (
        run_winning(0.5),
        run_winning(0.4, resume=True),
        run_winning(0.6, resume=True),
    )
    assert (first[0], worse[0], better[0]) == (1000, 1000, 3000)
    assert np.array_equal(first[1], worse[1])
    assert not np.array_equal(first[1], better[1])


@pytest.mark.parametrize(
    ("wins", "mean", "is_kept"),
    [(0.983, 145_000, True), (0.986, 100_000, False), (0.97, 145_000, False), (0.995, 90, True)],
)
def test_the_score_decides_between_win_rates_that_are_alike(wins, mean, is_kept):
    old = Best(230_000, 0.985, 122_000, 10_000)
    assert keeping.displaces(Best(420_000, wins, mean, 10_000), old) == is_kept


def test_a_checkpoint_with_no_mean_is_judged_by_its_wins():
    old = checked(Best, {"games": 230_000, "wins": 0.985})
    assert not keeping.displaces(Best(420_000, 0.983, 145_000, 10_000), old)
    assert keeping.displaces(Best(420_000, 0.986, 145_000, 10_000), old)


def test_a_resumed_run_may_add_patterns_which_start_at_nothing(path):
    recipe = NTupleRecipe(network=SMALL, coherence=True, games=50)
    finished(recipe, path)
    grown = recipe.resumed({"network": f"{SMALL} 01246"})
    with ModelFile(path) as model:
        before = model.array("weights")
        learner = NTupleLearner(grown, 1, model, pairs=True)
    after = np.concatenate(list(learner.arrays()["weights"].chunks))
    assert np.array_equal(after[: len(before)], before) and not after[len(before) :].any()
    assert finished(grown, path, resume=True).info.total_games == 100
    for refused in (recipe, recipe.changed({"keep_best": True})):
        with pytest.raises(InputError, match="can't change"):
            refused.resumed(
                {"network": f"{SMALL} 01246" if refused.keep_best else f"01246 {SMALL}"}
            )


def test_the_clock_has_no_say_in_which_checkpoint_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(keeping, "EVERY", 1000)
    monkeypatch.setattr(keeping, "displaces", lambda _, old: old is None)
    kept = []
    for seconds in (60, 0.001):
        monkeypatch.setattr(driver, "CHECKPOINT_SECONDS", seconds)
        finished(NTupleRecipe(network=SMALL, games=2500, keep_best=True), tmp_path / str(seconds))
        with ModelFile(tmp_path / str(seconds)) as model:
            kept.append((model.info.best, model.array("best").tobytes()))
    assert kept[0] == kept[1]
    assert 1000 <= kept[0][0].games < 2000


def test_early_losses_show_beside_the_largest_tiles():
    summary = Summary.of([1] * 4, [256, 16384, 32768, 65536])
    assert summary.top_rates(USUAL, 3) == {2048: 0.75, 32768: 0.5, 65536: 0.25}


def test_openings_add_their_share_of_moves_and_no_games():
    settings = {"network": SMALL, "games": 600, "seed": 1, "threads": 1, "rate": 1e-30}
    plain, practised = (train("td-after", openings=share, **settings).info for share in (0, 0.5))
    assert plain.history[0].mean == pytest.approx(practised.history[0].mean, rel=0.15)
    assert (practised.total_games, practised.total_moves > 1.05 * plain.total_moves) == (600, True)


@pytest.mark.parametrize("value_lost", [False, True])
def test_a_before_state_player_may_ask_about_a_lost_board(value_lost):
    model = train("td-before", network=SMALL, games=1, optimism=1000, value_lost=value_lost)
    # After left, a 4 in the last cell ends the game.
    board = Board.parse("0 8 16 32/32 64 128 2/8 16 32 64/32 64 128 256")
    after, _ = board.slide(Direction.LEFT)
    counted = [spawn for spawn in after.spawns() if value_lost or not spawn[0].is_over]
    expected = sum(chance * model.values(state)[0] for state, chance in counted)
    found = model.agent().analyse(board).moves[Direction.LEFT].value
    assert (len(counted), found) == (1 + value_lost, pytest.approx(expected, rel=0.01))
