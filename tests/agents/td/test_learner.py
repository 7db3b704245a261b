"""The training kernel against the same learning, written plainly."""

from collections import deque

import numba
import numpy as np
import pytest

from tui2048 import Board, train
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.td import forward_kernels, lane_kernels
from tui2048.agents.td.learner import NTupleLearner
from tui2048.engine.rules import chance

from helpers import SMALL, after_value, places, slides

pytestmark = pytest.mark.kernel

F32 = np.float32
BY_MOVES = {"network": "rank:01245 large:0123", "objective": "moves", "discount": 0.9, "large": 3}


def trained(recipe, seed=1):
    learner = NTupleLearner(recipe, seed)
    work = learner.worker()
    slices = list(iter(work, None))
    scores = [score for done in slices for score in done.scores]
    return learner, scores, sum(done.moves for done in slices)


def textbook_game(recipe, seed):
    """One game of after-state TD(λ) from zero weights. Gives the weights and the score."""
    network = recipe.build_network()
    weights, error_sum, absolute_sum = (np.zeros(network.size, F32) for _ in range(3))
    horizon, decay = recipe.horizon if recipe.lam else 1, F32(recipe.lam) * F32(network.discount)
    draws = (chance.draw(seed, number) for number in range(10**6))
    waiting = deque()  # (the places of an after-state, its TD error)

    def spawn(board):
        return board.place(*chance.choose_spawn(next(draws), board.empty_cells))

    def value(after):
        # Added in the kernel's order, so that ties between moves fall the same way.
        found = weights[places(network, after)]
        return sum(sum(found[chain::4], F32(0)) for chain in range(4))

    def worth(move):
        _, after, reward = move
        return F32(1 if network.counts_moves else reward) + F32(network.discount) * value(after)

    def update(age):
        error = F32(0)
        for _, later_error in list(reversed(waiting))[: age + 1]:
            error = later_error + decay * error
        change = F32(recipe.rate / network.lookups) * error
        for place in waiting[-1 - age][0]:
            seen = recipe.coherence and absolute_sum[place] > 0
            weights[place] += change * (abs(error_sum[place]) / absolute_sum[place] if seen else 1)
            error_sum[place] += change
            absolute_sum[place] += abs(change)

    board, score, previous = spawn(spawn(Board(variant=network.variant))), 0, None
    noted = None
    while True:
        best = max(slides(board), key=worth, default=None)
        if previous is not None:
            target = worth(best) if best else F32(0)
            estimate = value(previous) if recipe.coherence or recipe.lam else noted
            waiting.append((places(network, previous), target - estimate))
        if best is not None:
            gain = F32(1 if network.counts_moves else best[2])
            noted = (worth(best) - gain) / F32(network.discount)
        if best is None:
            for age in range(len(waiting)):
                update(age)
            return weights, score
        if len(waiting) == horizon:
            update(horizon - 1)
            waiting.popleft()
        _, previous, reward = best
        board, score = spawn(previous), score + reward


