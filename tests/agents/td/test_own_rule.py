"""A TD rule of one's own, compiled into every order of learning."""

import numpy as np
import pytest

from tui2048 import Board, InputError, evaluate, load_model, train
from tui2048.agents.training.presets import Presets

from helpers import EXAMPLES, UNTIDY

RUN = {"network": "0123 4567", "games": 30, "seed": 1, "threads": 1}
#: Halving the error undoes doubling the rate, and doubling every gain doubles every weight.
SCALED = """
from scale import twice

def td_error(target, value):
    return (target - value) / 2

def gain(points, empty_cells, top_code):
    return twice(points)
"""


@pytest.fixture
def rule(tmp_path):
    (tmp_path / "scale.py").write_text("def twice(number):\n    return 2 * number\n")
    (tmp_path / "rule.py").write_text(SCALED)
    return tmp_path / "rule.py"


@pytest.mark.parametrize("order", ["forward", "backward", "replay"])
def test_every_order_learns_by_it(rule, order):
    usual = train("td-after", order=order, rate=1 / 64, **RUN)
    own = train("td-after", order=order, rate=1 / 32, rule=rule, **RUN)
    assert np.count_nonzero(usual.weights[0]) > 100
    assert np.array_equal(own.weights, 2 * np.array(usual.weights))


def test_its_model_plays_by_the_gain_that_trained_it(rule, run, tmp_path):
    rule.write_text("def gain(points, empty_cells, top_code):\n    return empty_cells - top_code\n")
    model, board = train("td-after", rule=rule, name="roomy", **RUN), Board.parse(UNTIDY)
    rule.unlink()

    def worth(board, move, depth):
        after = board.slide(move)[0]
        gain = len(after.empty_cells) - max(after.codes)
        if depth == 1:
            return gain + model.values(after)[0]
        return gain + sum(
            chance * max((worth(later, reply, 1) for reply in later.legal_moves), default=0)
            for later, chance in after.spawns()
        )

    for depth in (1, 2):
        found = {
            move: own.value for move, own in model.agent(depth=depth).analyse(board).moves.items()
        }
        expected = {move: worth(board, move, depth) for move in board.legal_moves}
        assert found == pytest.approx(expected, abs=0.02)
    assert evaluate(model, 3).games == 3
    model.save(sent := tmp_path / "sent.safetensors")
    with pytest.raises(InputError, match="would run code"):
        load_model(sent)
    assert run("train", "--resume", "--games", 2, "--json").json["total_games"] == 32


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("def error(target, value): ...", "must define td_error"),
        ("def gain(points): return points", r"gain\(points, empty_cells, top_code\)"),
        ("\ndef td_error(target, value) return 0", "rule.py, line 2"),
        ("def td_error(target, value):\n    return targt - value", r"rule.py, line 2\).*targt"),
        ("def td_error(target, value):\n    target - value", "must always return a number"),
        ("import math\n1 / 0", r"ZeroDivisionError.*rule.py, line 2"),
    ],
)
def test_a_fault_in_it_is_named_with_its_line(rule, text, cause):
    rule.write_text(text)
    with pytest.raises(InputError, match=cause):
        train("td-after", rule=rule, **RUN)


def test_a_gain_takes_the_place_of_a_presets_objective():
    example = str(EXAMPLES / "cautious_rule.py")
    recipe = Presets().recipe("default", {"rule": example})
    assert (recipe.objective, recipe.squash) == ("rule", False)
    with pytest.raises(InputError, match="takes the place of an --objective"):
        Presets().recipe("td-after", {"rule": example, "objective": "moves"})
