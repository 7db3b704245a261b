"""Network disks and Windows, by fakes."""

import errno
import shutil
from pathlib import Path

import numpy as np
import pytest
from safetensors import SafetensorError
from safetensors.numpy import save_file

from tui2048.agents.tables.file import TableFile
from tui2048.engine.support import files

from helpers import UNTIDY


@pytest.mark.parametrize(
    "error",
    [OSError(errno.ESTALE, "Stale file handle"), SafetensorError("incomplete metadata")],
    ids=["stale", "short read"],
)
def test_a_passing_error_leaves_a_healthy_model_in_place(run, mine, monkeypatch, error):
    def fail(*_, **__):
        raise error

    with monkeypatch.context() as failing:
        failing.setattr("tui2048.agents.models.file.safe_open", fail)
        result = run("hint", UNTIDY, "--model", "mine")
    assert (result.status > 0, "damaged" in result.err, mine.exists()) == (True, False, True)


@pytest.mark.parametrize(
    "write",
    [lambda path: save_file({"w": np.ones(3)}, path), lambda path: path.write_bytes(b"PK\3\4" * 9)],
    ids=["safetensors", "zip"],
)
def test_another_programs_file_is_not_called_damaged_or_moved(run, mine, write):
    write(mine)
    result = run("hint", UNTIDY, "--model", "mine")
    assert ("not a tui2048 model" in result.err, "damaged" in result.err) == (True, False)
    assert mine.exists()


def test_a_save_waits_for_a_file_that_another_process_has_open(tmp_path, monkeypatch):
    refusals, replace = [PermissionError(errno.EACCES, "in use")] * 2, Path.replace

    def busy(path, target):
        if refusals:
            raise refusals.pop()
        return replace(path, target)

    monkeypatch.setattr(files, "BUSY_PAUSES", (0, 0, 0))
    monkeypatch.setattr(Path, "replace", busy)
    with files.replacing(tmp_path / "game") as file:
        file.write(b"saved")
    assert ((tmp_path / "game").read_bytes(), refusals) == (b"saved", [])


@pytest.mark.parametrize("name", ["CON", "nul", "com1.best"])
def test_a_name_that_windows_reserves_is_refused(run, name):
    result = run("train", "--name", name, "--games", 1)
    assert (result.status, "Windows" in result.err) == (2, True)


def test_an_open_table_can_be_replaced_and_removed_and_stays_readable(run, home, endgame_table):
    run("tables", "import", endgame_table, "--name", "mine")
    with TableFile(path := home / "tables" / "mine.table") as table:
        files.move_over_open(Path(shutil.copy(endgame_table, home / "new")), path)
        with TableFile(path):
            assert run("tables", "remove", "mine", "--yes").status == 0
        table.verify()
    assert not path.exists()
