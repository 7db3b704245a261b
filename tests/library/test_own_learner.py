"""A learner of one's own, in one file."""

import shlex
from collections import defaultdict

import pytest

from tui2048 import Board, InputError, compare, evaluate, load_agent, load_model, train
from tui2048.agents.training import sweep

from helpers import EXAMPLES, TRAP

ROWS = """
import numpy as np


class Rows:
    '''A weight for each row and column of tiles.'''

    def __init__(self, rules, seed):
        self.table = np.zeros(18**4, np.float32)

    def places(self, boards):
        return np.concatenate([boards, boards.swapaxes(1, 2)], axis=1) @ 18 ** np.arange(4)

    def values(self, boards):
        return self.table[self.places(boards)].sum(axis=1)

    def learn(self, boards, rewards, following, is_over, rate):
        errors = (rewards + self.values(following)) * ~is_over - self.values(boards)
        self.table[self.places(boards)] += rate * errors[:, None]

    def get_weights(self):
        return self.table

    def set_weights(self, weights):
        self.table = weights
"""


SIDES = """
import numpy as np
from parts import liking


class Sides:
    '''A learner with actions, which learns nothing. It plays by a fixed order of moves.'''

    def __init__(self, rules, seed, favourite=0, discount=1.0):
        self.order, self.discount = np.roll(liking.ORDER, favourite), discount

    def move_values(self, boards):
        return np.tile(self.order, (len(boards), 1))

    def learn(self, boards, moves, rewards, following, legal, rate):
        slid, points, _ = afterstates(boards)
        chosen = np.arange(len(moves)), moves
        assert ((slid[chosen] != following).sum(axis=(1, 2)) == 1).all()
        assert (points[chosen] == rewards).all() and (afterstates(following)[2] == legal).all()
        return {"loss": self.discount}

    def get_weights(self):
        return [0]

    def set_weights(self, weights):
        pass


from tui2048 import afterstates
"""


@pytest.fixture
def sides(tmp_path, monkeypatch):
    monkeypatch.setattr(sweep, "run_locally", lambda runs, _: ((r, r.run()) for r in runs))
    monkeypatch.setattr("tui2048.studies.report._DOTS_AN_INCH", 30)
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "liking.py").write_text("ORDER = [3, 2, 0, 1]")
    (tmp_path / "sides.py").write_text(SIDES)
    return f"{tmp_path / 'sides.py'}:Sides"


@pytest.fixture
def source(tmp_path):
    (tmp_path / "rows.py").write_text(ROWS)
    return tmp_path / "rows.py"


def test_it_is_trained_resumed_plotted_and_searched(run, source):
    flags = "--agent", f"{source}:Rows", "--games", 500, "--rate", 0.02, "--name", "rows"
    assert run("train", *flags, "--seed", 1).status == 0
    assert run("train", "--resume", "--games", 10, "--json").json["total_games"] == 510
    assert run("plot", "rows", "--json").json["curves"][0]["games"][-1] == 510
    model, board = load_model("rows"), Board.parse(TRAP)
    assert evaluate(model, 100).mean > 2000  # Random play scores 1,100.
    assert model.weights[0].shape == (18**4,)
    after, reward = board.slide(0)
    assert model.agent().analyse(board).moves[0].value == pytest.approx(
        reward + model.values(after)[0]
    )
    for search in (["--depth", 2], ["--agent", "mcts", "--simulations", 8], []):
        hint = run("hint", TRAP, "--model", "rows", "--rollouts", 0, *search, "--json").json
        assert (hint["best"], hint["model"]) == ("up", "rows")


def test_its_runs_are_compared_and_made_again_once_its_file_changes(source, monkeypatch):
    def reused():
        (row,) = compare(f"{source}:Rows", games=20, seeds=1, eval_games=5)
        return row["reused_seeds"]

    monkeypatch.setattr(sweep, "run_locally", lambda runs, _: ((r, r.run()) for r in runs))
    assert (reused(), reused()) == ([], [1])
    source.write_text(ROWS.replace("rate *", "2 * rate *"))
    assert reused() == []


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("class Rows", "class Other", "defines no Rows"),
        ("def learn", "def study", "has no method learn"),
        ("errors[:, None]", "errors[0, 0]", "Rows.learn failed with IndexError"),
        ("errors[:, None]", "errors[0, 0]", "rows.py, line 19)"),
        ("18**4,", "missing,", "rows.py, line 9)"),
        ("class Rows:", "class Rows", "rows.py, line 5"),
        ("return self.table\n", "return {}\n", "one array of numbers"),
    ],
)
def test_its_faults_are_named(run, source, old, new, cause):
    source.write_text(ROWS.replace(old, new))
    result = run("train", "--agent", f"{source}:Rows", "--games", 2)
    assert (result.status > 0, cause in result.err) == (True, True)


