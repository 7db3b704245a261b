"""The effects that training keeps beside its weights, against every spawn tried in turn."""

import numpy as np
import pytest

from tui2048 import Game, train
from tui2048.agents.models.file import ModelFile
from tui2048.agents.ntuple.effects import EffectNetwork
from tui2048.agents.ntuple.guide import NTupleGuide
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.ntuple.weights import Evaluator
from tui2048.agents.td.learner import NTupleLearner

pytestmark = pytest.mark.kernel

#: Every view, a later stage, and a cap under which larger tiles look like a 4.
SETTINGS = {
    "views": {"network": "01245 rank:0123 large:015 small:456", "large": 4, "stages": "64"},
    "low-cap": {"network": "0123 45", "cap": 3, "optimism": 100.0},
}
BEFORE = {"state": "before", "order": "backward", "value_lost": True, "games": 200}


def boards_of_a_game(variant):
    game, boards = Game(variant, seed=5), []
    while not game.is_over:
        boards.append(list(game.board.codes))
        game.move(game.board.legal_moves[0])
    return np.array(boards, np.uint8)


def assert_values_are_the_plain_ones(learner, recipe):
    assert isinstance(learner.network, EffectNetwork)
    plain = NTupleGuide(Evaluator(recipe.build_network(), learner.weights.copy()))
    boards = boards_of_a_game(recipe.rules)
    expected = plain.worths(boards).worths
    assert np.ptp(expected[np.isfinite(expected)]) > 50
    np.testing.assert_allclose(learner.guide().worths(boards).worths, expected, rtol=1e-4)


@pytest.mark.parametrize("settings", SETTINGS.values(), ids=SETTINGS)
def test_effects_stay_true_through_training(settings):
    recipe = NTupleRecipe(**settings, **BEFORE)
    learner = NTupleLearner(recipe, 1, pairs=True)
    list(iter(learner.worker(), None))
    assert_values_are_the_plain_ones(learner, recipe)


def test_a_resumed_run_works_its_effects_out_from_the_stored_weights():
    recipe = NTupleRecipe(**SETTINGS["views"], **BEFORE)
    stored = train("td-after", threads=2, **SETTINGS["views"], **BEFORE)
    with ModelFile(stored.path) as model:
        learner = NTupleLearner(recipe, 1, model, pairs=True)
        assert np.array_equal(learner.weights, model.array("weights"))
    assert_values_are_the_plain_ones(learner, recipe)
    list(iter(learner.worker(), None))
    assert_values_are_the_plain_ones(learner, recipe)
