"""The index, which saves reading every record to list the games."""

import shutil

import pytest

from tui2048 import load_agent
from tui2048.storage import records

from helpers import played, put_away


@pytest.fixture
def listed(home):
    for seed in range(3):
        put_away(played(load_agent("greedy"), 20, seed))
    shutil.rmtree(home / "playing")
    return records.entries()


def test_a_record_is_read_once(listed, monkeypatch):
    monkeypatch.setattr(records, "read_saved", None)
    assert records.entries() == listed


def test_the_list_follows_files_that_are_changed_or_removed(listed):
    listed[0].path.unlink()
    played(load_agent("greedy"), 7).save(listed[1].path)
    assert sorted(entry.moves for entry in records.entries()) == [7, 20]


def test_a_damaged_index_is_made_again(listed, home):
    (home / "cache" / "records.json.gz").write_bytes(b"\x1f\x8b damaged")
    assert records.entries() == listed
