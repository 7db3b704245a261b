import re
import sys

import pytest

from tui2048.agents.models.file import read_info


def test_a_curve_has_a_point_for_each_block(run, mine):
    (curve,) = run("plot", "mine", "--json").json["curves"]
    assert curve["games"] == [1000, 2000, 2500]
    assert curve["values"] == [block.mean for block in read_info(mine).history]
    assert run("plot", "mine", "--tile", 16, "--json").json["curves"][0]["values"] == [100] * 3


def test_the_terminal_plot_names_its_axes_and_models(run, mine):
    text = run("plot", "mine", "coach-2048").out
    for words in ("Mean score", "Training games", "mine", "coach-2048"):
        assert words in text
    assert "\x1b" not in text


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml")])
def test_a_picture_is_written(run, mine, tmp_path, suffix, start):
    assert run("plot", "mine", "--out", tmp_path / f"curve.{suffix}").status == 0
    assert (tmp_path / f"curve.{suffix}").read_bytes().startswith(start)


def test_without_the_extra_a_picture_gets_the_install_command(run, mine, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    result = run("plot", "mine", "--out", tmp_path / "curve.png")
    assert (result.status, 'pip install ".[plot]"' in result.err) == (2, True)


def test_the_best_score_can_be_drawn(run, mine):
    (curve,) = run("plot", "mine", "--measure", "max", "--json").json["curves"]
    history = run("models", "show", "mine", "--json").json["history"]
    assert curve["values"] == [block["max"] for block in history]


def test_a_short_run_has_a_curve_even_when_it_is_resumed(run):
    said = run("train", "--preset", "td-after", "--network", "0123", "--games", 60, "--name", "few")
    assert "tui2048 eval --model few" in said.out
    run("train", "--resume", "--name", "few", "--games", 40)
    (curve,) = run("plot", "few", "--json").json["curves"]
    assert curve["games"] == list(range(5, 101, 5))
    first = run("models", "show", "few", "--json").json["history"][0]
    assert sum(curve["values"][:12]) / 12 == pytest.approx(first["mean"])


def test_a_curve_runs_against_moves_or_seconds_and_shows_td_errors(run, small_model):
    def curve(*words):
        return run("plot", small_model, *words, "--json").json["curves"][0]

    shown = run("models", "show", small_model, "--json").json
    moves, seconds = curve("--across", "moves")["moves"], curve("--across", "seconds")["seconds"]
    assert (moves[-1], moves == sorted(set(moves)), len(seconds)) == (shown["total_moves"], True, 3)
    assert curve("--measure", "td_error")["values"] == [at["td_error"] for at in shown["history"]]
    assert "has no moves" in run("plot", "coach-2048", "--across", "moves").err


def test_one_curve_is_a_line_of_dots_that_rises(run, mine):
    title, *graph, _, axis, legend = run("plot", "mine").out.splitlines()
    assert (title, legend.strip()) == ("Mean score", "mine")
    assert axis.split() == ["0", "Training", "games", "2.5k"]
    ends = [len(row.rstrip()) for row in graph if re.search("[\u2801-\u28ff]", row)]
    assert ends[0] > ends[-1]


@pytest.mark.parametrize("name", ["curve.png", "curve.svg"])
def test_a_plot_replaces_only_an_earlier_plot(run, mine, tmp_path, name):
    flags = "plot", "mine", "--out", tmp_path / name
    assert (run(*flags).status, run(*flags).status) == (0, 0)
    (tmp_path / name).write_text("Mine")
    assert (run(*flags).status, (tmp_path / name).read_text()) == (2, "Mine")
