"""A board that a person sets up and spawns on by hand, to follow a game played elsewhere."""

from tui2048.engine.board import Board, Direction


class Sandbox:
    def __init__(self, board: Board) -> None:
        self._history = [(board, False)]

    @property
    def board(self) -> Board:
        return self._history[-1][0]

    @property
    def awaits_spawn(self) -> bool:
        """Whether the last change was a slide."""
        return self._history[-1][1]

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
            self._history.append((after, True))
        return moved

    def undo(self) -> None:
        if len(self._history) > 1:
            self._history.pop()