@pytest.mark.parametrize(
    "settings",
    [
        {"network": SMALL},
        {"network": SMALL, "lam": 0.5},
        {"network": SMALL, "lam": 1.0, "horizon": 15},
        {"network": SMALL, "coherence": True, "rate": 1.0},
        {**BY_MOVES, "coherence": True, "rate": 1.0, "lam": 0.5},
        {**BY_MOVES, "variant": "2584"},
    ],
    ids=["td0", "lambda", "long-horizon", "coherence", "moves", "2584"],
)
def test_a_game_changes_the_weights_as_the_textbook_does(settings):
    recipe = NTupleRecipe(**settings, games=1)
    learner, scores, _ = trained(recipe)
    weights, score = textbook_game(recipe, chance.series_start(1) + chance.SEED_LIMIT)
    assert scores == [score]
    assert np.count_nonzero(weights) > 100
    np.testing.assert_allclose(learner.weights, weights, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize("state", ["after", "before"])
@pytest.mark.parametrize("lam", [0, 0.5])
def test_backward_learning_uses_each_value_as_it_was_just_updated(state, lam):
    recipe = NTupleRecipe(network=SMALL, order="backward", state=state, lam=lam, games=1)
    network = recipe.build_network()
    draws = (chance.draw(chance.series_start(1) + chance.SEED_LIMIT, n) for n in range(10**6))

    def spawn(board):
        return board.place(*chance.choose_spawn(next(draws), board.empty_cells))

    # With every weight 0 the game is played greedily, and only then learned from.
    board, path = spawn(spawn(Board())), []
    while moves := slides(board):
        _, after, reward = max(moves, key=lambda move: move[2])
        path.append((board, after, reward))
        board = spawn(after)
    weights, future, next_reward = np.zeros(network.size), 0, 0
    for before, after, reward in reversed(path):
        found = places(network, before if state == "before" else after)
        target = (reward if state == "before" else next_reward) + future
        np.add.at(weights, found, 0.1 / len(found) * (target - weights[found].sum()))
        future, next_reward = lam * target + (1 - lam) * weights[found].sum(), reward
    np.testing.assert_allclose(trained(recipe)[0].weights, weights, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize("order", ["forward", "backward", "replay"])
def test_before_state_values_learn_in_every_order(order):
    scores = trained(NTupleRecipe(network=SMALL, state="before", order=order, games=3000))[1]
    assert len(scores) == 3000
    assert np.mean(scores[-500:]) > 4500  # Untrained, it plays greedily for about 3,000.


def test_an_optimistic_start_shares_its_value_among_the_look_ups():
    assert set(NTupleLearner(NTupleRecipe(network=SMALL, optimism=2400.0), seed=1).weights) == {100}


def test_one_thread_and_a_seed_repeat_exactly():
    recipe = NTupleRecipe(network=SMALL, coherence=True, rate=1.0, lam=0.5, restarts=3, games=100)
    (first, scores, _), (again, same, _) = trained(recipe), trained(recipe)
    assert scores == same
    assert np.array_equal(first.weights, again.weights)
    assert trained(recipe, seed=2)[1] != scores


@pytest.mark.parametrize("games", [1, lane_kernels.LANES + 1, 2001])
def test_exactly_the_games_asked_for_are_played(games):
    assert len(trained(NTupleRecipe(network=SMALL, games=games))[1]) == games


def test_the_player_improves():
    scores = trained(NTupleRecipe(network=SMALL, games=3000))[1]
    assert np.mean(scores[:50]) < 4000
    assert np.mean(scores[-500:]) > 7000


def test_thinned_errors_teach_about_as_well():
    recipe = NTupleRecipe(network=SMALL, coherence=True, rate=1.0, games=1500)
    (full, scores, _), (thin, thin_scores, _) = (
        trained(recipe.changed({"thinning": thinning})) for thinning in (0, 2)
    )
    assert not np.array_equal(thin.weights, full.weights)
    assert np.mean(thin_scores[-500:]) > 0.8 * np.mean(scores[-500:])


@pytest.mark.parametrize(("error", "share_kept"), [(-1, 0.25), (3, 0.75), (9, 1)])
def test_a_thinned_error_keeps_its_mean(error, share_kept):
    rules, lanes = np.zeros(1, lane_kernels.TUNING), np.zeros(1, lane_kernels.LANE)
    rules["thinning"] = 2
    errors = np.full(20_000, error, F32)
    thin_each(rules, lanes, forward_kernels.new_store(NTupleRecipe().build_network()), errors)
    assert np.mean(errors != 0) == pytest.approx(share_kept, abs=0.02)
    assert errors.mean() == pytest.approx(error, rel=0.05)


@numba.njit
def thin_each(rules, lanes, trails, errors):
    for number, error in enumerate(errors):
        trails[0].usual_error, lanes[0].draws = 2, number
        errors[number] = forward_kernels.thinned(rules[0], lanes[0], trails[0], error)


def test_restarts_add_practice_and_leave_the_result_of_the_game_alone():
    _, plain, plain_moves = trained(NTupleRecipe(network=SMALL, games=1))
    _, far, far_moves = trained(NTupleRecipe(network=SMALL, games=1, restarts=1))
    _, near, near_moves = trained(NTupleRecipe(network=SMALL, games=1, restarts=1, rewind=8))
    assert plain == far == near
    assert plain_moves < near_moves < far_moves


def test_the_expected_target_is_the_mean_over_all_spawns():
    recipe = NTupleRecipe(
        network=SMALL, order="backward", state="before", target="expected", games=1
    )
    network = recipe.build_network()
    draws = (chance.draw(chance.series_start(1) + chance.SEED_LIMIT, n) for n in range(10**6))

    def spawn(board):
        return board.place(*chance.choose_spawn(next(draws), board.empty_cells))

    board, path, weights = spawn(spawn(Board())), [], np.zeros(network.size)
    while moves := slides(board):
        path.append((board, *max(moves, key=lambda move: move[2])[1:]))
        board = spawn(path[-1][1])
    sizes = [0]  # The lost board is learned first, while it is still worth 0.
    for before, after, reward in reversed(path):
        mean = after_value(network, after, lambda state: weights[places(network, state)].sum())
        error = reward + mean - weights[found := places(network, before)].sum()
        np.add.at(weights, found, 0.1 / len(found) * error)
        sizes.append(abs(error))
    learner = NTupleLearner(recipe, 1)
    (done,) = iter(learner.worker(), None)
    np.testing.assert_allclose(learner.weights, weights, rtol=1e-3, atol=1e-4)
    assert done.td_errors == pytest.approx((sum(sizes), len(sizes)), rel=1e-3)


def test_before_state_training_is_not_stuck_on_any_seed():
    # With `value_lost` off, most seeds stay near 2,300.
    for seed in range(1, 5):
        model = train("td-after", seed=seed, threads=1, network=SMALL, state="before", games=1000)
        assert model.info.blocks()[-1]["mean"] > 3300


def test_the_expected_target_has_smaller_errors_in_forward_order():
    def last_block(target):
        settings = {"network": SMALL, "state": "before", "target": target, "games": 1000}
        return train("td-after", seed=1, threads=1, **settings).info.blocks()[-1]

    sampled, expected = map(last_block, ("sampled", "expected"))
    assert 0 < expected["td_error"] < sampled["td_error"]
    assert expected["mean"] == pytest.approx(sampled["mean"], rel=0.2)
