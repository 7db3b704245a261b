import errno
import json
import os

import pytest

from tui2048 import Board, Direction, Game
from tui2048.storage.saves import SavedGame

from helpers import TRAP, row


def play(saved, moves=30):
    for number in range(moves):
        saved.game.move(Direction(number % 4))
        saved.save()
    return saved


def closed(saved):
    saved.close()
    return saved


def reopened(**options):
    return closed(SavedGame(Game(seed=99), **options))


def test_a_first_launch_starts_a_new_game(home):
    assert not home.exists()
    saved = reopened()
    assert (saved.game.seed, saved.game.move_count, saved.best) == (99, 0, 0)


def test_the_game_and_the_best_score_are_kept():
    first = closed(play(SavedGame(Game(seed=1))))
    again = reopened()
    assert again.game.record() == first.game.record()
    assert again.best == first.game.score > 0


def test_each_variant_has_a_game_of_its_own():
    closed(play(SavedGame(Game(seed=1))))
    other = closed(SavedGame(Game("2584", seed=2)))
    assert (other.game.seed, other.best, reopened().game.seed) == (2, 0, 1)


def test_a_game_left_for_another_is_kept_among_the_records(home):
    old = closed(play(SavedGame(Game(seed=1))))
    new = reopened(wanted=lambda game: False)
    (record,) = (home / "records").glob("*.json")
    assert Game.load(record).record() == old.game.record()
    assert (new.game.seed, new.best) == (99, old.game.score)


def test_a_finished_game_is_not_resumed(home):
    saved = SavedGame(Game(board=Board.parse(TRAP)))
    saved.game.move(Direction.RIGHT)
    saved.close()
    assert reopened().game.seed == 99
    assert len(list((home / "records").glob("*.json"))) == 1


def test_undo_does_not_lower_the_best_score():
    saved = play(SavedGame(Game(seed=1)))
    best = saved.game.score
    while saved.game.undo():
        saved.save()
    saved.close()
    assert reopened().best == best


def test_a_game_from_a_given_position_sets_no_best_score():
    saved = closed(play(SavedGame(Game(board=row(4096, 4096), seed=1))))
    assert (saved.game.score >= 8192, reopened().best) == (True, 0)


def test_two_apps_at_once_lose_neither_game():
    one = play(SavedGame(Game(seed=1)), 60)
    one.flush()
    two = play(SavedGame(Game(seed=2)), 10)
    one.close()
    two.close()
    first, second = SavedGame(Game(seed=98)), SavedGame(Game(seed=99))
    assert {closed(first).game.seed, closed(second).game.seed} == {1, 2}
    assert first.best == one.game.score


@pytest.mark.parametrize("pattern", ["playing/2048/*.json", "best.json"])
def test_a_damaged_file_is_set_aside_and_the_warning_says_where(home, caplog, pattern):
    closed(play(SavedGame(Game(seed=1))))
    (path,) = home.glob(pattern)
    path.write_text('{"format": "tui')
    reopened()
    (kept,) = home.rglob("*.damaged-*")
    assert kept.read_text() == '{"format": "tui'
    assert str(kept) in caplog.text


@pytest.mark.parametrize("pattern", ["playing/2048/*.json", "best.json"])
def test_a_file_from_a_later_release_is_left_untouched(home, caplog, pattern):
    closed(play(SavedGame(Game(seed=1))))
    (path,) = home.glob(pattern)
    newer = json.dumps(json.loads(path.read_text()) | {"format_version": 99})
    path.write_text(newer)
    closed(play(SavedGame(Game(seed=2)), 80))
    assert path.read_text() == newer
    assert "format version 99" in caplog.text


def test_a_full_disk_is_reported_once_and_the_old_save_stays_whole(caplog, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    saved = play(SavedGame(Game(seed=1)))
    saved.flush()
    before = saved.game.record()
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        closed(play(saved))
    assert caplog.text.count("Can't save the game: No space left on device") == 1
    assert reopened().game.record() == before
