"""A learner of one's own, in one file."""

from pathlib import Path

import pytest

from tui2048 import Board, InputError, compare, evaluate, load_agent, load_model, train
from tui2048.agents.training import sweep

from helpers import TRAP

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
        ("return self.table\n", "return {}\n", "one array of numbers"),
    ],
)
def test_its_faults_are_named(run, source, old, new, cause):
    source.write_text(ROWS.replace(old, new))
    result = run("train", "--agent", f"{source}:Rows", "--games", 2)
    assert (result.status > 0, cause in result.err) == (True, True)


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
def test_the_example_network_learns():
    example = Path(__file__).parents[2] / "examples" / "value_network.py"
    model = train(agent=f"{example}:ValueNetwork", games=200, seed=1)
    assert evaluate(model, 50).mean > 1500
