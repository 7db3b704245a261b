"""Whatever a program could import from a release, it can import from this one."""

from importlib import import_module
from pathlib import Path

import pytest

from tui2048 import Board
from tui2048.moved import MOVED

from helpers import TRAP

LINES = Path(__file__).with_name("released.txt").read_text().splitlines()[1:]
NEED_TORCH = {"tui2048.agents.dqn.learner", "tui2048.agents.dqn.torch_network"}


@pytest.mark.parametrize("needs_torch", [False, pytest.param(True, marks=pytest.mark.torch)])
def test_every_released_name_is_still_there(needs_torch):
    missing = [
        f"{module}.{name}"
        for module, *names in map(str.split, LINES)
        if (module in NEED_TORCH) == needs_torch
        for name in names
        if not hasattr(import_module(module), name)
    ]
    assert missing == []


def test_an_old_name_gives_the_very_module_that_moved():
    for old, new in MOVED.items():
        assert import_module(old) is import_module(new)


def test_a_program_for_the_first_release_still_runs():
    from tui2048.agents.base import Limit, Stop
    from tui2048.agents.heuristic import heuristic_tables
    from tui2048.agents.search.agent import SearchAgent
    from tui2048.agents.search.searcher import Searcher
    from tui2048.coach.odds import refine
    from tui2048.roster import AgentChoice

    class Own(SearchAgent):
        name = "own"

        def load_tables(self, variant):
            return heuristic_tables(variant)

    board, choice = Board.parse(TRAP), AgentChoice.of("expectimax", depth=2)
    agent = choice.build(rules := choice.variant(None), threads=1)
    analysis = agent.analyse(board)
    assert Own(Limit(2), 1).analyse(board).moves == analysis.moves
    worths = Searcher(tables=agent.load_tables(rules)).teammate().worths(board, 2, Stop())
    assert worths[analysis.best] == analysis.moves[analysis.best].value
    assert next(refine(agent, analysis, Stop())).goal == 2048
    assert (Limit().seconds, agent.source) == (0.2, "expectimax")
