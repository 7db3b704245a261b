import pytest

from tui2048 import Analysis, Board, Direction, Game, load_agent
from tui2048.agents.base import Stop
from tui2048.coach.grading import Grade, Verdict
from tui2048.coach.judge import Judge
from tui2048.coach.review import Review, verdicts

from helpers import UNTIDY, lost, played, row


@pytest.mark.parametrize(
    ("value", "grade"),
    [(1000, "best"), (991, "good"), (989, "inaccuracy"), (969, "mistake"), (919, "blunder")],
)
def test_a_grade_follows_the_share_of_the_value_that_was_lost(value, grade):
    analysis = Analysis.of(Board.parse(UNTIDY), [1000, 0, 0, value])
    verdict = Verdict(analysis, Direction.LEFT)
    assert (verdict.grade.value, verdict.loss) == (grade, 1000 - value)


def test_accuracy_is_the_mean_over_the_moves_that_were_a_choice():
    open_board = Analysis.of(Board.parse(UNTIDY), [1000, 0, 0, 997])
    forced = Verdict(Analysis.of(row(2, 4, 8, 16), [0, 0, 5, 0]), Direction.DOWN)
    moves = [Verdict(open_board, Direction.UP), Verdict(open_board, Direction.LEFT), forced]
    assert Review(moves).accuracy == pytest.approx((100 + 50) / 2)


@pytest.mark.parametrize("variant", ["2048", "2584"])
def test_the_coach_at_depth_2_is_accurate_and_never_blunders(variant):
    review = Review.of(played(load_agent("ntuple", depth=2, variant=variant), 600, 1, variant))
    assert (review.accuracy >= 90, review.counts[Grade.BLUNDER]) == (True, 0)


@pytest.mark.parametrize("seed", range(3))
def test_random_play_is_inaccurate_and_blunders_but_not_while_the_board_is_safe(seed):
    review = Review.of(played(load_agent("random", seed=seed), seed=seed))
    assert review.accuracy <= 70
    assert review.counts[Grade.BLUNDER] > 0
    assert not any(grade.is_serious for grade in review.grades[:15])


def test_a_move_into_certain_loss_is_a_blunder():
    (verdict,) = Review.of(lost()).verdicts
    assert (verdict.grade, verdict.best, verdict.share) == (Grade.BLUNDER, Direction.UP, 1)


def test_a_game_with_no_moves_has_nothing_to_fault():
    assert Review.of(Game()).to_json()["moves"] == []


def test_a_stopped_review_gives_no_half_searched_verdict():
    stop = Stop()
    grading = verdicts(played(load_agent("greedy"), 10), Judge(Game().variant), stop)
    next(grading)
    stop.set()
    assert list(grading) == []
