"""The games that the person has played: those put away, and those in progress."""

from __future__ import annotations

import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from tui2048.engine import replay
from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.playthrough import OPENING_SPAWNS
from tui2048.engine.record import Notes, checked_record
from tui2048.engine.rules.variant import USUAL, RuleChoice, Variant
from tui2048.engine.support.checks import check_range
from tui2048.engine.support.errors import DamagedError, InputError, describe, excerpt

from . import cache, locations, scores
from .guard import log, reporting, set_aside
from .journal import last_saved, read_saved

#: The name and the stamp of the index, which has an `_Indexed` for each record.
_INDEX, _INDEX_STAMP = "records", "4"
#: The fields that may differ between two copies of one replay.
_NOT_IN_NAME = ("milliseconds", "milestones", "mine")
_FILE_NAME = re.compile(r"[\w -]{1,60}\.(txt|vrs|rpl|json)")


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
    #: Whether it began in mid-game, and not with two new tiles.
    from_position: bool
    #: None until the game is reviewed.
    accuracy: float | None
    #: None until the game is reviewed, and for a review by the earliest release.
    errors: scores.Errors | None = None
    from_elsewhere: bool = False

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def in_progress(self) -> bool:
        return self.path.parent != locations.records() and not self.board.is_over

    @property
    def has_won(self) -> bool:
        return self.board.top_tile >= self.board.variant.goal

    @property
    def is_finished(self) -> bool:
        """Whether it was lost, or left once it was won."""
        return self.board.is_over or (self.has_won and not self.in_progress)

    @property
    def aids(self) -> list[str]:
        """The kinds of help that it had. A game with any is ranked apart."""
        if self.from_elsewhere:
            return [*self.notes.aids, "replay"]
        return [*self.notes.aids, "position"] if self.from_position else self.notes.aids


def entries(variant: str | None = None) -> list[Entry]:
    """Every game with a move in it, the latest first; or those whose rules have this `key`.

    Damaged ones are set aside.
    """
    return list(latest_first(variant))


def latest_first(variant: str | None = None) -> Iterator[Entry]:
    """`entries`, one at a time. A file is read only if it has changed since it was last listed."""
    accuracies, errors = {}, {}
    with reporting("read the reviews"):
        accuracies, errors = scores.accuracies(), scores.errors()
    listed, index = _listing(), cache.read(_INDEX, _INDEX_STAMP, dict[str, _Indexed]) or {}
    is_stale = False
    try:
        for file in listed:
            if (found := index.get(file.name)) is None or found.stamp != file.stamp:
                if (found := _read_for_index(file)) is None:
                    continue
                # A game in progress is read each time, or each move would rewrite the index.
                if file.stamp:
                    index[file.name], is_stale = found, True
            if found.moves and variant in (None, _key(found.rules)):
                yield _entry(file, found, accuracies.get(file.name), errors.get(file.name))
    finally:
        if is_stale:
            present = {file.name: index[file.name] for file in listed if file.name in index}
            cache.write(_INDEX, _INDEX_STAMP, dict[str, _Indexed], present)


def entry(name: str) -> Entry:
    """The entry of a game, by its name."""
    if (found := next((game for game in latest_first() if game.name == name), None)) is None:
        raise InputError(f"There is no game {excerpt(name, 80)}. `tui2048 stats` lists the games.")
    return found


def find(name_or_path: str | None, asked: RuleChoice = RuleChoice()) -> Path:  # noqa: B008
    """The file of a game, given its name or its path; with neither, of the last one played."""
    if name_or_path is None:
        if not (played := [game for game in entries() if asked.allows(game.board.variant)]):
            rules = "" if asked == RuleChoice() else f" of {asked.over()}"
            raise InputError(f"No game{rules} has been played yet. `tui2048 play` starts one.")
        return played[0].path
    with suppress(OSError, RuntimeError, ValueError):
        if (path := Path(name_or_path).expanduser()).is_file():
            return path.absolute()
    for file in _listing():
        if file.name == name_or_path:
            return file.folder / f"{file.name}.json"
    raise InputError(
        f"There is no game or file {excerpt(name_or_path, 80)}. `tui2048 stats` lists the games."
    )


def load(path: Path, number: int | None = None) -> Game:
    """A saved game, or a replay. Of several in one file, `number` chooses, counting from 1."""
    is_record = path.suffix == ".json" and locations.is_ours(path)
    if not is_record and (game := replay.load(path, number)) is not None:
        return Game.of(game)
    check_range("The game's number", number, 1, 1)
    return Game.from_record(read_saved(path), path)


def open_game(
    source: str | None, number: int | None = None, asked: RuleChoice | None = None
) -> tuple[Game, Path | None]:
    """The game that a person means, and its file.

    `source` is a name, a path, or a replay's text.
    """
    try:
        path = find(source, asked or RuleChoice())
    except InputError:
        # A mistyped name, such as replay_12.txt, can start as a replay does.
        if source is None or not replay.is_replay(source) or _FILE_NAME.fullmatch(source):
            raise
        return Game.of(replay.parse(source, number)), None
    return load(path, number), path


