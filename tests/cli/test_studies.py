"""Sweeps, rows that need no training, curves and reports."""

import csv
import re

import pytest

from tui2048 import compare, load_model, plot_curves
from tui2048.agents.learning.learner import Slice
from tui2048.agents.measuring.intervals import t_interval
from tui2048.agents.training import sweep
from tui2048.agents.training.curve import Curve

from helpers import SMALL

WORDS = "compare", "td-after", "--network", SMALL, "--games", 250, "--eval-games", 20
KEYWORDS = {"network": SMALL, "games": 250, "eval_games": 20, "seeds": 1}


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """Starting a process for each run is slow, and `test_compare` covers it."""
    monkeypatch.setattr(sweep, "run_locally", lambda runs, jobs: ((r, r.run()) for r in runs))


@pytest.mark.parametrize(
    ("values", "half_width"),
    [([23278, 22435, 19461], 4980), ([0, 2], 12.706), ([1, 3] * 50, 0.1994), ([5], None)],
)
def test_the_interval_over_seeds_is_students(values, half_width):
    assert t_interval(values) == (half_width and pytest.approx(half_width, rel=0.001))


def test_runs_of_any_length_share_their_points():
    def points(games):
        curve = Curve(goal=2048)
        curve.add(Slice(10 * games, [4] * games, [2048] * games), seconds=games / 100)
        return curve.points

    short, long = points(250), points(3000)
    assert [point.games for point in short] == [*range(10, 101, 10), 200, 250]
    assert [point.games for point in long][-3:] == [1900, 2000, 3000]
    assert short[10] == pytest.approx(long[10]) == (200, 2000, 2, 4, 4, 1)


def test_a_sweep_with_a_baseline_is_written_up(run, tmp_path):
    extra = "--vary", "rate=0.1,0.001", "--with", "random", "--report", tmp_path / "study"
    fast, slow, random = run(*WORDS, *extra, "--seeds", 2, "--json").json["rows"]
    assert (fast["label"], slow["varied"]) == ("td-after rate=0.1", {"rate": 0.001})
    assert fast["mean"] > random["mean"] < slow["mean"]
    assert ([own[-1]["games"] for own in fast["curves"]], random["curves"]) == ([250] * 2, [[]] * 2)

    report = (tmp_path / "study" / "report.md").read_text("utf-8")
    assert f"| td-after rate=0.1 | {fast['mean']:,.0f} | {fast['seed_ci95']:,.0f} |" in report
    assert "--vary rate=0.1,0.001 --with random" in report
    linked = set(re.findall(r"\]\((.*?)\)", report))
    assert linked | {"report.md"} == {path.name for path in (tmp_path / "study").iterdir()}
    games = list(csv.DictReader((tmp_path / "study" / "games.csv").read_text().splitlines()))
    assert (len(games), max(int(game["score"]) for game in games[:40])) == (120, fast["max"])


def test_the_library_draws_the_same_curves():
    (row,) = compare("td-after", **KEYWORDS)
    (line,) = plot_curves([row], across="moves").axes[0].lines
    assert line.get_xydata().tolist() == [[at["moves"], at["mean"]] for at in row["curves"][0]]


def test_a_run_is_reused_only_while_the_code_is_the_same(monkeypatch):
    said = []
    compare("td-after", **KEYWORDS)
    assert compare("td-after", **KEYWORDS)[0]["reused_seeds"] == [1]
    monkeypatch.setattr("tui2048.storage.trials.code_version", lambda: "changed")
    assert compare("td-after", on_waiting=said.append, **KEYWORDS)[0]["reused_seeds"] == []
    assert said == ["Other code trained 1 kept run, which will be made again."]


def test_models_are_kept_on_request():
    compare("td-after", **KEYWORDS)
    (row,) = compare("td-after", keep_models=True, **KEYWORDS)
    assert (load_model(*row["models"]).info.total_games, row["reused_seeds"]) == (250, [])
    assert compare("td-after", keep_models=True, **KEYWORDS)[0]["reused_seeds"] == [1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--vary", "speed=1,2"], "Can't vary"),
        (["--vary", "rate=0.1,fast"], "takes a number, not 'fast'"),
        (["--vary", "games=1,2"], "both fixed and varied"),
        (["--with", "nobody"], "no agent 'nobody'"),
        (["--with", "expectimax deep"], "depth=2"),
        (["--report", "study", "--across", "days"], "games, moves, seconds"),
    ],
)
def test_a_study_that_makes_no_sense_is_refused(run, words, cause):
    result = run(*WORDS, *words)
    assert (result.status, cause in result.err) == (2, True)


def test_a_report_never_replaces_a_persons_own(run, tmp_path):
    (tmp_path / "report.md").write_text("My report")
    assert run(*WORDS, "--report", tmp_path).status == 2
    assert (tmp_path / "report.md").read_text() == "My report"
