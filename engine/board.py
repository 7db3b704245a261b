"""Boards and directions, in plain Python."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache, lru_cache, partial
from itertools import chain, pairwise
from math import isqrt
from operator import itemgetter
from typing import Any

from . import notation
from .rules.size import SHORTEST_SIDE, Cells
from .rules.variant import USUAL, VARIANTS, RuleChoice, SizeLike, Variant, get_variant
from .support.checks import listed, plain
from .support.errors import InputError, excerpt


class Direction(IntEnum):
    """The way the tiles slide."""

    UP = 0
    RIGHT = 1
    DOWN = 2
    LEFT = 3

    @classmethod
    def of(cls, given: object) -> Direction:
        """A direction from its number, of any type, or from its label."""
        if type(given) is Direction:
            return given
        for direction in cls:
            if plain(given) in (direction.value, direction.label):
                return direction
        raise InputError(
            f"A direction is 0 to 3, or up, right, down or left; not {excerpt(given)}."
        )

    @property
    def label(self) -> str:
        """The name used in JSON and in messages."""
        return self.name.lower()


_Line = tuple[int, ...]
_CODES = (bytes, bytearray, tuple, list)


@cache
def line_slider(variant: Variant) -> Callable[[_Line], tuple[_Line, int]]:
    """The function that slides a line's codes towards its start, and gives the reward."""

    @lru_cache(maxsize=1 << 16)
    def slide_line(line: _Line) -> tuple[_Line, int]:
        waiting = [code for code in line if code]
        slid, reward = [], 0
        while waiting:
            code = waiting.pop(0)
            if waiting and (merged := variant.merge(code, waiting[0])):
                del waiting[0]
                code = merged
                reward += variant.tiles[merged]
            slid.append(code)
        return (*slid, *[0] * (len(line) - len(slid))), reward

    return slide_line


@cache
def _slider(variant: Variant) -> Callable[[bytes, int], tuple[bytes, int]]:
    """The function that slides a board's codes in a direction, and gives the reward."""
    slide_line = line_slider(variant)
    readers = [[itemgetter(*line) for line in lines] for lines in variant.size.lines]
    orders = [list(chain(*lines)) for lines in variant.size.lines]
    to_rows = [itemgetter(*map(order.index, sorted(order))) for order in orders]

    def slide(codes: bytes, direction: int) -> tuple[bytes, int]:
        in_lines: _Line = ()
        total = 0
        for read in readers[direction]:
            line, reward = slide_line(read(codes))
            in_lines += line
            total += reward
        return bytes(to_rows[direction](in_lines)), total

    return slide


@cache
def _merge_finder(variant: Variant) -> Callable[[bytes], bool]:
    """The function that tells whether any two neighbours among a board's codes would merge."""
    every_code = range(variant.top_code + 1)
    merging = {(a, b) for a in every_code for b in every_code if variant.merge(a, b)}
    lines = chain(variant.size.lines[Direction.UP], variant.size.lines[Direction.LEFT])
    neighbours = [pair for line in lines for pair in pairwise(line)]
    firsts, seconds = (itemgetter(*cells) for cells in zip(*neighbours, strict=True))
    return lambda codes: not merging.isdisjoint(zip(firsts(codes), seconds(codes), strict=True))


