"""Formations by name, hex locks, and the care that a solve takes of the data directory."""

import errno
import json
import tracemalloc
from pathlib import Path
from types import SimpleNamespace

import pytest

from tui2048 import Board, solve
from tui2048.agents.tables.formations import FORMATIONS, named
from tui2048.storage import locations, tables

BLOCK = "x x x 2/x x x 4/2 2 0 0/0 0 0 0"


@pytest.mark.parametrize("formation", FORMATIONS, ids=lambda each: each.name)
def test_a_number_gives_the_free_cells_of_each_row(formation):
    free = [4 - row.count("x") for row in reversed(formation.start.split("/"))]
    number = formation.other_name or formation.name
    assert "".join(map(str, free)).rstrip("0") == {"t": "4411"}.get(number, number)


def test_a_formation_is_its_board(run):
    found = run("solve", "--formation", "l3", "--goal", 16, "--json").json
    assert found["moves"] == solve(BLOCK, goal=16).to_json()["moves"]
    assert named("4411") is named("L3")


def test_the_formations_are_listed_and_drawn(run):
    assert "x x x 2   L3, or 4411: the block" in run("tables", "formations").out
    listed = run("tables", "formations", "--json").json["formations"]
    assert {each["name"]: each["free_cells"] for each in listed}.items() >= {"442": 10}.items()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--formation", "4442", "--goal", 2048], "What would fit: --goal"),
        (["--formation", "free9", "--goal", 64], "L3, 442"),
        (["--formation", "L3", "--size", "3x3"], "4x4"),
        (["--formation", "L3", BLOCK], "one or the other"),
    ],
)
def test_a_formation_that_cannot_be_solved_is_refused(run, words, cause):
    result = run("solve", *words)
    assert (result.status, cause in result.err) == (2, True)


def test_three_or_more_fs_in_hex_are_locks(run):
    written = "2 0 0 0/0 0 0 0/4 2 x x/x x x x"
    assert Board.parse_locked("1000000021ffffff") == Board.parse_locked(written)
    assert Board.parse_locked("10000000210000ff")[1] == ()
    assert Board.parse_locked("1000000021ffffff", "2584")[1] == ()
    result = run("hint", "0x1000000021ffffff")
    assert (result.status, "tui2048 solve" in result.err) == (2, True)


def test_solving_again_never_replaces_another_problems_table(run):
    run("solve", "--size", "2x2", "--name", "mine")
    result = run("solve", "--size", "2x2", "--goal", 16, "--name", "mine", "--again")
    assert (result.status, "another problem" in result.err) == (2, True)
    assert run("tables", "show", "mine", "--json").json["goal"] is None
    assert run("solve", "--size", "2x2", "--name", "mine", "--again").status == 0


def test_a_checkpoint_that_goes_away_while_it_is_listed_is_left_out(run, monkeypatch):
    (folder := locations.solves() / "running").mkdir(parents=True)
    (folder / "keys-1").write_bytes(b"1234")
    monkeypatch.setattr(Path, "iterdir", lambda path: iter([path / "gone", path / "keys-1"]))
    assert tables.bytes_in(folder) == 4


def test_pruning_takes_no_memory_for_positions_that_are_not_there(run):
    run("solve", "--size", "2x2")
    run("tables", "prune", "2048-2x2", "--name", "warm")
    tracemalloc.start()
    kept = run("tables", "prune", "2048-2x2", "--positions", 10**8, "--json").json
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (kept["pruning"]["value"], peak < 10**8) == (pytest.approx(66.964149), True)


def test_with_a_read_only_data_directory_a_solve_still_answers(run, monkeypatch):
    def refuse(path):
        raise PermissionError(13, "Permission denied", str(path))

    monkeypatch.setattr("tui2048.storage.guard.claim", refuse)
    result = run("solve", "--size", "2x2", "--json")
    assert json.loads(result.out)["value"] == pytest.approx(66.964149)
    assert run("solve", "--size", "2x2", "--keep").status == 1


def test_a_formation_with_no_goal_names_those_that_fit(run):
    result = run("solve", "--formation", "L3")
    assert (result.status, "fit here are 32, 64, 128" in result.err) == (2, True)
    assert "GB of table" in result.err


@pytest.mark.parametrize("is_foreseen", [True, False])
def test_a_quick_solve_on_a_full_disk_gives_the_answer_and_no_table(
    run, home, monkeypatch, is_foreseen
):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    if is_foreseen:
        monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=0))
    monkeypatch.setattr("tui2048.agents.tables.file.append_layer", fail)
    result = run("solve", "--size", "2x2", "--json")
    assert result.json["value"] == pytest.approx(66.964149)
    assert ("Can't keep the table" in result.err, list(home.glob("tables/*.table"))) == (True, [])
    assert run("solve", "--size", "2x2", "--keep").status > 0
