"""Sweeps, rows that need no training, curves and reports."""

import csv
import re

import pytest
from markdown_it import MarkdownIt

from tui2048 import InputError, compare, load_model, plot_curves
from tui2048.agents.learning.learner import Slice
from tui2048.agents.measuring.intervals import t_interval
from tui2048.agents.training import sweep
from tui2048.agents.training.curve import Curve
from tui2048.studies import markdown
from tui2048.studies.figures import moving_mean
from tui2048.studies.folder import ReportFolder

from helpers import SMALL

WORDS = "compare", "td-after", "--network", SMALL, "--games", 250, "--eval-games", 20
KEYWORDS = {"network": SMALL, "games": 250, "eval_games": 20, "seeds": 1}


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """Starting a process for each run is slow, and `test_compare` covers it."""
    monkeypatch.setattr(sweep, "run_locally", lambda runs, jobs: ((r, r.run()) for r in runs))
    monkeypatch.setattr("tui2048.studies.report._DOTS_AN_INCH", 30)


@pytest.mark.parametrize(
    ("values", "half_width"),
    [([23278, 22435, 19461], 4980), ([0, 2], 12.706), ([1, 3] * 50, 0.1994), ([5], None)],
)
def test_the_interval_over_seeds_is_students(values, half_width):
    assert t_interval(values) == (half_width and pytest.approx(half_width, rel=0.001))


def test_runs_of_any_length_share_their_points():
    def points(games):
        curve = Curve(goal=2048)
        curve.add(
            Slice(10 * games, [4] * games, [2048] * games, [*range(games)]), seconds=games / 100
        )
        return curve.points

    short, long = points(250), points(3000)
    assert [point.games for point in short] == [*range(10, 101, 10), 200, 250]
    assert [point.games for point in long][-3:] == [1900, 2000, 3000]
    assert short[10] == pytest.approx(long[10]) == (200, 2000, 2, 4, 4, 1)


def test_the_last_point_has_only_the_games_since_the_one_before():
    curve = Curve(goal=2048)
    curve.add(Slice(0, [4] * 2000 + [8] * 5, [2] * 2005, [*range(2005)]), seconds=1)
    assert (curve.points[-1].games, curve.points[-1].mean) == (2005, 8)


def test_the_moving_mean_has_the_last_games():
    assert moving_mean([2, 4, 6, 12], window=2).tolist() == [2, 3, 5, 9]


def test_games_side_by_side_count_in_the_order_that_they_began():
    changes = {"games": 500, "side_by_side": 500, "rate": 1e-30, "order": "replay"}
    (row,) = compare("td-after", **KEYWORDS | changes)
    first, *_, last = (point["mean"] for point in row["curves"][0][10:])
    assert first == pytest.approx(last, rel=0.2)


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
    linked |= {name.replace(".png", ".svg") for name in linked}
    assert linked | {"report.md"} == {path.name for path in (tmp_path / "study").glob("[!.]*")}
    assert f"| td-after rate=0.1 | 2 | {fast['seed_means'][1]:,.0f} ± " in report
    assert ("| rate |" in report, "| uct_c |" in report, "| batch |" in report) == (
        True,
        False,
        False,
    )
    row, *_ = csv.DictReader((tmp_path / "study" / "results.csv").read_text().splitlines())
    assert float(row["ci95"]) == fast["seed_ci95"]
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
        (["--vary", "speed=1,2"], "no setting 'speed'"),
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


@pytest.mark.parametrize("name", ["report.md", "results.csv", "scores.png", "network-1.svg"])
def test_a_report_never_replaces_a_persons_own_file(run, tmp_path, home, name):
    (tmp_path / name).write_text("Mine")
    result = run(*WORDS, "--report", tmp_path)
    assert (result.status, name in result.err, (tmp_path / name).read_text()) == (2, True, "Mine")
    assert not list(home.glob("trials/*"))


def test_a_report_replaces_its_own_files_until_they_are_edited(tmp_path):
    folder = ReportFolder(tmp_path)
    for content in (b"first", b"second"):
        folder.reserve(["report.md"], {})
        folder.write({"report.md": content})
        assert (tmp_path / "report.md").read_bytes() == content
    (tmp_path / "report.md").write_text("second, with my notes")
    with pytest.raises(InputError, match="which you made or changed"):
        folder.reserve(["report.md"], {})


@pytest.mark.parametrize(
    "name", ["<img src=x>.py:A", "[a](http://b)|*c*_d_`e`", "www.a.org &amp; ~~a~~\n# b", "a_b"]
)
def test_a_persons_words_stay_text_in_a_report(name):
    reader = MarkdownIt("gfm-like")
    _, inline, _ = reader.parse(markdown.plain(name))
    assert [(part.type, part.content) for part in inline.children] == [
        ("text", name.replace("\n", " "))
    ]
