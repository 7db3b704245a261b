"""Writing a game to a file: as a 2048verse replay, as CSV, or as our own JSON."""

import io
from pathlib import Path
from typing import Any

from ..playthrough import Playthrough
from ..record import write_record
from ..rules.variant import get_variant
from ..support.errors import InputError
from ..support.files import replacing
from ..support.spreadsheets import write_csv
from .readers import verse

#: These endings name no format, so such a file gets a replay, or CSV if that is asked for.
_PLAIN_SUFFIXES = ("", ".txt")


def rows(game: Playthrough) -> list[dict[str, Any]]:
    """A row for each move: the board that it was played on, what it earned, and what came.

    Rules that the boards don't show get a column too, if they are unusual.
    """
    found, score, rules = [], 0, game.variant
    is_usual = rules == get_variant(rules.name, rules.size)
    unusual = {} if is_usual else {"large_spawn": rules.large_spawn, "goal": rules.goal}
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
                **unusual,
            }
        )
    return found


def as_text(game: Playthrough, is_csv: bool) -> str:
    """A game as CSV, or else as a 2048verse replay."""
    if not is_csv:
        return verse.write(game)
    if not game.move_count:
        raise InputError("The game has no moves to export.")
    write_csv(rows(game), text := io.StringIO())
    return text.getvalue()


def write(game: Playthrough, path: Path, is_csv: bool = False) -> None:
    """Write a game in the format that its file's name asks for."""
    suffix = path.suffix.lower()
    if suffix not in (*_PLAIN_SUFFIXES, ".csv", ".vrs", ".json"):
        raise InputError(
            f"A game can't be written as {suffix}. End the name in .vrs for a 2048verse replay, "
            ".csv for a row for each move, or .json for tui2048's own format."
        )
    if is_csv and suffix in (".vrs", ".json"):
        raise InputError(f"A {suffix} file is no CSV. End the name in .csv, or leave out --csv.")
    if suffix == ".json":
        write_record(path, game.record())
        return
    data = as_text(game, is_csv or suffix == ".csv").encode(verse.ENCODING)
    with replacing(path) as file:
        file.write(data)
