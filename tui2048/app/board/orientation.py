"""The way round that a board is shown. The game under it stays as it is."""

from dataclasses import dataclass

from tui2048.engine.board import Board, Direction


@dataclass(frozen=True)
class Orientation:
    """A board is mirrored first, if it is, and then turned."""

    #: Clockwise quarter turns, from 0 to 3.
    turns: int = 0
    is_mirrored: bool = False

    def turned(self, board: Board) -> "Orientation":
        """A quarter turn on; or a half, for a board that is not square."""
        size = board.variant.size
        step = 1 if size.rows == size.columns else 2
        return Orientation((self.turns + step) % 4, self.is_mirrored)

    def mirrored(self) -> "Orientation":
        """With the left and the right of what is shown swapped."""
        return Orientation(-self.turns % 4, not self.is_mirrored)

    def board(self, board: Board) -> Board:
        """A board of the game, as it is shown."""
        width = board.variant.size.columns
        rows = [board.codes[start : start + width] for start in range(0, len(board.codes), width)]
        if self.is_mirrored:
            rows = [row[::-1] for row in rows]
        for _ in range(self.turns):
            rows = [bytes(column) for column in zip(*reversed(rows), strict=True)]
        return Board(b"".join(rows), board.variant)

    def move(self, direction: Direction) -> Direction:
        """A move of the game, as it is shown."""
        return Direction(((-direction if self.is_mirrored else direction) + self.turns) % 4)

    def in_game(self, shown: Direction) -> Direction:
        """The move in the game that appears on the screen as this one."""
        return next(direction for direction in Direction if self.move(direction) == shown)
