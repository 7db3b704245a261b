"""Other programs' games: reading them, refusing broken ones, and writing our own for others."""

import csv
import os
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import tui2048
from tui2048 import Board, Direction, Game, InputError
from tui2048.engine import replay

import replay_writers as write
from replay_writers import ALPHABET, BINARIES, TEXTS, a_game, as_file, verse_record

FORMATS = [*TEXTS, *BINARIES]


def assert_same(read, game):
    assert (read.variant, read.boards, read.score) == (game.variant, game.boards, game.score)


@pytest.mark.parametrize(
    ("name", "size", "variant"),
    [
        *((name, "4x4", "2048") for name in FORMATS),
        *(("verse", size, "2048") for size in ("2x4", "3x3", "5x6")),
        *(("old_verse", size, "2048") for size in ("2x4", "3x3")),
        ("rpl1", "5x6", "2048"),
        ("rpl1", "3x4", "2584"),
        ("states", "3x3", "2048"),
        ("episode", "4x4", "2584"),
    ],
)
def test_a_replay_gives_its_game(name, size, variant):
    assert_same(replay.decode(as_file(name, game := a_game(size, variant))), game)


@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("form", ["{}\r\n", "{}\r", 'My game:\n\n"{}"\n', "```\n{}\n```\nNice!"])
def test_text_is_read_as_people_save_it(name, encoding, form):
    assert_same(replay.decode(form.format(TEXTS[name](game := a_game())).encode(encoding)), game)


@pytest.mark.parametrize("name", TEXTS)
def test_a_long_line_may_be_wrapped(name):
    lines = re.findall(".{1,30}", TEXTS[name](game := a_game()))
    assert_same(replay.parse("\r\n".join(lines)), game)


def test_an_old_replay_keeps_its_spaces_and_reads_in_its_own_code_page():
    # A space is up, and a 2 in the top left. It can be the first tile, or the last.
    game = replay.parse("replay_ !@`")
    assert (game.start.codes[0], game.moves) == (1, (Direction.RIGHT, Direction.DOWN))
    assert replay.parse("replay_&' ").board.line.startswith("2 4 0 0 / 0 0")
    assert replay.parse("replay_ !  \n  \n").move_count == 0
    assert_same(replay.decode(write.old_verse(game := a_game()).encode("cp850")), game)


def test_an_export_keeps_its_letters_where_the_terminal_has_only_ascii(start, tmp_path):
    (game := a_game()).save(tmp_path / "game.json")
    ascii_only = os.environ | {"LC_ALL": "POSIX", "PYTHONCOERCECLOCALE": "0"}
    process = start("export", tmp_path / "game.json", text=False, env=ascii_only)
    assert_same(replay.decode(process.communicate()[0]), game)


@pytest.mark.parametrize(
    ("time", "milliseconds"),
    [(200 << 3, 200), (1 | 248 << 3, 1000), (6 | 1 << 3, 269_806), (0, None)],
)
def test_a_replays_times_are_kept_through_saving_and_export(tmp_path, time, milliseconds):
    read = replay.parse(text := write.verse(a_game(), time))
    assert (read.undo(), read.redo()) == (True, True)
    Game.of(read).save(tmp_path / "game.json")
    again = Game.load(tmp_path / "game.json")
    assert again.milliseconds == [milliseconds] * 60
    assert again.notes.seconds == pytest.approx(60 * (milliseconds or 0) / 1000)
    again.export(tmp_path / "game.vrs")
    moves = len("4x4-1_") + 2 * 3
    assert (tmp_path / "game.vrs").read_bytes()[moves:] == text.encode("latin-1")[moves:]


def test_another_move_after_an_undo_has_no_time():
    read = replay.parse(write.verse(a_game(), 200 << 3))
    last = read.moves[-1]
    read.undo()
    read.move(next(move for move in read.board.legal_moves if move != last))
    assert read.milliseconds[-2:] == [200, None]


def test_an_episode_lasts_from_its_opening_to_its_close():
    read = replay.parse(write.episode(a_game()))
    assert (read.notes.seconds, set(read.milliseconds)) == (3.0, {2})


