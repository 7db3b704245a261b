"""The replays of 2048verse, which we also write.

A replay is `ROWSxCOLUMNS-TAG_`, and then a record for each tile that came: three digits in base
128. From its lowest bits up, a record has the move (2), the tile (2), its column (3), its row (3),
and the time that the move took, as a scale (3) and a count (8). The first two records are the
opening tiles.
"""

import string
import unicodedata
from bisect import bisect_right
from contextlib import suppress

from tui2048.engine.board import Direction
from tui2048.engine.playthrough import OPENING_SPAWNS, Playthrough, Spawn
from tui2048.engine.rules.variant import Variant, get_variant
from tui2048.engine.support.errors import InputError, excerpt

from ..kinds import Text
from ..playback import CUT_SHORT, Playback, check_moves

HEAD = r"[0-9]{1,2}x[0-9]{1,2}-[^_\s]{0,64}_"
#: The encoding of the site's own files.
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
#: 2048EndgameTablebase's analyser takes a file to be in the first of these that decodes it, and
#: only then in ours.
_TRIED_FIRST = ("utf-8", "gb18030", "big5", "shift_jis", "euc-kr", "utf-16-le", "utf-16-be")
#: Times to give the two opening tiles, which readers ignore. The later pairs put bytes in the file
#: that those encodings refuse: 250 gives ÿ, and 12,784 half of a UTF-16 pair in either byte order.
_OPENING_TIMES = ((0, 0), (250, 0), (250, 12_784))


def read(written: str) -> Playthrough:
    """The game in a replay's text, which may be wrapped over several lines."""
    head, _, body = written.partition("_")
    digits = unicodedata.normalize("NFC", "".join(body.split())).rstrip("\"'`")
    check_moves(len(digits) // _RECORD - OPENING_SPAWNS)
    records = [digits[start : start + _RECORD] for start in range(0, len(digits), _RECORD)]
    with (playback := Playback()).reading():
        rules = get_variant("2048", head.partition("-")[0])
        if len(records) < OPENING_SPAWNS:
            raise InputError(CUT_SHORT)
        playback.deal(
            rules, (_read_record(record, rules)[1] for record in records[:OPENING_SPAWNS])
        )
        # A writer that has no times gives 0 for them all.
        is_timed = any(map(_has_time, records[OPENING_SPAWNS:]))
        for record in records[OPENING_SPAWNS:]:
            move, spawn, milliseconds = _read_record(record, rules)
            playback.move(move, spawn, milliseconds if is_timed else None)
    return playback.game


def write(game: Playthrough) -> str:
    """A game as a replay. Its times are rounded down to what the format can hold."""
    rules = game.variant
    opening = [(cell, tile) for cell, tile in enumerate(game.start.tiles) if tile]
    if rules != get_variant("2048", rules.size):
        raise InputError(f"A 2048verse replay can't hold a game of {rules}. CSV and JSON can.")
    if len(opening) != OPENING_SPAWNS or game.start.top_tile > 4:
        raise InputError(
            "A 2048verse replay starts from two new tiles, and this game starts from a position. "
            "CSV and JSON can hold it."
        )
    times = game.milliseconds if any(game.milliseconds) else [0] * game.move_count
    steps = zip(game.moves, game.spawns, times, strict=True)
    moves = "".join(_record(move, spawn, time, rules) for move, spawn, time in steps)
    for opening_times in _OPENING_TIMES:
        dealt = zip(opening, opening_times, strict=True)
        first = "".join(_record(MOVES[0], tile, time, rules) for tile, time in dealt)
        if not _may_be_misread(written := f"{rules.size}-1_{first}{moves}"):
            break
    return written


def _may_be_misread(written: str) -> bool:
    """Whether the file of a replay would pass for other text in another encoding."""
    for encoding in _TRIED_FIRST:
        with suppress(UnicodeDecodeError):
            return written.encode(ENCODING).decode(encoding) != written
    return False


def _has_time(record: str) -> bool:
    """Whether a record's time is not 0.

    Its bits fill the first digit, and all but the lowest three bits of the second.
    """
    return record[0] != DIGITS[0] or record[1:2] not in DIGITS[:8]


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


FORMATS = (Text("2048verse replays", HEAD, read, code_pages=("cp1252", "cp850", "mac-roman")),)
