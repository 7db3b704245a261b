"""Saving after every move at a cost that does not grow with the game.

A game in progress is a whole record, and beside it a journal with a line for each later save. The
record is rewritten once the journal has outgrown it, and when the game is closed.
"""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from tui2048.engine.record import Record, check_length, read_record, write_record
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import DamagedError, NewerFormatError, check_format
from tui2048.engine.support.files import MAX_JSON_BYTES, remove

#: Version 3 adds the times of the moves that a line adds.
FORMAT_VERSION = 3
#: These fields of the record are long, so a line of the journal has only what is new in them.
_NOT_REPEATED = ("start", "moves", "milliseconds")


def journal_of(path: Path) -> Path:
    return path.with_suffix(".journal")


def last_saved(path: Path) -> float:
    """When a game was last written; 0 if it is gone."""
    for file in (journal_of(path), path):
        with suppress(OSError):
            return file.stat().st_mtime
    return 0.0


def read_saved(path: Path, on_damage: Callable[[DamagedError], None] = lambda _: None) -> Record:
    """A record, with what its journal adds as far as that can be read."""
    record, journal = read_record(path), journal_of(path)
    try:
        with journal.open("rb") as file:
            # What follows the last line end is a line that a crash cut short.
            *lines, _ = file.read(MAX_JSON_BYTES).split(b"\n")
    except FileNotFoundError:
        return record
    if not isinstance(record.get("moves"), str):
        return record
    moves, times = list(record["moves"]), _times_of(record)
    try:
        for change in map(json.loads, lines):
            check_format(journal, change["format_version"], FORMAT_VERSION)
            # A crash may have left the journal of an earlier record.
            if change["journal"] == record.get("journal"):
                fields = {**record, **change["fields"]}
                kept, added = change["keep"], "".join(change["add"])
                times[kept:] = change.get("times") or [None] * len(added)
                moves[kept:], record = added, fields
                # In version 2 a line had the times of all the moves.
                if "milliseconds" in change["fields"]:
                    times = _times_of(record)
    except NewerFormatError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError):
        on_damage(DamagedError(journal, f"{journal} is damaged, so the last moves are missing."))
    record = {name: record[name] for name in record if name != "milliseconds"}
    is_timed = any(time is not None for time in times)
    return record | {"moves": "".join(moves)} | ({"milliseconds": times} if is_timed else {})


def _times_of(record: Record) -> list[int | None]:
    times = record.get("milliseconds")
    return list(times) if isinstance(times, list) else [None] * len(record["moves"])


class Journal:
    """Writes one game's saves."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._name = self._moves = ""
        self._times: list[int | None] = []
        #: The bytes that may be appended before the record is rewritten.
        self._room = 0

    def save(self, record: Record) -> None:
        moves, times = record["moves"], _times_of(record)
        check_length(len(moves), Variant.from_json(record))
        keep = min(len(moves), len(self._moves))
        while not moves.startswith(self._moves[:keep]) or times[:keep] != self._times[:keep]:
            keep = max(0, keep - 16)
        fields = {name: value for name, value in record.items() if name not in _NOT_REPEATED}
        change = {"journal": self._name, "keep": keep, "add": moves[keep:], "fields": fields}
        change["times"] = times[keep:]
        line = json.dumps({"format_version": FORMAT_VERSION, **change}).encode() + b"\n"
        # After a failure the journal may end in half a line, so the next save starts afresh.
        room, self._room = self._room - len(line), 0
        if room < 0:
            self.rewrite(record)
            return
        with journal_of(self.path).open("ab") as file:
            file.write(line)
            file.flush()
            os.fsync(file.fileno())
        self._moves, self._times, self._room = moves, times, room

    def rewrite(self, record: Record) -> None:
        name, self._room = os.urandom(4).hex(), 0
        write_record(self.path, {**record, "journal": name})
        remove(journal_of(self.path))
        self._name, self._moves, self._room = name, record["moves"], len(record["moves"])
        self._times = _times_of(record)
