"""The real command on a real terminal."""

import os
import signal
import threading
import time
from contextlib import suppress

import psutil
import pytest

from tui2048 import Direction, Game
from tui2048.storage import records, scores

from helpers import wait_until

pty = pytest.importorskip("pty")


class Terminal:
    def __init__(self, start, *arguments, **options):
        self.keyboard, other_end = pty.openpty()
        ends = dict.fromkeys(("stdin", "stdout", "stderr"), other_end)
        self.process = start(*arguments, **{**ends, **options})
        os.close(other_end)
        self.shown = b""
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self):
        with suppress(OSError):
            while data := os.read(self.keyboard, 1 << 16):
                self.shown += data

    def type_once_ready(self, keys):
        wait_until(lambda: b"Best" in self.shown)
        os.write(self.keyboard, keys)


def saved_game(home):
    (path,) = home.glob("playing/2048/*.json")
    return records.load(path)


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGHUP, signal.SIGTERM, b"q"])
def test_the_game_and_best_score_outlive_any_ending(start, home, ending):
    expected = Game(seed=5)
    for number in range(40):
        expected.move(Direction(number % 4))
    terminal = Terminal(start, "play", "--seed", 5, "--agent", "greedy")
    terminal.type_once_ready(b"wdsa" * 10)
    wait_until(lambda: scores.best("2048") == expected.score)
    wait_until(lambda: saved_game(home).moves == expected.moves)
    if ending == b"q":
        terminal.type_once_ready(ending)
    else:
        terminal.process.send_signal(ending)
    terminal.process.wait(60)
    assert b"Traceback" not in terminal.shown

    again = Terminal(start, "--agent", "greedy")
    again.type_once_ready(b"q")
    assert again.process.wait(60) == 0
    assert saved_game(home).board == expected.board
    assert all(milliseconds > 0 for milliseconds in saved_game(home).milliseconds)
    assert f"Moves {expected.move_count}".encode() in again.shown


def test_quitting_while_the_agent_compiles_ends_cleanly(start, home, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "empty-cache"))
    terminal = Terminal(start, "--seed", 5)
    terminal.type_once_ready(b"wd ")
    wait_until(lambda: b"Compiling" in terminal.shown)
    terminal.type_once_ready(b"q")
    assert terminal.process.wait(60) == 0
    assert saved_game(home).move_count == 2


def test_160_keys_at_once_are_all_played(start, home):
    expected = Game(seed=4)
    for number in range(160):
        expected.move(Direction(number % 4))
    assert expected.move_count == 160
    terminal = Terminal(start, "--seed", 4, "--agent", "greedy")
    terminal.type_once_ready(b"\x1b[A\x1b[C\x1b[B\x1b[D" * 40 + b"q")
    assert terminal.process.wait(60) == 0
    assert saved_game(home).moves == expected.moves


def test_quitting_saves_the_training_run(start, home):
    terminal = Terminal(start, "--agent", "greedy", "--size", "2x3")
    terminal.type_once_ready(b"t")
    wait_until(lambda: b"moves/s" in terminal.shown)
    terminal.type_once_ready(b"q")
    assert terminal.process.wait(120) == 0
    assert [path.stem for path in home.glob("models/*.safetensors")] == ["ntuple-1"]


def test_closing_the_terminal_ends_a_busy_app(start):
    keyboard, other_end = pty.openpty()
    ends = dict.fromkeys(("stdin", "stdout", "stderr"), other_end)
    process, shown = start("watch", "--agent", "greedy", "--speed", "max", **ends), b""
    os.close(other_end)
    while b"Score" not in shown:
        shown += os.read(keyboard, 1 << 16)
    os.close(keyboard)
    time.sleep(1)  # It draws on, to a terminal that is gone.
    process.send_signal(signal.SIGHUP)
    assert process.wait(30) in (1, 120, 130)


def test_ctrl_z_suspends_and_the_game_goes_on_afterwards(start, home):
    terminal = Terminal(start, "play", "--seed", 5, "--agent", "greedy", process_group=0)
    terminal.type_once_ready(b"\x1a")
    wait_until(lambda: psutil.Process(terminal.process.pid).status() == psutil.STATUS_STOPPED)
    terminal.shown = b""
    terminal.process.send_signal(signal.SIGCONT)
    terminal.type_once_ready(b"wdsaq")
    assert terminal.process.wait(60) == 0
    assert saved_game(home).move_count


def test_sigterm_ends_an_idle_screen(start):
    terminal = Terminal(start, "watch", "--agent", "greedy")
    wait_until(lambda: b"Score" in terminal.shown)
    os.write(terminal.keyboard, b"5")
    time.sleep(2.5)  # The screen opens, and its last timers run out.
    terminal.process.terminate()
    assert terminal.process.wait(10) == 130


def test_a_long_solve_gives_its_size_and_asks(start, home):
    terminal = Terminal(start, "solve", "--formation", "L3", "--goal", 512)
    wait_until(lambda: b"Go on?" in terminal.shown)
    assert b"million positions" in terminal.shown
    os.write(terminal.keyboard, b"n\n")
    assert (terminal.process.wait(30), list(home.glob("tables/.solving/*"))) == (1, [])
