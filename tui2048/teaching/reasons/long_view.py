"""What two moves lead to over the next ten or twenty, when a typical player plays on from each.

An exact search sees only three or four moves, and a large merge often lies further off.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from tui2048.agents.amateur.agent import HabitGuide
from tui2048.agents.amateur.levels import USUAL_LEVEL, habits_at
from tui2048.engine.board import Board, Direction
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.variant import LARGE_SPAWN_CHANCE, USUAL
from tui2048.engine.support.errors import counted
from tui2048.records.themes import Theme

from . import facts, phrases
from .reason import Reason

#: How many games are played on from each move.
_GAMES = 96
#: The numbers of moves after which those games are looked at, each with its word.
_HORIZONS = {10: "ten", 20: "twenty"}
#: An outcome is reported if one move makes it this much likelier. Luck alone seldom does.
_CLEARLY_LIKELIER = 0.2
#: How many tiles are asked about, counting down from the next top tile.
_TILES = 5


class _Outcome(NamedTuple):
    """Something that may come about, and how often it does after each of the two moves."""

    theme: Theme
    #: The code of the tile that it is about.
    code: int
    #: What the player does, up to the number of moves, such as "makes a 256 within".
    deed: str
    cells: list[int]
    good: float
    poor: float


def long_view(board: Board, best: Direction, rival: Direction) -> list[Reason]:
    """The soonest outcomes that the best move makes clearly likelier. It needs the usual rules."""
    games = zip(_played_on(board, best), _played_on(board, rival), strict=True)
    for moves, (good, poor) in zip(_HORIZONS.values(), games, strict=True):
        outcomes = _outcomes(board, good, poor)
        if clear := [seen for seen in outcomes if seen.good - seen.poor >= _CLEARLY_LIKELIER]:
            return [_told(seen, moves, best, rival) for seen in clear]
    return []


def _outcomes(board: Board, good: Array, poor: Array) -> Iterator[_Outcome]:
    """The outcomes that differ, from the boards that the games after each move have reached."""
    top = max(board.codes)
    top_cells = facts.cells_of(board, top)
    if facts.walls(board, top) < 2:
        deed = f"has the {board.top_tile} in a corner after"
        yield _Outcome(Theme.CORNER, top, deed, top_cells, *map(_share_in_corner, (good, poor)))
    for code in range(max(top + 2 - _TILES, 5), top + 2):
        tile = USUAL.tiles[code]
        parts = (facts.cells_of(board, part) for part in range(code - 1, 0, -1))
        deed, cells = f"makes {phrases.a(tile)} within", next(filter(None, parts), top_cells)
        shares = _share_made(good, board, tile), _share_made(poor, board, tile)
        yield _Outcome(Theme.PAIR, code, deed, cells, *shares)


def _told(seen: _Outcome, moves: str, best: Direction, rival: Direction) -> Reason:
    deed, seldom = f"{seen.deed} {moves} moves", round(10 * seen.poor)
    deed = f"{deed} in about {counted(seldom, 'game')} in 10" if seldom else f"hardly ever {deed}"
    fault = f"After {rival.label}, a typical player {deed}."
    remedy = f"After {best.label}, it is about {round(10 * seen.good)} games in 10."
    weight = seen.code - 1 + 2.5 * (seen.good - seen.poor)
    return Reason(weight, seen.theme, fault, remedy, tuple(seen.cells), USUAL.tiles[seen.code])


def _played_on(board: Board, move: Direction) -> Iterator[Array]:
    """The board of each game at each horizon. A board and a move always give the same games."""
    dice, games = np.random.default_rng(0), np.arange(_GAMES)
    boards = np.tile(np.frombuffer(board.slide(move)[0].codes, np.uint8), (_GAMES, 1))
    for played in range(1, max(_HORIZONS) + 1):
        is_empty = boards == 0
        cells = np.where(is_empty, dice.random(boards.shape), 0).argmax(axis=1)
        codes = 1 + (dice.random(_GAMES) < LARGE_SPAWN_CHANCE)
        boards[games, cells] = np.where(is_empty.any(axis=1), codes, boards[games, cells])
        sights = _player().see(boards)
        drawn = (sights["odds"].cumsum(axis=1) > dice.random((_GAMES, 1))).argmax(axis=1)
        is_playing = sights["legal"] != 0
        boards[is_playing] = sights["after"][games, drawn][is_playing]
        if played in _HORIZONS:
            yield boards.copy()


def _share_made(ends: Array, start: Board, tile: int) -> float:
    made = np.take(USUAL.merges_into(tile), ends).sum(axis=1)
    return float(np.mean(made > start.times_made(tile)))


def _share_in_corner(ends: Array) -> float:
    return float(np.mean(ends[:, USUAL.size.corners].max(axis=1) == ends.max(axis=1)))


@cache
def _player() -> HabitGuide:
    return HabitGuide(habits_at(USUAL_LEVEL))
