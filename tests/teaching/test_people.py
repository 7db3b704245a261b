"""Hints, grades and reviews for a person of some level."""

from itertools import pairwise

import pytest

from tui2048 import Board, Direction, Game, load_agent, review
from tui2048.engine.rules import USUAL
from tui2048.services.choice import AgentChoice
from tui2048.storage import puzzles, settings
from tui2048.teaching import facts
from tui2048.teaching.complaints import Complaints
from tui2048.teaching.forcing import is_forced
from tui2048.teaching.judge import Judge
from tui2048.teaching.level import Form
from tui2048.teaching.swings import swings

from helpers import DEAD, UNTIDY, put_away

UP, RIGHT, DOWN, LEFT = Direction
LOOSE = "0 512 128 64/2 8 2 8/0 4 16 4/0 0 2 4"


def amateurs_game(seed, level=512):
    game, amateur = Game(seed=seed), load_agent("amateur", level=level)
    while not game.is_over:
        game.move(amateur.move_in(game, amateur.analyse(game.board)))
    return game


@pytest.fixture(scope="module")
def judge():
    return Judge(USUAL, AgentChoice(level=1024))


@pytest.fixture(scope="module")
def reviews():
    return [review(amateurs_game(seed), level=1024) for seed in range(3)]


def test_a_hint_gives_your_chance_the_advice_and_the_cells_of_its_reason(run):
    hint = run("hint", LOOSE, "--json").json
    assert [hint[name] for name in ("level", "your_target", "advice", "cells")] == [
        1024,
        1024,
        "left",
        [1],
    ]
    assert hint["moves"]["left"]["your_chance"] > hint["moves"]["up"]["your_chance"] + 0.2
    assert hint["moves"]["up"]["chance"] > 0.99
    assert "Left takes your 512 to a corner" in hint["reason"]


def test_a_better_player_has_a_better_chance_and_a_made_tile_gives_way_to_the_next(run):
    board = "1024 256 64 16/2 4 8 4/0 0 2 0/0 0 0 2"
    low, high = (run("hint", board, "--level", n, "--json").json for n in (1024, 2048))
    assert low["your_target"] == high["your_target"] == 2048
    assert low["moves"]["up"]["your_chance"] < high["moves"]["up"]["your_chance"] - 0.1


def test_past_a_levels_reach_there_is_no_chance_but_still_advice(run):
    hint = run("hint", "2048 256 64 16/2 4 8 4/0 0 2 0/0 0 0 2", "--level", 512, "--json").json
    assert (hint["your_target"], hint["moves"]["up"]["your_chance"]) == (4096, None)
    assert hint["advice"] != "down"


@pytest.mark.parametrize(
    "asked",
    [
        [LOOSE, "--level", "best"],
        [LOOSE, "--depth", 2],
        ["8192 4096 64 16/2 4 8 4/0 0 2 0/0 0 0 2"],
    ],
)
def test_by_the_coachs_standard_the_advice_is_its_own_move(run, asked):
    hint = run("hint", *asked, "--json").json
    assert hint["advice"] == hint["best"]
    assert {move["your_chance"] for move in hint["moves"].values()} == {None}


def test_under_other_rules_the_new_fields_are_null(run):
    hint = run("hint", "2 0/0 2", "--level", 512, "--json").json
    assert [hint[name] for name in ("level", "your_target", "advice", "cells")] == [None] * 4


def test_a_level_is_refused_beside_another_standard(run):
    result = run("hint", LOOSE, "--level", 512, "--depth", 2)
    assert (result.status, "Leave out the level" in result.err) == (2, True)


@pytest.mark.parametrize(
    "asked", [[UNTIDY], [UNTIDY, "--level", "best"], ["2 0 0/0 0 2", "--size", "2x3"]]
)
def test_a_player_sees_no_jargon_unless_they_ask(run, asked):
    jargon = "value", "survival", "points to come", "coach-2048", "2048-2x3", "depth"
    assert not any(word in run("hint", *asked).out for word in jargon)
    assert any(word in run("hint", *asked, "--details").out for word in jargon)


def test_in_a_solved_game_the_advice_has_the_best_chance_shown():
    judge = Judge((game := Game(size="2x3", seed=3)).variant)
    while (advice := judge.advise(game.board)).shown:
        assert advice.shown.moves[advice.move] == pytest.approx(max(advice.shown.moves.values()))
        assert judge.verdict(game.board, advice.move).grade.is_sound
        game.move(advice.move)
    assert game.move_count > 20


def test_the_advice_keeps_to_the_row_that_the_coach_would_leave(reviews):
    verdicts = [each for own in reviews for each in own.verdicts]
    advised, coached = (
        sum(getattr(each, move) == each.outlook.style.from_row for each in verdicts)
        for move in ("advised", "best")
    )
    assert advised < 0.02 * len(verdicts) < coached


def test_an_error_costs_the_person_chance_and_the_coach_finds_it_worse(reviews):
    errors = [each for own in reviews for each in own.verdicts if not each.grade.is_sound]
    assert errors
    for each in errors:
        assert each.stake(each.played) < each.stake(each.advised)
        assert each.analysis.moves[each.played].value < each.analysis.moves[each.advised].value
        assert each.of_move(each.advised).grade.is_sound and each.of_move(each.best).grade.is_sound


