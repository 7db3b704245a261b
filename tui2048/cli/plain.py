"""`tui2048 play --plain`: a line in and some lines out, with no drawing, colour or cursor moves."""

import sys
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

from tui2048.display import formats
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.support.errors import InputError, RunError, counted, excerpt
from tui2048.engine.support.text import decode
from tui2048.roster.choice import AgentChoice
from tui2048.storage.guard import explain, reporting
from tui2048.storage.saves import SavedGame
from tui2048.storage.settings import COACHING, GRADES, OFF, Settings, store
from tui2048.teaching import wording
from tui2048.teaching.hints.advice import Advice
from tui2048.teaching.hints.verdict import Verdict
from tui2048.teaching.session import Session

from .output import INTERRUPTED, compiling_announced, on_interrupt, raise_interrupt

_HELP = (
    "Type up, down, left or right (or w, s, a, d) and press Enter. Also: hint (h), best (play the "
    "hint), undo (u), redo (r), board (b), new (n), help and quit (q). Several may share a line. "
    "For live coaching type warn, grades or off; explain (e) then gives the better move."
)
_SHORT = {"w": "up", "s": "down", "a": "left", "d": "right", "h": "hint", "u": "undo", "r": "redo"}
_SHORT |= {"b": "board", "n": "new", "q": "quit", "exit": "quit", "?": "help", "e": "explain"}
#: An arrow key reaches a program that reads lines as these.
_ARROWS = {"\x1b[A": " up ", "\x1b[B": " down ", "\x1b[C": " right ", "\x1b[D": " left "}


