import pytest

from tui2048 import Analysis, Board, Direction, Game, load_agent, review
from tui2048.agents.base import Chances, Source, Stop
from tui2048.agents.measuring.series import Series
from tui2048.engine.rules.variant import get_variant
from tui2048.roster.choice import AgentChoice
from tui2048.storage import settings
from tui2048.teaching.hints.advice import advise
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.hints.standards import Grade
from tui2048.teaching.hints.verdict import Verdict
from tui2048.teaching.reviews.grading import Grading
from tui2048.teaching.reviews.review import Review, collapses

from helpers import UNTIDY, lost, played, row


def by_value(values):
    return advise(Analysis.of(Board.parse(UNTIDY), values), None)


def by_chance(chances, source=Source.LEVEL, vetoed=()):
    """The agent likes up best."""
    analysis = Analysis.of(Board.parse(UNTIDY), [4, 3, 2, 1])
    return advise(
        analysis, Chances(1024, dict(zip(Direction, chances, strict=True)), source), None, vetoed
    )


@pytest.fixture(autouse=True)
def by_the_coachs_own_standard(home):
    settings.store(level="best")


@pytest.mark.parametrize(
    ("value", "grade"),
    [(1000, "best"), (991, "good"), (989, "inaccuracy"), (969, "mistake"), (919, "blunder")],
)
def test_a_grade_follows_the_share_of_the_value_that_was_lost(value, grade):
    verdict = Verdict(by_value([1000, 0, 0, value]), Direction.LEFT)
    assert (verdict.grade.value, verdict.cost) == (grade, pytest.approx(1 - value / 1000))


@pytest.mark.parametrize("source", [Source.LEVEL, Source.ESTIMATE, Source.EXACT])
@pytest.mark.parametrize(
    ("chance", "grade"),
    [(0.6, "best"), (0.551, "good"), (0.549, "inaccuracy"), (0.499, "mistake"), (0.399, "blunder")],
)
def test_a_grade_follows_the_chance_that_was_lost_whoever_it_is(source, chance, grade):
    verdict = Verdict(by_chance([0.6, 0, 0, chance], source), Direction.LEFT)
    assert (verdict.grade.value, verdict.cost) == (grade, pytest.approx(0.6 - chance))


def test_the_agents_own_move_gets_no_pardon():
    advice = by_chance([0.3, 0, 0, 0.6])
    assert (advice.analysis.best, advice.move) == (Direction.UP, Direction.LEFT)
    assert advice.grade(Direction.UP) == Grade.BLUNDER


@pytest.mark.parametrize(("chance", "advised"), [(0.585, Direction.UP), (0.575, Direction.LEFT)])
def test_style_decides_only_within_two_points(chance, advised):
    advice = by_chance([chance, 0, 0, 0.6])
    assert (advice.move, advice.cost(Direction.LEFT)) == (advised, 0)


def test_a_vetoed_move_is_not_advised_and_shows_no_more_than_the_advice():
    advice = by_chance([0.4, 0.1, 0, 0.6], vetoed=[Direction.RIGHT, Direction.LEFT])
    assert advice.move == Direction.UP
    assert [advice.figures[move] for move in Direction] == [0.4, 0.1, 0, 0.4]


def test_accuracy_by_value_is_the_mean_over_the_moves_that_were_a_choice():
    advice = by_value([1000, 0, 0, 997])
    forced = Verdict(advise(Analysis.of(row(2, 4, 8, 16), [0, 0, 5, 0]), None), Direction.DOWN)
    moves = [Verdict(advice, Direction.UP), Verdict(advice, Direction.LEFT), forced]
    assert Review(moves).accuracy == pytest.approx(77.25)  # a mean of 75, stretched


def test_accuracy_by_chance_is_20_for_playing_each_move_in_turn():
    advice = by_chance([0.6, 0.1, 0.3, 0.55])
    assert Review([Verdict(advice, move) for move in Direction]).accuracy == pytest.approx(20)


def test_one_accuracy_never_mixes_the_standards():
    flawless = [Verdict(by_chance([0.6, 0, 0, 0.1]), Direction.UP)] * 2
    assert Review([*flawless, Verdict(by_value([1000, 0, 0, 1]), Direction.LEFT)]).accuracy == 100


