"""Spawning on packed boards, and sliding many of them at once.

`GROUP` keys are unpacked into one vector of codes for each free cell, so that each instruction
slides them all. A symmetry then costs nothing: it only names the vectors in another order.
"""

from functools import reduce
from operator import or_

from numba import types

from tui2048.engine.kernels.boards import slide_lines
from tui2048.engine.kernels.compiler import static
from tui2048.engine.kernels.simd import F64, U8, U16, U32, U64, Memory, Value, intrinsic, total
from tui2048.engine.rules.size import Cells

from .layout import ILLEGAL, WON, Layout

static(Layout)

GROUP = 32
#: The most boards between spawning and sliding: few enough to stay in the nearest cache.
BATCH = 512
#: The code that stands for the goal in a problem that has none.
NO_GOAL_CODE = 255

Codes = dict[int, Value]


@intrinsic(types.int64)
def list_spawns(
    layout: Layout, key: Value, code: Value, owner: Value, boards: Memory, owners: Memory, at: Value
) -> Value:
    """Append the board for each empty cell, without a branch. Gives the new length."""
    for place in range(len(layout.free)):
        boards[at], owners[at] = key | code << place * layout.bits, owner.to(U32)
        at += _code(layout, key, place).equals(0).to(U64)
    return at


@intrinsic(types.float64)
def sum_over_tiles(layout: Layout, key: Value, by_code: Memory) -> Value:
    assert by_code.element == F64
    return total([by_code[_code(layout, key, place)] for place in range(len(layout.free))])


def _code(layout: Layout, key: Value, place: int) -> Value:
    return key >> place * layout.bits & (1 << layout.bits) - 1


@intrinsic()
def slide_group(layout: Layout, boards: Memory, at: Value, goal: Value, after: Memory) -> None:
    """Store the key after each move on a group of boards, at `BATCH` places for each direction.

    It is ILLEGAL where the move changes nothing or shifts a lock, and WON where it makes the goal.
    """
    before = _unpacked(layout, boards.vector(at, GROUP))
    for direction, lines in enumerate(layout.variant.size.lines):
        slid, made, blocked = dict(before), [], []
        for line in lines:
            # The tiles between the wall and a lock must be unable to slide or merge, or the lock
            # would follow them.
            *held, loose = _stretches(layout, line)
            for cells in held:
                place = [before[cell] for cell in cells]
                blocked += [line.differs(0) for line in slide_lines(layout.variant, place[:])]
                blocked += [codes.equals(0) for codes in place]
            place = [before[cell] for cell in loose]
            made += slide_lines(layout.variant, place)
            slid.update(zip(loose, place, strict=True))
        moved = reduce(or_, (slid[cell] ^ before[cell] for cell in before))
        illegal = reduce(or_, blocked, moved.equals(0))
        wins = reduce(or_, (codes.equals(goal.to(U8)) for codes in made), illegal & ~illegal)
        key = [wins.select(byte.like(WON & 255), byte) for byte in _lowest_turn(layout, slid)]
        key += [wins.to(U8, signed=True)] * (8 - len(key))
        after[at + direction * BATCH] = _joined([(~illegal).select(byte, ILLEGAL) for byte in key])


def _stretches(layout: Layout, line: Cells) -> list[list[int]]:
    """A line's runs of free cells, as its locks divide them."""
    stretches: list[list[int]] = [[]]
    for cell in line:
        if cell in layout.locked:
            stretches.append([])
        else:
            stretches[-1].append(cell)
    return stretches


def _unpacked(layout: Layout, keys: Value) -> Codes:
    key_bytes = [(keys >> 8 * byte).to(U8) for byte in range(layout.key_bytes)]
    codes = {}
    for place, cell in enumerate(layout.free):
        shifts = (8 * byte - place * layout.bits for byte in range(layout.key_bytes))
        parts = zip(key_bytes, shifts, strict=True)
        pieces = [_shifted(code, by) for code, by in parts if -8 < by < layout.bits]
        codes[cell] = reduce(or_, pieces) & (1 << layout.bits) - 1
    return codes


def _packed(layout: Layout, codes: list[Value]) -> list[Value]:
    """The bytes of the keys, the lowest first."""
    key_bytes = []
    for byte in range(layout.key_bytes):
        parts = ((code, place * layout.bits - 8 * byte) for place, code in enumerate(codes))
        key_bytes.append(reduce(or_, (_shifted(v, by) for v, by in parts if -layout.bits < by < 8)))
    return key_bytes


def _shifted(value: Value, left: int) -> Value:
    return value << left if left >= 0 else value >> -left


def _lowest_turn(layout: Layout, codes: Codes) -> list[Value]:
    """The lowest key among each board's symmetries, as in `Layout.key`, with a vector for each
    byte.
    """
    lowest, *others = (_packed(layout, [codes[cell] for cell in turn]) for turn in layout.turns)
    for other in others:
        is_lower = other[0] < lowest[0]
        for ours, theirs in zip(lowest[1:], other[1:], strict=True):
            is_lower = (theirs < ours) | (theirs.equals(ours) & is_lower)
        lowest = [is_lower.select(*pair) for pair in zip(other, lowest, strict=True)]
    return lowest


def _joined(parts: list[Value]) -> Value:
    """Eight vectors of bytes as one of keys, by three rounds of interleaving."""
    order = [slot + side for slot in range(GROUP) for side in (0, GROUP)]
    for element in (U16, U32, U64):
        pairs = zip(parts[::2], parts[1::2], strict=True)
        parts = [low.shuffle(order, high).view(element, GROUP) for low, high in pairs]
    return parts[0]