class PlainGame:
    """A game that is played line by line. It is the same saved game as the app's."""

    def __init__(self, saved: SavedGame, choice: AgentChoice, settings: Settings) -> None:
        self._session, self._settings = Session(saved, choice, settings), settings
        self._last_error: Verdict | None = None
        self._commands: dict[str, Callable[[], object]] = {
            "hint": self._hint,
            "best": self._play_hint,
            "undo": self._undo,
            "redo": self._redo,
            "board": self._describe,
            "new": self._new,
            "explain": self._explain,
            **{mode: partial(self._set_coaching, mode) for mode in COACHING},
            "help": lambda: print(_HELP),
        }

    @property
    def _game(self) -> Game:
        return self._session.game

    def run(self) -> int:
        """Play until the input ends. Gives the exit status."""
        with closing(self._session), on_interrupt(raise_interrupt):
            print(
                f"{self._game.variant}. Join the tiles to make {self._game.variant.goal}. {_HELP}"
            )
            self._open()
            try:
                while (line := _next_line()) and self._obey(line):
                    pass
            except KeyboardInterrupt:
                return INTERRUPTED
        return 0

    def _obey(self, line: str) -> bool:
        for code, word in _ARROWS.items():
            line = line.replace(code, word)
        for typed in line.lower().replace(",", " ").split():
            if (word := _SHORT.get(typed, typed)) == "quit":
                return False
            try:
                if word.upper() in Direction.__members__:
                    self._attempt(Direction[word.upper()])
                elif word in self._commands:
                    self._commands[word]()
                else:
                    raise InputError(f"{excerpt(typed)} is no move or command. Type help for them.")
            # The game goes on even if a hint fails.
            except (InputError, RunError, MemoryError) as error:
                print(formats.printable(explain(error)))
                break
            if news := self._session.aid_news():
                print(news)
        return True

    def _attempt(self, move: Direction) -> None:
        """Play a move that the person typed, unless the coach holds it back."""
        session, board = self._session, self._game.board
        if session.coaching == OFF or move not in board.legal_moves:
            self._move(move)
            return
        with compiling_announced():
            verdict = session.grader.verdict(session.grader.advise(board), move)
            fault = None if verdict.grade.is_sound else wording.fault(verdict)
        if session.holds_back(verdict):
            print(f"Wait! {wording.warning(verdict)}")
            print(f"Type {move.label} again to play it, or hint for a hint.")
            return
        self._last_error = self._last_error if fault is None else verdict
        if session.coaching == GRADES:
            asking = "" if fault is None else f" {fault} Type explain for the better move."
            print(f"Grade: {verdict.grade.value}.{asking}")
        self._move(move)

    def _explain(self) -> None:
        if (error := self._last_error) is None:
            print("The coach has found no error to explain.")
        else:
            print(wording.harm(error), wording.why(error))

    def _set_coaching(self, mode: str) -> None:
        self._session.coaching = mode
        self._store(coaching=mode)
        print(wording.coaching(mode))

    def _store(self, **changes: Any) -> None:
        self._settings = replace(self._settings, **changes)
        with reporting("save the settings"):
            store(**changes)

    def _move(self, move: Direction) -> None:
        game, before = self._game, self._game.board
        if not self._session.move(move):
            print("The game is over. Type undo or new." if game.is_over else wording.blocked(move))
            return
        print(_what_happened(before, move, game.board))
        if self._session.just_won:
            print(f"You win! You made {game.variant.goal}.")
        self._describe()
        if self._session.offers_warnings(self._settings):
            self._store(warnings_offered=True)
            print("Want a warning before each mistake, from now on? Type warn.")

    def _open(self) -> None:
        if news := self._session.level_news():
            print(news)
        self._describe()

    def _describe(self) -> None:
        game, columns = self._game, self._game.variant.columns
        for row, start in enumerate(range(0, len(game.board.codes), columns), 1):
            tiles = game.board.tiles[start : start + columns]
            cells = ", ".join(str(tile or "blank") for tile in tiles) if any(tiles) else "all blank"
            print(f"Row {row}: {cells}.")
        ending = " Game over: no move is left. Type undo, new or quit." if game.is_over else ""
        print(f"Score {game.score:,} after {counted(game.move_count, 'move')}.{ending}")

    def _hint(self) -> Direction | None:
        with compiling_announced():
            advice = self._session.hinter.advise(self._game.board)
            remarks = wording.tie(advice), wording.remark(advice)
        if advice.move is None:
            print("No move is left.")
            return None
        self._session.count_hint()
        print(f"Hint: {advice.move.label}.", *filter(None, remarks))
        if not self._session.hinter.is_coach:
            print(formats.printable(f"This hint is from {advice.analysis.source}, not the coach."))
        heading = wording.legend(advice.chances) if advice.chances else "Grades"
        moves = (_figure(advice, move) for move in advice.ranked if move in advice.figures)
        print(f"{heading}: {', '.join(moves)}.")
        return advice.move

    def _play_hint(self) -> None:
        if (best := self._hint()) is not None:
            self._move(best)

    def _undo(self) -> None:
        if self._session.undo() and (move := self._game.undone) is not None:
            print(f"Took back {move.label}.")
            self._describe()
        else:
            print("There is nothing to undo.")

    def _redo(self) -> None:
        if (move := self._game.undone) is None:
            print("There is nothing to redo.")
        else:
            self._move(move)

    def _new(self) -> None:
        self._session.begin(Game(self._game.variant))
        self._last_error = None
        print("New game. The last is kept among your records.")
        self._open()


def _figure(advice: Advice, move: Direction) -> str:
    """A move with its chance or its grade, and any risk."""
    figure = wording.chance(advice.chances, move) if advice.chances else advice.grade(move).value
    said, risk = f"{move.label} {figure.replace('~', 'about ')}", advice.analysis.moves[move].risk
    return f"{said} with {formats.percent(risk)} risk" if risk else said


def _next_line() -> str:
    sys.stdout.flush()
    return decode(sys.stdin.buffer.readline(1 << 16))


def _what_happened(before: Board, move: Direction, outcome: Board) -> str:
    after, paths = before.slide(move)[0], pairwise(before.paths(move))
    merges = [
        f"{before.tiles[a]} and {before.tiles[b]} made {after.tiles[end]}"
        for (a, end), (b, same) in paths
        if end == same
    ]
    (cell,) = (cell for cell in after.empty_cells if outcome.codes[cell])
    place = outcome.variant.size.place_name(cell).lower()
    done = "; ".join(merges) or "nothing merged"
    return f"{move.label.capitalize()}: {done}. A new {outcome.tiles[cell]} came at {place}."
