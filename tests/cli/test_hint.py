import json
from pathlib import Path

import pytest

from tui2048 import engine

from helpers import DEAD, TRAP, UNTIDY

BOARD = "2 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 0 4"


def test_the_json_has_its_fixed_shape(run):
    answer = run("hint", BOARD, "--depth", 2, "--json").json
    assert (answer["variant"], answer["depth"], answer["agent"]) == ("2048", 2, "coach")
    assert answer["board"] == [2, 2, *[0] * 13, 4]
    assert answer["best"] == max(answer["moves"], key=lambda move: answer["moves"][move]["value"])
    right = answer["moves"]["right"]
    assert (right["board"], right["reward"], right["risk"]) == ([0, 0, 0, 4, *[0] * 11, 4], 4, 0)


def test_illegal_moves_are_absent_and_risk_is_given(run):
    moves = run("hint", TRAP, "--json").json["moves"]
    assert {name: move["risk"] for name, move in moves.items()} == {"up": 0, "right": 1}


def test_a_lost_board_has_no_best_move(run):
    answer = run("hint", DEAD, "--json").json
    assert (answer["best"], answer["moves"]) == (None, {})
    assert "the game is over" in run("hint", DEAD).out


def test_plain_output_names_the_move_the_agent_and_the_model(run):
    assert "Best move: up (coach · coach-2048, depth 2)" in run("hint", TRAP, "--depth", 2).out


def test_2584_gets_its_hints_from_its_own_coach(run):
    answer = run("hint", "1 2 0 0 / 0 0 0 0 / 0 0 0 0 / 0 0 3 5", "--variant", 2584, "--json").json
    assert (answer["model"], answer["moves"]["left"]["reward"]) == ("coach-2584", 11)


def test_a_board_comes_from_a_file_or_standard_input(run, start, tmp_path):
    (tmp_path / "board.txt").write_text(UNTIDY.replace(" / ", "\r\n"), "utf-16")
    flags = "--agent", "greedy", "--json"

    def settled(answer):
        """Without what comes from rollouts, whose number depends on the clock."""
        moves = {name: {**move, "chance": None} for name, move in answer["moves"].items()}
        return {**answer, "rollouts": None, "moves": moves}

    expected = settled(run("hint", UNTIDY, *flags).json)
    assert expected["board"] == [int(tile) for tile in UNTIDY.replace("/", " ").split()]
    assert settled(run("hint", tmp_path / "board.txt", *flags).json) == expected
    assert settled(json.loads(start("hint", "-", *flags).communicate(UNTIDY)[0])) == expected


def test_a_board_may_start_with_a_dash_for_an_empty_cell(run):
    answer = run("hint", "- - 2 2 / - - - - / - - - - / - - - -", "--agent", "greedy", "--json")
    assert answer.json["board"][:4] == [0, 0, 2, 2]


def test_many_answers_each_line_as_it_arrives_and_goes_on_after_a_bad_one(start):
    process = start("hint", "--many", "--json", "--depth", 2)

    def ask(line):
        process.stdin.write(line + "\n")
        process.stdin.flush()
        return json.loads(process.stdout.readline())

    assert ask(TRAP)["best"] == "up"
    assert ask("2 2 3") == {
        "error": "Found 3 cells on one line; a board has 4 rows of 4.",
        "line": 2,
    }
    assert "No board" in ask("")["error"]
    assert "limit of 64 KiB" in ask("2 " * 100_000)["error"]
    assert ask(DEAD)["best"] is None
    assert (process.communicate()[0], process.returncode) == ("", 0)


def test_many_reads_a_file_and_answers_in_words(run, tmp_path):
    (tmp_path / "boards").write_text(f"{TRAP}\n{DEAD}")
    assert run("hint", "--many", tmp_path / "boards", "--depth", 1).out == "up\nnone\n"


def test_many_reads_utf_16(run, tmp_path):
    (tmp_path / "boards").write_text(f"{TRAP}\r\n{DEAD}\r\n", "utf-16", newline="")
    assert run("hint", "--many", tmp_path / "boards", "--depth", 1).out == "up\nnone\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_many_boards_are_read_in_any_encoding_that_one_is(run, tmp_path, encoding):
    lines = ["2 2 0 0/0 0 0 0/0 0 0 0/0 0 0 4"] * 400 + ["2 2 · ·/· · · ·/· · · ·/· · · 4"]
    (file := tmp_path / "boards.txt").write_text("\n".join(lines), encoding)
    assert run("hint", "--many", file, "--agent", "greedy").out.split() == ["right"] * 401


def test_compiling_is_announced_once_and_a_damaged_cache_costs_only_time(
    start, tmp_path, monkeypatch
):
    def hint():
        return start("hint", TRAP, "--agent", "expectimax", "--depth", 2).communicate()

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    answer, said = hint()
    assert "Compiling" in said
    assert hint() == (answer, "")
    (code,) = (tmp_path / "cache").rglob("*.kernel")
    damaged = bytearray(code.read_bytes())
    damaged[len(damaged) // 2] ^= 0xFF
    code.write_bytes(damaged)
    assert hint() == (answer, said)
    assert code.read_bytes() != damaged


def test_a_cache_that_cannot_be_written_is_not_kept_elsewhere(start, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "cache"))
    answer, _ = start("hint", TRAP, "--agent", "expectimax", "--depth", 1).communicate()
    assert "Best move: up" in answer
    assert not list(Path(engine.__file__).parent.parent.glob("[ae]*/**/*.nb[ci]"))
