"""DQN and MCTS through the commands."""

import subprocess
import sys

import pytest

from helpers import UNTIDY

TINY = ("--channels", 4, "--updates", 1, "--threads", 1)


def without_torch(*arguments):
    code = "import sys; sys.modules['torch'] = None; from tui2048.__main__ import run; run()"
    command = [sys.executable, "-Ic", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("variant", ["2048", "2584"])
@pytest.mark.torch
def test_a_dqn_is_trained_resumed_and_used(run, variant):
    first = run(
        "train", "--preset", "dqn-tricks", "--variant", variant, "--steps", 30, *TINY, "--json"
    )
    name = first.json["name"]
    assert (first.json["steps"], first.json["moves"]) == (30, 30 * 32)
    assert run("train", "--resume", "--steps", 10, "--json").json["steps"] == 10
    shown = run("models", "show", name, "--json").json
    assert (shown["agent"], shown["total_steps"], shown["log"][-1]["steps"]) == ("dqn", 40, 40)
    assert run("eval", "--model", name, "--games", 3, "--json").json["agent"] == "dqn"
    run("models", "use", name)
    hint = ("hint", "2 2 0 0" + " 0" * 12, "--variant", variant, "--json")
    assert run(*hint).json["model"] == run(*hint, "--agent", "mcts").json["model"] == name
    assert run(*hint, "--agent", "ntuple", "--depth", 1).json["model"] == f"coach-{variant}"


def test_an_exported_dqn_is_smaller_and_plays_the_same(run, small_dqn, tmp_path):
    copy = tmp_path / "copy.safetensors"
    run("models", "export", small_dqn, copy)
    before, after = (
        run("hint", UNTIDY, "--model", path, "--json").json for path in (small_dqn, copy)
    )
    assert after["moves"]["left"]["value"] == pytest.approx(
        before["moves"]["left"]["value"], abs=0.1
    )
    assert copy.stat().st_size < small_dqn.stat().st_size / 3


def test_the_log_can_be_plotted_and_exported(run, small_dqn):
    assert "Training steps" in run("plot", small_dqn, "--measure", "loss").out
    assert run("plot", small_dqn, "--measure", "q", "--json").json["curves"][0]["steps"][-1] == 300
    assert run("models", "show", small_dqn, "--log").out.startswith("steps,loss,q,reward,score\n")


def test_a_dqn_plays_without_torch_and_training_names_the_extra(small_dqn):
    played = without_torch("hint", UNTIDY, "--model", small_dqn, "--simulations", 20)
    assert (played.returncode, "visits" in played.stdout) == (0, True)
    refused = without_torch("train", "--agent", "dqn")
    assert (refused.returncode, "pip install" in refused.stderr) == (2, True)
    assert "[dqn]" in refused.stderr


def test_a_hint_gives_the_visits_of_each_move(run):
    moves = run("hint", UNTIDY, "--guide", "random", "--simulations", 30, "--json").json["moves"]
    assert sum(move["visits"] for move in moves.values()) == 30


@pytest.mark.torch
def test_compare_takes_presets_that_search(run, tmp_path):
    (tmp_path / "own.toml").write_text('[own]\nbase = "mcts-dqn"\nsimulations = 2\ndense = "8"\n')
    arguments = ("--presets", tmp_path / "own.toml", "--seeds", 1, "--eval-games", 2, "--steps", 8)
    (row,) = run("compare", "own", *arguments, "--json").json["rows"]
    assert row["mean"] > 200


@pytest.mark.torch
def test_a_device_that_fails_gives_way_to_the_cpu(run):
    result = run(
        "train", "--preset", "dqn-tricks", "--device", "cuda:99", "--steps", 2, *TINY, "--json"
    )
    assert (result.json["steps"], "Training on the CPU" in result.err) == (2, True)
    assert "no device 'gpu'" in run("train", "--agent", "dqn", "--device", "gpu").err
