"""Boards and directions, in plain Python."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from . import notation
from .errors import InputError, excerpt
from .rules import CELLS, SIDE, SPAWN_ODDS, VARIANTS, Variant, get_variant


class Direction(IntEnum):
    """The way the tiles slide."""

    UP = 0
    RIGHT = 1
    DOWN = 2
    LEFT = 3

    @property
    def label(self) -> str:
        """The name used in JSON and in messages."""
        return self.name.lower()


_ROWS = [tuple(range(row * SIDE, (row + 1) * SIDE)) for row in range(SIDE)]
_COLUMNS = [tuple(range(column, CELLS, SIDE)) for column in range(SIDE)]

#: For each direction, the cells of its four lines, each starting at the wall moved towards.
LINES = (_COLUMNS, [row[::-1] for row in _ROWS], [column[::-1] for column in _COLUMNS], _ROWS)


@lru_cache(maxsize=1 << 16)
def _slide_line(variant_name: str, line: tuple[int, ...]) -> tuple[tuple[int, ...], int]:
    variant = VARIANTS[variant_name]
    waiting = [code for code in line if code]
    slid, reward = [], 0
    while waiting:
        code = waiting.pop(0)
        if waiting and (merged := variant.merge(code, waiting[0])):
            del waiting[0]
            code = merged
            reward += variant.tiles[merged]
        slid.append(code)
    return (*slid, *[0] * (SIDE - len(slid))), reward


@dataclass(frozen=True, slots=True)
class Board:
    """An immutable position. Make one with `parse` or `from_tiles`."""

    #: One tile code for each cell, row by row.
    codes: bytes = bytes(CELLS)
    variant: Variant = VARIANTS["2048"]

    def __post_init__(self) -> None:
        # Kernels index tables by these codes without checking them again.
        if len(self.codes) != CELLS or max(self.codes) > self.variant.top_code:
            raise InputError(f"A board needs {CELLS} codes from 0 to {self.variant.top_code}.")

    @classmethod
    def parse(cls, text: str, variant: str | Variant = "2048") -> Board:
        """Read a board as people write it. A `ValueError` names the cause of a refusal."""
        rules = get_variant(variant)
        return cls.from_tiles(notation.read_tiles(text, rules), rules)

    @classmethod
    def from_tiles(cls, tiles: Iterable[int], variant: str | Variant = "2048") -> Board:
        """Make a board from 16 face values, row by row, with 0 for an empty cell."""
        rules = get_variant(variant)
        values = list(tiles)
        if len(values) != CELLS:
            raise InputError(f"A board has {CELLS} cells, and this one has {len(values)}.")
        for cell, value in enumerate(values):
            if value not in rules.tiles:
                raise InputError(_why_no_tile(values, cell, rules))
        return cls(bytes(map(rules.tiles.index, values)), rules)

    @property
    def tiles(self) -> tuple[int, ...]:
        """The 16 face values, row by row, with 0 for an empty cell."""
        return tuple(self.variant.tiles[code] for code in self.codes)

    @property
    def top_tile(self) -> int:
        return self.variant.tiles[max(self.codes)]

    @property
    def empty_cells(self) -> list[int]:
        return [cell for cell, code in enumerate(self.codes) if not code]

    @property
    def legal_moves(self) -> list[Direction]:
        return [direction for direction in Direction if self.slide(direction)[0] is not self]

    @property
    def is_over(self) -> bool:
        """Whether no move changes the board."""
        return all(self.slide(direction)[0] is self for direction in Direction)

    def slide(self, direction: Direction) -> tuple[Board, int]:
        """The board after a move, before its spawn, and the reward; `(self, 0)` if illegal."""
        old, new, total = self.codes, bytearray(CELLS), 0
        for a, b, c, d in LINES[Direction(direction)]:
            line, reward = _slide_line(self.variant.name, (old[a], old[b], old[c], old[d]))
            new[a], new[b], new[c], new[d] = line
            total += reward
        return (self, 0) if new == old else (Board(bytes(new), self.variant), total)

    def paths(self, direction: Direction) -> list[tuple[int, int]]:
        """The cell that each tile leaves in a slide, and the one it ends in. A merge shares one."""
        paths = []
        for line in LINES[direction]:
            waiting = [cell for cell in line if self.codes[cell]]
            for end in line:
                pair = [self.codes[cell] for cell in waiting[:2]]
                count = 2 if len(pair) == 2 and self.variant.merge(*pair) else 1
                paths += [(cell, end) for cell in waiting[:count]]
                del waiting[:count]
        return paths

    def place(self, cell: int, code: int) -> Board:
        """This board with one cell changed."""
        codes = bytearray(self.codes)
        codes[cell] = code
        return Board(bytes(codes), self.variant)

    def spawns(self) -> Iterator[tuple[Board, float]]:
        """Every board that the next spawn can make, with its chance."""
        empty = self.empty_cells
        for cell in empty:
            for code, chance in SPAWN_ODDS:
                yield self.place(cell, code), chance / len(empty)

    @property
    def risk(self) -> float:
        """The exact chance that a spawn on this board ends the game."""
        if self.codes.count(0) != 1:
            return 0.0
        return sum((chance for board, chance in self.spawns() if board.is_over), 0.0)

    def __str__(self) -> str:
        return notation.write_grid(self.tiles)

    def __repr__(self) -> str:
        return f"Board.parse({notation.write_line(self.tiles)!r}, variant={self.variant.name!r})"


def _why_no_tile(values: list[int], cell: int, variant: Variant) -> str:
    value = values[cell]
    where = f"Row {cell // SIDE + 1}, column {cell % SIDE + 1}"
    if not isinstance(value, int):
        return f"{where}: {excerpt(value)} is not a whole number."
    if value < 0:
        return f"{where}: {value} is negative. Write an empty cell as 0 or '.'."
    if value > variant.tiles[-1]:
        cause = f"is above the limit of {variant.tiles[-1]} for a tile in {variant}"
    else:
        cause = f"is not a tile in {variant} ({', '.join(map(str, variant.tiles[1:6]))}, …)"
    for other in VARIANTS.values():
        if all(tile in other.tiles for tile in values):
            return f"{where}: {value} {cause}. For a {other} board, use --variant {other}."
    return f"{where}: {value} {cause}."
