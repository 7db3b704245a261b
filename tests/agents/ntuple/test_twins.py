"""The layout in which two patterns share their cache lines."""

import numpy as np
import pytest

from tui2048.agents.ntuple.network import Network
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.ntuple.twins import paired
from tui2048.agents.td.learner import NTupleLearner
from tui2048.engine.rules.variant import USUAL, get_variant

#: Twins as they stand, a short pattern, and twins once one of them is turned.
PATTERNS = "01245 012 01246 rank:01234 rank:0148c"


@pytest.mark.parametrize(
    ("text", "twins"),
    [("4x6", {0, 1, 2, 3}), (PATTERNS, {0, 2, 3, 4}), ("01245 01246 01247", {0, 1})],
)
def test_patterns_that_differ_in_one_cell_are_twins(text, twins):
    assert set(paired(Network.parse(text, USUAL)).twins) == twins


@pytest.mark.parametrize("settings", [{"cap": 15}, {"shared": False}, {"state": "before"}])
def test_other_networks_keep_the_plain_layout(settings):
    network = Network.parse("4x6", USUAL, **settings)
    assert paired(network) is network


@pytest.mark.parametrize(
    "network",
    [
        Network.parse(PATTERNS, USUAL, cap=8),
        Network.parse("012 01245 01246", get_variant("2584"), cap=24),
        Network.parse("01234 01235", get_variant("2048", "2x4")),
    ],
)
def test_every_weight_has_a_place_of_its_own(network):
    layout = paired(network)
    places = layout.span(0, network.size)
    assert np.array_equal(np.bincount(places), np.ones(network.size))
    some = np.arange(5, network.size, 97)
    assert np.array_equal(layout.moved(some), places[some])
    assert np.array_equal(layout.span(301, 40_000), places[301:40_000])


@pytest.mark.kernel
def test_it_learns_the_very_same_weights():
    recipe, learned = NTupleRecipe(network=PATTERNS, coherence=True, large=4, games=20), []
    for pairs in (False, True):
        learner = NTupleLearner(recipe, 1, pairs=pairs)
        list(iter(learner.worker(), None))
        learned.append([np.concatenate(list(each.chunks)) for each in learner.arrays().values()])
    assert len(learner.network.twins) == 4
    assert learned[0][0].any() and all(map(np.array_equal, *learned))
