"""The rules of a replay: those that its file gives, and those that it leaves to the person."""

import pytest

import tui2048
from tui2048 import Board, Game, InputError, load_agent
from tui2048.engine import replay
from tui2048.engine.rules.variant import get_variant

import replay_writers as write
from helpers import played


def with_extensions(*extensions):
    """An RPL1 replay on 3x3, whose one move brings a small tile unless an extension says else."""
    body = b"RPL1\x33\0\x02\0\x01"
    body += b"".join(bytes([0x83, kind, len(content)]) + content for kind, content in extensions)
    return replay.decode(write.sealed(body + write.rpl1_move(write.RIGHT, 8, 1)))


@pytest.mark.parametrize(
    ("mode", "rules"),
    [
        (b"spawn50_3x3_pow2_no_undo", get_variant("2048", "3x3", 0.5)),
        (b"spawn95_3x3_pow2", get_variant("2048", "3x3", 0.05)),
        (b"capped_3x3_pow2_64_no_undo", get_variant("2048", "3x3", goal=64)),
        (b"fib_3x3_undo", get_variant("2584", "3x3")),
        (b"limit3_3x3_pow2", get_variant("2048", "3x3")),
    ],
)
def test_an_rpl1_mode_sets_the_rules(mode, rules):
    assert with_extensions((1, mode), (4, b"seed")).variant == rules


@pytest.mark.parametrize("mode", [b"obstacle_3x3", b"dirlock5_3x3", b"combo_3x3", b"item_3x3"])
def test_a_mode_with_rules_that_we_lack_is_refused(mode):
    with pytest.raises(InputError, match="whose rules tui2048 does not play"):
        with_extensions((1, mode))


def test_an_exact_spawn_is_honoured_or_refused():
    assert with_extensions((8, b"\x04")).spawns == [(8, 4)]
    for tile in (8, 256):
        with pytest.raises(InputError, match=f"move 1: a new tile can't be {tile}"):
            with_extensions((8, write.leb128(tile)))


def test_a_replay_is_graded_under_the_odds_that_are_given_and_doubted_without(run):
    rules = get_variant("2048", large_spawn=0.5)
    text = write.verse(played(load_agent("random", seed=1), 80, variant=rules))
    flags = "review", text, "--agent", "greedy", "--json"
    given, guessed = run(*flags, "--large-spawn", 0.5), run(*flags)
    assert (given.json["large_spawn"], guessed.json["large_spawn"]) == (0.5, 0.1)
    assert ("does not fit" in given.err, "does not fit the 10%" in guessed.err) == (False, True)
    assert tui2048.review(text, agent="greedy", large_spawn=0.5).game.variant == rules
    assert "does not fit" not in run("review", write.verse(write.a_game()), *flags[2:]).err


def test_a_game_that_knows_its_odds_keeps_them(run, tmp_path):
    write.a_game().save(tmp_path / "game.json")
    assert (
        "is a game of 2048, not" in run("review", tmp_path / "game.json", "--large-spawn", 0.5).err
    )


def test_locks_on_the_bottom_row_are_a_drill_unless_a_move_goes_up(run, tmp_path):
    def drill(start, moves):
        game = Game(board=Board.parse(start, size=(start.count("/") + 1, 4)), seed=1)
        for move in moves:
            game.move(move)
        data = write.drill(game, locks_from=12) if game.variant.rows == 4 else walled(game)
        (tmp_path / "drill.rpl").write_bytes(data)
        return game

    def walled(game):
        records = bytearray(write.drill(game))
        for at in range(0, 25 * game.move_count, 25):
            records[at : at + 8] = b"\xff\xff" + records[at : at + 6]
        return bytes(records)

    sideways = [write.LEFT, write.DOWN, write.RIGHT, write.DOWN] * 2
    game = drill("2 0 0 0/0 0 0 0/0 0 2 0/32768 16384 8192 4096", sideways)
    flags = "review", tmp_path / "drill.rpl", "--agent", "greedy", "--json"
    result = run(*flags)
    assert (result.json["board"], "--size 3x4" in result.err) == (list(game.board.tiles), True)
    assert run(*flags, "--size", "3x4").json["board"] == list(game.board.tiles[:12])
    game = drill("2 0 0 0/0 0 0 0/0 0 2 0", [*sideways, write.UP, write.LEFT])
    assert Game.load(tmp_path / "drill.rpl").boards == game.boards


@pytest.mark.parametrize(
    "command", [["hint"], ["hint", "--many"], ["review"], ["eval", "--boards"]]
)
@pytest.mark.parametrize("start", [b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff\xe0", b"GIF89a"])
def test_a_picture_is_told_that_it_is_one(run, tmp_path, command, start):
    (tmp_path / "shot").write_bytes(start + bytes(range(256)) * 1000)
    result = run(*command, tmp_path / "shot", "--agent", "greedy")
    assert (result.status, "This is a picture" in result.err) == (2, True)
