"""A game that can be saved, exported and loaded."""

from __future__ import annotations

import os
from datetime import date
from pathlib import Path

from .board import Board, Direction
from .playthrough import Playthrough
from .record import LETTERS, Notes, Record, check_length, checked_record, read_record, write_record
from .rules.variant import Variant
from .support.checks import path_text
from .support.errors import DamagedError, InputError, excerpt


class Game(Playthrough):
    """One game. The same seed and moves always give the same game."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the game as JSON. A crash leaves the old file or the new one, whole."""
        write_record(Path(path_text("The file", path)), self.record())

    def export(self, path: str | os.PathLike[str]) -> None:
        """Write the game in the format that the file's name asks for: `.vrs`, `.csv` or `.json`."""
        from .replay import export

        export.write(self, Path(path_text("The file", path)))

    @classmethod
    def load(cls, path: str | os.PathLike[str], number: int | None = None) -> Game:
        """Read a saved game, or another program's. A `ValueError` names what is wrong with it.

        In a file of several games, `number` chooses one, counting from 1.
        """
        from . import replay

        file = Path(path_text("The file", path))
        if (replayed := replay.load(file, number)) is not None:
            return cls.of(replayed)
        return cls.from_record(read_record(file), file)

    @classmethod
    def of(cls, replayed: Playthrough) -> Game:
        """The game that a reader of replays has played through."""
        game = cls(board=replayed.start, seed=replayed.seed)
        vars(game).update(vars(replayed))
        return game

    @classmethod
    def from_record(cls, record: Record, path: Path) -> Game:
        """Replay a record that was read from `path`."""
        try:
            game = cls.from_opening(record := checked_record(record))
            game._play_moves(record)
        except InputError as error:
            raise DamagedError(path, f"Can't read the game in {path}: {error}") from None
        return game

    @classmethod
    def from_opening(cls, record: Record) -> Game:
        """A checked record's game with its notes, but before its first move."""
        start = Board.from_tiles(record["start"], Variant.from_json(record))
        game = cls(board=start, seed=record["seed"])
        game.notes = Notes.from_record(record)
        return game

    @classmethod
    def daily(cls, variant: str | Variant = "2048", day: date | None = None) -> Game:
        """The game that everybody gets on a day; by default, today."""
        day = day or date.today()
        game = cls(variant, seed=int(day.strftime("%Y%m%d")))
        game.notes.daily = day.isoformat()
        return game

    def _play_moves(self, record: Record) -> None:
        letters = record["moves"]
        check_length(len(letters), self.variant)
        unknown = [None] * len(letters)
        for field in ("spawns", "milliseconds"):
            if len(record.get(field, unknown)) != len(letters):
                raise InputError(f"its field '{field}' does not have an entry for each move.")
        steps = zip(letters, record.get("spawns", unknown), strict=True)
        for number, (letter, spawn) in enumerate(steps, 1):
            if letter not in LETTERS or not self.move(Direction(LETTERS.index(letter)), spawn):
                raise InputError(f"move {number}, {excerpt(letter)}, is not legal.")
        self._times = list(record.get("milliseconds", unknown))
        if (list(self.board.tiles), self.score) != (record["board"], record["score"]):
            raise InputError("its moves don't lead to its board and score.")
