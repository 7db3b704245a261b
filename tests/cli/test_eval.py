import pytest

from helpers import UNTIDY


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
