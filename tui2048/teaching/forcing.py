"""Whether a tile can be made by force, whatever new tiles come. It is for 2048, on any size."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, product

from tui2048.engine.board import Board, Direction
from tui2048.engine.size import Size

from . import facts

#: The moves that are searched in full, before the rest must be a plain fold.
_FREE_MOVES = 2
_Codes = tuple[int, ...]
#: Stands for any small tile in the way of the chain.
_BLOCKER = -1


def is_forced(after: Board, tile: int, free_moves: int = _FREE_MOVES) -> bool:
    """Whether the player can be sure of a new `tile` from an after-state, or has just made it."""
    if not (chain := _chain(after, tile)):
        return False
    if _folds(chain, after.variant.size, tile.bit_length() - 1):
        return True
    return free_moves > 0 and all(
        any(is_forced(each, tile, free_moves - 1) for each in facts.slides(board))
        for board, _ in after.spawns()
    )


def _chain(board: Board, tile: int) -> _Codes:
    """The board with only the largest tiles that add up to `tile`; or nothing if none do."""
    total = 0
    for own in sorted((each for each in board.tiles if 0 < each <= tile), reverse=True):
        if (total := total + own) >= tile:
            least, most = own.bit_length() - 1, tile.bit_length() - 1
            return tuple(code if least <= code <= most else 0 for code in board.codes)
    return ()


@lru_cache(maxsize=1 << 14)
def _folds(chain: _Codes, size: Size, code: int) -> bool:
    """Whether a merge on every move makes the tile, wherever other tiles may be in the way."""
    if code in chain:
        return True
    return any(
        all(
            after.count(0) > chain.count(0) and _folds(after, size, code)
            for after in _outcomes(chain, size, move)
        )
        for move in Direction
    )


def _outcomes(chain: _Codes, size: Size, move: Direction) -> Iterator[_Codes]:
    lines = size.lines[move]
    for slid in product(*(_line_outcomes(tuple(chain[cell] for cell in line)) for line in lines)):
        after = [0] * len(chain)
        for line, codes in zip(lines, slid, strict=True):
            for cell, code in zip(line, codes, strict=True):
                after[cell] = code
        yield tuple(after)


@lru_cache(maxsize=1 << 12)
def _line_outcomes(line: _Codes) -> set[_Codes]:
    """Every way that a line can slide, with any of its other cells holding a blocker."""
    others, found = [place for place, code in enumerate(line) if not code], set()
    for blocked in (own for n in range(len(others) + 1) for own in combinations(others, n)):
        slid, can_merge = list[int](), False
        for code in filter(
            None, (_BLOCKER if at in blocked else own for at, own in enumerate(line))
        ):
            if can_merge and slid[-1] == code:
                slid[-1], can_merge = code + 1, False
            else:
                slid, can_merge = [*slid, code], code != _BLOCKER
        found.add(tuple(max(code, 0) for code in slid) + (0,) * (len(line) - len(slid)))
    return found