def test_rpl1_may_start_from_a_board_and_take_moves_back():
    start = (15 | 15 << 5).to_bytes(10, "little")
    left, right = (write.rpl1_move(move, 5, 1, 100) for move in (write.LEFT, write.RIGHT))
    records = [b"\x82" + start, left, b"\x80\x32", right, write.rpl1_move(write.DOWN, 0, 2)]
    game = replay.decode(write.sealed(b"RPL1\x44\0\0" + b"".join(records) + b"\x81\x01\x32"))
    assert game.board == Board.parse("0 0 0 65536/0 2 0 0/0 0 0 0/0 0 0 0")
    assert (game.notes.undos, game.notes.seconds, game.milliseconds) == (2, 0.55, [100])


@pytest.mark.parametrize("from_the_end", [False, True])
def test_a_drill_may_count_cells_either_way_and_hide_its_locks(from_the_end):
    game = Game(board=Board.parse("32768 16384 8192 2/4096 2048 1024 4/2 2 0 0/0 0 0 0"), seed=1)
    while game.move_count < 20:
        game.move(
            next(move for move in (write.LEFT, write.UP, write.RIGHT) if game.copy().move(move))
        )
    assert_same(replay.decode(write.drill(game, from_the_end, locks_from=10)), game)


@pytest.mark.parametrize("name", FORMATS)
def test_a_cut_file_is_refused_where_it_breaks(name):
    whole = as_file(name, a_game()).rstrip(b"=")
    if name == "old_verse":  # Each character is a whole move, so only a cut within one shows.
        whole = whole[: max(at for at, byte in enumerate(whole[:45]) if byte == 0xC3) + 1]
    with pytest.raises(InputError, match=r"breaks off at move (\d+)") as refusal:
        replay.decode(whole if name == "old_verse" else whole[: len(whole) // 2 + 1])
    assert 20 <= int(re.search(r"move (\d+)", str(refusal.value))[1]) <= 35


def test_an_altered_file_is_refused_with_the_cause():
    game, opening = a_game(), "4x4-1_" + verse_record(0, 2, 0, 0) + verse_record(0, 4, 0, 1)
    down, states, rpl1 = verse_record(1, 2, 0, 0), write.states(game), write.rpl1(game)
    for data, cause in [
        (opening + verse_record(2, 2, 3, 3), "move 1: left moves nothing"),
        (opening + down + verse_record(3, 2, 3, 3), "move 2: the new tile's cell is taken"),
        (opening + down + verse_record(3, 2, 1, 5), "move 2: the new tile is off the board"),
        (opening + down + "ab", "move 2: it is cut short"),
        (opening + down + "a!b", "move 2: '!' is no character"),
        (opening + down * 200_001, "limited to 200,000 moves"),
        ("a@1|0111#L[8]31|b@2", "move 1: it claims 8 points, and the move earns 4"),
        ("a@1|0111#L#R|b@2", "move 1: its moves and new tiles don't take turns"),
        (states[: 13 * 9 + 8] + b"\xff" + states[13 * 9 + 9 :], "move 9: its score"),
        (states[: 13 * 9] + states[13 * 10 :], "move 9: its next board does not follow"),
        (rpl1[:-6] + b"\x02" + rpl1[-5:], "move 61: its checksum is wrong"),
        (write.sealed(b"RPL1\x44\0\0\x83\x02\x03hex"), "opening: its rules are 'hex'"),
    ]:
        with pytest.raises(InputError, match=cause):
            replay.decode(data.encode() if isinstance(data, str) else data)


@given(st.sampled_from(FORMATS), st.integers(0, 200), st.integers(0, 3), st.binary(max_size=3))
def test_any_change_gives_a_game_or_a_plain_refusal(name, at, dropped, added):
    data = as_file(name, a_game(moves=8))
    try:
        read = replay.decode(data[:at] + added + data[at + dropped :])
        assert read is None or read.move_count <= 11
    except InputError as error:
        assert str(error).isprintable()


@given(st.text(ALPHABET[:8] + ALPHABET[-3:] + " _\0", max_size=30))
def test_any_text_gives_a_game_or_a_plain_refusal(text):
    try:
        assert replay.parse(f"2x2-1_{text}").start.tiles.count(0) == 2
    except InputError as error:
        assert str(error).isprintable()


def test_the_command_reviews_a_file_or_the_text_itself(run, tmp_path):
    text = write.verse(game := a_game("2x3"), 1 | 248 << 3)
    (tmp_path / "game.txt").write_text(text, "latin-1")
    review = run("review", tmp_path / "game.txt", "--json").json
    assert (review["score"], review["board"]) == (game.score, list(game.board.tiles))
    assert (review["exact"], run("review", text, "--json").json) == (True, review)
    assert (review["seconds"], review["moves"][0]["seconds"]) == (game.move_count, 1)
    said = run("review", text, "--keep").out
    assert (f"moves and 0:{game.move_count:02}" in said, "after 1.0 s" in said) == (True, True)
    assert f"0:{game.move_count:02}" in run("stats", "--size", "2x3").out
    rows = list(csv.DictReader(run("review", text, "--csv").out.splitlines()))
    assert [row["grade"] for row in rows] == [move["grade"] for move in review["moves"]]


def test_a_replay_whose_times_are_all_zero_shows_none(run):
    text = write.verse(a_game("2x3"), 0)
    assert {move["seconds"] for move in run("review", text, "--json").json["moves"]} == {None}
    assert "0.0 s" not in run("review", text).out


def test_one_of_several_games_is_chosen_by_its_number(run, tmp_path):
    games, path = [a_game(moves=10), a_game(moves=20, seed=6)], tmp_path / "stats.txt"
    path.write_text("".join(f"{write.episode(game)}\n" for game in games))
    refusal = run("export", path)
    assert (refusal.status, "--number" in refusal.err) == (2, True)
    assert f"2  {games[1].score} points in 20 moves" in refusal.err
    assert_same(replay.parse(run("export", path, "--number", 2).out), games[1])
    assert "limit of 2" in run("export", path, "--number", 3).err
    assert tui2048.review(path, number=1, agent="greedy").game.boards == games[0].boards


@pytest.mark.parametrize("content", [b"", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xfe", b'{"a": 1}'])
@pytest.mark.parametrize("command", [["review"], ["models", "import"], ["tables", "import"]])
def test_a_file_of_no_known_format_is_not_called_damaged(run, tmp_path, command, content):
    (tmp_path / "theirs.json").write_bytes(content)
    said = run(*command, tmp_path / "theirs.json").err
    assert "is not a format that tui2048 reads" in said
    assert ("damaged" in said, "UTF-8" in said) == (False, False)


def test_a_cut_game_of_ours_is_called_damaged(run, tmp_path):
    a_game().save(path := tmp_path / "game.json")
    path.write_bytes(path.read_bytes()[:90])
    assert "is damaged" in run("review", path).err


def test_a_missing_file_is_not_taken_for_a_replay(run):
    assert "no game or file" in run("review", "replay_12.txt").err


def test_a_game_is_exported_with_a_row_for_each_move(run, tmp_path):
    game = Game(board=Board.parse("2 2 0 0/0 0 0 0/0 0 0 0/0 0 0 8"))
    game.move(Direction.LEFT, (5, 4))
    game.save(saved := tmp_path / "game.json")
    assert run("export", saved, "-o", tmp_path / "game.csv").status == 0
    assert (tmp_path / "game.csv").read_text().splitlines() == [
        "number,board,played,points,score,new_cell,new_tile,seconds",
        "1,2 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 8,left,4,4,5,4,",
    ]
    assert "exists already" in run("export", saved, "-o", tmp_path / "game.csv").err
    assert "starts from a position" in run("export", saved).err
    with pytest.raises(InputError, match="can't hold a game of 2584"):
        a_game(variant="2584").export(tmp_path / "game.vrs")


@pytest.mark.parametrize(
    ("digits", "line"),
    [("102300541", "2 0 4 / 8 0 0 / 32 16 2"), ("12000034", "2 4 0 0 / 0 0 8 16")],
)
def test_a_2048verse_link_brings_its_size(digits, line):
    assert Board.parse(f"https://2048verse.com/p/{digits}").line == line
