"""Sliding and spawning on a board of one-byte tile codes, which is one vector.

The cells come first, row by row, and zeros fill the vector's `width`. A function that is given no
variant takes the usual board and spawn odds.
"""

from itertools import pairwise

from numba import types

from ..playthrough import OPENING_SPAWNS
from ..rules import chance
from ..rules.size import SMALL_BOARD
from ..rules.variant import USUAL, Variant
from .compiler import Array, static, step
from .simd import F32, U8, U16, U32, U64, Memory, Value, VectorType, intrinsic, pack, total

static(Variant)


def width(variant: Variant) -> int:
    """The bytes that hold a board: 16, 32 or 64."""
    return max(SMALL_BOARD, _power_of_two(variant.size.cells))


def _power_of_two(least: int) -> int:
    return 1 << (least - 1).bit_length()


def board_type(variant: Variant) -> VectorType:
    return VectorType(types.uint8, width(variant))


@intrinsic(board_type)
def load_board(boards: Memory, index: Value, variant: Variant = USUAL) -> Value:
    return boards.vector(index * width(variant), width(variant))


@intrinsic()
def store_board(boards: Memory, index: Value, board: Value) -> None:
    boards[index * board.slots] = board


@intrinsic(types.boolean)
def same_board(a: Value, b: Value) -> Value:
    return a.differs(b).bits().equals(0)


def _empty(variant: Variant, board: Value) -> Value:
    """Which cells are empty.

    The padding never is, since it is compared with 255, which is no tile's code.
    """
    return board.equals([255 if slot >= variant.size.cells else 0 for slot in range(board.slots)])


@intrinsic(types.int64)
def empty_cells(board: Value, variant: Variant = USUAL) -> Value:
    """A bit for each empty cell."""
    return _empty(variant, board).bits()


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

    Each line of each direction gets a slot, and `place[k]` holds the k-th tile from the wall, so
    every step acts on all the lines at once. Lines that are short or missing are filled with 0.
    """
    lines = [line for lines in variant.size.lines for line in _padded(lines, _lines_each(variant))]
    place = [
        board.shuffle([line[k] if k < len(line) else board.slots for line in lines])
        for k in range(max(variant.size))
    ]
    made = slide_lines(variant, place)
    rewards[at] = _rewards(variant, made)
    legal = at.like(0)
    for direction, slid in enumerate(_to_boards(variant, place)):
        after[(at + direction) * board.slots] = slid
        legal |= slid.differs(board).bits().differs(0).to(U64) << direction
    return legal


def slide_lines(variant: Variant, place: list[Value]) -> list[Value]:
    """Slide the lines in `place` to the wall.

    Gives vectors with the code made by each merge, and 0 elsewhere.
    """
    for k in reversed(range(len(place) - 1)):
        _close_up(place, k, place[k].equals(0))
    made = []
    for k in range(len(place) - 1):
        merges, merged = _merge(variant, place[k], place[k + 1])
        made.append(merges.select(merged, 0))
        place[k] = merges.select(merged, place[k])
        _close_up(place, k + 1, merges)
    # A line has too few tiles to merge at both of its last two places.
    return [*made[:-2], made[-2] | made[-1]] if len(made) > 1 else made


@intrinsic(types.boolean)
def is_lost(variant: Variant, board: Value) -> Value:
    """Whether the board is full, and no neighbours merge."""
    return ~(_neighbours_merge(variant, board) | _empty(variant, board).any())


def _neighbours_merge(variant: Variant, board: Value) -> Value:
    columns, rows = variant.size.lines[:2]
    pairs = [pair for line in (*columns, *rows) for pair in pairwise(line)]
    pairs = (pairs * 2)[: _power_of_two(len(pairs))]
    first, second = (board.shuffle(cells) for cells in zip(*pairs, strict=True))
    return _merge(variant, first, second)[0].any()


neighbours_merge = intrinsic(types.boolean)(_neighbours_merge)


def _lines_each(variant: Variant) -> int:
    """How many slots of a vector each direction's lines take."""
    return max(4, _power_of_two(max(variant.size)))


def _padded(lines: tuple[tuple[int, ...], ...], count: int) -> list[tuple[int, ...]]:
    return [*lines, *[()] * (count - len(lines))]


def _close_up(place: list[Value], start: int, where: Value) -> None:
    """In the chosen lines, drop the tile at `start` and move those behind it up."""
    for k in range(start, len(place) - 1):
        place[k] = where.select(place[k + 1], place[k])
    place[-1] = (~where).select(place[-1], 0)