@dataclass(frozen=True, slots=True)
class Board:
    """An immutable position. Make one with `parse` or `from_tiles`."""

    #: One tile code for each cell, row by row. Left out, the board is empty.
    codes: bytes = b""
    variant: Variant = USUAL

    def __post_init__(self) -> None:
        if not (isinstance(self.variant, Variant) and isinstance(self.codes, _CODES)):
            raise InputError("A board is bytes of tile codes and rules. Try Board.parse.")
        cells, top = self.variant.size.cells, self.variant.top_code
        if not self.codes:
            object.__setattr__(self, "codes", bytes(cells))
        # Kernels index tables by these codes without checking them again.
        if len(self.codes) != cells or max(self.codes) > top:
            raise InputError(f"A board needs {cells} codes from 0 to {top}.")

    def __hash__(self) -> int:
        # The rules are left out, since hashing them would take most of the time.
        return hash(self.codes)

    @classmethod
    def parse(
        cls,
        text: str | Iterable[Any],
        variant: str | Variant = "2048",
        *,
        size: SizeLike | None = None,
        large_spawn: float | None = None,
        goal: int | None = None,
        codes: bool = False,
        last_first: bool = False,
    ) -> Board:
        """Read a board as people write it. A `ValueError` names the cause of a refusal.

        A square grid gives its own size, unless `size` or whole rules are given. With `codes` the
        numbers are exponents, and with `last_first` they run from the bottom right. A list or an
        array is read as it would be printed.
        """
        text = notation.as_text(text)
        asked = RuleChoice(variant, size, large_spawn, goal)
        reading = notation.Reading(codes, last_first)
        tiles, found = notation.read_board(text, get_variant(variant), asked.fixed_size, reading)
        return cls.from_tiles(tiles, replace(asked, size=found).over())

    @classmethod
    def parse_locked(
        cls,
        text: str,
        variant: str | Variant = "2048",
        *,
        size: SizeLike | None = None,
        codes: bool = False,
        last_first: bool = False,
    ) -> tuple[Board, Cells]:
        """Read a board in which `x` is a locked tile. Gives the board without the locks, and their
        cells.

        In a hex board with three or more of them, `f` is a lock too.
        """
        read = partial(cls.parse, variant=variant, size=size, codes=codes, last_first=last_first)
        if notation.has_hex_locks(text, get_variant(variant), RuleChoice(variant, size).fixed_size):
            board = read(text)
            locks = tuple(at for at, code in enumerate(board.codes) if code == notation.HEX_LOCK)
            return cls(board.codes.replace(bytes([notation.HEX_LOCK]), b"\0"), board.variant), locks
        stand_ins = (0, 1) if codes else get_variant(variant).tiles[:2]
        board, filled = (read(notation.LOCKED.sub(str(stand_in), text)) for stand_in in stand_ins)
        return board, tuple(at for at, code in enumerate(filled.codes) if code != board.codes[at])

    @classmethod
    def from_tiles(
        cls,
        tiles: Iterable[int],
        variant: str | Variant = "2048",
        *,
        size: SizeLike | None = None,
        large_spawn: float | None = None,
        goal: int | None = None,
    ) -> Board:
        """Make a board from face values, row by row, with 0 for an empty cell."""
        values = listed("The tiles", tiles, object, "numbers")
        asked = RuleChoice(variant, size, large_spawn, goal)
        side = isqrt(len(values))
        if asked.fixed_size is None and side**2 == len(values) and side >= SHORTEST_SIDE:
            asked = replace(asked, size=(side, side))
        rules = asked.over()
        if len(values) != (cells := rules.size.cells):
            raise InputError(f"A board has {cells} cells, and this one has {len(values)}.")
        for cell, value in enumerate(values):
            if value not in rules.tiles:
                raise InputError(_why_no_tile(values, cell, rules))
        return cls(bytes(map(rules.tiles.index, values)), rules)

    @property
    def tiles(self) -> tuple[int, ...]:
        """The face values, row by row, with 0 for an empty cell."""
        return tuple(itemgetter(*self.codes)(self.variant.tiles))

    @property
    def line(self) -> str:
        """The board on one line, as the commands take it."""
        return notation.write_line(self.tiles, self.variant.columns)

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
        if 0 in self.codes:
            return not any(self.codes)
        return not _merge_finder(self.variant)(self.codes)

    def slide(self, direction: Direction) -> tuple[Board, int]:
        """The board after a move, before its spawn, and the reward; `(self, 0)` if illegal."""
        new, reward = _slider(self.variant)(self.codes, Direction.of(direction))
        return (self, 0) if new == self.codes else (Board(new, self.variant), reward)

    def paths(self, direction: Direction) -> list[tuple[int, int]]:
        """For each tile, the cell that it leaves in a slide and the one that it ends in.

        Two tiles that merge end in the same cell.
        """
        paths = []
        for line in self.variant.size.lines[direction]:
            waiting = [cell for cell in line if self.codes[cell]]
            for end in line:
                pair = [self.codes[cell] for cell in waiting[:2]]
                count = 2 if len(pair) == 2 and self.variant.merge(*pair) else 1
                paths += [(cell, end) for cell in waiting[:count]]
                del waiting[:count]
        return paths

    def times_made(self, tile: int) -> int:
        """How often a tile has been made by merging, on the way to this board.

        For example, a 2048 and a 512 have made 512 five times. Only another merge into that tile
        changes the count.
        """
        return sum(itemgetter(*self.codes)(self.variant.merges_into(tile)))

    def _repr_html_(self) -> str:
        """In a notebook, a board draws itself."""
        cells = [
            '<td style="width:3.6em;height:3.2em;padding:0;text-align:center;font-weight:bold;'
            f"border:3px solid #bbada0;color:#222;background:hsl({50 - 22 * code},"
            f'{75 if code else 0}%,{max(62, 90 - 4 * code)}%)">{tile or ""}</td>'
            for code, tile in zip(self.codes, self.tiles, strict=True)
        ]
        columns = self.variant.columns
        rows = ("".join(cells[at : at + columns]) for at in range(0, len(cells), columns))
        return f'<table style="border-collapse:collapse"><tr>{"</tr><tr>".join(rows)}</tr></table>'

    def place(self, cell: int, code: int) -> Board:
        """This board with one cell changed."""
        codes = bytearray(self.codes)
        codes[cell] = code
        return Board(bytes(codes), self.variant)

    def spawns(self) -> Iterator[tuple[Board, float]]:
        """Every board that the next spawn can make, with its chance."""
        return ((Board(codes, self.variant), chance) for codes, chance in self.spawned_codes())

    def spawned_codes(self) -> Iterator[tuple[bytes, float]]:
        """`spawns`, with only the codes of each board, which are quicker to make."""
        empty, codes = self.empty_cells, bytearray(self.codes)
        for cell in empty:
            for code, chance in self.variant.spawn_odds:
                codes[cell] = code
                yield bytes(codes), chance / len(empty)
            codes[cell] = 0

    @property
    def risk(self) -> float:
        """The exact chance that a spawn on this board ends the game."""
        if self.codes.count(0) != 1:
            return 0.0
        return sum((chance for board, chance in self.spawns() if board.is_over), 0.0)

    def __str__(self) -> str:
        return notation.write_grid(self.tiles, self.variant.columns)

    def __repr__(self) -> str:
        rules = self.variant.to_json()
        usual = get_variant(self.variant.name).to_json() | {"goal": self.variant.usual_goal}
        shown = [
            f"{name}={rules[name]!r}"
            for name in rules
            if name == "variant" or rules[name] != usual[name]
        ]
        return f"Board.parse({self.line!r}, {', '.join(shown)})"


def _why_no_tile(values: list[int], cell: int, variant: Variant) -> str:
    value = values[cell]
    where = variant.size.place_name(cell)
    if not isinstance(value, int):
        return f"{where}: {excerpt(value)} is not a whole number."
    if value < 0:
        return f"{where}: {value} is negative. Write an empty cell as 0 or '.'."
    if value > variant.tiles[-1]:
        cause = f"is above the limit of {variant.tiles[-1]} for a tile in {variant.name}"
    else:
        cause = f"is not a tile in {variant.name} ({', '.join(map(str, variant.tiles[1:6]))}, …)"
    advice = [
        f" For a {other} board, use --variant {other}."
        for other in VARIANTS.values()
        if all(tile in other.tiles for tile in values)
    ]
    if all(tile in range(variant.top_code + 1) for tile in values):
        advice.append(" If these are tile codes (exponents), use --codes.")
    return f"{where}: {value} {cause}.{''.join(advice)}"
