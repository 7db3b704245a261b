import pytest

from tui2048 import Analysis, Board, Direction, load_agent
from tui2048.agents.base import Stop
from tui2048.coach import odds
from tui2048.coach.reasons import reason

from helpers import DEAD, TRAP, UNTIDY, row

UP, RIGHT, DOWN, LEFT = Direction


@pytest.mark.parametrize(
    ("board", "best", "rival", "expected"),
    [
        (Board.parse(TRAP), UP, RIGHT, "Right ends the game at once."),
        (row(1024, 2, 2), LEFT, RIGHT, "Right moves your 1024 out of its corner."),
        (row(0, 1024, 2), LEFT, RIGHT, "Left puts your largest tile in a corner."),
        (row(0, 0, 0, 0, 0, 64, 64), LEFT, UP, "Left makes 128."),
        (row(2, 2, 4, 4), LEFT, DOWN, "Left leaves 14 empty cells, down only 12."),
        (row(2, 4, 8, 16), DOWN, None, "Down is the only move."),
        (row(0, 2, 4), LEFT, RIGHT, None),
    ],
)
def test_a_reason_is_given_only_where_a_fact_supports_it(board, best, rival, expected):
    assert reason(Analysis.of(board, [move == best for move in Direction]), rival) == expected


@pytest.mark.parametrize(
    ("board", "goal"),
    [(row(2), 2048), (row(2048), 4096), (row(131072), None), (row(2584, variant="2584"), 4181)],
)
def test_the_goal_is_the_winning_tile_and_then_the_next(board, goal):
    assert odds.next_goal(board) == goal


def refined(agent, board, stop=None):
    return list(odds.refine(agent, agent.analyse(board), stop or Stop()))


@pytest.mark.parametrize("name", ["ntuple", "dqn", "greedy"])
def test_a_goal_one_move_away_is_certain(name, monkeypatch):
    monkeypatch.setattr(odds, "MOST_ROLLOUTS", 64)
    board = Board.parse("1024 1024 0 0 / 8 4 2 0 / 2 0 0 0 / 0 0 0 0")
    agent = load_agent(name, depth=1)
    *_, last = odds.refine(agent, Analysis.of(board, [0, 0, 0, 1]), Stop())
    assert (last.goal, last.chance, last.rollouts) == (2048, 1, 64)


def test_the_odds_are_the_agents_own_and_refine(monkeypatch):
    monkeypatch.setattr(odds, "MOST_ROLLOUTS", 64)
    monkeypatch.setattr(odds, "_REPORT_SECONDS", 0)
    strong = refined(load_agent("ntuple", depth=1), Board.parse(UNTIDY))
    assert strong[0].rollouts < strong[-1].rollouts
    assert strong[-1].chance > 0.7
    assert refined(load_agent("random"), Board.parse(UNTIDY))[-1].chance == 0


def test_a_lost_board_or_a_cancelled_hint_has_no_odds():
    agent, stop = load_agent("greedy"), Stop()
    stop.set()
    assert refined(agent, Board.parse(DEAD)) == refined(agent, Board.parse(UNTIDY), stop) == []
