"""RPL1, the replays of 2048-next and of EndgameTablebase's web game: binary, or in base64.

After `RPL1` come a byte of 16 × rows + columns, a byte of flags, the count of opening tiles, a
start time if a flag says so, those tiles, and then records. The last four bytes are the CRC-32 of
all before. Numbers and times are LEB128: seven bits to a byte, the lowest first.
"""

import base64
import re
import zlib
from itertools import count

from tui2048.engine.board import Board, Direction
from tui2048.engine.playthrough import Playthrough
from tui2048.engine.record import MAX_MOVES
from tui2048.engine.rules.variant import LARGE_SPAWN_CHANCE, Variant, get_variant
from tui2048.engine.support.errors import InputError, excerpt

from ..kinds import Binary, Text
from ..playback import CUT_SHORT, Playback, check_moves

HEAD = "REPLAY_v1RPL_B64_"
_MAGIC = b"RPL1"
_HAS_START_TIME, _HAS_WIDE_TILES = 1, 8
#: The first byte of each kind of record. A lower byte is a move.
_UNDO, _UNDOS, _BOARD, _EXTENSION, _END, _LONG_MOVE = range(0x80, 0x86)
#: The types of the extensions that change the game. The others hold such things as its seed.
_MODE, _RULES, _EXACT_SPAWN = 1, 2, 8
_VARIANTS = {"pow2": "2048", "fibonacci": "2584"}
#: The first word of each mode whose moves and points are those of our game.
_PLAIN_MODE = re.compile(
    r"standard|classic|board|practice|fib|capped|spawn[0-9]{0,3}|limit[0-9]+|timed[0-9]+s"
    r"|[0-9]+x[0-9]+"
)
_CODE_BITS, _CHECKSUM_BYTES, _LONGEST_NUMBER = 5, 4, 10


def holds(start: bytes) -> bool:
    """Whether a file that starts so is a binary RPL1."""
    return start.startswith(_MAGIC)


def read_text(written: str) -> Playthrough:
    """The game in the base64 form. What is not base64 ends the data, which is then cut short."""
    text = "".join(written.removeprefix(HEAD).split())
    digits = re.split("[^A-Za-z0-9+/]", text, maxsplit=1)[0]
    whole = digits[: len(digits) - (len(digits) % 4 == 1)]
    return read(base64.b64decode(whole + "=="))


def read(data: bytes) -> Playthrough:
    """The game in the binary form. One with a wrong checksum is played to see where it breaks."""
    body, checksum = data[:-_CHECKSUM_BYTES], data[-_CHECKSUM_BYTES:]
    with (playback := Playback()).reading():
        _Reader(body, playback).play()
        if zlib.crc32(body).to_bytes(_CHECKSUM_BYTES, "little") != checksum:
            raise InputError("its checksum is wrong, so it is cut short here or has been altered.")
    return playback.game


