"""Episodes: stretches of a game over which the chance fell, each with a cause on the board."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from tui2048.display.formats import percent
from tui2048.engine.board import Board
from tui2048.records.themes import Theme

from ..hints.verdict import Verdict
from ..reasons import facts, phrases
from ..reasons.reason import Reason

#: A player's moves are blamed for a fall only if their costs add up to this share of it.
_MOVES_SHARE = 0.3
#: One new tile is blamed only if it took this much of the chance.
_LEAST_BAD_LUCK = 0.1
#: Leaving the corner is given as a cause if the tile is at least this large, and stays out for this
#: many moves.
_LARGE, _LONG_ABSENCE = 64, 10
#: What went wrong, by the theme of the key move.
_HAPPENINGS = {
    Theme.CORNER: "you left your {top} out of the corner",
    Theme.ANCHOR: "you broke up the line of tiles beside your {top}",
    Theme.CHAIN: "you let your {tile} drift away from the next larger tile",
    Theme.MERGE: "you could have joined {halves} into {a_tile}",
    Theme.PAIR: "you could have lined up the tiles for {a_tile}",
    Theme.TRAPPED: "you shut a small tile in behind larger ones",
    Theme.FORCED: "you risked having your {top} forced out of its corner",
    Theme.ROOM: "you let the board fill up",
    Theme.RISK: "you took a needless risk on a crowded board",
}


@dataclass(frozen=True)
class Episode:
    """A stretch of moves over which the chance fell, or rose. Moves count from 1."""

    first: int
    last: int
    #: The chance of the target before the first move, and after the last.
    before: float
    after: float
    target: int
    #: What happened, in a clause.
    happening: str = ""
    #: The move that did most harm; None when a new tile was to blame.
    key_move: int | None = None
    theme: Theme | None = None

    @property
    def fall(self) -> float:
        """The chance that was lost. It is below 0 for a rise."""
        return self.before - self.after

    @property
    def focus(self) -> int:
        """The move to look at: its key move, or else its first."""
        return self.key_move or self.first

    @property
    def moves(self) -> str:
        """Such as "Moves 338 to 371"."""
        if self.first == self.last:
            return f"Move {self.last:,}"
        return f"Moves {self.first:,} to {self.last:,}"

    @property
    def change(self) -> str:
        """Such as "41% to 6%"."""
        return f"{percent(self.before)} to {percent(self.after)}"

    @property
    def summary(self) -> str:
        """The episode in two sentences."""
        return f"{self.moves}: {self.happening}. {self.change}."

    def to_json(self) -> dict[str, Any]:
        """The fields of an episode in `tui2048 review --json`."""
        names = "first", "last", "key_move", "before", "after", "target", "summary"
        fields = {name: getattr(self, name) for name in names}
        return fields | {"theme": self.theme and self.theme.value}


def _happening(verdict: Verdict, reason: Reason) -> str:
    """What went wrong in a key move, in a clause."""
    board, tile = verdict.board, reason.tile
    if verdict.passed_over_win:
        return f"you passed over a sure {tile}"
    halves = phrases.halves(board.variant, tile) if reason.theme is Theme.MERGE else ""
    words = {"top": board.top_tile, "tile": tile, "a_tile": phrases.a(tile), "halves": halves}
    return _HAPPENINGS[reason.theme].format(**words)


class Causes:
    """Finds what a player could have seen go wrong in each fall of one game."""

    def __init__(self, verdicts: Sequence[Verdict], last_board: Board | None) -> None:
        #: The verdict on each move, and the board before it, by the move's number.
        self._verdicts = dict(enumerate(verdicts, 1))
        self._boards = {number: verdict.board for number, verdict in self._verdicts.items()}
        if last_board is not None:
            self._boards[len(verdicts) + 1] = last_board

    def explained(self, fall: Episode) -> Episode | None:
        """A fall with its cause, or None if it has none that shows on the board."""
        numbers = range(fall.first, fall.last + 1)
        costs = {n: self._verdicts[n].cost for n in numbers if self._verdicts[n].advice.chances}
        if not (by_cost := sorted(costs, key=lambda number: -costs[number])):
            return None
        told = self._corner_given_up(fall, by_cost[0])
        if told is None and sum(costs.values()) >= _MOVES_SHARE * fall.fall:
            told = self._error(fall, by_cost)
        return told or self._bad_tile(fall)

    def _corner_given_up(self, fall: Episode, key: int) -> Episode | None:
        """The fall, if its costliest move left the largest tile out of its corner for long."""
        held = [n for n in range(max(1, fall.first - 1), key + 1) if self._has_corner(n)]
        if not held or self._has_corner(key + 1) or self._costs_nothing(key):
            return None
        left, tile = held[-1], self._boards[held[-1]].top_tile
        back = next((n for n in range(key + 1, len(self._boards) + 1) if self._has_corner(n)), None)
        if tile < _LARGE or (back is not None and back - left < _LONG_ABSENCE):
            return None
        if self._costs_nothing(left):
            deed = f"your {tile} left its corner at move {left:,}"
        else:
            deed = f"you moved your {tile} out of its corner at move {left:,}"
        ending = "it never came back" if back is None else f"it stayed out until move {back - 1:,}"
        return replace(fall, happening=f"{deed}, and {ending}", key_move=key, theme=Theme.CORNER)

    def _error(self, fall: Episode, by_cost: Sequence[int]) -> Episode | None:
        """The fall, put down to the costliest of its large errors that has a reason."""
        least = self._verdicts[by_cost[0]].cost / 2
        for number in by_cost:
            verdict = self._verdicts[number]
            if verdict.cost < least or verdict.grade.is_sound:
                break
            if (reason := verdict.reason) is not None:
                happening = _happening(verdict, reason)
                return replace(fall, happening=happening, key_move=number, theme=reason.theme)
        return None

    def _bad_tile(self, fall: Episode) -> Episode | None:
        """The part of a fall that one new tile caused, between two moves that cost nothing."""
        numbers = range(max(1, fall.first - 1), fall.last + 1)
        number = min(numbers, key=lambda n: self._verdicts[n].luck or 0)
        verdict, following = self._verdicts[number], self._verdicts.get(number + 1)
        last = number if following is None else number + 1
        after = 0.0 if following is None else following.figure
        if (
            not (self._costs_nothing(number) and self._costs_nothing(last))
            or number + 1 not in self._boards
        ):
            return None
        happening = self._harm_of_tile(number)
        if verdict.luck is None or verdict.figure - after < _LEAST_BAD_LUCK or happening is None:
            return None
        return Episode(number, last, verdict.figure, after, fall.target, happening)

    def _harm_of_tile(self, number: int) -> str | None:
        """What the new tile after a move did, if it is plain to see."""
        verdict, board = self._verdicts[number], self._boards[number + 1]
        after = verdict.advice.analysis.moves[verdict.played].board
        (cell,) = (cell for cell in after.empty_cells if board.codes[cell])
        new, top, code = f"a new {board.tiles[cell]}", board.top_tile, max(board.codes)
        if board.is_over:
            return f"{new} filled the board, and left no move"
        if facts.walls(board, code) == 2:
            if all(facts.walls(moved, code) < 2 for moved in facts.slides(board)):
                return f"{new} left only moves that take your {top} out of its corner"
            if cell in (facts.anchor(board) or ()):
                return f"{new} landed in line with your {top}"
        elif self._has_corner(number) and verdict.board.codes[cell] == code:
            return f"{new} took the corner that your {top} had just left"
        return None

    def _has_corner(self, number: int) -> bool:
        """Whether the largest tile is in a corner before a move.

        True for a move past the end of the game.
        """
        board = self._boards.get(number)
        return board is None or facts.walls(board, max(board.codes)) == 2

    def _costs_nothing(self, number: int) -> bool:
        verdict = self._verdicts[number]
        return verdict.cost <= verdict.advice.tie
