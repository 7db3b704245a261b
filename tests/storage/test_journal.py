import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tui2048 import Direction, Game, load_agent
from tui2048.storage import records
from tui2048.storage.journal import Journal, journal_of, read_saved
from tui2048.storage.saves import SavedGame

from helpers import played


@pytest.fixture(scope="module")
def long_game():
    return played(load_agent("ntuple", depth=1), 3000)


def advance(game, journal, moves):
    for _ in range(moves):
        game.move(game.board.legal_moves[0], milliseconds=250)
        journal.save(game.record())


@settings(max_examples=30)
@given(st.lists(st.one_of(st.sampled_from(Direction), st.integers(-40, -1)), max_size=12))
def test_every_save_reads_back_whatever_is_played_or_undone(tmp_path_factory, long_game, steps):
    game, journal = long_game.copy(), Journal(tmp_path_factory.mktemp("journal") / "game.json")
    journal.save(game.record())
    for step in steps:
        for _ in range(-step):
            game.undo()
        if step >= 0:
            game.move(step, milliseconds=len(steps) + game.notes.undos)
        journal.save(game.record())
    assert records.load(journal.path).record() == game.record()


def test_a_move_late_in_a_game_writes_one_short_line(tmp_path, long_game):
    game, journal = long_game.copy(), Journal(tmp_path / "game.json")
    journal.save(game.record())
    before = journal.path.read_bytes()
    advance(game, journal, 1)
    assert journal.path.read_bytes() == before
    assert journal_of(journal.path).stat().st_size < 400


def test_a_line_cut_short_loses_only_its_move(tmp_path, long_game):
    game, journal = long_game.copy(), Journal(tmp_path / "game.json")
    advance(game, journal, 4)
    lines = journal_of(journal.path)
    lines.write_bytes(lines.read_bytes()[:-20])
    assert records.load(journal.path).moves == game.moves[:-1]


def test_the_journal_of_an_earlier_record_is_ignored(tmp_path, long_game):
    game, journal = long_game.copy(), Journal(tmp_path / "game.json")
    advance(game, journal, 3)
    stale = journal_of(journal.path).read_bytes()
    journal.rewrite(long_game.record())
    journal_of(journal.path).write_bytes(stale)
    assert records.load(journal.path).record() == long_game.record()


def test_a_damaged_journal_is_set_aside_and_its_good_moves_are_kept(home, long_game, caplog):
    (home / "playing/2048").mkdir(parents=True)
    game, journal = long_game.copy(), Journal(home / "playing/2048/game.json")
    advance(game, journal, 4)
    first, _, last = journal_of(journal.path).read_bytes().splitlines(keepends=True)
    journal_of(journal.path).write_bytes(first + b"\0\0\0\n" + last)
    SavedGame(Game()).close()
    (kept,) = home.rglob("*.damaged-*")
    assert (str(kept) in caplog.text, kept.read_bytes().endswith(last)) == (True, True)
    assert Game.load(journal.path).moves == game.moves[:-2]


def test_a_journal_from_a_later_release_is_left_untouched(home, long_game, caplog):
    (home / "playing/2048").mkdir(parents=True)
    journal = Journal(home / "playing/2048/game.json")
    advance(long_game.copy(), journal, 3)
    lines = journal_of(journal.path)
    lines.write_bytes(newer := lines.read_bytes().replace(b'version": 3', b'version": 7'))
    SavedGame(Game()).close()
    assert (f"{lines} has format version 7" in caplog.text, lines.read_bytes()) == (True, newer)


def test_a_long_game_on_a_large_board_is_still_saved(tmp_path):
    path, record = tmp_path / "game.json", Game(size="8x8", seed=1).record()
    journal = Journal(path)
    for moves in (200_001, 200_002):
        journal.save(record | {"moves": "L" * moves})
    assert len(read_saved(path)["moves"]) == 200_002
