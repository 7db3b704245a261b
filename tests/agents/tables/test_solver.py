"""The solver against published values, and against a brute force that shares none of its code."""

import os
from functools import cache

import pytest

from tui2048 import Board, Direction, InputError, solve
from tui2048.agents.base import Stop
from tui2048.agents.tables import layers, solver
from tui2048.agents.tables.file import TableFile
from tui2048.agents.tables.problem import Problem
from tui2048.engine.rules.variant import get_variant
from tui2048.engine.support.errors import RunError

SMALL_GAME = Problem.of(Board(variant=get_variant("2048", "2x3")))
OPTIMUM = 480.258272


def brute_force(board, locked, goal):
    """Each allowed move's worth by plain recursion, following every tile along its path."""

    def worths(state):
        found = {}
        for move in state.legal_moves:
            after, reward = state.slide(move)
            paths = state.paths(move)
            if all(start == end for start, end in paths if start in locked):
                ends = [end for _, end in paths]
                made = {after.tiles[end] for end in ends if ends.count(end) == 2}
                found[move] = 1 if goal in made else value(after) + (0 if goal else reward)
        return found

    @cache
    def value(after):
        return sum(chance * max(worths(s).values(), default=0) for s, chance in after.spawns())

    return worths(board)


@pytest.mark.parametrize(
    ("size", "goal", "value"),
    [
        ("2x2", None, 66.964149),
        ("2x2", 16, 0.9625113),
        ("2x2", 32, 0.0828873),
        ("2x3", None, OPTIMUM),
        ("2x3", 64, 0.9392637),
        ("2x3", 128, 0.0569922),
    ],
)
def test_whole_games_have_their_published_values(size, goal, value):
    assert solve(size=size, goal=goal).value == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "locked", "goal", "rules"),
    [
        ("2 4 0/0 8 32", (), 32, {"size": "2x3"}),
        ("1 0/0 2", (), None, {"variant": "2584", "large_spawn": 0.4}),
        # A lock at the end of a line, one inside a line, and a symmetry that keeps them.
        ("512 2 0/0 1024 0/4 0 4096", (0, 4, 8), 16, {"large_spawn": 1}),
    ],
)
def test_positions_agree_with_a_brute_force(text, locked, goal, rules):
    board = Board.parse(text, **rules)
    found = solve(board, locked=locked, goal=goal)
    assert found.moves == pytest.approx(brute_force(board, locked, goal), rel=1e-9)


@pytest.mark.kernel
def test_codes_of_five_bits_and_locks_agree_with_a_brute_force():
    board = Board.parse("196418 2584 1597/0 1 0", "2584", size="2x3")
    found = solve(board, locked=[0])
    assert found.layout.bits == 5
    assert found.moves == pytest.approx(brute_force(board, (0,), None), rel=1e-9)


def test_a_locked_endgame_is_the_same_on_any_threads_and_when_turned(monkeypatch):
    monkeypatch.setattr(layers, "_LEAST_SHARE", 64)
    text = "x x x x/x x x x/2 2 0 0/0 0 0 0"
    one, three = (solve(text, goal=128, threads=threads, again=True) for threads in (1, 3))
    assert one.moves == three.moves and one.positions == three.positions
    assert one.moves == pytest.approx({Direction.RIGHT: 0.793029167, Direction.LEFT: 0.793029167})
    turned = solve("0 0 x x/0 0 x x/0 2 x x/0 2 x x", goal=128)
    assert turned.looked_up and turned.moves.keys() == {Direction.UP, Direction.DOWN}
    assert turned.value == pytest.approx(one.value, rel=1e-6)


def test_a_lost_board_has_no_move():
    found = solve("2 4/4 2")
    assert (found.best, found.value, found.positions) == (None, 0, 0)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"size": "4x4"}, r"about .e\+18 positions.*What would fit: --goal .*--size 3x3"),
        ({"size": "8x8", "goal": 8}, "positions"),
        ({"board": "2 2 0 0/0 0 0 0/0 0 0 0/0 0 0 0", "goal": 2048}, "large tiles locked"),
        ({}, "Give a board"),
        ({"board": "x x/x 2"}, "two cells must be free"),
        ({"board": "x x/0 0"}, "no tile to move"),
        ({"board": "2 0/0 0", "locked": [7]}, "from 0 to 3"),
        ({"size": "2x2", "goal": 100}, "must be a tile"),
        ({"size": "2x2", "name": "../up"}, "can't name a table"),
    ],
)
def test_what_cannot_be_solved_is_refused_with_the_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        solve(**options)


def stopped_after(layers, tmp_path):
    stop, seen = Stop(), []

    def note(progress):
        seen.append(progress)
        if len(seen) == layers:
            stop.set()

    return solver.solve(SMALL_GAME, tmp_path / "work", tmp_path / "out", 1, stop, note), seen


def test_a_solve_stopped_again_and_again_gives_the_same_table(tmp_path, monkeypatch):
    whole, steps = stopped_after(0, tmp_path)
    with TableFile(tmp_path / "out") as table:
        expected = [table.layer(layer)[1].tolist() for layer in table.layers]
    monkeypatch.setattr(solver, "MOST_WAITING_BYTES", 2000)  # so that the layers stay on disk
    runs = [stopped_after(37, tmp_path) for _ in range(-(-len(steps) // 37))]
    assert [step for _, seen in runs for step in seen] == steps
    assert runs[-1][0].value == whole.value and not (tmp_path / "work").exists()
    with TableFile(tmp_path / "out") as table:
        assert [table.layer(layer)[1].tolist() for layer in table.layers] == expected


@pytest.mark.parametrize("readings", [40, 41])
def test_a_stop_at_any_instant_keeps_the_work(tmp_path, monkeypatch, readings):
    stop, answers, seen = Stop(), iter([False] * readings), []
    monkeypatch.setattr(stop, "is_set", lambda: next(answers, True))
    assert (
        solver.solve(SMALL_GAME, tmp_path / "work", tmp_path / "out", 1, stop, seen.append) is None
    )
    assert seen + stopped_after(0, tmp_path)[1] == stopped_after(0, tmp_path)[1]


@pytest.mark.parametrize("pattern", ["keys-20", "values-*", "rows-*", "table", "state.json"])
def test_damaged_work_is_done_again(tmp_path, caplog, pattern):
    stopped_after(200, tmp_path)
    path = next((tmp_path / "work").glob(pattern))
    data = bytearray(path.read_bytes())
    data[-12] ^= 1
    path.write_bytes(data)
    assert stopped_after(0, tmp_path)[0].value == pytest.approx(OPTIMUM, rel=1e-6)
    assert "starts afresh" in caplog.text


def test_a_full_disk_stops_the_solve_which_then_goes_on(tmp_path, monkeypatch, caplog):
    def full(_):
        raise OSError(28, "No space left on device")

    stopped_after(200, tmp_path)
    with monkeypatch.context() as patch, pytest.raises(RunError, match="No space left"):
        patch.setattr(os, "fsync", full)
        stopped_after(0, tmp_path)
    assert not (tmp_path / "out").exists()
    assert stopped_after(0, tmp_path)[0].value == pytest.approx(OPTIMUM, rel=1e-6)
    assert "afresh" not in caplog.text


def test_a_solve_that_outgrows_the_memory_stops_cleanly(tmp_path, monkeypatch):
    monkeypatch.setattr("tui2048.agents.machine.memory.free_memory", lambda: 20_000)
    with pytest.raises(RunError, match="of memory, past the limit"):
        stopped_after(0, tmp_path)
    assert not list(tmp_path.iterdir())
