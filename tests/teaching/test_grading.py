import pytest

from tui2048 import Analysis, Board, Direction, Game, load_agent
from tui2048.agents.base import Stop
from tui2048.agents.measuring.series import Series
from tui2048.engine.rules import get_variant
from tui2048.storage import settings
from tui2048.teaching.grading import Grade, Verdict
from tui2048.teaching.judge import Judge
from tui2048.teaching.review import Review, collapses, verdicts

from helpers import UNTIDY, lost, played, row


@pytest.fixture(autouse=True)
def by_the_coachs_own_standard(home):
    settings.store(level="best")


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
    assert Review(moves).accuracy == pytest.approx(77.25)  # a mean of 75, stretched


def test_a_move_that_is_called_a_blunder_loses_more_games_for_another_player():
    """The hand-made evaluation plays on, and it shares nothing with the judge."""
    board = Board.parse("8 4 2 2/4 16 8 64/1024 512 32 2/0 4 128 0")
    player = load_agent("expectimax", depth=2)
    judged = Judge(board.variant).verdicts_on(board)
    worst = max(judged, key=lambda move: judged[move].share)

    def wins(move):
        starts = [spawned for spawned, _ in board.slide(move)[0].spawns()]
        return Series(board.variant, 200, 1, boards=starts, until=2048).play(player).made

    assert judged[worst].grade == Grade.BLUNDER
    assert wins(worst) < wins(judged[worst].best) - 0.15


@pytest.mark.parametrize("seed", range(3))
def test_random_play_is_inaccurate_and_blunders_but_not_while_the_board_is_safe(seed):
    review = Review.of(played(load_agent("random", seed=seed), seed=seed))
    assert review.accuracy < 40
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


def test_a_searching_player_is_accurate():
    assert Review.of(played(load_agent("expectimax", depth=2), 500)).accuracy > 80


def test_following_the_hint_through_a_tight_position_is_flawless():
    game = Game(board=Board.parse("0 8 2 2/8 32 16 2/8 128 512 32/1024 4 256 2"), seed=1)
    coach = load_agent("coach")
    while game.move_count < 60 and not game.is_over:
        game.move(coach.analyse(game.board).best)
    review = Review.of(game)
    assert (review.accuracy, review.skill, set(review.grades)) == (100, 0, {Grade.BEST})


def test_in_a_solved_game_skill_and_luck_add_up_to_the_result():
    game = played(load_agent("random", seed=2), seed=2, variant=get_variant("2048", "2x3"))
    review = Review.of(game)
    assert not game.has_won and review.skill < 0
    assert review.standings[0] + review.skill + review.luck == pytest.approx(0, abs=1e-5)


def test_the_turning_point_is_the_mistake_that_was_never_made_good():
    review = Review.of(played(load_agent("greedy"), seed=4))
    turn = review.turning_point
    assert turn in review.mistakes[1:]
    assert max(review.standings[turn + 1 :], default=0) < 0.95 * review.standings[turn]


def test_practice_gets_one_puzzle_from_each_collapse():
    assert collapses([3, 10, 30, 51, 60, 200]) == [3, 51, 200]


def test_the_coach_takes_a_win_at_once_and_never_faults_one():
    board = Board.parse("32 4 0 2 / 1024 1024 0 0 / 2 4 16 0 / 8 2 4 4")
    verdicts = Judge(board.variant).verdicts_on(board)
    best = {move for move, verdict in verdicts.items() if verdict.grade == Grade.BEST}
    assert best == {Direction.LEFT, Direction.RIGHT}
    report = Series(board.variant, 5, board=board, until=2048).play(load_agent("coach"))
    assert (report.made, report.moves) == (1, 5)
