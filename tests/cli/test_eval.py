import csv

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


def test_a_few_games_give_wide_intervals_and_one_gives_none(run):
    flags = "eval", "--agent", "greedy", "--until", 16, "--games"
    assert run(*flags, 3, "--json").json["reach_interval"]["16"] == pytest.approx([0.4385, 1], 1e-3)
    assert "Made 16 in 100.0% (43.9 to 100.0)" in run(*flags, 3).out
    assert (run(*flags, 1, "--json").json["ci95"], "±" in run(*flags, 1).out) == (None, False)


def test_each_seed_has_its_row(run):
    flags = "eval", "--agent", "greedy", "--games", 4, "--seed"
    both, second = run(*flags, 5, "--seeds", 2, "--json").json, run(*flags, 6, "--json").json
    assert (both["games"], [row["seed"] for row in both["by_seed"]]) == (8, [5, 6])
    assert both["by_seed"][1]["mean"] == second["mean"] != both["mean"]
    rows = list(csv.DictReader(run(*flags, 5, "--seeds", 2, "--csv").out.splitlines()))
    assert (float(rows[1]["mean"]), rows[1]["reach_interval_4_high"]) == (second["mean"], "1.0")
