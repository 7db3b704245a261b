import pytest

from tui2048 import Board, Direction, load_agent
from tui2048.agents.base import Stop, next_goal
from tui2048.teaching.hints import rollouts

from helpers import DEAD, TRAP, UNTIDY, row


@pytest.mark.parametrize(
    ("board", "goal"),
    [(row(2), 2048), (row(2048), 4096), (row(131072), None), (row(2584, variant="2584"), 4181)],
)
def test_the_goal_is_the_winning_tile_and_then_the_next(board, goal):
    assert next_goal(board) == goal


def refined(agent, board, stop=None):
    return list(rollouts.refining(agent, board, stop or Stop()))


@pytest.mark.parametrize("name", ["ntuple", "dqn", "greedy"])
def test_a_goal_one_move_away_is_certain(name, monkeypatch):
    monkeypatch.setattr(rollouts, "MOST_ROLLOUTS", 64)
    board = Board.parse("1024 1024 0 0 / 8 4 2 0 / 2 0 0 0 / 0 0 0 0")
    agent = load_agent(name, depth=1)
    last = refined(agent, board)[-1]
    assert (last.target, last.moves[Direction.LEFT], last.rollouts) == (2048, 1, 64)


def test_the_odds_are_the_agents_own_and_refine(monkeypatch):
    monkeypatch.setattr(rollouts, "MOST_ROLLOUTS", 64)
    monkeypatch.setattr(rollouts, "_REPORT_SECONDS", 0)
    strong = refined(load_agent("ntuple", depth=1), Board.parse(UNTIDY))
    assert strong[0].rollouts < strong[-1].rollouts
    assert strong[-1].moves[Direction.UP] > 0.7
    assert refined(load_agent("random"), Board.parse(UNTIDY))[-1].moves[Direction.UP] == 0


def test_a_lost_board_or_a_cancelled_hint_has_no_odds():
    agent, stop = load_agent("greedy"), Stop()
    stop.set()
    assert refined(agent, Board.parse(DEAD)) == refined(agent, Board.parse(UNTIDY), stop) == []


def test_each_move_has_a_chance_in_the_order_of_the_moves(run):
    hint = run("hint", "2 8 2 2/8 32 16 8/16 128 512 32/1024 4 256 2", "--json").json
    moves = sorted(hint["moves"].values(), key=lambda move: move["value"])
    chances = [move["chance"] for move in moves]
    assert (hint["target"], hint["exact"], hint["rollouts"]) == (2048, False, 0)
    assert 0 < chances[0] < chances[-1] < 1 and chances == sorted(chances)


def test_certain_loss_has_no_chance_and_making_the_target_has_all(run):
    assert run("hint", TRAP, "--json").json["moves"]["right"]["chance"] == 0
    won = run("hint", "1024 1024 0 0/0 0 0 0/0 0 0 0/0 0 0 2", "--json").json
    assert won["moves"]["left"]["chance"] == 1


def test_mirror_images_are_called_a_tie(run):
    board = "2 4 4 2/8 16 16 8/2 4 4 2/8 16 16 8"
    hint = run("hint", board, "--json").json
    assert {hint["best"], *hint["ties"]} >= {"left", "right"}
    assert " tie." in run("hint", board).out


def test_a_solved_game_has_exact_chances(run):
    hint = run("hint", "2 0/0 2", "--json").json
    exact = run("solve", "2 0/0 2", "--goal", 16, "--json").json["moves"]
    assert (hint["target"], hint["chance_exact"]) == (16, True)
    for name, move in hint["moves"].items():
        assert move["chance"] == pytest.approx(exact[name]["chance"], abs=1e-6)


def test_another_agents_chances_come_from_its_rollouts(run):
    hint = run("hint", UNTIDY, "--agent", "greedy", "--rollouts", 8, "--json").json
    assert (hint["rollouts"] >= 8, hint["moves"]["left"]["chance"]) == (True, 0)


def test_in_the_block_a_tables_chance_is_given_as_that_of_the_target(run):
    hint = run("hint", "16384 8192 4096 2/2048 1024 512 4/2 2 0 0/0 0 0 0", "--json").json
    assert (hint["target"], hint["exact"]) == (32768, True)
    assert hint["moves"]["left"]["chance"] == pytest.approx(0.827, abs=0.001)
    assert hint["moves"]["down"]["chance"] is None


@pytest.mark.parametrize(
    ("board", "made"),
    [
        ("32 64 2 4 / 2 128 1024 512 / 8 16 64 32 / 8 8 4 0", 1.0),
        ("4 8 2 2 / 8 16 64 16 / 128 32 16 4 / 2 4 2 8", 0.1),
        ("2 8 256 512 / 8 64 2 256 / 8 32 64 128 / 2 16 2 2", 0.16),
        ("2 4 16 512 / 8 32 256 1024 / 4 8192 32 2048 / 4 8 4096 2", 0.06),
        ("8192 4096 2048 1024 / 4 128 256 512 / 0 2 2 16 / 32 2 16 8", 0.68),
        ("8192 4096 2048 1024 / 2 2 256 512 / 8 2 0 16 / 8 2 2 4", 1.0),
    ],
)
def test_on_a_crowded_board_the_chance_is_near_what_the_coach_was_seen_to_make(run, board, made):
    """The first and third have nearly the same value to the search."""
    hint = run("hint", board, "--json").json
    assert hint["moves"][hint["best"]]["chance"] == pytest.approx(made, abs=0.1)


def test_the_estimate_does_not_spend_the_thinking_time_again(monkeypatch):
    board = Board.parse("2 8 256 512 / 8 64 2 256 / 8 32 64 128 / 2 16 2 2")
    coach = load_agent("coach", depth=6, think_ms=60_000).serving(board.variant)
    analysis = coach.analyse(board)
    monkeypatch.setattr(coach, "search", lambda *_: pytest.fail("It searched by the limit again."))
    assert 0 < coach.chances_of(analysis).moves[analysis.best] < 0.5


def test_the_json_has_the_advice_of_the_text_under_any_rules(run):
    asked = "hint", "2 2 16/4 32 64", "--size", "2x3"
    assert run(*asked, "--json").json["advice"] == "right"
    assert "Best move: right" in run(*asked).out
