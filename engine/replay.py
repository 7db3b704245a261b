"""Games played on 2048verse, from its replays.

A replay is `ROWSxCOLUMNS-TAG_`, and then a record for each tile that came: three digits in base
128. From its lowest bits up, a record has the move (2), the tile (2), its column (3) and its row
(3); the rest is timing. The first two records are the opening tiles.
"""

import re
import string
import unicodedata
from pathlib import Path
from typing import BinaryIO

from . import text
from .board import Board, Direction
from .errors import InputError, excerpt
from .game import OPENING_SPAWNS, Game, Spawn, with_spawn
from .record import MAX_MOVES
from .rules import Variant, get_variant

DIGITS = string.digits + string.ascii_letters + "".join(map(chr, [*range(0xC0, 0x100), 0xA4, 0xBE]))
MOVES = (Direction.UP, Direction.DOWN, Direction.LEFT, Direction.RIGHT)
_VALUES = {digit: value for value, digit in enumerate(DIGITS)}
_HEAD = re.compile(r"[\s\ufeff\"'`]*([0-9]{1,2}x[0-9]{1,2})-[^_\s]{0,64}_")
_RECORD = 3
#: Room for the most moves in any encoding.
_MAX_BYTES = 8 * _RECORD * MAX_MOVES
_TOO_LONG = f"A replay is limited to {MAX_MOVES:,} moves."


def is_replay(written: str) -> bool:
    return _HEAD.match(written) is not None


def load(path: Path) -> Game | None:
    """The game in a file; None if the file is no replay."""
    with path.open("rb") as file:
        return read(file)


def read(file: BinaryIO) -> Game | None:
    return decode(file.read(_MAX_BYTES + 1))


def decode(data: bytes) -> Game | None:
    """The site's files are Latin-1, and a pasted copy is saved in any Unicode encoding."""
    encoding = text.encoding_of(data)
    if not is_replay(data[:1024].decode(encoding, "replace")):
        return None
    if len(data) > _MAX_BYTES:
        raise InputError(_TOO_LONG)
    try:
        written = data.decode(encoding)
    except UnicodeDecodeError:
        return parse(data.decode("latin-1") if encoding == "utf-8" else text.decode(data))
    try:
        return parse(written)
    except InputError as error:
        # A short Latin-1 file can be valid UTF-8 by chance.
        try:
            return parse(data.decode("latin-1"))
        except InputError:
            raise error from None


def parse(written: str) -> Game:
    """A replay that breaks the rules is refused at the move where it does."""
    if (head := _HEAD.match(written)) is None:
        raise InputError("That is no 2048verse replay, which starts like 4x4-1_.")
    rules = get_variant("2048", head[1])
    digits = unicodedata.normalize("NFC", "".join(written[head.end() :].split())).rstrip("\"'`\x1a")
    if len(digits) > _RECORD * (OPENING_SPAWNS + MAX_MOVES):
        raise InputError(_TOO_LONG)
    records = [digits[start : start + _RECORD] for start in range(0, len(digits), _RECORD)]
    if len(records) < OPENING_SPAWNS:
        raise InputError("The replay is cut short: it lacks its two opening tiles.")
    board, number = Board(variant=rules), 0
    try:
        for record in records[:OPENING_SPAWNS]:
            board = with_spawn(board, _read(record, rules)[1])
        game = Game(board=board, seed=0)
        for number, record in enumerate(records[OPENING_SPAWNS:], 1):  # noqa: B007
            move, spawn = _read(record, rules)
            if not game.move(move, spawn):
                raise InputError(f"{move.label} moves nothing on {game.board.line}.")
    except InputError as error:
        where = f"move {number:,}" if number else "its opening"
        raise InputError(f"The replay breaks off at {where}: {error}") from None
    game.notes.win_announced = game.has_won
    return game


def _read(record: str, rules: Variant) -> tuple[Direction, Spawn]:
    if len(record) < _RECORD:
        raise InputError("it is cut short.")
    bits = 0
    for digit in record:
        if digit not in _VALUES:
            raise InputError(f"{excerpt(digit)} is no character of a replay.")
        bits = bits * len(DIGITS) + _VALUES[digit]
    column, row = bits >> 4 & 7, bits >> 7 & 7
    cell = row * rules.columns + column if column < rules.columns else -1
    return MOVES[bits & 3], (cell, 2 << (bits >> 2 & 3))
