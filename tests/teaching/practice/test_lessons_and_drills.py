"""Lessons, drills, and what the records say of themes."""

from itertools import islice

import pytest

from tui2048 import Board, Direction, Game, load_agent
from tui2048.agents.base import Stop
from tui2048.engine.rules.variant import USUAL
from tui2048.records.standings import Standings
from tui2048.records.themes import Theme
from tui2048.roster.choice import AgentChoice
from tui2048.storage import scores
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.practice.drills import drills, judge_for_drills
from tui2048.teaching.practice.lessons import all_lessons, course
from tui2048.teaching.reasons import facts

from helpers import played, put_away


@pytest.fixture(scope="module")
def judge():
    return Judge.for_grades(USUAL)


@pytest.mark.parametrize("lesson", all_lessons(), ids=lambda lesson: lesson.name)
def test_the_hints_finish_a_lesson_have_the_top_figure_and_are_never_refused(lesson):
    game, judge = Game(board=lesson.board, seed=1), lesson.judge(AgentChoice())
    while not lesson.is_done(game):
        verdicts = lesson.verdicts_on(game.board, judge)
        hint = lesson.advice_in(verdicts)
        assert (lesson.objection(verdicts[hint.move]), hint.cost(hint.move)) == (None, 0)
        assert max(hint.figures.values()) <= hint.figure + 0.02
        game.move(hint.move)
    assert 3 <= game.move_count <= 60


def as_its_text_says(lesson, board):
    """The merges that keep the corner, and that start a run of merges to the lesson's tile."""
    top = max(board.codes)
    steady = [move for move in board.legal_moves if facts.walls(board.slide(move)[0], top) == 2]
    runs = {
        move: facts.longest_run(board.slide(move)[0], 8)[0]
        for move in steady
        if board.slide(move)[1]
    }
    for move, code in runs.items():
        made = board.variant.tiles[max(code, *facts.made(board, move))]
        if made >= lesson.make and not board.slide(move)[0].risk:
            yield move


@pytest.mark.parametrize("lesson", course(), ids=lambda lesson: lesson.name)
def test_a_lesson_accepts_every_fold_to_its_tile_and_never_hints_what_it_warns_of(judge, lesson):
    for seed in (1, 2):
        game, folds = Game(board=lesson.board, seed=seed), 0
        while not lesson.is_done(game):
            verdicts, taught = (
                lesson.verdicts_on(game.board, judge),
                list(as_its_text_says(lesson, game.board)),
            )
            assert [lesson.objection(verdicts[move]) for move in taught] == [None] * len(taught)
            hint = lesson.advice_in(verdicts)
            others = [move for move in verdicts if move != Direction.UP and hint.cost(move) == 0]
            assert hint.move != Direction.UP or not others
            folds += bool(taught)
            game.move(taught[0] if taught else hint.move)
        assert folds


def test_the_chain_lesson_lets_the_chain_fold(judge):
    lesson = course()[2]
    game = Game(board=Board.parse("0 0 0 0/0 2 0 2/0 4 16 16/256 128 64 32"), seed=1)
    for move in (Direction.RIGHT, Direction.DOWN, *[Direction.LEFT] * 3):
        assert lesson.objection(lesson.verdicts_on(game.board, judge)[move]) is None
        game.move(move)
    assert lesson.is_done(game)


def test_the_lesson_for_32768_is_not_for_beginners():
    assert max(lesson.make for lesson in course()) == 2048 < all_lessons()[-1].make


def test_a_lesson_refuses_a_move_against_its_idea(judge):
    lesson = course()[0]
    assert "out of its corner" in lesson.objection(
        lesson.verdicts_on(lesson.board, judge)[Direction.UP]
    )


@pytest.mark.parametrize("theme", Theme, ids=lambda theme: theme.value)
def test_a_drill_has_a_mistake_of_its_theme(judge, theme):
    (puzzle,) = islice(drills(judge, USUAL, theme, 4, Stop()), 1)
    verdict = judge.verdicts_on(puzzle.board)[puzzle.played]
    assert (verdict.grade.is_sound, verdict.reason.theme) == (False, theme)


def test_drills_for_the_best_players_come_from_the_highest_level():
    assert judge_for_drills(USUAL, AgentChoice(level="best")).pupil.level == 16384


def test_the_records_say_which_themes_improve():
    for seed, corner in enumerate([40, 40, 5, 5]):
        name = put_away(played(load_agent("greedy"), 5, seed))
        scores.note_review(name, 50, scores.Errors(500, {"corner": corner, "room": 10}))
    themes = Standings.load(USUAL).to_json()["themes"]
    assert themes["corner"] == {"earlier": 80, "lately": 10, "trend": "improving"}
    assert themes["room"] == {"earlier": 20, "lately": 20, "trend": "steady"}


def test_an_old_accuracy_is_marked_and_is_not_mixed_with_the_new(run):
    names = [put_away(played(load_agent("greedy"), 5, seed)) for seed in range(3)]
    scores.note_review(names[0], 61.5, None)
    scores.note_review(names[1], 45.5, scores.Errors(5, {}, scores.VALUE_SCALE))
    scores.note_review(names[2], 30, scores.Errors(5, {}, scores.PERSONAL_SCALE))
    stats, text = run("stats", "--json").json, run("stats").out
    assert [game["accuracy_scale"] for game in stats["history"]] == [5, 2, 1]
    assert stats["accuracy"] == [30]
    assert "*61.5" in text and "*45.5" in text and "*30.0" not in text
