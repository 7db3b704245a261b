"""Writing a game for other programs: as a 2048verse replay, or as CSV."""

import io
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import replacing
from ..game import Game
from ..spreadsheets import write_csv
from . import verse


def rows(game: Game) -> list[dict[str, Any]]:
    """A row for each move: the board that it was played on, what it earned, and what came."""
    found, score = [], 0
    steps = zip(game.boards, game.moves, game.spawns, game.milliseconds, strict=False)
    for number, (board, move, (cell, tile), milliseconds) in enumerate(steps, 1):
        points = board.slide(move)[1]
        score += points
        found.append(
            {
                "number": number,
                "board": board.line,
                "played": move.label,
                "points": points,
                "score": score,
                "new_cell": cell,
                "new_tile": tile,
                "seconds": None if milliseconds is None else milliseconds / 1000,
            }
        )
    return found


def as_text(game: Game, is_csv: bool) -> str:
    """A game as CSV, or else as a 2048verse replay."""
    if not is_csv:
        return verse.write(game)
    if not game.move_count:
        raise InputError("The game has no moves to export.")
    write_csv(rows(game), text := io.StringIO())
    return text.getvalue()


def write(game: Game, path: Path, is_csv: bool = False) -> None:
    """Write `as_text` to a file. One that is named `.csv` always gets CSV."""
    data = as_text(game, is_csv or path.suffix.lower() == ".csv").encode(verse.ENCODING)
    with replacing(path) as file:
        file.write(data)
