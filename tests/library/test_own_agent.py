import pytest

from helpers import TRAP

AGENTS = """
from tui2048 import Agent, Analysis

class Leftmost(Agent):
    def analyse(self, board, stop=None):
        return Analysis.of(board, [1, 0, 2, 3])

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


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("Broken", "The agent Broken failed with ZeroDivisionError"),
        ("Mute", "must give an Analysis"),
        ("Missing", "defines no Missing"),
    ],
)
def test_a_fault_in_it_is_named(run, own, name, cause):
    result = run("eval", "--agent", f"{own}:{name}", "--games", 1)
    assert (result.status > 0, cause in result.err) == (True, True)
