import pytest

from tui2048 import evaluate, train
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.training.presets import Presets
from tui2048.engine.support.errors import InputError

from helpers import EXAMPLES

BUILT_IN = Presets()


def own(tmp_path, text):
    (tmp_path / "own.toml").write_text(text, "utf-8-sig")
    return Presets(tmp_path / "own.toml")


@pytest.mark.parametrize("name", BUILT_IN.names)
def test_every_preset_is_described_and_can_learn_2584(name):
    assert BUILT_IN.about(name)
    assert name in ("amateur", "own") or BUILT_IN.recipe(name, {"variant": "2584"}).cap >= 20


@pytest.mark.parametrize(("name", "least"), [("td-after", 6000), ("td-before", 6000)])
def test_a_method_soon_plays_far_better_than_chance(name, least):
    """Random play scores about 1,100, and always taking the most points about 3,100."""
    model = train(name, games=1000, seed=1, threads=1)
    assert evaluate(model, 100, seed=1).mean > least


def test_a_preset_inherits_from_its_base(tmp_path):
    presets = own(tmp_path, '[a]\nrate = 0.5\nlam = 0.2\ngames = 9\n[b]\nbase = "a"\nrate = 1\n')
    assert presets.recipe("b", {}) == NTupleRecipe(rate=1, lam=0.2, games=9)


def test_a_presets_inputs_give_way_to_the_network_that_is_asked_for():
    recipe = BUILT_IN.recipe("dqn-baseline", {"channels": 256, "dense": "16", "state": "before"})
    assert recipe.network_name == "conv256-16-4"


def test_each_example_switch_changes_one_thing():
    presets = Presets(EXAMPLES / "dqn_switches.toml")
    plain, *others = (presets.recipe(n, {}).settings for n in presets.names[len(BUILT_IN.names) :])
    assert (plain["outputs"], len(others)) == (3, 12)
    assert [len(each.items() - plain.items()) for each in others] == [1] * 12


def test_td_2584_has_the_tables_and_the_rate_of_its_source():
    recipe = BUILT_IN.recipe("td-2584", {})
    assert recipe.array_bytes / 2**30 == pytest.approx(10.2, abs=0.05)
    assert recipe.rate / recipe.build_network().lookups == 0.0025


def test_the_default_takes_the_best_network_that_fits(caplog):
    roomy, tight = (BUILT_IN.recipe("default", {}, room) for room in (2**40, 200 * 2**20))
    assert roomy.minutes == tight.minutes == 5
    assert tight.array_bytes <= 200 * 2**20 < roomy.array_bytes
    assert f"gets the smaller {tight.network}" in caplog.text


def test_the_default_passes_over_a_network_that_the_settings_make_too_large():
    assert BUILT_IN.recipe("default", {}).network == "5x4-4x5-4x8"
    assert BUILT_IN.recipe("default", {"large": 15}).network == "8x6-rank"


def test_a_users_preset_wins_over_ours_and_may_start_from_it(tmp_path):
    (file := tmp_path / "mine.toml").write_text('[td-after]\nbase = "td-after"\nrate = 0.5')
    mine, ours = (Presets(file).recipe(name, {}) for name in ("td-after", "td-before"))
    assert (mine.rate, mine.games, ours.rate) == (0.5, 30_000, 0.1)


def test_a_budget_of_games_replaces_a_presets_minutes():
    recipe = BUILT_IN.recipe("default", {"games": 7})
    assert (recipe.games, recipe.minutes) == (7, None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_preset_file_is_read_as_windows_saves_it(tmp_path, encoding):
    text = '[own]\r\nabout = "Déjà vu"\r\nbase = "td-after"\r\nrate = 0.25\r\n'
    (tmp_path / "own.toml").write_bytes(text.encode(encoding))
    presets = Presets(tmp_path / "own.toml")
    assert (presets.about("own"), presets.recipe("own", {}).rate) == ("Déjà vu", 0.25)


def test_a_users_preset_can_build_on_a_built_in_one(tmp_path):
    presets = own(tmp_path, '[fast]\nbase = "td-after"\nrate = 1\nminutes = 2\n')
    assert presets.recipe("fast", {}) == NTupleRecipe(rate=1, minutes=2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[a", "Can't read the presets.*Expected"),
        ("rate = 1", "'rate' is not a preset"),
        ("['../a']\ngames = 1", "is not a preset"),
        ("[a]\nrate = 0.1", "preset a: It needs a budget"),
        ("[a]\ngames = 1\nspeed = 3", "no setting 'speed'"),
        ("[a]\ngames = 1\nagent = nan", "not 'nan'"),
        ("[a]\ngames = 1.5", "setting games"),
        ("[a]\ngames = 1\nnetwork = []", "setting network"),
        ("[a]\ngames = 1\n2048 = 3", "must be a table"),
        ("[a]\nbase = 'b'\n[b]\nbase = 'a'", "circle"),
        ("[a]\nbase = ['b']", "no preset"),
        ("[a]\nbase = 'td-after'\nbatch = 8", "--batch needs --order replay"),
        ("[a]\nbase = 'td-replay'\nlam = 0.5", "needs --lambda 0"),
        ("[a]\nbase = 'default'\norder = 'backward'", "needs --thinning 0"),
        ("[a]\nbase = 'td-after'\nschedule = 'soon'", "not a schedule"),
    ],
)
def test_a_bad_preset_is_refused_by_its_cause(tmp_path, text, cause):
    with pytest.raises(ValueError, match=cause):
        own(tmp_path, text)


def test_a_switch_that_a_preset_asks_for_is_not_dropped(tmp_path):
    with pytest.raises(InputError, match="need --channels 0"):
        own(tmp_path, '[a]\nbase = "dqn-double"\nrelations = true\n')


@pytest.mark.parametrize("name", ["amateur", "own"])
def test_a_preset_file_from_before_a_built_in_name_still_works(tmp_path, name):
    (tmp_path / "mine.toml").write_text(f'[{name}]\nbase = "td-after"\ngames = 7\n')
    assert Presets(tmp_path / "mine.toml").recipe(name, {}).games == 7


def test_the_reference_dqns_are_as_their_sources_describe():
    names = "dqn-baseline", "dqn-refined", "dqn-tricks", "mcts-dqn-rollouts"
    baseline, refined, tricks, searched = (BUILT_IN.recipe(name, {}) for name in names)
    assert {each.state for each in (baseline, refined, tricks, searched)} == {"before"}
    assert (refined.exploring, tricks.exploring) == ((10_000, "games"), (100, "%"))
    assert (tricks.warm_up, searched.backup) == (True, "mean")


def test_chosen_steps_of_exploration_replace_a_presets_games():
    assert BUILT_IN.recipe("dqn-refined", {"explore_steps": 50}).exploring == (50, "steps")
    resumed = BUILT_IN.recipe("dqn-refined", {}).resumed({"explore_steps": 50})
    assert resumed.exploring == (50, "steps")
    with pytest.raises(InputError, match="not a time to explore for"):
        BUILT_IN.recipe("dqn-refined", {"explore_for": "ever"})
