"""Sliding and spawning on a board of 16 one-byte tile codes, which is one vector."""

from itertools import pairwise

from numba import types

from .. import chance
from ..board import LINES
from ..game import OPENING_SPAWNS
from ..rules import CELLS, SIDE, Variant
from .compiler import Array, static, step
from .simd import F32, U8, U16, U32, U64, Memory, Value, VectorType, intrinsic, pack

static(Variant)

BOARD = VectorType(types.uint8, CELLS)
_ALL_LINES = [line for lines in LINES for line in lines]


@intrinsic(BOARD)
def load_board(boards: Memory, index: Value) -> Value:
    return boards.vector(index * CELLS, CELLS)


@intrinsic()
def store_board(boards: Memory, index: Value, board: Value) -> None:
    boards[index * CELLS] = board


@intrinsic(types.boolean)
def same_board(a: Value, b: Value) -> Value:
    return a.differs(b).bits().equals(0)


@intrinsic(types.int64)
def empty_cells(board: Value) -> Value:
    """A bit for each empty cell."""
    return board.equals(0).bits()


@intrinsic(types.int64)
def top_code(board: Value) -> Value:
    return board.fold(Value.max)[0].to(U64)


@intrinsic(types.int64)
def count_bits(bits: Value) -> Value:
    return bits.popcount()


@intrinsic(types.int64)
def lowest_bit(bits: Value) -> Value:
    return bits.trailing_zeros()


@intrinsic(types.int64)
def slide_all(variant: Variant, board: Value, after: Memory, rewards: Memory, at: Value) -> Value:
    """Store the four slides and their rewards from row `at` on. Gives a bit for each legal one.

    The four directions have 16 lines between them. Each line gets a slot, and `place[k]` holds
    the k-th tile from the wall, so every step below acts on all the lines at once.
    """
    place = [board.shuffle([line[k] for line in _ALL_LINES]) for k in range(SIDE)]
    for k in reversed(range(SIDE - 1)):
        _close_up(place, k, place[k].equals(0))
    made = []
    for k in range(SIDE - 1):
        merges, merged = _merge(variant, place[k], place[k + 1])
        made.append(merges.select(merged, 0))
        place[k] = merges.select(merged, place[k])
        _close_up(place, k + 1, merges)

    # A line merges at place 1 or at place 2, never at both.
    rewards[at] = _rewards(variant, made[0], made[1] | made[2])
    legal = at.like(0)
    for direction, slid in enumerate(_to_boards(place)):
        after[(at + direction) * CELLS] = slid
        legal |= slid.differs(board).bits().differs(0).to(U64) << direction
    return legal


@intrinsic(types.boolean)
def is_lost(variant: Variant, board: Value) -> Value:
    """Whether the board is full, and no neighbours merge."""
    pairs = [pair for line in (*LINES[0], *LINES[1]) for pair in pairwise(line)]
    first, second = (board.shuffle(cells) for cells in zip(*pairs, *pairs[:8], strict=True))
    return (_merge(variant, first, second)[0].bits() | board.equals(0).bits()).equals(0)


def _close_up(place: list[Value], start: int, where: Value) -> None:
    """In the chosen lines, drop the tile at `start` and move those behind it up."""
    for k in range(start, SIDE - 1):
        place[k] = where.select(place[k + 1], place[k])
    place[-1] = (~where).select(place[-1], 0)


def _merge(variant: Variant, a: Value, b: Value) -> tuple[Value, Value]:
    """`Variant.merge` in every slot: whether the tiles merge, and into what."""
    if variant.merge_gap == 0:
        return a.equals(b) & (a - 1 < variant.top_code - 1), a + 1
    low, high = a.min(b), a.max(b)
    fit = (high - low).equals(variant.merge_gap) | high.equals(1)
    return fit & low.differs(0) & (high < variant.top_code), high + 1


def _rewards(variant: Variant, first: Value, second: Value) -> Value:
    """The sum of the tiles made in each direction, from the codes made in each line."""
    # Opposite moves make the same tiles when only equal ones merge.
    directions = 2 if variant.merge_gap == 0 else 4
    by_line = [direction * SIDE + line for line in range(SIDE) for direction in range(directions)]
    made = _faces(variant, first.shuffle(by_line)) + _faces(variant, second.shuffle(by_line))
    sums = made.fold(Value.__add__, into=directions)
    return sums.shuffle([direction % directions for direction in range(4)]).to(F32)


def _faces(variant: Variant, codes: Value) -> Value:
    """The face values of merged tiles."""
    wide = codes.to(U32)
    if all(tile == 1 << code for code, tile in enumerate(variant.tiles) if code):
        return (wide.like(1) << wide) & ~1
    table = Memory.constant(codes.builder, f"tiles_{variant.name}", U32, variant.tiles)
    return pack([table[codes[slot]] for slot in range(codes.slots)])


def _to_boards(place: list[Value]) -> list[Value]:
    """Turn the lines back into four boards, by two rounds of interleaving and a shuffle."""
    boards = []
    for direction, lines in enumerate(LINES):
        half = _interleaved(CELLS, direction // 2)
        near = place[0].shuffle(half, place[1]).view(U16, 8)
        far = place[2].shuffle(half, place[3]).view(U16, 8)
        in_lines = near.shuffle(_interleaved(8, direction % 2), far).view(U8, CELLS)
        cells = [cell for line in lines for cell in line]
        boards.append(in_lines.shuffle([cells.index(cell) for cell in range(CELLS)]))
    return boards


def _interleaved(slots: int, half: int) -> list[int]:
    start = half * slots // 2
    return [slot + side for slot in range(start, start + slots // 2) for side in (0, slots)]


@intrinsic(BOARD)
def place_tile(board: Value, cell: Value, code: Value) -> Value:
    """The board with a tile put in an empty cell."""
    here = board.like(list(range(CELLS))).equals(cell.to(U8))
    return board | here.select(board.like(code.to(U8)), 0)


@intrinsic(BOARD)
def spawn(board: Value, bits: Value) -> Value:
    """`chance.choose_spawn` without a branch: a running count of empty cells finds the n-th."""
    empty = board.equals(0)
    wanted = ((bits >> 32) * empty.bits().popcount() >> 32).to(U8) + 1
    count = empty.to(U8)
    for stride in (1, 2, 4, 8):
        count += count.shuffle([CELLS] * stride + list(range(CELLS - stride)))
    code = ((bits & 0xFFFFFFFF) < chance.LARGE_SPAWN_BELOW).to(U8) + 1
    return (empty & count.equals(wanted)).select(board.like(code), board)


def mixed(x: Value) -> Value:
    """`chance.mix`, for use inside intrinsics."""
    x = (x ^ x >> 30) * chance.MULTIPLIERS[0]
    x = (x ^ x >> 27) * chance.MULTIPLIERS[1]
    return x ^ x >> 31


@intrinsic(types.int64)
def draw(seed: Value, number: Value) -> Value:
    """`chance.draw`, with the 64 bits in a signed integer."""
    return mixed(mixed(seed) + (number + 1) * chance.GAMMA)


@step
def opening(boards: Array, index: int, seed: int) -> None:
    """Store the board that `Game(seed=seed)` starts with."""
    for cell in range(CELLS):
        boards[index, cell] = 0
    for number in range(OPENING_SPAWNS):
        store_board(boards, index, spawn(load_board(boards, index), draw(seed, number)))
