"""Every kind of stored file, when it is damaged and when it comes from a later release."""

import json
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from tui2048.storage import puzzles, scores, settings
from tui2048.storage.guard import reporting

from helpers import TRAP, lost, put_away

#: Each file, and a command that reads it.
READERS = {
    "records/*.json": ["stats"],
    "settings.json": ["stats"],
    "reviews.json": ["stats"],
    "puzzles.json": ["review"],
    "models/mine.safetensors": ["hint", TRAP, "--depth", 1],
}


@pytest.fixture
def used(run, mine):
    put_away(lost())
    run("models", "use", "mine")
    run("review")


@pytest.mark.parametrize("pattern", READERS)
@pytest.mark.parametrize("keep", [0, 0.5], ids=["emptied", "halved"])
def test_a_damaged_file_is_set_aside_and_the_message_says_where(run, home, used, pattern, keep):
    (path,) = home.glob(pattern)
    path.write_bytes(damaged := path.read_bytes()[: int(keep * path.stat().st_size)])
    result = run(*READERS[pattern])
    (kept,) = home.rglob("*.damaged-*")
    assert (result.status, kept.read_bytes(), str(kept) in result.err) == (0, damaged, True)


def test_a_figure_out_of_range_is_damage(run, home, used):
    stored = json.loads((home / "reviews.json").read_text())
    stored["accuracy"] = dict.fromkeys(stored["accuracy"], float("inf"))
    (home / "reviews.json").write_text(json.dumps(stored))
    result = run("stats", "--json")
    assert (result.json["accuracy"], "set aside" in result.err) == ([], True)


@pytest.mark.parametrize("pattern", READERS)
def test_a_file_from_a_later_release_is_named_and_left_untouched(run, home, used, pattern):
    (path,) = home.glob(pattern)
    path.write_bytes(newer := re.sub(rb'(version": "?)[1-4]', rb"\g<1>7", path.read_bytes()))
    result = run(*READERS[pattern])
    assert (result.status, f"{path} has format version 7" in result.err) == (0, True)
    with reporting("change the settings"):
        settings.store(theme="light")
    assert (path.read_bytes(), list(home.rglob("*.damaged-*"))) == (newer, [])


def test_a_model_with_damage_deep_inside_is_set_aside_when_it_is_loaded(run, home, mine):
    data = bytearray(mine.read_bytes())
    data[-100] ^= 1
    mine.write_bytes(data)
    result = run("train", "--resume", "--games", 1)
    (kept,) = home.rglob("*.damaged-*")
    assert (result.status, kept.read_bytes(), str(kept) in result.err) == (2, data, True)


def test_a_damaged_file_outside_the_data_directory_is_not_moved(run, tmp_path):
    (tmp_path / "game.json").write_text("{")
    assert run("review", tmp_path / "game.json").status == 2
    assert [path.name for path in tmp_path.iterdir()] == ["game.json"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_edited_in_notepad_are_read_and_unknown_ones_are_kept(home, encoding):
    settings.store(theme="light")
    path = home / "settings.json"
    edited = json.loads(path.read_text()) | {"theme": "classic", "note": "café"}
    path.write_text(json.dumps(edited, indent=2, ensure_ascii=False), encoding, newline="\r\n")
    settings.store(animation=False)
    assert settings.load() == settings.Settings(theme="classic", animation=False)
    assert json.loads(path.read_text())["note"] == "café"


def test_a_setting_that_makes_no_sense_is_named(home, caplog):
    settings.store(theme="light")
    path = home / "settings.json"
    path.write_text(path.read_text().replace("light", "purple"))
    assert (settings.load().theme, puzzles.load("2048")) == ("dark", [])
    assert "no theme 'purple'" in caplog.text


def test_writers_at_once_lose_no_change():
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(scores.note_review, map(str, range(20)), range(20), [None] * 20))
    assert scores.accuracies() == {str(number): number for number in range(20)}
