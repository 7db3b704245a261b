"""Episodes, and how a game ended."""

from itertools import pairwise

import pytest

from tui2048 import Board, Direction, Game, review
from tui2048.storage import puzzles
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.practice.puzzles import advice_on
from tui2048.teaching.reviews.episodes import Causes, Episode
from tui2048.teaching.reviews.swings import swings

from helpers import amateurs_game, reviewed

UP, RIGHT, DOWN, LEFT = Direction


@pytest.fixture(scope="module")
def reviews():
    return [review(amateurs_game(seed, 1024), level=1024) for seed in range(4)]


def game_of(line, *steps):
    """Each step is a move, and the cell of the 2 that follows it."""
    game = Game(board=Board.parse(line), seed=1)
    assert all(game.move(move, (cell, 2)) for move, cell in steps)
    return game


def test_episodes_are_few_apart_and_in_the_figures_of_their_moves(reviews):
    for told in (own.to_json() for own in reviews):
        falls = [episode["before"] - episode["after"] for episode in told["episodes"]]
        assert len(falls) <= 5 and falls == sorted(falls, reverse=True)
        in_order = sorted(told["episodes"], key=lambda episode: episode["first"])
        assert all(a["last"] < b["first"] for a, b in pairwise(in_order))
        for episode in in_order:
            assert episode["first"] <= (episode["key_move"] or episode["last"]) <= episode["last"]
            assert episode["after"] in (0, told["moves"][episode["last"] - 1]["your_chance"])
    assert sum(bool(own.episodes) for own in reviews) >= 3


def test_a_move_is_blamed_only_if_it_cost_something_and_luck_only_if_none_did(reviews):
    for told in reviews:
        for episode in told.episodes:
            costs = [verdict.cost for verdict in told.verdicts[episode.first - 1 : episode.last]]
            if episode.key_move is None:
                assert max(costs) <= 0.005 and episode.happening.startswith("a new ")
            else:
                assert told.verdicts[episode.key_move - 1].cost > 0.005 and episode.theme


def test_every_lost_game_says_how_it_ended(reviews):
    for told in reviews:
        assert told.story.ending.startswith(
            f"The game ended at move {len(told.verdicts):,}: after "
        )
        assert [target.made for target in told.story.targets][-1:] == [False]
        assert all(target.made for target in told.story.targets[:-1])


def test_leaving_the_corner_by_choice_is_not_put_down_to_the_tile_that_takes_it():
    game = game_of("0 0 0 0/4 4 2 0/8 16 4 0/1024 4 2 0", (RIGHT, 12), (LEFT, 2), (DOWN, 4))
    (episode,) = review(game, level=1024).episodes
    assert (
        episode.happening
        == "you moved your 1024 out of its corner at move 1, and it never came back"
    )


def test_a_new_tile_is_blamed_for_what_it_can_be_seen_to_do():
    game = game_of("0 0 0 0/0 0 0 0/2 4 8 4/512 256 128 64", (UP, 12))  # Up is the only move.
    game.move(Judge.for_grades(game.variant).advise(game.board).move)
    causes = Causes(review(game, level=1024).verdicts, game.board)
    episode = causes.explained(Episode(1, 2, 0.41, 0.31, 1024))
    assert (episode.key_move, episode.first, episode.last) == (None, 1, 2)
    assert episode.happening == "a new 2 took the corner that your 512 had just left"


def test_a_fall_that_is_soon_undone_is_no_episode():
    start, slip = "0 0 0 0/0 0 0 2/2 0 0 0/1024 512 64 0", (RIGHT, 0)
    game = game_of(start, slip, (DOWN, 0))
    assert review(game, level=1024).episodes
    game.undo()
    game.move(LEFT, (3, 2))
    assert not review(game, level=1024).episodes


def test_practice_takes_the_key_moves_and_keeps_their_figures(reviews):
    told = reviewed(max(reviews, key=lambda own: len(own.puzzles)).game)
    practised = [*(episode.focus for episode in told.episodes), *told.plan.moves]
    keys = {told.verdicts[number - 1].board: told.verdicts[number - 1] for number in practised}
    assert puzzles.load("2048")
    for puzzle in puzzles.load("2048"):
        stored, advice = advice_on(puzzle), keys[puzzle.board].advice
        assert (stored.move, stored.chances) == (advice.move, advice.chances)
        sound = [move for move in stored.figures if stored.grade(move).is_sound]
        assert puzzle.played not in sound and len(sound) <= 2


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
