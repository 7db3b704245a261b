"""The older replays of 2048verse and 2048league.

After `replay_`, and a size such as `3x3` unless it is 4×4, comes a character for each tile. From
its lowest bits up, it has the tile's row (2), its column (2), whether it is a 4 (1), and the move
before it (2). The first two are the opening tiles, and have no move.
"""

import re
import unicodedata
from functools import partial

from tui2048.engine.board import Direction
from tui2048.engine.playthrough import OPENING_SPAWNS, Playthrough, Spawn
from tui2048.engine.rules.variant import Variant, get_variant
from tui2048.engine.support.errors import InputError, excerpt

from ..kinds import Text
from ..playback import CUT_SHORT, Playback, check_moves, first_that_plays

#: The opening tiles have no move, so they are among the first 32 digits.
HEAD = r"replay[_:]([0-9]x[0-9])?(?=[ -?]{2}|[ -?]?\s*\Z)"
DIGITS = bytes([*range(32, 127), *range(128, 161)]).decode("cp850")
_VALUES = {digit: value for value, digit in enumerate(DIGITS)}


def read(written: str) -> Playthrough:
    """The game in a replay's text. A space is a digit, so a last one counts if it is legal."""
    written = re.sub(r"[\r\n]\s*\Z", "", written)
    return first_that_plays(partial(_play, reading) for reading in (written, written.rstrip()))


def _play(written: str) -> Playthrough:
    head = re.match(HEAD, written)
    assert head is not None
    digits = unicodedata.normalize("NFC", re.sub(r"[\r\n]", "", written[head.end() :]))
    # A web page turns a space into a no-break space.
    digits = digits.replace("\N{NO-BREAK SPACE}", " ")
    check_moves(len(digits) - OPENING_SPAWNS)
    with (playback := Playback()).reading():
        rules = get_variant("2048", head[1])
        if len(digits) < OPENING_SPAWNS:
            raise InputError(CUT_SHORT)
        playback.deal(rules, (_read_digit(digit, rules)[1] for digit in digits[:OPENING_SPAWNS]))
        for digit in digits[OPENING_SPAWNS:]:
            playback.move(*_read_digit(digit, rules))
    return playback.game


def _read_digit(digit: str, rules: Variant) -> tuple[Direction, Spawn]:
    if (bits := _VALUES.get(digit)) is None:
        raise InputError(f"{excerpt(digit)} is no character of a replay.")
    row, column = bits & 3, bits >> 2 & 3
    cell = row * rules.columns + column if column < rules.columns else -1
    return Direction(bits >> 5), (cell, 4 if bits & 16 else 2)


FORMATS = (
    Text(
        "older 2048verse and 2048league replays",
        HEAD,
        read,
        code_pages=("cp1252", "cp850", "mac-roman"),
    ),
)