def test_a_model_keeps_the_source_that_trained_it(sides, tmp_path, run):
    model = train(agent=sides, games=2, name="kept")
    before = evaluate(model, 5).mean
    (tmp_path / "parts" / "liking.py").write_text("ORDER = [0, 1, 2, 3]")
    assert evaluate(model, 5).mean == before != evaluate(train(agent=sides, games=2), 5).mean
    assert "has changed" in run("train", "--resume", "--name", "kept", "--games", 1).err
    assert evaluate(load_model("kept"), 5).mean == before
    run("train", "--resume", "--name", "kept", "--games", 1, "--agent", sides)
    assert evaluate(load_model("kept"), 5).mean != before


def test_a_run_is_made_again_once_a_module_that_it_imports_changes(sides, tmp_path):
    def reused():
        return compare(sides, games=2, seeds=1, eval_games=2)[0]["reused_seeds"]

    assert (reused(), reused()) == ([], [1])
    (tmp_path / "parts" / "liking.py").write_text("ORDER = [0, 1, 2, 3]")
    assert reused() == []


def test_a_learner_that_learns_nothing_has_a_flat_curve(sides):
    (row,) = compare(sides, games=600, side_by_side=600, seeds=1, eval_games=200)
    for point in row["curves"][0][10:]:
        assert point["mean"] == pytest.approx(row["mean"], rel=0.2)


def test_its_settings_are_set_varied_and_kept(sides, run):
    flags = "--set", "favourite=1", "--discount", 0.5, "--games", 2, "--name", "one"
    assert run("train", "--agent", sides, *flags).status == 0
    assert run("train", "--resume", "--games", 1).status == 0
    shown = run("models", "show", "one", "--json").json
    assert shown["settings"]["set"] == {"favourite": 1, "discount": 0.5}
    assert run("plot", "one", "--measure", "loss", "--json").json["curves"][0]["values"][0] == 0.5
    hint = run("hint", "0 0 0 0/0 2 0 0/0 0 0 0/0 0 0 0", "--model", "one", "--json").json
    assert hint["best"] == "right"
    flags = "--vary", "favourite=0,1", "--games", 2, "--seeds", 1, "--eval-games", 3, "--json"
    up, right = run("compare", sides, *flags).json["rows"]
    assert (right["label"].endswith(" favourite=1"), up["mean"] != right["mean"]) == (True, True)


@pytest.mark.parametrize(
    ("word", "cause"),
    [("speed=2", "It has favourite, discount"), ("favourite=x", "whole number"), ("x", "NAME=")],
)
def test_a_setting_that_it_lacks_is_refused(sides, run, word, cause):
    result = run("train", "--agent", sides, "--set", word)
    assert (result.status, cause in result.err) == (2, True)


def test_a_report_holds_all_that_repeats_it(sides, run, tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(f"[mine]\nbase = 'own'\nagent = '{sides}'\n")
    flags = "--games", 3, "--seeds", 1, "--eval-games", 3, "--presets", tmp_path / "mine.toml"
    first = run("compare", sides, "mine", *flags, "--report", tmp_path / "study", "--json").json
    report = (tmp_path / "study" / "report.md").read_text("utf-8")
    assert "![Loss](log-loss.png)" in report and "| favourite | 0 | 0 |" in report
    for name in ("sides.py", "mine.toml", "parts/liking.py"):
        (tmp_path / name).unlink()
    monkeypatch.chdir(tmp_path / "study")
    command = shlex.split(report.split("```text\n")[1].splitlines()[0])
    assert command[-2:] == ["--report", "again"]
    again = run(*command[1:-2]).json
    assert [row["mean"] for row in again["rows"]] == [row["mean"] for row in first["rows"]]


def test_its_curves_go_to_tensorboard(sides, tmp_path):
    from tensorboardX.proto.event_pb2 import Event

    train(agent=sides, games=25, name="seen", tensorboard=tmp_path / "logs")
    (file,) = (tmp_path / "logs" / "seen").iterdir()
    data, steps = file.read_bytes(), defaultdict(list)
    while data:  # A record is its length, a checksum, an event, and another checksum.
        end = 12 + int.from_bytes(data[:8], "little")
        event, data = Event.FromString(data[12:end]), data[end + 4 :]
        for value in event.summary.value:
            steps[value.tag].append(event.step)
    assert (steps["games/mean"], bool(steps["steps/loss"])) == ([10, 20, 25], True)


def test_a_model_from_elsewhere_never_runs_the_file_that_it_names(run, source, tmp_path):
    train(agent=f"{source}:Rows", games=2).save(copy := tmp_path / "sent.safetensors")
    source.write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    assert run("models", "import", copy).status == run("eval", "--model", copy).status == 2
    with pytest.raises(InputError, match="would run"):
        load_model(copy)
    assert not (tmp_path / "ran").exists()


def test_a_value_function_guides_a_tree_search():
    agent = load_agent(lambda boards: 100 * (boards == 0).sum(axis=(1, 2)), simulations=12)
    moves = agent.analyse(Board.parse(TRAP)).moves
    assert (sum(move.visits for move in moves.values()), agent.name) == (12, "mcts")


@pytest.mark.torch
@pytest.mark.parametrize("name", ["value_network.py:ValueNetwork", "q_network.py:QNetwork"])
def test_an_example_network_learns(name):
    model = train(agent=str(EXAMPLES / name), games=300, seed=1)
    assert evaluate(model, 50).mean > 1500
