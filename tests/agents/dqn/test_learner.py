import numpy as np
import pytest
import torch

from tui2048 import Board, Direction
from tui2048.agents.dqn.actor import Actor, epsilon
from tui2048.agents.dqn.learner import DqnLearner
from tui2048.agents.dqn.policy import DqnGuide, move_gains
from tui2048.agents.dqn.recipe import DqnRecipe
from tui2048.agents.dqn.replay import TRANSITION, Replay, Returns
from tui2048.agents.learning.games import Tickets, TrainingGames
from tui2048.agents.models.file import ModelFile, read_info
from tui2048.agents.training.driver import Training
from tui2048.agents.training.presets import Presets
from tui2048.engine.kernels.batch import as_array, slide_many
from tui2048.engine.support.errors import RunError

from helpers import SMALL_DQN, row

pytestmark = pytest.mark.torch

AFTER = {"state": "after", "channels": 0}
LINEAR = {"exploration": "linear"}


def trained(**settings):
    learner = DqnLearner(DqnRecipe(**{**SMALL_DQN, "steps": 25, **settings}), seed=1)
    return learner, list(iter(learner.workers(1)[0], None))


def weights(**settings):
    return trained(**settings)[0].online.weights.tolist()


def transitions(**fields):
    made = np.zeros(len(next(iter(fields.values()))), TRANSITION)
    for name, values in fields.items():
        made[name] = values
    return made


def test_a_seed_repeats_exactly():
    assert weights(dropout=0.2, **LINEAR) == weights(dropout=0.2, **LINEAR)


@pytest.mark.parametrize(
    ("switch", "base"),
    [
        ({"double": True}, {}),
        ({"outputs": 3}, {}),
        ({"extra_layer": True}, {}),
        ({"illegal": "next-best"}, {}),
        ({"dropout": 0.2}, {}),
        ({"dropout": 0.2}, AFTER),
        ({"warm_up": True}, {}),
        ({"eviction": "random"}, {}),
        ({"eviction": "lowest"}, {}),
        ({"exploration": "constant"}, {}),
        ({"exploration": "linear"}, {"exploration": "constant", "explore_steps": 20}),
        ({"exploration": "exponential"}, {**LINEAR, "explore_steps": 20}),
        ({"epsilon": 0.5}, LINEAR),
        ({"explore_steps": 5}, LINEAR),
        ({"optimiser": "adamw"}, {}),
        ({"reward": "shaped"}, {}),
        ({"reward": "moves"}, {}),
        ({"step_size": "tanh"}, {}),
        ({"discount": 0.5}, {}),
        ({"rate": 0.01}, {}),
        ({"memory": 100}, {}),
        ({"batch": 16}, {}),
        ({"side_by_side": 16}, {}),
        ({"updates": 2}, {}),
        ({"target_every": 3}, {}),
        ({"horizon": 3}, {}),
        ({"symmetry": True}, AFTER),
        ({"relations": True}, AFTER),
        ({"simulations": 8}, {}),
    ],
    ids=str,
)
def test_each_switch_changes_what_is_learned(switch, base):
    assert weights(**base) != weights(**base | switch)


@pytest.mark.parametrize(("double", "expected"), [(False, 1 + 0.5 * 7), (True, 1 + 0.5 * 2)])
def test_the_target_is_that_of_plain_or_double_dqn(double, expected):
    learner = DqnLearner(DqnRecipe(**SMALL_DQN, double=double), seed=1)
    learner.target.outputs = lambda boards: np.array([[2.0, 7.0, 9.0, 0.0]] * 2)
    learner.online.outputs = lambda boards: np.array([[5.0, 1.0, 9.0, 0.0]] * 2)
    batch = transitions(reward=[1, 1], weight=[0.5, 0], allowed=[[1, 1, 0, 1]] * 2)
    assert learner.targets(batch).tolist() == [expected, 1]


@pytest.mark.parametrize(
    ("illegal", "values", "board", "played"),
    [
        ("turn", [9, 1, 5, 0], row(2, 4), Direction.RIGHT),
        ("next-best", [9, 1, 5, 0], row(2, 4), Direction.DOWN),
        (
            "next-best",
            [1, 2, 3],
            Board.parse("0 2 4 8 / 0 4 8 2 / 0 2 4 8 / 0 4 8 2"),
            Direction.LEFT,
        ),
        ("next-best", [9, 2, -3], row(0, 0, 2, 4), Direction.DOWN),
    ],
)
def test_an_illegal_best_move_gives_way(illegal, values, board, played):
    recipe = DqnRecipe(illegal=illegal, outputs=len(values))
    guide = DqnGuide(recipe, lambda boards: np.array([values], np.float32))
    assert guide.worths(as_array([board])).worths.argmax() == played


@pytest.mark.parametrize(("kind", "value"), [("score", 20 / 256), ("shaped", 20 / 256 + 1 + 2)])
def test_the_reward_is_half_the_score_over_128_or_is_shaped(kind, value):
    board = row(8, 8, 2, 2)
    slides = slide_many(board.variant, as_array([board]))
    assert move_gains(kind, as_array([board]), slides)[0, Direction.LEFT] == value


@pytest.mark.parametrize(
    ("kind", "chances"),
    [
        ("none", [0, 0, 0]),
        ("constant", [0.1, 0.1, 0.1]),
        ("linear", [0.1, 0.05, 0]),
        ("exponential", [0.1, 0.01, 0]),
    ],
)
def test_exploration_decays(kind, chances):
    recipe = DqnRecipe(exploration=kind, explore_steps=100)
    assert [epsilon(recipe, steps) for steps in (0, 50, 100)] == pytest.approx(chances)


