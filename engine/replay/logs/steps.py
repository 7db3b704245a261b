"""Playing a log's boards by the rules, so that one which does not follow is refused."""

from collections.abc import Callable, Sequence
from functools import partial

from tui2048.engine.board import Board, Direction
from tui2048.engine.playthrough import OPENING_SPAWNS, Playthrough, Spawn
from tui2048.engine.support.errors import InputError

from ..playback import BrokenReplayError, Playback, first_that_plays
from .entries import Entry

BoardReader = Callable[[str], Board]


def steps_between(board: Board, following: Board) -> dict[Direction, Spawn]:
    """Each move that leads from one board to another, with the new tile that must have come."""
    steps, spawned = {}, [code for code, _ in board.variant.spawn_odds]
    for move in Direction if board.variant == following.variant else ():
        after = board.slide(move)[0]
        changed = [at for at, code in enumerate(following.codes) if code != after.codes[at]]
        if after is not board and len(changed) == 1:
            (cell,) = changed
            if not after.codes[cell] and following.codes[cell] in spawned:
                steps[move] = cell, following.tiles[cell]
    return steps


def games_in(entries: Sequence[Entry], read: BoardReader) -> list[Playthrough]:
    """The games in a log. A named move may be played from its board, or have led to it, so both are
    tried.
    """
    shifts = (1, 0) if any(entry.move is not None for entry in entries) else (1,)
    return first_that_plays([partial(_games, entries, read, shift) for shift in shifts])


def _games(entries: Sequence[Entry], read: BoardReader, shift: int) -> list[Playthrough]:
    """The games in a log, where the move that leads to each board is named `shift` entries before
    it.
    """
    played: list[Playback] = []
    for place, entry in enumerate(entries):
        try:
            board, stated = read(entry.text), entries[0].rules
            board = board if stated is None else Board(board.codes, stated.over(board.variant))
            if not played or _starts_afresh(played[-1].game, board):
                if board.top_tile:
                    played = [*(one for one in played if one.game.move_count), Playback()]
                    played[-1].begin(board, knows_odds=stated is not None)
            else:
                _step(played[-1], board, entries[place - shift])
            if played and entry is entries[-1]:
                _last_step(played[-1], entry)
        except InputError as error:
            where = f"board {place + 1:,}" + (f" (line {entry.line:,})" if entry.line else "")
            moves = sum(playback.game.move_count for playback in played)
            raise BrokenReplayError(f"The log breaks at {where}: {error}", moves) from None
    if not (games := [playback.game for playback in played if playback.game.move_count]):
        raise BrokenReplayError("The log has no move: its boards are all alike.")
    for game in games:
        game.notes.win_announced = game.has_won
    return games


def _starts_afresh(game: Playthrough, board: Board) -> bool:
    """Whether a board opens a game: after one has ended, or while the first tiles are dealt."""
    is_dealing = not game.move_count and _tiles(game.board) < OPENING_SPAWNS
    has_ended = game.is_over or game.has_won
    is_opening = _tiles(board) <= OPENING_SPAWNS and max(board.codes) <= 2
    return is_opening and (has_ended or (is_dealing and not steps_between(game.board, board)))


def _tiles(board: Board) -> int:
    return len(board.codes) - board.codes.count(0)


def _step(playback: Playback, board: Board, said: Entry) -> None:
    """Play on to a board. A repeat, or one that still lacks its new tile, is passed over."""
    last = playback.game.board
    if steps := steps_between(last, board):
        move = next(iter(steps)) if said.move is None else said.move
        if move not in steps:
            shown = next(iter(steps)).label
            raise InputError(f"its move is given as {move.label}, but the boards show {shown}.")
        playback.move(move, steps[move], said.milliseconds)
    elif board != last and all(last.slide(move)[0] != board for move in Direction):
        raise InputError(f"no move and new tile lead from {last.line} to {board.line}.")


def _last_step(playback: Playback, entry: Entry) -> None:
    """No board follows the last move, so it counts only if its new tile is given."""
    if entry.move is not None and entry.spawn is not None:
        playback.move(entry.move, entry.spawn, entry.milliseconds)
