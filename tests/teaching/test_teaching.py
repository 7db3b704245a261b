"""Lessons, drills, and what the records say of themes."""

from itertools import islice

import pytest

from tui2048 import Direction, Game, load_agent
from tui2048.agents.base import Stop
from tui2048.engine.rules import USUAL
from tui2048.storage import scores
from tui2048.teaching.drills import drills
from tui2048.teaching.judge import Judge
from tui2048.teaching.lessons import course
from tui2048.teaching.standings import Standings
from tui2048.teaching.themes import Theme

from helpers import played, put_away


@pytest.fixture(scope="module")
def judge():
    return Judge(USUAL)


@pytest.mark.parametrize("lesson", course(), ids=lambda lesson: lesson.name)
def test_the_hints_finish_a_lesson_and_are_never_refused(judge, lesson):
    game = Game(board=lesson.board, seed=1)
    while not lesson.is_done(game):
        verdicts = judge.verdicts_on(game.board)
        hint = lesson.hint(verdicts)
        assert (lesson.objection(verdicts, hint), verdicts[hint].grade.is_sound) == (None, True)
        game.move(hint)
    assert 3 <= game.move_count <= 50


def test_a_lesson_refuses_a_move_against_its_idea(judge):
    lesson = course()[0]
    assert "out of its corner" in lesson.objection(judge.verdicts_on(lesson.board), Direction.UP)


@pytest.mark.parametrize("theme", Theme, ids=lambda theme: theme.value)
def test_a_drill_has_a_mistake_of_its_theme(judge, theme):
    (puzzle,) = islice(drills(judge, USUAL, theme, 1, Stop()), 1)
    verdict = judge.verdict(puzzle.board, puzzle.played)
    assert (verdict.grade.is_serious, verdict.reason.theme) == (True, theme)


def test_the_records_say_which_themes_improve():
    for seed, corner in enumerate([40, 40, 5, 5]):
        name = put_away(played(load_agent("greedy"), 5, seed))
        scores.note_review(name, 50, scores.Errors(500, {"corner": corner, "room": 10}))
    themes = Standings.load(USUAL).to_json()["themes"]
    assert themes["corner"] == {"earlier": 80, "lately": 10, "trend": "improving"}
    assert themes["room"] == {"earlier": 20, "lately": 20, "trend": "steady"}


def test_an_old_accuracy_is_marked_and_is_not_mixed_with_the_new(run):
    old, new = (put_away(played(load_agent("greedy"), 5, seed)) for seed in range(2))
    scores.note_accuracy(old, 61.5)
    scores.note_review(new, 30, scores.Errors(5, {}))
    stats = run("stats", "--json").json
    assert [game["accuracy_scale"] for game in stats["history"]] == [2, 1]
    assert (stats["accuracy"], "*61.5" in run("stats").out) == ([30], True)
