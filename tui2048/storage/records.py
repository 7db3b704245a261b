"""The games that the person has played: those put away, and those in progress."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from tui2048.engine import replay
from tui2048.engine.board import Board
from tui2048.engine.errors import DamagedError, InputError, describe, excerpt
from tui2048.engine.files import typed_field
from tui2048.engine.game import Game
from tui2048.engine.record import Notes
from tui2048.engine.rules import RuleChoice

from . import locations, scores
from .guard import log, reporting, set_aside
from .journal import last_saved, read_saved


@dataclass(frozen=True)
class Entry:
    """What a record says of its game. The moves are not replayed for this."""

    path: Path
    #: When it was last saved.
    played: datetime
    board: Board
    score: int
    moves: int
    notes: Notes
    from_position: bool
    #: None until the game is reviewed.
    accuracy: float | None
    #: None too where the accuracy is on the first scale.
    errors: scores.Errors | None = None
    from_elsewhere: bool = False

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def in_progress(self) -> bool:
        return self.path.parent != locations.records() and not self.board.is_over

    @property
    def aids(self) -> list[str]:
        """The help that it had, which ranks it apart."""
        start = ["replay"] if self.from_elsewhere else ["position"] * self.from_position
        return self.notes.aids + start


def entries(variant: str | None = None) -> list[Entry]:
    """Every game with a move in it, the latest first; or those whose rules have this `key`.

    Damaged ones are set aside.
    """
    accuracies, errors = {}, {}
    with reporting("read the reviews"):
        accuracies, errors = scores.accuracies(), scores.errors()
    return [
        replace(each, accuracy=accuracies.get(each.name), errors=errors.get(each.name))
        for each in latest_first(variant)
    ]


def latest_first(variant: str | None = None) -> Iterator[Entry]:
    """`entries` without their reviews. Each is read only when it is asked for."""
    saved = {}
    for path in _paths():
        with suppress(OSError):  # Another window has just put it away.
            saved[path] = last_saved(path)
    for path in sorted(saved, key=saved.__getitem__, reverse=True):
        try:
            entry = _entry(path, saved[path])
        except FileNotFoundError:
            continue
        except DamagedError as error:
            set_aside(error)
        except (InputError, OSError) as error:
            log.warning("%s", describe(error))
        else:
            if entry.moves and variant in (None, entry.board.variant.key):
                yield entry


def find(name_or_path: str | None, asked: RuleChoice = RuleChoice()) -> Path:  # noqa: B008
    """The file of a game, given its name or its path; with neither, of the last one played."""
    if name_or_path is None:
        if not (played := [each for each in entries() if asked.allows(each.board.variant)]):
            rules = "" if asked == RuleChoice() else f" of {asked.over()}"
            raise InputError(f"No game{rules} has been played yet. `tui2048 play` starts one.")
        return played[0].path
    with suppress(OSError, RuntimeError, ValueError):
        if (path := Path(name_or_path).expanduser()).is_file():
            return path.absolute()
    for path in _paths():
        if path.stem == name_or_path:
            return path
    raise InputError(
        f"There is no game or file {excerpt(name_or_path, 80)}. `tui2048 stats` lists the games."
    )


def load(path: Path) -> Game:
    """A saved game, or a replay."""
    try:
        if (game := replay.load(path)) is not None:
            return game
    except InputError as error:
        raise InputError(f"Can't read {path}. {error}") from None
    return Game.from_record(read_saved(path), path)


def keep(game: Game) -> Path:
    """Add a game that was played elsewhere. The same game always gets the same name."""
    digest = hashlib.sha256(json.dumps(game.record()).encode()).hexdigest()[:12]
    if not (path := locations.records() / f"replay-{digest}.json").exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        game.save(path)
    return path


def _paths() -> list[Path]:
    folders = [locations.records(), *locations.all_games_in_progress()]
    return [path for folder in folders for path in folder.glob("*.json")]


def _entry(path: Path, saved: float) -> Entry:
    record = read_saved(path)
    try:
        opening = Game.from_opening(record)
        board = Board.from_tiles(typed_field(record, "board", list), opening.variant)
        score, moves = typed_field(record, "score", int), typed_field(record, "moves", str)
        if not 0 <= score < 10**12:
            raise InputError("its score is out of range.")
    except InputError as error:
        raise DamagedError(path, f"Can't read the game in {path}: {error}") from None
    played = datetime.fromtimestamp(saved)
    start = opening.notes, opening.from_position
    return Entry(path, played, board, score, len(moves), *start, None, None, "spawns" in record)
