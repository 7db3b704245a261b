"""`tui2048 review` of several files, or a folder."""

import csv
import io

import pytest

from helpers import amateurs_game
from replay_writers import a_game, verse


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "games").mkdir()
    (folder / "a.vrs").write_text(verse(amateurs_game(1)), "utf-8")
    (folder / "b.txt").write_text("\n".join(board.line for board in amateurs_game(2).boards))
    (folder / "notes.md").write_text("Two games.")
    (folder / ".hidden").write_text("")
    return folder


def test_a_folder_gives_each_review_and_one_plan(run, folder):
    result = run("review", folder, "--level", 512, "--json")
    first, second, notes = result.json["games"]
    alone = run("review", folder / "a.vrs", "--level", 512, "--json").json
    assert first == {"file": str(folder / "a.vrs"), **alone}
    assert (set(notes), "not a format" in notes["error"]) == ({"file", "error"}, True)
    plan = result.json["plan"]
    moves = [move for move in first["moves"] + second["moves"] if move["theme"] == plan["theme"]]
    assert plan["cost"] == pytest.approx(
        sum(move["cost"] for move in moves if move["cost"] >= 0.05)
    )
    assert f"2 of 3: {folder / 'b.txt'}" in result.err


def test_several_files_are_listed_above_their_plan(run, folder):
    out = run("review", folder / "a.vrs", folder / "missing.vrs", folder / "b.txt").out
    assert [line.split()[0] for line in out.splitlines()[1:3]] == ["a.vrs", "b.txt"]
    assert ("1 file could not be reviewed" in out, out.count("Work on this")) == (True, 1)


def test_every_game_of_a_file_is_reviewed_and_the_csv_names_it(run, tmp_path):
    (path := tmp_path / "two.vrs").write_text(f"{verse(a_game(moves=2))}\n" * 2, "utf-8")
    rows = csv.DictReader(io.StringIO(run("review", path, path, "--csv").out))
    assert [row["file"] for row in rows][:4:2] == [f"{path} #1", f"{path} #2"]


def test_with_nothing_to_review_it_fails(run, tmp_path):
    (tmp_path / "empty").mkdir()
    assert "There is no file in" in run("review", tmp_path / "empty").err
    assert run("review", "one", "other").status == 2
