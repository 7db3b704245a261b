from datetime import date, timedelta

import pytest

from tui2048 import Board, Direction
from tui2048.storage import puzzles
from tui2048.storage.puzzles import Puzzle
from tui2048.teaching.practice.puzzles import Practice

from helpers import TRAP, UNTIDY

UP, RIGHT, DOWN, LEFT = Direction
LATEST = Puzzle(Board.parse(TRAP), (900, 0, 0, 0), RIGHT)
OLDER = Puzzle(Board.parse(UNTIDY), (1000, 995, 500, 500), LEFT)


@pytest.fixture
def practice():
    puzzles.add([OLDER, LATEST])
    return Practice(puzzles.load("2048"))


def test_any_sound_move_at_the_first_try_solves_a_puzzle_for_today(practice):
    for answer in (UP, RIGHT):
        assert practice.attempt(answer).grade.is_sound
        practice.advance()
    assert (practice.solved, practice.puzzle) == (2, None)
    puzzles.add([LATEST])
    assert Practice(puzzles.load("2048")).puzzle is None


def test_a_puzzle_that_took_two_tries_comes_round_again(practice):
    assert not practice.attempt(RIGHT).grade.is_sound
    assert practice.attempt(UP).grade.is_sound
    practice.advance()
    assert (practice.solved, practice.puzzle) == (0, OLDER)
    practice.advance()
    assert practice.puzzle == LATEST


def test_a_blocked_move_is_no_try_and_a_revealed_answer_solves_nothing(practice):
    assert practice.attempt(LEFT) is None
    practice.reveal()
    assert (practice.attempt(UP), practice.solved) == (None, 0)


def test_each_variant_has_its_own_puzzles(practice):
    assert puzzles.load("2584") == []


def test_a_puzzle_comes_back_at_growing_intervals_and_a_miss_starts_them_again():
    puzzles.add([LATEST])
    first, seen = date(2030, 1, 1), []
    for day in range(40):
        practice = Practice(puzzles.load("2048"), first + timedelta(day))
        if practice.puzzle is not None:
            practice.attempt(RIGHT if day == 27 else UP)
            seen.append(day)
    assert seen == [0, 1, 4, 11, 27, 28, 29, 32, 39]