@pytest.mark.parametrize(
    ("settings", "half_way"),
    [({"explore_for": "100%", "steps": 40}, 20), ({"explore_for": "50%", "steps": 80}, 20)],
)
def test_exploration_may_last_a_share_of_the_run(monkeypatch, settings, half_way):
    chances, step = [], Actor.step
    monkeypatch.setattr(Actor, "step", lambda own, odds: chances.append(odds) or step(own, odds))
    trained(**LINEAR, **settings)
    assert (chances[0], chances[half_way]) == pytest.approx((0.1, 0.05))


def test_exploration_may_last_some_games():
    learner, slices = trained(**LINEAR, explore_for="100 games", steps=150)
    games = sum(len(each.scores) for each in slices)
    assert 0 < games < 100
    assert learner._epsilon() == pytest.approx(0.1 * (1 - games / 100))


@pytest.mark.parametrize(("eviction", "kept"), [("oldest", [1, 7, 9]), ("lowest", [5, 7, 9])])
def test_a_full_memory_forgets(eviction, kept):
    replay = Replay(3, eviction, np.random.default_rng(1))
    for reward in (5, 1, 7, 9):
        replay.add(transitions(reward=[reward]))
    assert sorted(replay.entries["reward"]) == kept


def test_nothing_is_learned_during_the_warm_up():
    assert not trained(warm_up=True, steps=6)[0].optimiser.state
    assert trained(warm_up=True, steps=9)[0].optimiser.state


def test_an_n_step_return_is_discounted_and_stops_at_the_end_of_a_game():
    returns, done = Returns(lanes=1, horizon=2), []
    for number, (reward, weight) in enumerate([(1, 0.5), (2, 0.5), (4, 0), (8, 0.5)]):
        latest = transitions(reward=[reward], weight=[weight], board=number, next=number + 1)
        for each in returns.add(latest, np.array([True])):
            done.append((each["board"][0], each["reward"], each["weight"], each["next"][0]))
    assert sorted(done) == [(0, 2, 0.25, 2), (1, 4, 0, 3), (2, 4, 0, 3)]


@pytest.mark.parametrize("state", ["before", "after"])
def test_transitions_follow_the_rules_and_end_with_the_game(state):
    recipe, random = DqnRecipe(state=state, side_by_side=1, outputs=4), np.random.default_rng(1)
    games = TrainingGames(recipe.rules, 1, Tickets(1, 0, None))
    guide = DqnGuide(recipe, lambda boards: random.random((len(boards), 4), np.float32))
    actor, ends = Actor(recipe, guide, games, random), 0
    for _ in range(500):
        games.refill()
        for each in actor.step(0.0)[0]:
            board, later = Board(each["board"].tobytes()), Board(each["next"].tobytes())
            ends += each["weight"] == 0
            if state == "before":
                assert (each["weight"] == 0) == later.is_over
            elif each["weight"] == 0:
                assert (board.risk > 0, each["reward"]) == (True, 0)
            else:
                slides = {b.slide(move) for b, _ in board.spawns() for move in Direction}
                assert (later, each["reward"] * 256) in slides
    assert ends == len(games.report().scores) > 1


def test_our_preset_learns_within_seconds():
    recipe = Presets().recipe("dqn-best", {"steps": 900, "side_by_side": 128, "batch": 128})
    done = list(iter(DqnLearner(recipe, seed=1).workers(1)[0], None))
    scores = [score for each in done for score in each.scores]
    assert np.mean(scores[-50:]) > 3000  # Random play scores 1,100.


def test_a_run_logs_its_measures_and_ends_on_its_last_step(small_dqn):
    info = read_info(small_dqn)
    assert (info.total_steps, info.total_moves, info.log[-1].steps) == (300, 300 * 32, 300)
    first = info.log[0].means
    assert first["loss"] > 0 and first["q"] != 0 and 0 < first["reward"] < 1 < first["score"] / 100


def test_a_run_of_games_plays_just_so_many():
    assert sum(len(done.scores) for done in trained(steps=None, games=40)[1]) == 40


def test_a_run_resumes_with_its_optimiser_and_its_target(small_dqn):
    with ModelFile(small_dqn) as model:
        learner = DqnLearner(model.info.recipe.changed({"steps": 10}), 1, model)
        stored = {name: model.array(name) for name in model.arrays}
    assert stored["updates"].tolist() == [300]
    assert stored["exp_avg_sq"].max() > 0
    for name, table in learner.arrays().items():
        assert np.array_equal(np.concatenate(list(table.chunks)), stored[name])
    list(iter(learner.workers(1)[0], None))
    # The first steps refill the memory.
    assert 300 < learner.optimiser.state[learner.online.weights]["step"] < 305


def test_a_diverged_run_stops_and_keeps_the_last_good_file(small_dqn, tmp_path, monkeypatch):
    path = tmp_path / "model"
    path.write_bytes(small_dqn.read_bytes())
    monkeypatch.setattr(DqnLearner, "targets", lambda _, batch: batch["reward"] * torch.nan)
    run = Training(read_info(path).recipe, path, seed=1, resume=True)
    run.start()
    with pytest.raises(RunError, match=r"diverged.*checkpoint is kept"):
        run.wait()
    assert path.read_bytes() == small_dqn.read_bytes()
