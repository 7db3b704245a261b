import pytest

from tui2048 import Board, load_agent

from helpers import TRAP

AGENTS = """
from tui2048 import Agent, Analysis

class Leftmost(Agent):
    def analyse(self, board, stop=None):
        return Analysis.of(board, [1, 0, 2, 3])

class Loading(Agent):
    def prepare(self, variant):
        self.values = [1, 0, 2, 3]

    def analyse(self, board, stop=None):
        return Analysis.of(board, self.values)

class Broken(Agent):
    def analyse(self, board, stop=None):
        return 1 / 0

class Mute(Agent):
    def analyse(self, board, stop=None):
        pass
"""


@pytest.fixture
def own(tmp_path):
    (tmp_path / "own.py").write_text(AGENTS)
    return tmp_path / "own.py"


def test_a_class_in_a_file_gives_hints_and_is_evaluated(run, own):
    assert run("hint", TRAP, "--agent", f"{own}:Leftmost", "--json").json["best"] == "up"
    report = run("eval", "--agent", f"{own}:Leftmost", "--games", 3, "--json").json
    assert (report["agent"], report["games"], report["mean"] > 500) == ("Leftmost", 3, True)


def test_it_is_prepared_before_its_first_board(run, own):
    assert run("hint", TRAP, "--agent", f"{own}:Loading", "--json").json["best"] == "up"
    assert load_agent(f"{own}:Loading").analyse(Board.parse(TRAP)).best.label == "up"


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Broken", "The agent Broken failed with ZeroDivisionError"),
        ("Broken", "own.py, line 17)"),
        ("Mute", "must give an Analysis"),
        ("Missing", "defines no Missing"),
    ],
)
def test_a_fault_in_it_is_named(run, own, name, cause):
    result = run("eval", "--agent", f"{own}:{name}", "--games", 1)
    assert (result.status > 0, cause in result.err) == (True, True)
