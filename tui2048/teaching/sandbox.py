"""A board that a person sets up and spawns on by hand, to follow a game played elsewhere."""

from collections.abc import Iterable

from tui2048.engine.board import Board, Direction


class Sandbox:
    def __init__(self, board: Board) -> None:
        self._history = [(board, False)]
        self._locked = set[int]()

    @property
    def board(self) -> Board:
        return self._history[-1][0]

    @property
    def awaits_spawn(self) -> bool:
        """Whether the last change was a slide."""
        return self._history[-1][1]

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
        self.lock(cell for cell, own in enumerate(self.board.tiles) if own >= tile)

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

    def slide(self, direction: Direction) -> bool:
        after = self.board.slide(direction)[0]
        if moved := after is not self.board:
            self.lock(cell for cell in self.locked if after.codes[cell] == self.board.codes[cell])
            self._history.append((after, True))
        return moved

    def undo(self) -> None:
        if len(self._history) > 1:
            self._history.pop()
