"""Playing a replay's moves by the rules, so that a bad file is refused where it breaks."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ..board import Board, Direction
from ..playthrough import Playthrough, Spawn, with_spawn
from ..record import MAX_MOVES
from ..rules.variant import Variant
from ..support.errors import InputError

T = TypeVar("T")

CUT_SHORT = "it is cut short."
#: The limit on a move's time, in milliseconds. It is about three years.
_LONGEST_MOVE = 10**11


class BrokenReplayError(InputError):
    """A replay that can't be played to its end."""

    def __init__(self, message: str, move: int = 0) -> None:
        super().__init__(message)
        #: The number of the move at which it breaks; 0 for the opening.
        self.move = move


class Playback:
    """A game that is being read from another program's file."""

    def __init__(self) -> None:
        self._game: Playthrough | None = None
        self._moves_read = 0

    @property
    def game(self) -> Playthrough:
        """The game so far."""
        if self._game is None:
            raise InputError("it has no opening tiles.")
        return self._game

    @property
    def has_begun(self) -> bool:
        """Whether the first board is known."""
        return self._game is not None

    def begin(self, board: Board, knows_odds: bool = False) -> None:
        """Start the game from a board. Most formats don't give their spawn odds."""
        self._game = Playthrough(board=board, seed=0)
        self._game.knows_its_odds = knows_odds

    def deal(self, rules: Variant, tiles: Iterable[Spawn]) -> None:
        """Start the game from some tiles on an empty board."""
        board = Board(variant=rules)
        for tile in tiles:
            board = with_spawn(board, tile)
        self.begin(board)

    def move(self, direction: Direction, spawn: Spawn, milliseconds: int | None = None) -> None:
        """Play a move, with the tile that came and the time that the player took."""
        game = self.game
        self.spend(milliseconds or 0)
        if not game.move(direction, spawn, milliseconds=milliseconds):
            raise InputError(f"{direction.label} moves nothing on {game.board.line}.")
        if milliseconds is not None:
            game.note_milestone()
        self._moves_read += 1

    def spend(self, milliseconds: int) -> None:
        """Add to the game's playing time."""
        if milliseconds > _LONGEST_MOVE:
            raise InputError("its time is out of range.")
        self.game.notes.seconds = round(self.game.notes.seconds + milliseconds / 1000, 3)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Add the number of the move that is being read to any refusal raised in the block."""
        try:
            yield
            self.game.notes.win_announced = self.game.has_won
        except InputError as error:
            number = self._moves_read + self.has_begun
            where = f"move {number:,}" if number else "its opening"
            raise BrokenReplayError(f"The replay breaks off at {where}: {error}", number) from None


def check_moves(count: int) -> None:
    """Refuse a replay that is too long, before any of it is played."""
    if count > MAX_MOVES:
        raise BrokenReplayError(f"A replay is limited to {MAX_MOVES:,} moves.", count)


def first_that_plays(readings: Iterable[Callable[[], T]]) -> T:
    """The result of the first way to read a file that works.

    If all fail, the error of the one that got furthest is raised.
    """
    errors = []
    for read in readings:
        try:
            return read()
        except BrokenReplayError as error:
            errors.append(error)
    raise max(errors, key=lambda error: error.move)
