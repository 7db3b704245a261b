"""Weights that are mapped from an unpacked copy."""

import os
import shutil

import pytest

from tui2048 import Board, load_agent
from tui2048.agents.machine import mapped

from helpers import UNTIDY, wait_until


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(mapped, "folder", lambda: tmp_path / "unpacked")
    return tmp_path / "unpacked"


def pages(version, content):
    return mapped.pages("net", version, 4, lambda new: new.write(content))


def test_a_copy_is_made_once_and_replaced_by_another_version(folder):
    assert [pages("1", b"abcd")[:], pages("1", b"efgh")[:]] == [b"abcd", b"abcd"]
    assert pages("2", b"efgh")[:] == b"efgh"
    assert sorted(path.name for path in folder.iterdir()) == ["net.2.array", "net.2.seal"]


def test_a_copy_that_was_written_to_is_made_again(folder):
    pages("1", b"abcd").close()
    before = (folder / "net.1.array").stat()
    (folder / "net.1.array").write_bytes(b"abcX")
    os.utime(folder / "net.1.array", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert pages("1", b"abcd")[:] == b"abcd"


def test_a_copy_that_the_disk_has_damaged_is_mended_while_it_is_mapped(folder, monkeypatch, caplog):
    monkeypatch.setattr(mapped, "_status", lambda _: [])
    monkeypatch.setattr(mapped, "CHECK_AFTER", 0)
    pages("1", b"abcd").close()
    (folder / "net.1.array").write_bytes(b"abcX")
    kept = pages("1", b"abcd")
    wait_until(lambda: "is now mended" in caplog.text)
    assert kept[:] == b"abcd"


def test_pages_that_were_let_go_come_back():
    kept = pages("1", b"abcd")
    mapped.let_go()
    assert kept[:] == b"abcd"


@pytest.mark.parametrize("can_write", [True, False])
def test_a_served_model_answers_as_a_loaded_one(
    folder, small_model, tmp_path, monkeypatch, can_write
):
    def values(path):
        moves = load_agent(model=str(path), depth=2).analyse(Board.parse(UNTIDY)).moves
        return [move.value for move in moves.values()]

    monkeypatch.setattr(mapped, "_served", {tmp_path})
    if not can_write:
        folder.touch()
    assert values(shutil.copy(small_model, tmp_path)) == values(small_model)
    assert not can_write or len(list(folder.glob("*.array"))) == 1