def test_a_lost_game_is_told_in_a_few_episodes(reviews):
    for own in reviews:
        told = own.to_json()
        falls = [each["before"] - each["after"] for each in told["episodes"]]
        assert 1 <= len(falls) <= 5 and falls == sorted(falls, reverse=True) and falls[-1] > 0
        in_order = sorted(told["episodes"], key=lambda each: each["first"])
        assert all(a["last"] < b["first"] for a, b in pairwise(in_order))
        for each in in_order:
            assert each["first"] <= (each["key_move"] or each["last"]) <= each["last"]
            assert (
                each["before"] == told["moves"][each["first"] - 2]["your_chance"]
                or each["first"] == 1
            )
        assert "hardly mattered" in own.story.opening


def test_practice_takes_the_key_moves_and_grades_them_as_the_review_did(reviews):
    own = max(reviews, key=lambda each: len(each.puzzle_places))
    own.remember("game")
    keys = {
        own.verdicts[each.key_move - 1].analysis.board for each in own.episodes if each.key_move
    }
    assert puzzles.load("2048") and {each.board for each in puzzles.load("2048")} <= keys


def test_a_corner_that_is_lost_for_good_is_the_story():
    game = Game(board=Board.parse("512 128 64 0/8 16 4 2/2 4 0 0/0 2 0 0"), seed=1)
    for move in (RIGHT, DOWN, UP):
        game.move(move)
    assert "your 512 left the corner and never came back" in review(game).episodes[0].summary


@pytest.mark.parametrize(
    ("chances", "expected"),
    [
        ([0.5] * 200 + [0.3, 0.1] + [0.1] * 200, [(199, 201)]),
        ([0.5, 0.1, 0.6, 0.58, 0.6, 0.0], [(0, 1), (1, 2), (4, 5)]),
        ([0.1, 0.11, 0.05], [(1, 2)]),
    ],
)
def test_a_swing_leaves_out_its_flat_ends(chances, expected):
    assert list(swings(chances)) == expected


@pytest.mark.parametrize("level", [1024, 4096, "best"])
def test_folding_a_chain_into_2048_is_flawless(level):
    game = Game(board=Board.parse("0 0 0 2/0 2 0 4/4 8 16 128/1024 512 256 128"), seed=1)
    for move in (DOWN, LEFT, LEFT, LEFT):
        game.move(move)
    assert game.has_won and all(grade.is_sound for grade in review(game, level=level).grades)


def can_force(after, tile, moves):
    if after.top_tile >= tile or not moves:
        return after.top_tile >= tile
    return all(
        any(can_force(each, tile, moves - 1) for each in facts.slides(b)) for b, _ in after.spawns()
    )


@pytest.mark.parametrize(
    ("line", "forced"),
    [
        ("2 4 2 0/4 2 8 4/8 16 4 2/1024 512 256 256", True),
        ("2 4 2 0/4 2 8 4/8 512 4 2/1024 512 16 8", True),
        ("2 4 2 8/4 2 8 4/8 16 4 2/1024 0 1024 8", False),
        ("2 4 2 0/4 2 8 4/8 16 4 2/1024 512 8 512", False),
    ],
)
def test_a_forced_win_is_one_that_no_new_tile_can_stop(line, forced):
    after = Board.parse(line)
    assert is_forced(after, 2048) == can_force(after, 2048, 3) == forced


@pytest.mark.parametrize(
    "line", ["2 4 2 0/16 8 4 2/2 4 64 16/256 128 4 64", "0 2 0 2/0 0 4 4/4 16 16 32/128 1024 64 2"]
)
def test_a_corner_players_natural_move_is_no_error(judge, line):
    assert judge.verdict(Board.parse(line), RIGHT).grade.is_sound


def test_a_hint_warns_of_a_deadly_move_even_where_every_chance_is_slim(run):
    hint = run("hint", "2 8 4096 4/16 2048 512 64/4 128 1024 8/2 0 16 4", "--level", 4096, "--json")
    assert max(hint.json["moves"][move]["your_chance"] for move in ("left", "right", "down")) < 0.01
    assert "ends the game at once" in hint.json["reason"]


def test_a_hint_does_not_play_down_a_move_that_shows_a_far_better_chance(run):
    hint = run("hint", "256 1024 512 256/8 64 128 32/4 16 8 2/0 2 0 0", "--level", 1024)
    assert "Down may do better, but it pulls tiles off your anchor row." in hint.out


def test_a_complaint_is_spelt_out_once(judge):
    verdict, complaints = judge.verdict(Board.parse(LOOSE), UP), Complaints()
    first, second, later = (complaints.tell(verdict, number).text for number in (10, 11, 40))
    assert first == later == verdict.reason.text
    assert second == "Left was better, for the same reason as at move 10."


def test_the_level_follows_the_last_ten_games():
    assert Form([]).level == Form([128, 256]).level == 1024
    assert Form([256] * 5).level == 512
    form = Form([2048] * 3 + [1024] * 4 + [512] * 3)
    assert str(form) == "Level 1024. You made 2048 in 3 of your last 10 games; 4 earns that level."
    assert Form([8192] * 4 + [512] * 6).level == 4096


def test_unaided_games_set_the_level_unless_the_person_does(run):
    for seed in range(3):
        game = Game(seed=seed)
        while game.board.legal_moves:
            game.move(game.board.legal_moves[0])
        game.notes.hints = int(seed == 2)
        put_away(game)
    assert run("hint", DEAD, "--json").json["level"] == 1024
    game.notes.hints = 0
    put_away(game)
    assert run("hint", DEAD, "--json").json["level"] == run("stats", "--json").json["level"] == 512
    settings.store(level="2048")
    assert run("review", "--json").json["level"] == 2048
