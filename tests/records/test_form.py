"""The person's level and target, and a chance that fits them."""

import pytest

from tui2048 import Board, Game, load_agent, review
from tui2048.records import form
from tui2048.records.form import Form, Pupil
from tui2048.storage import settings

from helpers import DEAD, ending_with, played, put_away, row

OPENING = "0 0 0 0/2 0 0 0/0 0 0 0/0 0 2 0"


def form_of(*top_tiles):
    return Form([Board.parse(DEAD).place(0, tile.bit_length() - 1) for tile in top_tiles])


def test_the_level_follows_the_last_ten_games():
    assert form_of().level == form_of(128, 256).level == 1024
    assert form_of(*[256] * 5).level == 512
    assert form_of(*[32768] * 4, *[512] * 6).level == 16384
    said = str(form_of(*[2048] * 3, *[1024] * 4, *[512] * 3))
    assert said == "Level 1024. You made 2048 in 3 of your last 10 games; 4 earns that level."


def test_the_target_moves_on_once_the_levels_tile_is_nearly_always_made():
    assert form_of(512, 512, 256, 256).pupil == Pupil(512, 512, made=2, tries=4)
    assert form_of(512, 512, 512, 512).pupil == Pupil(512, 1024, made=0, tries=4)


def test_a_game_that_was_left_at_its_win_is_no_failure_to_make_the_next_tile():
    assert Form([row(2048)] * 4).pupil == Pupil(2048, 4096, made=0, tries=0)


@pytest.mark.parametrize(
    ("top_tiles", "target", "rate"),
    [
        ([], 1024, 0.5),
        ([1024], 1024, 2 / 3),
        ([512] * 4, 1024, 1 / 6),
        ([512] * 7 + [256] * 3, 512, 8 / 12),
        ([8192] * 5 + [4096] * 5, 8192, 0.5),
    ],
)
def test_the_first_chance_is_the_recent_rate_shrunk_towards_a_half(run, top_tiles, target, rate):
    for tile in top_tiles:
        put_away(ending_with(tile))
    hint = run("hint", OPENING, "--json").json
    assert hint["your_target"] == target
    assert hint["moves"][hint["advice"]]["your_chance"] == pytest.approx(rate, abs=0.03)


def test_a_level_that_is_set_gives_the_amateurs_own_chance(run):
    usual = run("hint", OPENING, "--json").json["moves"]
    for _ in range(4):
        put_away(ending_with(512))
    assert run("hint", OPENING, "--level", 1024, "--json").json["moves"] == usual
    settings.store(level="1024")
    assert run("hint", OPENING, "--json").json["moves"] == usual


def test_only_unaided_games_set_the_level(run):
    for seed in range(3):
        game = played(load_agent("random", seed=seed), seed=seed)
        game.notes.hints = int(seed == 2)
        put_away(game)
    assert run("hint", DEAD, "--json").json["level"] == 1024
    game.notes.hints = 0
    put_away(game)
    assert run("hint", DEAD, "--json").json["level"] == run("stats", "--json").json["level"] == 512


def test_a_game_is_reviewed_by_the_figures_that_it_was_played_with(run):
    for _ in range(3):
        put_away(ending_with(512))
    game = played(load_agent("greedy"))
    hinted = run("hint", game.start.line, "--json").json["moves"][game.moves[0].label]
    name = put_away(game)
    put_away(ending_with(4096))
    graded = run("review", name, "--json").json["moves"][0]
    assert graded["your_chance"] == hinted["your_chance"] == review(name).verdicts[0].figure


def test_only_a_change_is_news():
    said = []
    for tile in (512, 512, 256, 512, 512):
        put_away(ending_with(tile))
        said.append(form.news())
    assert said == [
        None,
        None,
        "You made 512 in 2 of your last 3 games. Your level is now 512, and your target is 512.",
        "You made 512 in 3 of your last 4 games. Your target is now 1024.",
        None,
    ]


def test_a_replay_counts_once_and_only_if_it_is_called_mine(run, tmp_path):
    played(load_agent("greedy")).export(path := tmp_path / "game.vrs")
    counted = []
    for flag in ("--keep", "--mine", "--mine", "--keep"):
        assert run("review", path, flag).status == 0
        counted.append(run("stats", "--json").json["level_games"])
    assert counted == [0, 1, 1, 1]


@pytest.mark.parametrize(
    ("game", "cause"),
    [
        (lambda: played(load_agent("greedy"), 5), "unfinished"),
        (lambda: ending_with(512), "mid-game"),
        (lambda: played(load_agent("greedy"), variant=Game(size="3x3").variant), "usual game"),
    ],
)
def test_a_replay_that_cannot_count_is_refused_as_mine(run, tmp_path, game, cause):
    played_game = game()
    copy = Game(board=played_game.start)
    for move, spawn in zip(played_game.moves, played_game.spawns, strict=True):
        copy.move(move, spawn)
    copy.save(tmp_path / "game.json")
    result = run("review", tmp_path / "game.json", "--mine")
    assert (result.status, cause in result.err) == (2, True)


def test_with_too_few_games_a_replay_is_judged_at_the_level_that_it_shows():
    assert [review(ending_with(tile)).pupil.level for tile in (256, 8192)] == [512, 8192]
    for _ in range(3):
        put_away(ending_with(2048))
    assert review(ending_with(8192)).pupil.level == 2048
