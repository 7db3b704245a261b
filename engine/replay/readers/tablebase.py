"""The two binary replays of 2048EndgameTablebase, which have no head and a board in each record.

A board is a u64 with four bits for each cell, the top left highest. So f stands for more than
32768: for any locked tile in a drill, and for the walls of a board smaller than 4×4.
"""

import struct
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from tui2048.engine.board import Board, Direction
from tui2048.engine.playthrough import Playthrough, Spawn
from tui2048.engine.rules.variant import get_variant
from tui2048.engine.support.errors import InputError

from ..kinds import Binary
from ..playback import CUT_SHORT, Playback, check_moves

#: A game (`.vrs`): the board, the score, and the move that led here, counted from 1.
_GAME = struct.Struct("<QIB")
#: A drill (`.rpl`): the board before a move; 32 × move + 2 × cell + large; and four chances.
_DRILL = struct.Struct("<QB16x")
#: The byte of a drill's last record, which has no move.
_DRILL_END = 88
_MOVES = (Direction.LEFT, Direction.RIGHT, Direction.UP, Direction.DOWN)
_LOCK, _CELLS = 0xF, 16
#: The walls that make a smaller board.
_WALLS = {0xFFFF00000000FFFF: "2x4", 0x000F000F000FFFFF: "3x3", 0x000000000000FFFF: "3x4"}
#: The locks of the formation 444 on the bottom row look just like the wall of a 3×4 board.
BOTTOM_LOCKS = bytes([15, 14, 13, 12])
#: A file is recognised if any of its first few moves is legal, so that one with a fault is still
#: recognised.
_SAMPLE = 4


def holds_game(start: bytes) -> bool:
    """Whether a file that starts so is a `.vrs`."""
    steps = pairwise(_records(_GAME, start)[:_SAMPLE])
    return any(_follows(board, move - 1, later) for (board, _, _), (later, _, move) in steps)


def holds_drill(start: bytes) -> bool:
    """Whether a file that starts so is a `.rpl`."""
    steps = list(pairwise(_records(_DRILL, start)[:_SAMPLE]))
    is_one_move = len(start) == 2 * _DRILL.size and steps[0][1] == (0, _DRILL_END)
    return is_one_move or any(
        _follows(board, byte >> 5, later) for (board, byte), (later, _) in steps
    )


def read_game(data: bytes) -> Playthrough:
    """The game in a `.vrs`."""
    check_moves(len(data) // _GAME.size - 1)
    (first, first_score, _), *records = _records(_GAME, data)
    with (playback := Playback()).reading():
        cells, start = _opening(first)
        playback.begin(start)
        for packed, score, number in records:
            board, move = playback.game.board, _move(number - 1)
            spawn = _new_tile(board, move, _codes(packed, cells))
            if score - first_score != playback.game.score + board.slide(move)[1]:
                raise InputError(f"its score of {score:,} is not what the moves earn.")
            playback.move(move, spawn)
        if len(data) % _GAME.size:
            raise InputError(CUT_SHORT)
    return playback.game


def read_drill(data: bytes) -> Playthrough:
    """The game in a `.rpl`.

    Some writers count cells from the top left and some from the bottom right. So a new tile is
    found in the next record's board, and the last one by the way that the others were counted.
    """
    check_moves(len(data) // _DRILL.size - 1)
    records, numberings = _records(_DRILL, data), [range(_CELLS), range(_CELLS)[::-1]]
    with (playback := Playback()).reading():
        # Up would pull locks off the bottom row, so a file that has that move has a wall there.
        goes_up = any(_MOVES[byte >> 5 & 3] is Direction.UP for _, byte in records[:-1])
        cells, start = _opening(records[0][0], has_bottom_wall=goes_up)
        playback.begin(start)
        is_whole = records[-1][1] == _DRILL_END and not len(data) % _DRILL.size
        for number, ((_, byte), (later, _)) in enumerate(pairwise(records), 2):
            board, move, named = playback.game.board, _move(byte >> 5), byte >> 1 & 15
            if is_whole and number == len(records):
                free = {cells[cell]: cell for cell in board.slide(move)[0].empty_cells}
                cell = next((free[way[named]] for way in numberings if way[named] in free), -1)
                spawn = cell, 4 if byte & 1 else 2
            else:
                spawn = _new_tile(board, move, _codes(later, cells))
                numberings.sort(key=lambda way: way[named] != cells[spawn[0]])
            playback.move(move, spawn)
        if not is_whole:
            raise InputError(CUT_SHORT)
    return playback.game


def _records(layout: struct.Struct, data: bytes) -> list[tuple[int, ...]]:
    return list(layout.iter_unpack(data[: len(data) - len(data) % layout.size]))


def _move(number: int) -> Direction:
    if not 0 <= number < len(_MOVES):
        raise InputError("its move is none of the four.")
    return _MOVES[number]


def _codes(packed: int, cells: list[int]) -> list[int]:
    return [packed >> 4 * (_CELLS - 1 - cell) & 15 for cell in cells]


def _opening(packed: int, has_bottom_wall: bool = True) -> tuple[list[int], Board]:
    """The cells that are not walls, and the first board. Its locks become unequal large tiles."""
    every = list(range(_CELLS))
    marked = [code == _LOCK for code in _codes(packed, every)]
    cells, size = every, "4x4"
    for walls, own_size in _WALLS.items():
        if marked == list(map(bool, _codes(walls, every))) and (
            has_bottom_wall or own_size != "3x4"
        ):
            cells, size = [cell for cell in every if not marked[cell]], own_size
    large: Iterator[int] = iter(range(_LOCK, -1, -1))
    codes = [next(large) if code == _LOCK else code for code in _codes(packed, cells)]
    return cells, Board(bytes(codes), get_variant("2048", size))


def _new_tile(board: Board, move: Direction, later: list[int]) -> Spawn:
    """The tile that turns a move's result into the next record's board."""
    after = board.slide(move)[0]
    changed = [
        cell
        for cell, (ours, theirs) in enumerate(zip(after.codes, later, strict=True))
        if ours != theirs and not (ours and theirs == _LOCK)
    ]
    if len(changed) != 1 or after.codes[changed[0]] or later[changed[0]] > 2:
        raise InputError(f"its next board does not follow from {move.label} on {board.line}.")
    return changed[0], 2 ** later[changed[0]]


def _follows(packed: int, move: int, later: int) -> bool:
    cells, board = _opening(packed)
    with suppress(InputError):
        _new_tile(board, _move(move), _codes(later, cells))
        return board.slide(_move(move))[0] is not board
    return False


FORMATS = (
    Binary("EndgameTablebase's .vrs", holds_game, read_game, has_mark=False),
    Binary("EndgameTablebase's .rpl", holds_drill, read_drill, has_mark=False),
)