def test_a_move_that_is_called_a_mistake_loses_more_games_for_another_player():
    """The hand-made evaluation plays on, and it shares nothing with the judge."""
    board = Board.parse("1024 512 256 128/0 8 16 64/0 2 4 32/0 4 2 8")
    player = load_agent("expectimax", depth=1)
    judged = Judge.for_grades(board.variant, AgentChoice(level=1024)).verdicts_on(board)
    worst = max(judged, key=lambda move: judged[move].cost)

    def wins(move):
        starts = [spawned for spawned, _ in board.slide(move)[0].spawns()]
        return Series(board.variant, 200, 1, boards=starts, until=2048).play(player).made

    assert judged[worst].grade.is_serious
    assert wins(worst) < wins(judged[worst].advised) - 0.15


@pytest.mark.parametrize("seed", range(3))
def test_random_play_is_inaccurate_and_errs_but_not_while_the_board_is_safe(seed):
    result = review(played(load_agent("random", seed=seed), seed=seed), level=1024)
    assert result.accuracy < 40
    assert not all(grade.is_sound for grade in result.grades)
    assert not any(grade.is_serious for grade in result.grades[:15])


def test_a_move_into_certain_loss_is_a_blunder():
    (verdict,) = review(lost()).verdicts
    assert (verdict.grade, verdict.advised, verdict.figure) == (Grade.BLUNDER, Direction.UP, 0)


def test_a_game_with_no_moves_has_nothing_to_fault():
    assert review(Game()).to_json()["moves"] == []


def test_a_stopped_review_gives_no_half_searched_verdict():
    stop = Stop()
    grading = Grading(played(load_agent("greedy"), 10), AgentChoice()).run(stop)
    next(grading)
    stop.set()
    assert list(grading) == []


def test_a_searching_player_is_accurate():
    assert review(played(load_agent("expectimax", depth=2), 500)).accuracy > 80


def test_an_opening_with_no_error_is_not_called_inaccurate():
    result = review(played(load_agent("random", seed=1), 25), level=1024)
    assert all(grade.is_sound for grade in result.grades) and result.accuracy > 50


def test_following_the_hint_through_a_tight_position_is_flawless():
    game = Game(board=Board.parse("0 8 2 2/8 32 16 2/8 128 512 32/1024 4 256 2"), seed=1)
    judge = Judge(game.variant, AgentChoice())
    while game.move_count < 25 and not game.is_over:
        game.move(judge.advise(game.board).move)
    result = review(game)
    assert (result.accuracy, result.skill, set(result.grades)) == (100, 0, {Grade.BEST})


def test_in_a_solved_game_skill_and_luck_add_up_to_the_result():
    game = played(load_agent("random", seed=2), seed=2, variant=get_variant("2048", "2x3"))
    result = review(game)
    assert not game.has_won and result.skill < 0
    assert result.verdicts[0].advice.figure + result.skill + result.luck == pytest.approx(
        0, abs=1e-5
    )


def test_with_no_chances_the_turning_point_is_the_mistake_that_was_never_made_good():
    result = review(played(load_agent("greedy"), seed=4), agent="ntuple", depth=2)
    turn = result.turning_point
    assert turn in result.mistakes[1:]
    before = result.standings[turn] / (1 - result.verdicts[turn].cost)
    assert max(result.standings[turn + 1 :], default=0) < 0.95 * before


def test_practice_gets_one_puzzle_from_each_collapse():
    assert collapses([3, 10, 30, 51, 60, 200]) == [3, 51, 200]


def test_the_coach_takes_a_win_at_once_and_never_faults_one():
    board = Board.parse("32 4 0 2 / 1024 1024 0 0 / 2 4 16 0 / 8 2 4 4")
    verdicts = Judge.for_grades(board.variant).verdicts_on(board)
    best = {
        move
        for move, verdict in verdicts.items()
        if verdict.figure == 1 and verdict.grade == Grade.BEST
    }
    assert verdicts[Direction.UP].advised in {Direction.LEFT, Direction.RIGHT} <= best
    report = Series(board.variant, 5, board=board, until=2048).play(load_agent("coach"))
    assert (report.made, report.moves) == (1, 5)
