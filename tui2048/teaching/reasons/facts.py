"""Facts about a board that a person can check by looking. Tiles are given by their codes."""

from collections import Counter
from collections.abc import Collection
from functools import cache, lru_cache
from itertools import pairwise

from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.size import Cells, Size


@cache
def neighbours(size: Size) -> tuple[tuple[int, int], ...]:
    """Each pair of cells that lie side by side."""
    lines = (*size.lines[Direction.UP], *size.lines[Direction.LEFT])
    return tuple(pair for line in lines for pair in pairwise(line))


def slides(board: Board) -> list[Board]:
    """The after-state of each legal move."""
    return [after for move in Direction if (after := board.slide(move)[0]) is not board]


def walls(board: Board, code: int) -> int:
    """The most walls that any tile of this code or a larger one touches: 2 in a corner."""
    size = board.variant.size
    return max(size.borders(cell) for cell, held in enumerate(board.codes) if held >= code)


def dragged_out(after: Board, code: int) -> float:
    """The chance that the next spawn leaves only moves that take such a tile out of its corner."""
    outcomes = ((slides(board), chance) for board, chance in after.spawns())
    return sum(
        chance for moves, chance in outcomes if moves and all(walls(m, code) < 2 for m in moves)
    )


def anchor(board: Board) -> Cells | None:
    """The anchor row: of the two edges at the largest tile, the one with more on it.

    None unless that tile is in a corner.
    """
    size, top, tiles = board.variant.size, max(board.codes), board.tiles
    lines = (line for way in size.lines for line in way if line[0] in size.corners)
    edges = [line for line in lines if board.codes[line[0]] == top]
    return max(edges, key=lambda line: sum(tiles[cell] for cell in line), default=None)


def is_shut(board: Board, line: Cells) -> bool:
    """Whether nothing can slide along a line: it is full, and no neighbours in it merge."""
    codes = [board.codes[cell] for cell in line]
    return all(codes) and not any(board.variant.merge(*pair) for pair in pairwise(codes))


def trapped(board: Board) -> list[tuple[int, int, int]]:
    """Each tile that has only far larger ones around it: its cell, its code, and the lowest of
    their codes.
    """
    least = [len(board.variant.tiles)] * len(board.codes)
    for a, b in neighbours(board.variant.size):
        least[a], least[b] = min(least[a], board.codes[b]), min(least[b], board.codes[a])
    far = 2 + board.variant.merge_gap
    return [
        (at, code, least[at]) for at, code in enumerate(board.codes) if 0 < code <= least[at] - far
    ]


def touching(board: Board) -> set[tuple[int, int]]:
    """Each pair of tiles that lie side by side, the larger first."""
    pairs = ((board.codes[a], board.codes[b]) for a, b in neighbours(board.variant.size))
    return {(max(pair), min(pair)) for pair in pairs}


def steps(board: Board) -> Counter[int]:
    """For each code, how often it lies beside the next larger one."""
    pairs = (sorted((board.codes[a], board.codes[b])) for a, b in neighbours(board.variant.size))
    return Counter(low for low, high in pairs if low and high == low + 1)


def links(board: Board) -> set[tuple[int, int]]:
    """Each tile that lies beside the next smaller tile on the board, paired with that tile."""
    steps = set(pairwise(sorted(set(board.codes) - {0}, reverse=True)))
    return steps & touching(board)


def made(board: Board, move: Direction) -> set[int]:
    """The tiles that a move makes."""
    after, paths = board.slide(move)[0], board.paths(move)
    return {after.codes[a] for (_, a), (_, b) in pairwise(paths) if a == b}


def ready(board: Board) -> set[int]:
    """The tiles that two neighbours would make."""
    return {board.variant.merge(*pair) for pair in touching(board)} - {0}


def room_ahead(after: Board) -> float:
    """The empty cells after one more spawn and the move that frees the most, on average."""
    return sum(
        chance * max((after.codes.count(0) for after in slides(board)), default=0)
        for board, chance in after.spawns()
    )


def cells_of(board: Board, code: int) -> list[int]:
    """The cells that hold a tile."""
    return [cell for cell, held in enumerate(board.codes) if held == code]


def origins(board: Board, move: Direction, cells: Collection[int]) -> list[int]:
    """The cells whose tiles a move brings to some others."""
    return [start for start, end in board.paths(move) if end in cells]


def merging(board: Board, move: Direction) -> list[int]:
    """The cells whose tiles merge in a move."""
    pairs = pairwise(board.paths(move))
    return [cell for (a, end), (b, same) in pairs if end == same for cell in (a, b)]


def side_by_side(board: Board, *codes: int) -> list[int]:
    """The cells of the first two neighbours that are these two tiles, or that make this one."""
    for a, b in neighbours(board.variant.size):
        pair = board.codes[a], board.codes[b]
        if sorted(pair) == sorted(codes) or (board.variant.merge(*pair),) == codes:
            return [a, b]
    return []


def buried(board: Board, line: Cells) -> list[tuple[int, int]]:
    """Each cell of an edge whose tile has a far larger one on top of it, with that one's cell."""
    far = 2 + board.variant.merge_gap
    pairs = (pair for a, b in neighbours(board.variant.size) for pair in ((a, b), (b, a)))
    return [
        (under, over)
        for under, over in pairs
        if under in line and over not in line and 0 < board.codes[under] <= board.codes[over] - far
    ]


def out_of_order(board: Board, line: Cells) -> list[tuple[int, int]]:
    """Each two cells along an edge from its corner, of which the first has the smaller tile."""
    return [
        (a, b)
        for a, b in pairwise(line)
        if 0 < board.codes[a] < board.codes[b] - board.variant.merge_gap
    ]


@lru_cache(maxsize=1 << 12)
def longest_run(board: Board, moves: int) -> tuple[int, tuple[Direction, ...]]:
    """The largest tile that a run of merging moves would make if no new tile came, and those moves.

    A run never takes the largest tile away from a wall.
    """
    top, best = max(board.codes), (0, tuple[Direction, ...]())
    for move in Direction if moves else ():
        after, reward = board.slide(move)
        if reward and walls(after, top) >= walls(board, top):
            later, rest = longest_run(after, moves - 1)
            now = max(made(board, move))
            found = (later, (move, *rest)) if later > now else (now, (move,))
            best = max(best, found, key=lambda run: (run[0], -len(run[1])))
    return best