def has(name: str) -> bool:
    """Whether a game of this name is among the records, or in progress."""
    folders = locations.records(), *locations.all_games_in_progress()
    return any((folder / f"{name}.json").exists() for folder in folders)


def name_of(game: Game, file: Path | None) -> str | None:
    """The name in the records of a game that was read from a file or from text, if it is there."""
    if file is not None and locations.is_ours(file):
        return file.stem
    return name if game.from_elsewhere and has(name := _replays_name(game)) else None


def keep(game: Game) -> Path:
    """Add a game that was played elsewhere, unless it is there already."""
    if not (path := locations.records() / f"{_replays_name(game)}.json").exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        game.save(path)
    return path


def _replays_name(game: Game) -> str:
    """A replay's name in the records. The same moves and tiles always get the same name."""
    untimed = game.record() | {"seconds": 0.0}
    fields = {name: untimed[name] for name in untimed if name not in _NOT_IN_NAME}
    return f"replay-{hashlib.sha256(json.dumps(fields).encode()).hexdigest()[:12]}"


def claim(game: Game, is_mine: bool = True) -> Path:
    """Keep a replay, and mark whether it is the person's own game, which counts towards their
    level.
    """
    if not game.from_elsewhere:
        raise InputError("This game was played here, so it counts already unless it had help.")
    if game.variant != USUAL:
        raise InputError(f"Only the usual game counts towards a level, and this is {game.variant}.")
    if _is_mid_game(game.start):
        raise InputError("Only a whole game counts towards a level, and this starts in mid-game.")
    if not (game.is_over or game.has_won):
        raise InputError("Only a lost or won game counts towards a level, and this is unfinished.")
    game.notes.mine = is_mine
    game.save(path := keep(game))
    return path


def is_claimed(game: Game) -> bool:
    """Whether the person has said that a replay is their own game."""
    name = name_of(game, None)
    return name is not None and load(find(name)).notes.mine


class _File(NamedTuple):
    """A game's file. These sort by the time that they were saved."""

    saved: float
    name: str
    folder: Path
    #: Changes with the file; empty for a game in progress.
    stamp: str = ""


def _listing() -> list[_File]:
    """The file of every game, the latest first."""
    files, folder = list[_File](), locations.records()
    with suppress(FileNotFoundError, NotADirectoryError), os.scandir(folder) as found:
        for file in found:
            if file.name.endswith(".json") and (status := _status(file)) is not None:
                stamp = f"{status.st_mtime_ns} {status.st_ctime_ns} {status.st_size}"
                files.append(_File(status.st_mtime, file.name[:-5], folder, stamp))
    for folder in locations.all_games_in_progress():
        files += [_File(last_saved(path), path.stem, folder) for path in folder.glob("*.json")]
    return sorted(files, reverse=True)


def _status(file: os.DirEntry[str]) -> os.stat_result | None:
    try:
        return file.stat()
    except OSError:
        return None


class _Indexed(NamedTuple):
    """What the index keeps of a record: enough for its `Entry`."""

    stamp: str
    #: The rules as JSON, which serves as a key to cache them by.
    rules: str
    #: The last board's codes, in hex.
    codes: str
    score: int
    moves: int
    notes: Notes
    from_position: bool
    from_elsewhere: bool


def _read_for_index(file: _File) -> _Indexed | None:
    """What the index keeps of a game; None if its file can't be read."""
    try:
        return _indexed(file.folder / f"{file.name}.json", file.stamp)
    except FileNotFoundError:  # Another window has just put it away.
        pass
    except DamagedError as error:
        set_aside(error)
    except (InputError, OSError) as error:
        log.warning("%s", describe(error))
    return None


def _indexed(path: Path, stamp: str) -> _Indexed:
    record = read_saved(path)
    try:
        opening = Game.from_opening(record := checked_record(record))
        board = Board.from_tiles(record["board"], opening.variant)
    except InputError as error:
        raise DamagedError(path, f"Can't read the game in {path}: {error}") from None
    is_replay = "spawns" in record
    return _Indexed(
        stamp,
        json.dumps(board.variant.to_json()),
        board.codes.hex(),
        record["score"],
        len(record["moves"]),
        opening.notes,
        from_position=_is_mid_game(opening.start) if is_replay else opening.from_position,
        from_elsewhere=is_replay,
    )


def _is_mid_game(start: Board) -> bool:
    """Whether a replay's first board is more than an opening."""
    tiles = [code for code in start.codes if code]
    return len(tiles) > OPENING_SPAWNS or max(tiles) > 2


def _entry(
    file: _File, found: _Indexed, accuracy: float | None, errors: scores.Errors | None
) -> Entry:
    return Entry(
        file.folder / f"{file.name}.json",
        datetime.fromtimestamp(file.saved),
        Board(bytes.fromhex(found.codes), _rules(found.rules)),
        found.score,
        found.moves,
        found.notes,
        found.from_position,
        accuracy,
        errors,
        found.from_elsewhere,
    )


@lru_cache
def _key(rules: str) -> str:
    return _rules(rules).key


@lru_cache
def _rules(as_json: str) -> Variant:
    return Variant.from_json(json.loads(as_json))
