import csv

import pytest

from helpers import SMALL, TRAP

AMATEURS = [f"amateur-{level}" for level in (512, 1024, 2048, 4096, 8192, 16384)]
BUNDLED = ["coach-2048", "coach-2584", "coach-block", "dqn-2048", "dqn-2584", *AMATEURS]


def test_the_list_has_its_fixed_shape(run, mine):
    bundled, *_, own = run("models", "--json").json["models"]
    assert (bundled["name"], bundled["bundled"], bundled["variant"]) == ("coach-2048", True, "2048")
    expected = {"name": "mine", "agent": "ntuple", "bundled": False, "total_games": 2500}
    assert own.items() >= {**expected, "path": str(mine)}.items()
    assert run("models", "list", "--json").json == run("models", "--json").json


def test_use_chooses_the_model_that_gives_hints(run, mine):
    for name in ("mine", "coach-2048"):
        assert run("models", "use", name, "--json").json["name"] == name
        assert run("hint", TRAP, "--depth", 1, "--json").json["model"] == name


def test_hints_return_to_the_bundled_model_when_the_chosen_one_is_gone(run, mine):
    run("models", "use", "mine")
    mine.unlink()
    result = run("hint", TRAP, "--depth", 1, "--json")
    assert result.json["model"] == "coach-2048"
    assert result.err.count("The model chosen for hints can't be used") == 1


def test_a_damaged_model_is_named_and_the_others_are_listed(run, mine):
    mine.with_stem("broken").write_text("x")
    result = run("models", "--json")
    assert [model["name"] for model in result.json["models"]] == [*BUNDLED, "mine"]
    assert "broken.safetensors" in result.err


def test_an_exported_model_plays_as_its_source_does(run, mine, tmp_path):
    copy = tmp_path / "copy.safetensors"
    assert run("models", "export", "mine", copy, "--json").json["bytes"] < mine.stat().st_size
    source, exported = (
        run("eval", "--model", each, "--games", 20, "--json").json for each in ("mine", copy)
    )
    assert exported["mean"] == source["mean"]
    assert "exists already" in run("models", "export", "mine", copy).err


def test_show_gives_the_settings_and_the_history(run, mine):
    shown = run("models", "show", "mine", "--json").json
    assert (shown["settings"]["rate"], len(shown["history"])) == (0.1, 3)
    assert "Training 2,500 games" in " ".join(run("models", "show", "mine").out.split())
    assert "--discount 0.9995 --rate 0.3" in run("models", "show", "coach-2048").out
    rows = list(csv.DictReader(run("models", "show", "mine", "--csv").out.splitlines()))
    assert [row["games"] for row in rows] == ["1000", "2000", "2500"]
    assert sum(float(rows[0][key]) for key in rows[0] if key.startswith("ended_")) == pytest.approx(
        1
    )


def test_import_adds_a_copy_and_overwrites_nothing(run, mine, small_model):
    assert run("models", "import", small_model, "--json").json["name"] == "small"
    assert mine.with_stem("small").read_bytes() == small_model.read_bytes()
    assert "is taken" in run("models", "import", small_model, "--name", "mine").err


def test_import_finds_damage_deep_in_a_file(run, small_model, tmp_path, home):
    data = bytearray(small_model.read_bytes())
    data[-100] ^= 1
    (tmp_path / "bad.safetensors").write_bytes(data)
    assert "damaged" in run("models", "import", tmp_path / "bad.safetensors").err
    assert not list(home.glob("models/*.safetensors"))


def test_remove_deletes_the_model_and_hints_return_to_the_bundled_one(run, mine):
    run("models", "use", "mine")
    assert run("models", "remove", "mine").out == "Removed mine.\n"
    hint = run("hint", TRAP, "--depth", 1, "--json")
    assert (mine.exists(), hint.json["model"], "chosen" in hint.err) == (
        False,
        "coach-2048",
        False,
    )


def test_coarsening_makes_a_smaller_file_with_nearly_the_same_values(run, mine, tmp_path):
    run(
        "train",
        "--preset",
        "td-after",
        "--network",
        SMALL,
        "--coherence",
        "--games",
        300,
        "--name",
        "tc",
    )
    sizes, values = [], []
    for coarsen in 0, 100:
        path, flags = tmp_path / f"{coarsen}.safetensors", ("--step", 0.1, "--coarsen", coarsen)
        sizes.append(run("models", "export", "tc", path, *flags, "--json").json["bytes"])
        hint = run("hint", "1210020001000000", "--model", path, "--depth", 1, "--json").json
        values.append(hint["moves"]["right"]["value"])
    assert sizes[1] < 0.9 * sizes[0] and values[1] == pytest.approx(values[0], rel=0.01)
    assert "coherence" in run("models", "export", "mine", tmp_path / "x", "--coarsen", 1).err