def _merge(variant: Variant, a: Value, b: Value) -> tuple[Value, Value]:
    """`Variant.merge` in every slot: whether the tiles merge, and into what."""
    if variant.merge_gap == 0:
        return a.equals(b) & (a - 1 < variant.top_code - 1), a + 1
    low, high = a.min(b), a.max(b)
    fit = (high - low).equals(variant.merge_gap) | high.equals(1)
    return fit & low.differs(0) & (high < variant.top_code), high + 1


def _rewards(variant: Variant, made: list[Value]) -> Value:
    """The sum of the tiles made in each direction, from the codes made in each line."""
    # Opposite moves make the same tiles when only equal ones merge.
    directions, per_direction = 2 if variant.merge_gap == 0 else 4, _lines_each(variant)
    by_line = [
        direction * per_direction + line
        for line in range(per_direction)
        for direction in range(directions)
    ]
    points = total([faces(variant, codes.shuffle(by_line)) for codes in made])
    sums = points.fold(Value.__add__, into=directions)
    return sums.shuffle([direction % directions for direction in range(4)]).to(F32)


def faces(variant: Variant, codes: Value) -> Value:
    """The face values of merged tiles."""
    wide = codes.to(U32)
    if all(tile == 1 << code for code, tile in enumerate(variant.tiles) if code):
        return (wide.like(1) << wide) & ~1
    table = Memory.constant(codes.builder, f"tiles_{variant.name}", U32, variant.tiles)
    return pack([table[codes[slot]] for slot in range(codes.slots)])


def _to_boards(variant: Variant, place: list[Value]) -> list[Value]:
    """Turn the lines back into four boards."""
    boards, per_direction, none = [], _lines_each(variant), place[0].slots
    for direction, lines in enumerate(variant.size.lines):
        at = {cell: (number, k) for number, line in enumerate(lines) for k, cell in enumerate(line)}
        where = [at.get(slot, (0, -1)) for slot in range(width(variant))]
        if per_direction == 4:
            in_lines = _line_by_line(place, direction)
            boards.append(in_lines.shuffle([4 * n + k if k >= 0 else none for n, k in where]))
            continue
        parts = [
            tiles.shuffle(
                [direction * per_direction + n if k == position else none for n, k in where]
            )
            for position, tiles in enumerate(place[: len(lines[0])])
        ]
        boards.append(total(parts))
    return boards


def _line_by_line(place: list[Value], direction: int) -> Value:
    """A direction's four lines of four, one after another, by two rounds of interleaving."""
    a, b, c, d = (*place, place[0].like(0), place[0].like(0))[:4]
    half = _interleaved(16, direction // 2)
    near, far = a.shuffle(half, b).view(U16, 8), c.shuffle(half, d).view(U16, 8)
    return near.shuffle(_interleaved(8, direction % 2), far).view(U8, 16)


def _interleaved(slots: int, half: int) -> list[int]:
    start = half * slots // 2
    return [slot + side for slot in range(start, start + slots // 2) for side in (0, slots)]


@intrinsic(0)
def place_tile(board: Value, cell: Value, code: Value) -> Value:
    """The board with a tile put in an empty cell."""
    here = board.like(list(range(board.slots))).equals(cell.to(U8))
    return board | here.select(board.like(code.to(U8)), 0)


@intrinsic(0)
def spawn(board: Value, bits: Value, variant: Variant = USUAL) -> Value:
    """The board with the spawn that `chance.choose_spawn` picks.

    A running count of the empty cells finds the n-th without a branch.
    """
    empty, slots = _empty(variant, board), board.slots
    wanted = ((bits >> 32) * empty.bits().popcount() >> 32).to(U8) + 1
    count = empty.to(U8)
    for stride in (1 << power for power in range(slots.bit_length() - 1)):
        count += count.shuffle([slots] * stride + list(range(slots - stride)))
    code = ((bits & 0xFFFFFFFF) < chance.large_spawn_below(variant.large_spawn)).to(U8) + 1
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
def open_game(variant: Variant, boards: Array, index: int, seed: int) -> None:
    """Store the board that `Game(variant, seed)` starts with."""
    for cell in range(boards.shape[1]):
        boards[index, cell] = 0
    for number in range(OPENING_SPAWNS):
        board = load_board(boards, index, variant)
        store_board(boards, index, spawn(board, draw(seed, number), variant))
