"""The last stage where the bundled tables lack a board: solved on the spot, or given no chance."""

import pytest

from tui2048 import Board, Direction, load_agent
from tui2048.agents.tables import holes
from tui2048.roster.choice import AgentChoice
from tui2048.teaching.hints.judge import Judge

from helpers import hints_are_its_game

#: The first has the exact chance 81.2% with its large tiles locked.
SMALL_HOLE = "16384 8192 1024 0/4096 2048 512 0/256 128 4 2/2 2 2 2"
LARGE_HOLE = "16384 8192 4096 2048/1024 512 64 8/32 16 4 2/2 0 0 4"


def test_a_small_hole_is_solved_and_said_to_be(run):
    holes._latest.clear()
    result = run("hint", SMALL_HOLE, "--json")
    hint = result.json
    assert hint["moves"][hint["best"]]["chance"] == pytest.approx(0.812, abs=0.001)
    assert (hint["exact"], hint["target"], "Solving" in result.err) == (True, 32768, True)
    assert hint["moves"]["right"]["chance"] is None


def test_its_answer_is_the_same_in_every_symmetry_and_after_any_other():
    board = Board.parse(SMALL_HOLE)
    later = next(board.slide(Direction.UP)[0].spawns())[0]
    holes._latest.clear()
    alone = holes.analyse(later)
    holes._latest.clear()
    for symmetry in board.variant.size.symmetries:
        found = holes.analyse(Board(bytes(board.codes[cell] for cell in symmetry)))
        assert found.moves[found.best].value == pytest.approx(0.812, abs=0.001)
    assert (holes.analyse(later), len(holes._latest)) == (alone, 1)


@pytest.mark.parametrize(
    "line",
    [
        "16384 8192 1024 0/4096 2048 512 0/2 128 256 2/2 2 2 2",
        "16384 8192 1024 0/4096 2048 256 0/256 128 4 2/2 2 2 2",
        "8192 4096 1024 0/2048 512 256 0/2 128 4 2/2 2 2 2",
    ],
    ids=["a loose 256", "a broken chain", "ten free cells"],
)
def test_other_boards_are_no_small_holes(line):
    assert holes.analyse(Board.parse(line)) is None


def test_games_through_a_hole_are_those_of_the_hints():
    assert hints_are_its_game(load_agent("coach", depth=1), Board.parse(SMALL_HOLE), until=512)


def test_a_large_hole_has_no_chance_but_the_solve_that_would_give_one(run):
    moves = run("hint", LARGE_HOLE, "--json").json["moves"].values()
    assert {move["chance"] for move in moves} == {None}
    assert (
        'solve "x x x x / x x 64 8 / 32 16 4 2 / 2 0 0 4" --goal 512' in run("hint", LARGE_HOLE).out
    )


def test_a_move_that_shifts_a_lock_is_graded_with_no_chance():
    board = Board.parse(SMALL_HOLE)
    verdicts = Judge.for_grades(board.variant, AgentChoice(level="best")).verdicts_on(board)
    unlocking, locked = verdicts[Direction.RIGHT], verdicts[Direction.UP]
    assert (unlocking.advice.standard.name, locked.advice.standard.name) == ("value", "chance")
    assert unlocking.advised == locked.advised


def test_a_solve_whose_locks_must_soon_move_is_not_given_as_the_coachs_chance(run):
    """The coach makes 32768 from here in 70% of games."""
    asked = "hint", "16384 8192 4096 0/2048 1024 512 8/256 128 16 8/2 0 0 0", "--level", "best"
    hint, text = run(*asked, "--json").json, run(*asked).out
    assert (hint["target"], hint["chance_exact"], hint["standard"]) == (32768, False, "value")
    assert {move["chance"] for move in hint["moves"].values()} == {None}
    assert ("%" in text, "xact" in text, "not known" in text) == (False, False, True)
