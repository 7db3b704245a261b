"""Wins that no new tile can stop, and the other exact answers about the next few moves."""

import random

import pytest

from tui2048 import Board, Direction, Game, review
from tui2048.teaching.reasons import facts, lookahead

#: Up makes 2048 in four moves, though it starts with a small merge and leaves the anchor row.
HIDDEN_WIN = "8 4 2 0/8 32 8 4/64 256 8 4/512 1024 256 64"


def making(after, tile, had, moves):
    if after.times_made(tile) > had or not moves:
        return float(after.times_made(tile) > had)
    return sum(
        odds
        * max((making(reply, tile, had, moves - 1) for reply in facts.slides(board)), default=0)
        for board, odds in after.spawns()
    )


def losing(after, spawns):
    return spawns and sum(
        odds * min((losing(reply, spawns - 1) for reply in facts.slides(board)), default=1)
        for board, odds in after.spawns()
    )


@pytest.mark.kernel
@pytest.mark.parametrize(
    "rules", [{"variant": "2048"}, {"variant": "2584", "size": "2x3", "large_spawn": 0.25}], ids=str
)
def test_the_kernel_gives_what_brute_force_does(rules):
    dice, variant, sure = random.Random(1), Game(**rules).variant, 0
    for _ in range(60):
        board = Board(bytes(dice.choices(range(1, 7), k=variant.size.cells)), variant)
        tile = variant.tiles[dice.randint(3, 9)]
        for after in facts.slides(board)[:1]:
            if after.codes.count(0) > 3:
                continue
            chances = [making(after, tile, board.times_made(tile), moves) for moves in range(3)]
            fewest = next((n for n, chance in enumerate(chances, 1) if chance > 1 - 1e-9), None)
            assert lookahead.making(board, after, tile, 2) == pytest.approx(chances[2])
            assert lookahead.moves_to_force(board, after, tile, 3) == fewest
            assert lookahead.losing(after, 3) == pytest.approx(losing(after, 3), abs=1e-12)
            sure += fewest in (2, 3)
    assert sure


@pytest.mark.parametrize(
    "judge",
    [[], ["--level", "best"], ["--agent", "greedy"], ["--large-spawn", 0.1, "--goal", 2048]],
)
def test_a_forced_win_is_the_advice_and_the_hint_says_so(run, judge):
    hint = run("hint", HIDDEN_WIN, *judge, "--rollouts", 0, "--json").json
    assert (hint["advice"], hint["forced"], hint["moves"]["up"]["cost"]) == ("up", True, 0)
    assert hint["reason"] == "Up makes 2048 within 4 moves, whatever tiles come."
    assert [move["grade"] for move in hint["moves"].values()].count("best") == 1
    assert hint["cells"] == [9, 12, 13, 14]


def test_a_likely_win_is_not_called_forced(run):
    assert not run("hint", "2 4 2 0/4 2 8 4/8 16 4 2/1024 512 8 512", "--json").json["forced"]


@pytest.mark.parametrize("seed", range(5))
def test_following_the_advice_collects_the_win(run, seed):
    game = Game(board=Board.parse(HIDDEN_WIN), seed=seed)
    while game.move_count < 4 and not game.has_won:
        game.move(run("hint", game.board.line, "--json").json["advice"])
    assert game.has_won


def test_passing_one_over_is_named_in_the_review():
    game = Game(board=Board.parse(HIDDEN_WIN), seed=1)
    game.move(Direction.DOWN)
    told = review(game)
    assert told.story.missed_wins == ["You passed over a sure 2048 at move 1."]
    assert (told.grades[0].value, told.to_json()["passed_over"]) == ("blunder", [1])
    assert told.verdicts[0].reason.text.endswith("Up makes it within 4 moves, whatever tiles come.")
