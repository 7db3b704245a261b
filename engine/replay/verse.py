"""The replays of 2048verse, which we also write.

A replay is `ROWSxCOLUMNS-TAG_`, and then a record for each tile that came: three digits in base
128. From its lowest bits up, a record has the move (2), the tile (2), its column (3), its row (3),
and the time that the move took, as a scale (3) and a count (8). The first two records are the
opening tiles.
"""

import string
import unicodedata
from bisect import bisect_right

from ..board import Direction
from ..errors import InputError, excerpt
from ..game import OPENING_SPAWNS, Game, Spawn
from ..rules import Variant, get_variant
from .playback import CUT_SHORT, Playback, check_moves

HEAD = r"[0-9]{1,2}x[0-9]{1,2}-[^_\s]{0,64}_"
#: That of the site's own files.
ENCODING = "latin-1"
DIGITS = string.digits + string.ascii_letters + "".join(map(chr, [*range(0xC0, 0x100), 0xA4, 0xBE]))
MOVES = (Direction.UP, Direction.DOWN, Direction.LEFT, Direction.RIGHT)
_VALUES = {digit: value for value, digit in enumerate(DIGITS)}
_RECORD = 3
#: For each scale, a time in milliseconds is its start + the count × its step.
_STARTS = (0, 256, 1024, 4096, 16384, 65536, 266734, 1053166)
_STEPS = (1, 3, 12, 48, 192, 768, 3072, 12288)
#: The last scale with the last count: the time is not known, as when the page was closed.
_NO_TIME = 7 | 255 << 3


def read(written: str) -> Game:
    """The game in a replay's text, which may be wrapped over several lines."""
    head, _, body = written.partition("_")
    digits = unicodedata.normalize("NFC", "".join(body.split())).rstrip("\"'`")
    check_moves(len(digits) // _RECORD - OPENING_SPAWNS)
    records = [digits[start : start + _RECORD] for start in range(0, len(digits), _RECORD)]
    with (playback := Playback()).reading():
        rules = get_variant("2048", head.partition("-")[0])
        if len(records) < OPENING_SPAWNS:
            raise InputError(CUT_SHORT)
        playback.deal(rules, (_read_record(each, rules)[1] for each in records[:OPENING_SPAWNS]))
        for record in records[OPENING_SPAWNS:]:
            playback.move(*_read_record(record, rules))
    return playback.game


def write(game: Game) -> str:
    """A game as a replay. Its times are rounded down to what the format can hold."""
    rules = game.variant
    opening = [(cell, tile) for cell, tile in enumerate(game.start.tiles) if tile]
    if rules.name != "2048":
        raise InputError(f"A 2048verse replay can't hold a game of {rules.name}. CSV can.")
    if len(opening) != OPENING_SPAWNS or game.start.top_tile > 4:
        raise InputError(
            "A 2048verse replay starts from two new tiles, and this game starts from a position. "
            "CSV can hold it."
        )
    records = [_record(MOVES[0], tile, None, rules) for tile in opening]
    for move, spawn, time in zip(game.moves, game.spawns, game.milliseconds, strict=True):
        records.append(_record(move, spawn, time, rules))
    return f"{rules.size}-1_{''.join(records)}"


def _read_record(record: str, rules: Variant) -> tuple[Direction, Spawn, int | None]:
    if len(record) < _RECORD:
        raise InputError(CUT_SHORT)
    bits = 0
    for digit in record:
        if digit not in _VALUES:
            raise InputError(f"{excerpt(digit)} is no character of a replay.")
        bits = bits * len(DIGITS) + _VALUES[digit]
    column, row, time = bits >> 4 & 7, bits >> 7 & 7, bits >> 10
    cell = row * rules.columns + column if column < rules.columns else -1
    count, scale = divmod(time, len(_STEPS))
    milliseconds = None if time == _NO_TIME else _STARTS[scale] + count * _STEPS[scale]
    return MOVES[bits & 3], (cell, 2 << (bits >> 2 & 3)), milliseconds


def _record(move: Direction, spawn: Spawn, milliseconds: int | None, rules: Variant) -> str:
    (row, column), time = divmod(spawn[0], rules.columns), _NO_TIME
    if milliseconds is not None:
        scale = bisect_right(_STARTS, milliseconds) - 1
        most = 254 if scale == len(_STEPS) - 1 else 255
        time = scale | min((milliseconds - _STARTS[scale]) // _STEPS[scale], most) << 3
    bits = MOVES.index(move) | (spawn[1] == 4) << 2 | column << 4 | row << 7 | time << 10
    return "".join(DIGITS[bits >> shift & 127] for shift in (14, 7, 0))