class _Reader:
    def __init__(self, body: bytes, playback: Playback) -> None:
        self._body, self._at, self._playback = body, 0, playback
        if self._bytes(len(_MAGIC)) != _MAGIC:
            raise InputError("it does not begin with RPL1.")
        size, flags, tiles = self._bytes(3)
        self._rules: Variant = get_variant("2048", divmod(size, 16))
        if flags & _HAS_START_TIME:
            self._number()
        #: The cell and code of each tile on the first board.
        self._opening = [self._opening_tile(bool(flags & _HAS_WIDE_TILES)) for _ in range(tiles)]
        self._given_start: bytes | None = None
        #: What its mode says. Odds of None are not known.
        self._odds: float | None = None
        self._goal: int | None = None
        #: The tile that the next move brings, where an extension has given it.
        self._exact_spawn: int | None = None

    def play(self) -> None:
        """Play all the records. The game begins at the first move, once the rules are known."""
        for records in count():
            if self._at == len(self._body):
                break
            # The limit is a tenth higher, since some records are not moves.
            check_moves(records - MAX_MOVES // 10)
            self._record(*self._bytes(1))
        self._begin()

    def _record(self, kind: int) -> None:
        if kind < _UNDO or kind == _LONG_MOVE:
            self._begin()
            self._move(kind)
        elif kind in (_UNDO, _UNDOS):
            self._begin()
            undos = self._number() if kind == _UNDOS else 1
            self._playback.spend(self._number())
            if not all(self._playback.game.undo() for _ in range(undos)):
                raise InputError("it takes back a move that was never made.")
        elif kind == _BOARD:
            self._check_board(self._codes())
        elif kind == _EXTENSION:
            self._extension(self._number(), self._bytes(self._number()))
        elif kind != _END:
            raise InputError(f"no record starts with the byte {kind:#x}.")

    def _move(self, kind: int) -> None:
        if kind == _LONG_MOVE:
            (move,), cell, (is_large,) = self._bytes(1), self._number(), self._bytes(1)
        else:
            move, cell, is_large = kind & 3, kind >> 2 & 15, kind >> 6
        if move >= len(Direction) or is_large > 1:
            raise InputError("it has a diagonal move, or a new tile that is not a usual one.")
        spawn = cell, self._exact_spawn or self._rules.tiles[1 + is_large]
        self._exact_spawn = None
        self._playback.move(Direction(move), spawn, self._number())

    def _extension(self, kind: int, content: bytes) -> None:
        name = content.decode(errors="replace")
        if kind == _EXACT_SPAWN:
            digits = enumerate(content[:_LONGEST_NUMBER])
            self._exact_spawn = sum((byte & 127) << 7 * place for place, byte in digits)
        elif kind in (_MODE, _RULES):
            earlier = self._rules, self._odds, self._goal
            (self._take_mode if kind == _MODE else self._take_variant)(name)
            if self._playback.has_begun and earlier != (self._rules, self._odds, self._goal):
                raise InputError("its rules change in the middle of the game.")

    def _take_variant(self, name: str) -> None:
        if name not in _VARIANTS:
            raise InputError(f"its rules are {excerpt(name)}, which tui2048 does not play.")
        self._rules = get_variant(_VARIANTS[name], self._rules.size)

    def _take_mode(self, name: str) -> None:
        """Read a name such as `spawn80_4x4_pow2_undo`, where 80% of the new tiles are small."""
        family, *words = name.split("_")
        if not _PLAIN_MODE.fullmatch(family):
            raise InputError(f"its mode is {excerpt(name)}, whose rules tui2048 does not play.")
        if family == "fib":
            self._take_variant("fibonacci")
        if family == "capped":  # The game ends at this tile.
            caps = (int(word) for word in words if re.fullmatch("[0-9]{1,9}", word))
            self._goal = next(caps, 2048)
        if not family.startswith("spawn"):
            self._odds = LARGE_SPAWN_CHANCE
        elif small := family.removeprefix("spawn"):  # `spawn_custom` keeps its odds to itself.
            self._odds = (100 - int(small)) / 100

    def _check_board(self, codes: bytes) -> None:
        """A board before the first move is where the game starts. A later one is a check."""
        if not self._playback.has_begun:
            self._given_start = codes
        elif codes != self._playback.game.board.codes:
            raise InputError("it shows a board that its moves don't lead to.")

    def _begin(self) -> None:
        if self._playback.has_begun:
            return
        rules = get_variant(self._rules, None, self._odds, self._goal)
        if self._given_start is None:
            self._playback.deal(rules, [(cell, rules.tiles[code]) for cell, code in self._opening])
        elif max(self._given_start) > rules.top_code:
            raise InputError("its first board has a tile that is too large.")
        else:
            self._playback.begin(Board(self._given_start, rules))
        self._playback.game.knows_its_odds = self._odds is not None

    def _opening_tile(self, is_wide: bool) -> tuple[int, int]:
        if is_wide:
            cell, is_large = divmod(self._number(), 2)
        else:
            is_large, cell = divmod(self._bytes(1)[0] & 31, 16)
        return cell, 1 + is_large

    def _codes(self) -> bytes:
        cells = self._rules.size.cells
        packed = int.from_bytes(self._bytes((cells * _CODE_BITS + 7) // 8), "little")
        return bytes(packed >> _CODE_BITS * cell & 31 for cell in range(cells))

    def _bytes(self, length: int) -> bytes:
        start, self._at = self._at, self._at + length
        if self._at > len(self._body):
            raise InputError(CUT_SHORT)
        return self._body[start : self._at]

    def _number(self) -> int:
        number = 0
        for place in range(_LONGEST_NUMBER):
            (byte,) = self._bytes(1)
            number |= (byte & 127) << 7 * place
            if byte < 128:
                return number
        raise InputError("a number in it is too long.")


FORMATS = Binary("RPL1 replays", holds, read), Text("RPL1 replays", HEAD, read_text)
