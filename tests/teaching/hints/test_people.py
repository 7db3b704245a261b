"""Hints, grades and reviews for a person of some level."""

import pytest

from tui2048 import Board, Direction, Game, review
from tui2048.engine.rules.variant import USUAL
from tui2048.roster.choice import AgentChoice
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.hints.person import chance_model

from helpers import UNTIDY, amateurs_game

UP, RIGHT, DOWN, LEFT = Direction
LOOSE = "0 512 128 64/2 8 2 8/0 4 16 4/0 0 2 4"


@pytest.fixture(scope="module")
def judge():
    return Judge.for_grades(USUAL, AgentChoice(level=1024))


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
    assert "Up leaves your 512 out of the corner. Left takes it there." in hint["reason"]


def test_a_better_player_has_a_better_chance_and_a_made_tile_gives_way_to_the_next(run):
    board = "1024 256 64 16/2 4 8 4/0 0 2 0/0 0 0 2"
    low, high = (run("hint", board, "--level", n, "--json").json for n in (1024, 2048))
    assert low["your_target"] == high["your_target"] == 2048
    assert low["moves"]["up"]["your_chance"] < high["moves"]["up"]["your_chance"] - 0.1


def test_the_highest_level_when_it_is_chosen_gives_a_chance_of_the_next_tile_too(run):
    hint = run("hint", "16384 4096 64 16/2 4 8 4/0 0 2 0/0 0 0 2", "--level", 16384, "--json").json
    assert hint["your_target"] == 32768
    assert 0 < hint["moves"]["up"]["your_chance"] < hint["moves"]["up"]["chance"]


def test_tiles_that_outgrow_a_level_are_judged_at_the_next(run):
    board = "8192 256 64 16/2 4 8 4/0 0 2 0/0 0 0 2"
    low, high = (run("hint", board, "--level", n, "--json").json for n in (512, 8192))
    assert (low["your_target"], low["moves"]) == (16384, high["moves"])
    assert 0.05 < low["moves"]["up"]["your_chance"] < 0.5
    assert "Your chance of 16384, at level 8192." in run("hint", board, "--level", 512).out


@pytest.mark.parametrize(
    "asked",
    [
        [LOOSE, "--level", "best"],
        [LOOSE, "--depth", 2],
        ["16384 4096 64 16/2 4 8 4/0 0 2 0/0 0 0 2"],
        ["32768 4096 64 16/2 4 8 4/0 0 2 0/0 0 0 2", "--level", 16384],
    ],
)
def test_by_the_coachs_standard_the_advice_is_its_own_move(run, asked):
    hint = run("hint", *asked, "--json").json
    assert hint["advice"] == hint["best"]
    assert {move["your_chance"] for move in hint["moves"].values()} == {None}


def test_under_other_rules_the_fields_about_a_person_are_null(run):
    hint = run("hint", "2 0/0 2", "--level", 512, "--json").json
    assert [hint[name] for name in ("level", "your_target", "cells")] == [None] * 3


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
    judge = Judge.for_grades((game := Game(size="2x3", seed=3)).variant)
    while (advice := judge.advise(game.board)).chances and not game.is_over:
        assert advice.chances.moves[advice.move] == pytest.approx(
            max(advice.chances.moves.values())
        )
        assert judge.verdict(advice, advice.move).grade.is_sound
        game.move(advice.move)
    assert game.move_count > 20


def test_following_the_advice_makes_2048_and_seldom_leaves_the_anchor_row(judge):
    game, off_row = Game(seed=1), 0
    while not (game.has_won or game.is_over):
        move = judge.advise(game.board).move
        off_row += move == chance_model(1024).assess(game.board).style.from_row
        game.move(move)
    assert game.has_won and off_row < 0.02 * game.move_count


@pytest.mark.parametrize("level", [1024, "best"])
def test_a_hint_and_a_review_give_a_board_the_same_figures(run, level):
    game, figure = amateurs_game(4), "chance" if level == "best" else "your_chance"
    while game.move_count > 120:  # The coach is slow on the crowded boards of a game's end.
        game.undo()
    moves = review(game, level=level).to_json()["moves"]
    for board, graded in list(zip(game.boards, moves, strict=False))[::-9]:
        hint = run("hint", board.line, "--level", level, "--json").json
        figures = {name: move[figure] for name, move in hint["moves"].items()}
        advised, played = figures[hint["advice"]], figures[graded["played"]]
        assert max(figures.values()) <= advised + 0.02
        assert (graded["advice"], graded[figure]) == (hint["advice"], played)
        assert graded["cost"] == hint["moves"][graded["played"]]["cost"] == max(0, advised - played)
        assert graded["standard"] == hint["standard"] == "chance"


@pytest.mark.parametrize("level", [1024, 4096, "best"])
def test_folding_a_chain_into_2048_is_flawless(level):
    game = Game(board=Board.parse("0 0 0 2/0 2 0 4/4 8 16 128/1024 512 256 128"), seed=1)
    for move in (DOWN, LEFT, LEFT, LEFT):
        game.move(move)
    assert game.has_won and all(grade.is_sound for grade in review(game, level=level).grades)


@pytest.mark.parametrize(
    "line", ["2 4 2 0/16 8 4 2/2 4 64 16/256 128 4 64", "0 2 0 2/0 0 4 4/4 16 16 32/128 1024 64 2"]
)
def test_a_corner_players_natural_move_is_no_mistake(judge, line):
    assert not judge.advise(Board.parse(line)).grade(RIGHT).is_serious


def test_a_hint_warns_of_a_deadly_move_even_where_every_chance_is_slim(run):
    hint = run("hint", "2 8 4096 4/16 2048 512 64/4 128 1024 8/2 0 16 4", "--level", 4096, "--json")
    assert max(hint.json["moves"][move]["your_chance"] for move in ("left", "right", "down")) < 0.01
    assert "90% of new tiles end the game" in hint.json["reason"]


@pytest.mark.parametrize(
    "line",
    ["256 1024 512 256/8 64 128 32/4 16 8 2/0 2 0 0", "8 64 512 128/0 2 32 16/0 0 8 2/0 0 2 2"],
)
def test_leaving_the_anchor_row_never_shows_a_better_chance_than_the_advice(judge, line):
    advice = judge.advise(Board.parse(line))
    assert advice.figures[DOWN] <= advice.figure + 0.02
