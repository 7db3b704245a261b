"""The textbook examples agree with the kernels."""

import runpy
from collections import defaultdict

import pytest

from tui2048 import Board, Game, load_agent, load_model, train
from tui2048.agents.training import sweep
from tui2048.engine.rules import chance

from helpers import EXAMPLES, SMALL, UNTIDY


class TrainingGame(Game):
    """Training's seeds lie beyond those that a `Game` can have."""

    def _spawn(self, board, number):
        return board.place(*chance.choose_spawn(chance.draw(self.seed, number), board.empty_cells))


def test_the_learner_learns_the_weights_that_the_kernel_does():
    example, weights = runpy.run_path(EXAMPLES / "td_learning.py"), defaultdict(float)
    model = train("td-after", network=SMALL, order="backward", games=1, seed=1, threads=1)
    assert (
        example["train"](weights, TrainingGame(seed=chance.series_start(1) + chance.SEED_LIMIT))
        == model.info.history[0].max
    )
    assert len(weights) > 1000
    for (number, codes), weight in weights.items():
        assert model.weights[number][codes] == pytest.approx(weight, abs=1e-4)


def test_the_search_gives_the_values_that_both_of_ours_do(small_model):
    example, model = runpy.run_path(EXAMPLES / "expectimax.py"), load_model(small_model)
    board = Board.parse(UNTIDY)
    own, compiled = load_agent(model.values, depth=3), model.agent(depth=3)
    for move in board.legal_moves:
        expected = example["worth"](board, move, 3, lambda after: model.values(after)[0])
        assert own.analyse(board).moves[move].value == pytest.approx(expected)
        assert compiled.analyse(board).moves[move].value == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("patterns", {"network": SMALL}),
        ("fibonacci", {"network": "0123"}),
        pytest.param("replay", {}, marks=pytest.mark.torch),
        pytest.param("rewards", {}, marks=pytest.mark.torch),
        pytest.param("search", {"simulations": 2}, marks=pytest.mark.torch),
    ],
)
def test_each_study_writes_its_report(name, changes, tmp_path, monkeypatch):
    monkeypatch.setattr(sweep, "run_locally", lambda runs, _: ((r, r.run()) for r in runs))
    monkeypatch.setattr("tui2048.studies.report._DOTS_AN_INCH", 30)
    example = runpy.run_path(EXAMPLES / "studies" / "run.py")
    rows = example["run"](name, tmp_path, share=1e-5, seeds=1, eval_games=1, **changes)
    study, report = example["STUDIES"][name], (tmp_path / "report.md").read_text("utf-8")
    assert [row["preset"] for row in rows] == study["presets"] + study.get("with_agents", [])
    assert all(f"| {row['label']} | {row['mean']:,.0f} |" in report for row in rows)
