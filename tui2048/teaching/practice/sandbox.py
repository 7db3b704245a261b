"""A board that a person sets up and spawns on by hand, to follow a game played elsewhere."""

import random
from collections.abc import Callable, Iterable

from tui2048.engine import notation
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.replay.logs.steps import steps_between


class Sandbox:
    def __init__(self, board: Board) -> None:
        self._history = [(board, False)]
        self._locked = set[int]()
        #: The locks from before each turn or mirroring, by its place in the history.
        self._earlier_locks: dict[int, set[int]] = {}

    @property
    def board(self) -> Board:
        return self._history[-1][0]

    @property
    def awaits_spawn(self) -> bool:
        """Whether the last change was a slide."""
        return self._history[-1][1]

    @property
    def game(self) -> Game | None:
        """The latest boards that follow from each other by a move and a new tile, if any do."""
        boards = [board for board, awaits_spawn in self._history if not awaits_spawn]
        start, steps = boards.pop(), []
        while boards and (ways := steps_between(boards[-1], start)):
            start = boards.pop()
            steps.append(next(iter(ways.items())))
        if not steps:
            return None
        game = Game(board=start, seed=0)
        for move, spawn in reversed(steps):
            game.move(move, spawn)
        return game

    @property
    def locked(self) -> tuple[int, ...]:
        """The cells whose tiles a solve is to keep in place."""
        return tuple(sorted(cell for cell in self._locked if self.board.codes[cell]))

    def toggle_lock(self, cell: int) -> None:
        self._locked = set(self.locked) ^ {cell}

    def lock(self, cells: Iterable[int]) -> None:
        self._locked = set(cells)

    def lock_from(self, tile: int) -> None:
        """Lock every tile from this one up, and no other."""
        self.lock(cell for cell, face in enumerate(self.board.tiles) if face >= tile)

    def read(self, text: str) -> tuple[Board, tuple[int, ...]]:
        """A written board and its locks. Large tiles, no two alike, stand in for each `x`."""
        board, locked = Board.parse_locked(text, rules := self.board.variant)
        for number, cell in enumerate(locked):
            board = board.place(cell, max(3, rules.top_code - 3 - number * (1 + rules.merge_gap)))
        return board, locked

    def replace(self, board: Board) -> None:
        if board != self.board:
            self._history.append((board, False))

    def place(self, cell: int, code: int) -> None:
        self.replace(self.board.place(cell, code))

    def step(self, cell: int, change: int) -> None:
        """Make a cell the next larger or smaller tile, going round through empty."""
        self.place(cell, (self.board.codes[cell] + change) % len(self.board.variant.tiles))

    def spawn(self) -> bool:
        """Put a new tile on an empty cell, by the odds of the rules. False if there is none."""
        if not (spawns := list(self.board.spawns())):
            return False
        boards, odds = zip(*spawns, strict=True)
        self.replace(random.choices(boards, odds)[0])
        return True

    def rearrange(self, change: Callable[[Board], Board]) -> None:
        """Turn or mirror the position. Its locks go with their tiles."""
        marks = bytes(cell in self.locked for cell in range(len(self.board.codes)))
        moved = change(Board(marks, self.board.variant))
        self._earlier_locks[len(self._history)] = self._locked
        self._history.append((change(self.board), self.awaits_spawn))
        self.lock(cell for cell, mark in enumerate(moved.codes) if mark)

    @property
    def as_text(self) -> str:
        """The position as the commands take it, with `x` for a lock."""
        cells = ["x" if at in self.locked else tile for at, tile in enumerate(self.board.tiles)]
        return notation.write_line(cells, self.board.variant.columns)

    @property
    def as_hex(self) -> str:
        """The position with a digit for each cell, and `f` for a lock where that reads back."""
        codes = enumerate(self.board.codes)
        locked = notation.write_hex(
            [notation.HEX_LOCK if at in self.locked else c for at, c in codes]
        )
        rules = self.board.variant
        is_clear = notation.has_hex_locks(locked, rules, rules.size)
        return locked if is_clear else notation.write_hex(self.board.codes)

    def slide(self, direction: Direction) -> bool:
        after = self.board.slide(direction)[0]
        if moved := after is not self.board:
            self.lock(cell for cell in self.locked if after.codes[cell] == self.board.codes[cell])
            self._history.append((after, True))
        return moved

    def undo(self) -> None:
        if len(self._history) > 1:
            self._history.pop()
            self._locked = self._earlier_locks.pop(len(self._history), self._locked)
