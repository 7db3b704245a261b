import json
import signal
from dataclasses import dataclass, fields
from pathlib import Path

import pytest

from tui2048.agents.amateur.recipe import AmateurRecipe
from tui2048.agents.dqn.recipe import DqnRecipe
from tui2048.agents.models.file import read_info
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.recipes.setting import setting
from tui2048.engine.support.errors import InputError

from helpers import SMALL, interrupt

TRAIN = ("train", "--preset", "td-after", "--network", SMALL)


def under_way(start, *flags):
    """A run in another process, once it has begun to play."""
    process = start(*TRAIN, "--name", "long", "--games", 10**9, *flags)
    assert any("left" in line for line in process.stderr)
    return process


def test_the_json_has_its_fixed_shape(run, home):
    report = run(*TRAIN, "--name", "mine", "--games", 1200, "--json").json
    assert report["path"] == str(home / "models" / "mine.safetensors")
    assert (report["name"], report["games"], report["total_games"]) == ("mine", 1200, 1200)
    assert report["moves"] > 100 * 1200
    assert report["seconds"] > 0
    assert report["mean"] > 3000
    assert 1 == report["reach"]["16"] > report["reach"]["2048"]


def test_it_ends_with_the_command_that_watches_the_model(run):
    last = run(*TRAIN, "--games", 5).out.splitlines()[-1]
    assert last.endswith("tui2048 watch --agent ntuple --model td-after-1")


def test_one_game_is_singular(run):
    assert run(*TRAIN, "--name", "mine", "--games", 1).out.count("1 game and ") == 1
    assert ": 1 game of 2048" in run("eval", "--model", "mine", "--games", 1).out


def test_it_says_when_play_is_from_an_earlier_checkpoint(run):
    assert "plays from" not in run(*TRAIN, "--name", "mine", "--keep-best", "--games", 20).out
    more = run("train", "--resume", "--name", "mine", "--games", 5)
    assert "It plays from its checkpoint after 20 games" in more.out
    shown = run("models", "show", "mine", "--json").json
    assert (shown["best_at_games"], shown["total_games"]) == (20, 25)


def test_every_setting_is_a_flag_and_those_that_build_the_coach_are_not_in_the_help(run):
    text = run("train", "--help").out
    recipes = NTupleRecipe, DqnRecipe, AmateurRecipe
    names = {field.name for recipe in recipes for field in fields(recipe)} - {"source"}
    hidden = {name for name in names if f"--{name.replace('_', '-')}" not in text}
    assert hidden == {"drills", "endgames", "snake_toll", "level", "random_moves"}


def test_a_setting_that_is_declared_gets_its_check():
    @dataclass(frozen=True)
    class Patient(NTupleRecipe):
        patience: int = setting(3, "How long to wait.", within=(1, 9))

    assert Patient().changed({"patience": 9}).settings["patience"] == 9
    with pytest.raises(InputError, match="The patience must be from 1 to the limit of 9"):
        Patient(patience=10)


def test_the_help_starts_with_what_a_beginner_needs_and_gives_the_defaults(run):
    text = " ".join(run("train", "--help").out.split())
    assert text.index("--preset NAME") < text.index("--minutes X") < text.index("--rate X")
    assert "The learning rate. Default: 1.5." in text


def test_presets_are_listed_and_a_users_own_can_be_trained(run, tmp_path):
    (tmp_path / "own.toml").write_text(f'[tiny]\nabout = "Mine"\nnetwork = "{SMALL}"\ngames = 3')
    own = "train", "--presets", tmp_path / "own.toml"
    listed = run(*own, "--list-presets").out.splitlines()
    assert (listed[0].split()[0], listed[-1].split()) == ("default", ["tiny", "Mine"])
    assert run(*own, "--preset", "tiny", "--json").json["games"] == 3


def test_no_model_is_overwritten(run, mine):
    before = mine.read_bytes()
    for name in ("mine", "MINE", "coach-2048"):
        refused = run(*TRAIN, "--name", name, "--games", 5)
        assert (refused.status, "is taken" in refused.err) == (2, True)
    names = [run(*TRAIN, "--games", 5, "--json").json["name"] for _ in range(2)]
    assert names == ["td-after-1", "td-after-2"]
    assert mine.read_bytes() == before


def test_resume_goes_on_with_the_latest_model(run, mine):
    report = run("train", "--resume", "--games", 200, "--rate", 0.05, "--json").json
    assert (report["name"], report["games"], report["total_games"]) == ("mine", 200, 2700)
    assert report["mean"] > 7000
    assert read_info(mine).recipe.rate == 0.05


def test_a_refused_resume_leaves_the_model_free_to_resume(run, mine):
    refused = run("train", "--resume", "--cap", 12)
    assert (refused.status, "cap is 16" in refused.err) == (2, True)
    assert run("train", "--resume", "--games", 1).status == 0


def test_one_thread_and_a_seed_repeat_exactly(run):
    flags = "--games", 300, "--threads", 1, "--seed", 7, "--json"
    first, second = (run(*TRAIN, *flags).json for _ in range(2))
    assert (first["moves"], first["mean"]) == (second["moves"], second["mean"])


def test_training_does_not_change_who_gives_hints(run):
    run(*TRAIN, "--games", 5)
    in_use = [model["name"] for model in run("models", "--json").json["models"] if model["in_use"]]
    assert in_use == ["coach-2048", "coach-2584"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_is_saved_and_has_its_model_to_itself_until_then(run, start, number):
    process = under_way(start, "--json")
    assert run(*TRAIN, "--name", "long").status == 2
    interrupt(process, number)
    out, err = process.communicate()
    report = json.loads(out)
    assert (process.returncode, "--resume --name long" in err) == (130, True)
    assert read_info(Path(report["path"])).unspent == {"games": 10**9 - report["games"]}
    assert (
        run("train", "--resume", "--games", 1, "--json").json["total_games"] == report["games"] + 1
    )
