import pytest

from helpers import TRAP, UNTIDY


def test_the_list_has_its_fixed_shape(run, mine):
    bundled, own = run("models", "--json").json["models"]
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
    assert result.err.count("'mine', is gone") == 1


def test_a_damaged_model_is_named_and_the_others_are_listed(run, mine):
    mine.with_stem("broken").write_text("x")
    result = run("models", "--json")
    assert [model["name"] for model in result.json["models"]] == ["coach-2048", "mine"]
    assert "broken.safetensors" in result.err


def test_an_exported_model_plays_as_its_source_does(run, mine, tmp_path):
    copy = tmp_path / "copy.safetensors"
    assert run("models", "export", "mine", copy, "--json").json["bytes"] < mine.stat().st_size
    source, exported = (
        run("eval", "--model", each, "--games", 20, "--json").json for each in ("mine", copy)
    )
    assert exported["mean"] == source["mean"]
    assert "exists already" in run("models", "export", "mine", copy).err


def test_the_eval_json_has_its_fixed_shape(run, mine):
    report = run("eval", "--model", "mine", "--games", 200, "--json").json
    assert report["games"] == 200
    assert 7000 < report["mean"] < report["max"]
    assert 0 < report["ci95"] < report["mean"] / 5
    assert 1 == report["reach"]["32"] > report["reach"]["1024"] > 0
    assert report["moves"] > 200 * 400
    assert report["seconds"] > 0


@pytest.mark.parametrize("agent", ["random", "greedy", "expectimax"])
def test_eval_repeats_for_a_seed_and_differs_for_another(run, agent):
    flags = "eval", "--agent", agent, "--games", 5, "--board", UNTIDY, "--json", "--seed"
    first, same, other = (run(*flags, seed).json["mean"] for seed in (1, 1, 2))
    assert first == same != other


def test_eval_prints_a_table_of_tiles(run):
    text = run("eval", "--agent", "greedy", "--games", 5).out
    assert "greedy, depth 1: 5 games of 2048" in text
    assert "tile  reached  ended on" in text
