"""Boards, networks and plain-Python references that several test files use."""

import ctypes
import signal
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from tui2048 import Board, Direction, Game, load_agent
from tui2048.agents.base import Stop
from tui2048.agents.measuring.series import Series
from tui2048.agents.tables import formations
from tui2048.engine.rules.variant import USUAL, VARIANTS
from tui2048.roster.choice import AgentChoice
from tui2048.storage.saves import SavedGame
from tui2048.teaching.practice.endgames import Endgame
from tui2048.teaching.reviews.grading import Grading

EXAMPLES = Path(__file__).parent.parent / "examples"
#: A sample of each version of each stored format.
SAMPLES = Path(__file__).with_name("formats")

#: One small network for most tests, as each network takes seconds to compile.
SMALL = "0123 4567 01245"
SMALL_DQN = {"channels": 8, "outputs": 4, "updates": 1, "memory": 200, "rate": 0.001}
SMALL_ENDGAME = Endgame(formations.named("L3"), 32)

#: Left keeps the large tiles in their corner. Down drags them out, and the game goes on.
RISKY = "1024 512 256 128 / 0 8 16 64 / 0 2 4 32 / 0 4 2 8"
UNTIDY = "2 16 4 0 / 8 128 64 2 / 4 256 32 8 / 0 2 8 4"
DEAD = "2 4 2 4 / 4 2 4 2 / 2 4 2 4 / 4 2 4 2"
#: Left and right make 2048, and then no spawn leaves a move.
WIN_AND_LOSE = "1024 1024 8 16 / 32 64 128 256 / 8 16 32 64 / 32 64 128 256"
#: Right loses to any spawn; down leaves a merge.
TRAP = "16 32 64 0 / 8 128 256 512 / 16 32 64 128 / 8 16 32 64"


def row(*tiles, variant="2048"):
    return Board.from_tiles([*tiles, *[0] * (16 - len(tiles))], variant)


def boards(name):
    """Boards whose tiles lie close together, so that many merge, anywhere up to the limit."""
    variant = VARIANTS[name]

    def near(lowest):
        code = st.one_of(st.just(0), st.integers(lowest, lowest + 2), st.integers(1, 2))
        return st.lists(code, min_size=16, max_size=16)

    any_codes = st.lists(st.integers(0, variant.top_code), min_size=16, max_size=16)
    codes = st.one_of(st.integers(1, variant.top_code - 2).flatmap(near), any_codes)
    return codes.map(lambda each: Board(bytes(each), variant))


any_board = st.one_of(boards("2048"), boards("2584"))


def image(cell, symmetry):
    return USUAL.size.symmetries[symmetry][cell]


def seen_codes(network, board, view):
    large = sorted({code for code in board.codes if code >= network.large})
    if board.variant.merge_gap:
        kept = {step for code in board.codes for step in (code, code + 1)}
        large = sorted(code for code in kept if code >= network.large)
    show = {
        "plain": lambda code: code,
        "large": lambda code: max(0, code - network.large + 1),
        "small": lambda code: min(code, network.large),
        "rank": lambda code: code if code < network.large else network.large + large.index(code),
    }[view]
    return [min(show(code), network.cap - 1) for code in board.codes]


def places(network, board):
    """Where a board's weights lie, worked out one look-up at a time."""
    found = []
    for number, pattern in enumerate(network.patterns):
        codes = seen_codes(network, board, pattern.view)
        for symmetry, offset in enumerate(network.starts_of(number)):
            turned = np.array([codes[image(cell, symmetry)] for cell in range(16)])
            found.append(offset + int(network.index(pattern, turned)))
    return found


def slides(board):
    """(direction, after-state, reward) for each legal move."""
    moves = [(direction, *board.slide(direction)) for direction in Direction]
    return [move for move in moves if move[1] != board]


def after_value(network, board, value):
    """V(after), given the `value` that the tables give any board."""
    if not network.values_before:
        return value(board)
    counted = (spawn for spawn in board.spawns() if network.value_lost or not spawn[0].is_over)
    return sum(chance * value(state) for state, chance in counted)


def played(agent, moves=10**9, seed=1, variant="2048"):
    """A game that an agent has played to its end, or for so many moves."""
    game = Game(variant, seed)
    while game.move_count < moves and not game.is_over:
        game.move(agent.analyse(game.board).best)
    return game


def amateurs_game(seed, level=512):
    """A game that the model of a person has played to its end."""
    game, amateur = Game(seed=seed), load_agent("amateur", level=level)
    while not game.is_over:
        game.move(amateur.move_in(game, amateur.analyse(game.board)))
    return game


def hints_are_its_game(agent, start, until):
    """Whether an agent's hints, from a board until a tile is made, are the game that it plays."""
    series = Series(start.variant, 1, seed=1, board=start, until=until)
    game = series.game(0)
    while game.board.times_made(until) == start.times_made(until) and not game.is_over:
        game.move(agent.analyse(game.board).best)
    (end,) = series.play(agent).outcomes
    return (end.board, end.moves) == (game.board, game.move_count)


def lost(board=TRAP):
    """A game of one move, which is a blunder."""
    game = Game(board=Board.parse(board), seed=1)
    game.move(Direction.RIGHT)
    return game


def put_away(game):
    """Keep a game among the records, and give its name."""
    saved = SavedGame(game, wanted=lambda _: False)
    name = saved.name
    saved.replace(Game(game.variant))
    saved.close()
    return name


def reviewed(game, name="game"):
    """Review a game as the app does, which adds its accuracy and puzzles to the records."""
    grading = Grading(game, AgentChoice(), name)
    list(grading.run(Stop()))
    grading.remember(review := grading.review())
    return review


def ending_with(tile):
    """A lost game from elsewhere, as the person's own, whose largest tile is this one."""
    game = Game(board=Board.parse(f"{tile} 16 8 0/4 64 32 128/16 32 64 8/8 16 32 64"), seed=1)
    game.move(Direction.RIGHT, (0, 2))
    assert game.is_over
    game.notes.mine = True
    return game


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


no_control_codes_on_windows = pytest.mark.skipif(
    sys.platform == "win32", reason="a file's name can't hold a control code there"
)
#: The exit status of a process after `Popen.kill`.
KILLED = 1 if sys.platform == "win32" else -signal.SIGKILL


def interrupt(process, number=signal.SIGINT):
    """Send a process SIGINT or SIGTERM. On Windows those are Ctrl-C and a closed console."""
    if sys.platform != "win32":
        process.send_signal(number)
        return
    # As Windows itself does: by a new thread in that process. The tests share no console with it.
    routine = ctypes.cast(ctypes.WinDLL("kernelbase").CtrlRoutine, ctypes.c_void_p)
    handle, event = ctypes.c_void_p(process._handle), 0 if number == signal.SIGINT else 2
    start = ctypes.WinDLL("kernel32").CreateRemoteThread
    assert start(handle, None, None, routine, ctypes.c_void_p(event), 0, None)
