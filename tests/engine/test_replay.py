"""Replays are written here from the format's description, and must read back."""

import string

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui2048 import Direction, Game, InputError, load_agent
from tui2048.engine import replay
from tui2048.engine.rules import get_variant

from helpers import played

ALPHABET = (
    string.digits
    + string.ascii_letters
    + bytes([*range(0xC0, 0x100), 0xA4, 0xBE]).decode("latin-1")
)
MOVES = {Direction.UP: 0, Direction.DOWN: 1, Direction.LEFT: 2, Direction.RIGHT: 3}


def record(move, tile, row, column, time=2047):
    bits = move | (tile == 4) << 2 | column << 4 | row << 7 | time << 10
    return "".join(ALPHABET[bits >> shift & 127] for shift in (14, 7, 0))


def records(game):
    columns = game.variant.columns
    made = [record(0, t, *divmod(cell, columns)) for cell, t in enumerate(game.start.tiles) if t]
    for before, move, board in zip(game.boards, game.moves, game.boards[1:], strict=False):
        (cell,) = (cell for cell in before.slide(move)[0].empty_cells if board.tiles[cell])
        made.append(record(MOVES[move], board.tiles[cell], *divmod(cell, columns), len(made)))
    return made


def a_game(size="4x4"):
    return played(load_agent("random", seed=1), 60, 5, get_variant("2048", size))


def written(game):
    return f"{game.variant.size}-1_{''.join(records(game))}"


@pytest.mark.parametrize("size", ["4x4", "2x4", "3x3", "5x6"])
@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-8-sig", "utf-16"])
def test_a_replay_gives_its_game(size, encoding):
    read = replay.decode(f"{written(game := a_game(size))}\r\n".encode(encoding))
    assert (read.boards, read.score) == (game.boards, game.score)


def test_a_record_keeps_the_spawns_through_undo_and_saving(tmp_path):
    read = replay.parse(written(game := a_game()))
    assert read.undo() and read.redo()
    read.save(tmp_path / "game.json")
    assert Game.load(tmp_path / "game.json").boards == game.boards


def test_a_replay_that_breaks_the_rules_is_refused_at_that_move():
    opening = "4x4-1_" + record(0, 2, 0, 0) + record(0, 4, 0, 1)
    down = record(1, 2, 0, 0)
    for rest, cause in [
        (record(2, 2, 3, 3), "move 1: left moves nothing"),
        (down + record(3, 2, 3, 3), "move 2: "),
        (down + record(3, 2, 1, 5), "move 2: "),
        (down + "ab", "move 2: it is cut short"),
        (down + "a!b", "move 2: '!' is no character"),
        (down * 200_001, "limited to 200,000 moves"),
    ]:
        with pytest.raises(InputError, match=cause):
            replay.parse(opening + rest)


@given(st.text(ALPHABET[:8] + ALPHABET[-3:] + " _\0", max_size=30))
def test_any_text_gives_a_game_or_a_plain_refusal(text):
    try:
        assert replay.parse(f"2x2-1_{text}").start.tiles.count(0) == 2
    except InputError as error:
        assert str(error).isprintable()


def test_the_command_reviews_a_file_or_the_text_itself(run, tmp_path):
    (tmp_path / "game.txt").write_text(text := written(game := a_game("2x3")), "latin-1")
    review = run("review", tmp_path / "game.txt", "--json").json
    assert (review["score"], review["board"]) == (game.score, list(game.board.tiles))
    assert (review["exact"], run("review", text, "--json").json) == (True, review)
