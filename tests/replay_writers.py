"""Games in other programs' formats, written from each format's description and not by our code."""

import base64
import string
import struct
import zlib

from tui2048 import Direction, load_agent
from tui2048.engine.rules.variant import get_variant

from helpers import played

ALPHABET = (
    string.digits
    + string.ascii_letters
    + bytes([*range(0xC0, 0x100), 0xA4, 0xBE]).decode("latin-1")
)
OLD_ALPHABET = "".join(map(chr, range(32, 127))) + "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒá"
UP, RIGHT, DOWN, LEFT = Direction.UP, Direction.RIGHT, Direction.DOWN, Direction.LEFT


def a_game(size="4x4", variant="2048", moves=60, seed=5):
    return played(load_agent("random", seed=1), moves, seed, get_variant(variant, size))


def opening(game):
    """The cell and code of each first tile."""
    return [(cell, code) for cell, code in enumerate(game.start.codes) if code]


def steps(game):
    """Each move, with the cell and code of its new tile."""
    for before, move, board in zip(game.boards, game.moves, game.boards[1:], strict=False):
        (cell,) = (cell for cell in before.slide(move)[0].empty_cells if board.codes[cell])
        yield move, cell, board.codes[cell]


def verse_record(move, tile, row, column, time=2047):
    bits = move | (tile == 4) << 2 | column << 4 | row << 7 | time << 10
    return "".join(ALPHABET[bits >> shift & 127] for shift in (14, 7, 0))


def verse(game, time=2047):
    columns, order = game.variant.columns, [UP, DOWN, LEFT, RIGHT]
    made = [verse_record(0, 2**code, *divmod(cell, columns)) for cell, code in opening(game)]
    for move, cell, code in steps(game):
        made.append(verse_record(order.index(move), 2**code, *divmod(cell, columns), time))
    return f"{game.variant.size}-1_{''.join(made)}"


def old_verse(game):
    size, text = str(game.variant.size), ""
    for move, cell, code in [*((UP, *tile) for tile in opening(game)), *steps(game)]:
        row, column = divmod(cell, game.variant.columns)
        turn = [UP, RIGHT, DOWN, LEFT].index(move)
        text += OLD_ALPHABET[row + 4 * column + 16 * (code - 1) + 32 * turn]
    return f"replay_{size * (size != '4x4')}{text}"


def leb128(number):
    return bytes([number]) if number < 128 else bytes([number % 128 + 128]) + leb128(number // 128)


def rpl1_move(move, cell, code, milliseconds=250):
    turn = [UP, RIGHT, DOWN, LEFT].index(move)
    if cell > 15:
        return bytes([0x85, turn, cell, code - 1]) + leb128(milliseconds)
    return bytes([turn + 4 * cell + 64 * (code - 1)]) + leb128(milliseconds)


def sealed(body):
    return body + struct.pack("<I", zlib.crc32(body))


def rpl1(game):
    (rows, columns), tiles = game.variant.size, opening(game)
    is_wide, rules = rows * columns > 16, b"pow2" if game.variant.name == "2048" else b"fibonacci"
    body = b"RPL1" + bytes([16 * rows + columns, 1 + 8 * is_wide, len(tiles)]) + leb128(10**12)
    for cell, code in tiles:
        body += leb128(2 * cell + code - 1) if is_wide else bytes([cell + 16 * (code - 1)])
    body += bytes([0x83, 2, len(rules)]) + rules
    return sealed(body + b"".join(rpl1_move(*step) for step in steps(game)) + b"\x84")


def rpl1_text(game):
    return "REPLAY_v1RPL_B64_" + base64.b64encode(rpl1(game)).decode()


def nibbles(board, locks_from=16):
    """A 3×3 board has walls on its right and below."""
    digits = "".join("f" if code >= locks_from else f"{code:x}" for code in board.codes)
    if len(digits) == 9:
        digits = f"{digits[:3]}f{digits[3:6]}f{digits[6:]}fffff"
    return int(digits, 16)


def states(game):
    data, score = struct.pack("<QIB", nibbles(game.start), 0, 0), 0
    for before, move, board in zip(game.boards, game.moves, game.boards[1:], strict=False):
        score += before.slide(move)[1]
        data += struct.pack("<QIB", nibbles(board), score, 1 + [LEFT, RIGHT, UP, DOWN].index(move))
    return data


def drill(game, from_the_end=False, locks_from=16):
    data = b""
    for board, (move, cell, code) in zip(game.boards, steps(game), strict=False):
        named = 15 - cell if from_the_end else cell
        byte = 32 * [LEFT, RIGHT, UP, DOWN].index(move) + 2 * named + code - 1
        data += struct.pack("<QB4I", nibbles(board, locks_from), byte, *[2 * 10**9] * 4)
    return data + struct.pack("<QB4I", 0, 88, 1, 2, 3, 4)


def episode(game):
    actions = "".join(f"{cell:X}{code}" for cell, code in opening(game))
    for board, (move, cell, code) in zip(game.boards, steps(game), strict=False):
        points = board.slide(move)[1]
        actions += f"#{move.name[0]}{f'[{points}]' * bool(points)}(2){cell:X}{code}"
    return f"mine:tiles@1000|{actions}|tiles@4000"


TEXTS = {"verse": verse, "old_verse": old_verse, "rpl1_text": rpl1_text, "episode": episode}
BINARIES = {"rpl1": rpl1, "states": states, "drill": drill}


def as_file(name, game):
    return TEXTS[name](game).encode() if name in TEXTS else BINARIES[name](game)
