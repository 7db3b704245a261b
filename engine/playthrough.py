"""A game in progress: seeded spawns, undo, and the record of its moves."""

from __future__ import annotations

import copy
from dataclasses import replace
from itertools import pairwise
from typing import Self

from .board import Board, Direction
from .record import LETTERS, Milestone, Notes, Record
from .rules import chance
from .rules.variant import USUAL, RuleChoice, SizeLike, Variant
from .support.checks import check_kind, check_range, listed, whole
from .support.errors import InputError

#: A game opens with spawns 0 and 1, so its first move brings spawn 2.
OPENING_SPAWNS = 2
#: A cell, and the face value of the tile that comes there.
Spawn = tuple[int, int]


class Playthrough:
    """The play of one game. The same seed and moves always give the same game.

    The readers of replays build these. `Game` adds saving and loading.
    """

    def __init__(
        self,
        variant: str | Variant | None = None,
        seed: int | None = None,
        board: Board | None = None,
        *,
        size: SizeLike | None = None,
        large_spawn: float | None = None,
        goal: int | None = None,
    ) -> None:
        """Start with two spawns, or from `board`. Rules left out are the board's, or the usual."""
        check_kind("The board", board, Board, "a Board, as Board.parse gives")
        self.seed = chance.fresh_seed() if seed is None else whole("The seed", seed)
        rules = RuleChoice(variant, size, large_spawn, goal).to_play(
            board.variant if board else USUAL
        )
        if board is None:
            board = Board(variant=rules)
            for number in range(OPENING_SPAWNS):
                board = self._spawn(board, number)
        elif (rules.name, rules.size) != (board.variant.name, board.variant.size):
            raise InputError(f"The board is of variant {board.variant}, not {rules}.")
        elif not board.top_tile:
            raise InputError("The board is empty; a game needs at least one tile to move.")
        else:
            board = Board(board.codes, rules)
        self.notes = Notes(win_announced=board.top_tile >= board.variant.goal)
        self._positions = [(board, 0)]
        self._letters, self._undone = bytearray(), bytearray()
        #: The spawns that did not come from the seed, by the place of their move.
        self._given: dict[int, Spawn] = {}
        #: The milliseconds that each move took, or None. Those of undone moves are at the end.
        self._times: list[int | None] = []
        #: False for a replay whose file does not give its spawn odds. The usual are then a guess.
        self.knows_its_odds = True

    @property
    def board(self) -> Board:
        return self._positions[-1][0]

    @property
    def score(self) -> int:
        return self._positions[-1][1]

    @property
    def start(self) -> Board:
        """The board before the first move."""
        return self._positions[0][0]

    @property
    def boards(self) -> list[Board]:
        """The board before each move, and the one after the last."""
        return [board for board, _ in self._positions]

    @property
    def from_position(self) -> bool:
        """Whether the game began on a given board, and not with its seed's two spawns."""
        return self.start != Playthrough(self.variant, self.seed).start

    @property
    def is_aided(self) -> bool:
        """Whether it had help or a set-up position, and so sets no best score."""
        return bool(self.notes.aids) or self.from_position

    @property
    def from_elsewhere(self) -> bool:
        """Whether any of its spawns was given, as a replay's are."""
        return bool(self._given)

    @property
    def variant(self) -> Variant:
        return self.start.variant

    @property
    def moves(self) -> tuple[Direction, ...]:
        """The legal moves played, less those taken back."""
        return tuple(Direction(LETTERS.index(letter)) for letter in self._letters.decode())

    @property
    def spawns(self) -> list[Spawn]:
        """The new tile after each move."""
        found = []
        for (before, board), move in zip(pairwise(self.boards), self.moves, strict=True):
            (cell,) = (cell for cell in before.slide(move)[0].empty_cells if board.codes[cell])
            found.append((cell, board.tiles[cell]))
        return found

    @property
    def milliseconds(self) -> list[int | None]:
        """How long each move took; None where that is not known."""
        return self._times[: self.move_count]

    @property
    def move_count(self) -> int:
        return len(self._letters)

    @property
    def is_over(self) -> bool:
        return self.board.is_over

    @property
    def has_won(self) -> bool:
        """Whether the goal tile, or a larger one, is on the board. Play may go on."""
        return self.board.top_tile >= self.variant.goal

    def move(
        self, direction: Direction, spawn: Spawn | None = None, *, milliseconds: int | None = None
    ) -> bool:
        """Slide, and add the seed's spawn or the given one. An illegal move gives False."""
        if milliseconds is not None:
            check_range("A move's time", milliseconds := whole("A time", milliseconds), 0, 10**12)
        after, reward = self.board.slide(direction := Direction.of(direction))
        if after is self.board:
            return False
        place = self.move_count
        is_redo = self.undone == direction and spawn in (None, self._given.get(place))
        if (spawn := self._given.get(place) if is_redo else spawn) is None:
            board = self._spawn(after, OPENING_SPAWNS + place)
        else:
            board = with_spawn(after, spawn)
        if is_redo:
            self._undone.pop()
        else:
            if self._undone:
                self._undone.clear()
                self._given = {at: given for at, given in self._given.items() if at < place}
            self._times[place:] = [None]
        if milliseconds is not None:
            self._times[place] = milliseconds
        if spawn is not None:
            self._given[place] = spawn
        self._positions.append((board, self.score + reward))
        self._letters.append(ord(LETTERS[direction]))
        return True

    def undo(self) -> bool:
        """Take back the last move, if there is one. Playing it again brings the same spawn."""
        if not self._letters:
            return False
        self._positions.pop()
        self._undone.append(self._letters.pop())
        self.notes.undos += 1
        return True

    @property
    def undone(self) -> Direction | None:
        """The move that `redo` would play."""
        return Direction(LETTERS.index(chr(self._undone[-1]))) if self._undone else None

    def redo(self) -> bool:
        """Play the move last taken back, unless another has been played since."""
        return self.undone is not None and self.move(self.undone)

    def note_milestone(self) -> None:
        """Add a milestone if the last move made a new largest tile.

        Milestones of undone moves are dropped.
        """
        notes, tile = self.notes, self.board.top_tile
        kept = [made for made in notes.milestones if made.moves <= self.move_count]
        is_new = self.move_count > 0 and self._positions[-2][0].top_tile < tile
        if is_new and all(made.tile < tile for made in kept):
            kept.append(Milestone(tile, self.move_count, round(notes.seconds, 1)))
        notes.milestones = tuple(kept)

    def copy(self) -> Self:
        """A game that goes on from here by itself, with the same spawns to come."""
        twin = copy.copy(self)
        twin.notes = replace(self.notes)
        twin._positions, twin._letters = self._positions.copy(), self._letters.copy()
        twin._undone, twin._given = self._undone.copy(), self._given.copy()
        twin._times = self._times.copy()
        return twin

    def replayed_from(self, start: Board) -> Self:
        """The same moves, new tiles and notes, from a first board that has other rules."""
        twin = type(self)(board=start, seed=self.seed)
        for move, spawn, time in zip(self.moves, self.spawns, self.milliseconds, strict=True):
            if not twin.move(move, spawn, milliseconds=time):
                raise InputError(f"move {twin.move_count + 1:,} moves nothing.")
        twin.notes = replace(self.notes, win_announced=twin.has_won)
        return twin

    def __deepcopy__(self, _: object) -> Self:
        """Boards never change, so a `copy` is as good, and far quicker."""
        return self.copy()

    def _spawn(self, board: Board, number: int) -> Board:
        bits = chance.draw(self.seed % chance.SEED_LIMIT, number)
        return board.place(*chance.choose_spawn(bits, board.empty_cells, board.variant.large_spawn))

    def record(self) -> Record:
        """The fields of a saved game, as they stand now."""
        places, times = range(self.move_count), self.milliseconds
        is_timed = any(time is not None for time in times)
        return {
            **self.variant.to_json(),
            "seed": self.seed,
            "start": self.start.tiles,
            "moves": self._letters.decode(),
            **({"spawns": list(map(self._given.get, places))} if self._given else {}),
            **({"milliseconds": times} if is_timed else {}),
            "board": self.board.tiles,
            "score": self.score,
            **self.notes.to_record(),
        }


def with_spawn(board: Board, spawn: Spawn) -> Board:
    """A board with a given spawn, which the rules must allow."""
    if len(numbers := listed("A spawn", spawn, int, "whole numbers")) != 2:
        raise InputError("a new tile is given as its cell and its number.")
    (cell, tile), rules = numbers, board.variant
    if tile not in (rules.tiles[code] for code, _ in rules.spawn_odds):
        raise InputError(f"a new tile can't be {tile}.")
    if not 0 <= cell < len(board.codes):
        raise InputError("the new tile is off the board.")
    if board.codes[cell]:
        raise InputError(f"the new tile's cell is taken ({rules.size.place_name(cell).lower()}).")
    return board.place(cell, rules.tiles.index(tile))
