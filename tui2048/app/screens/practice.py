"""Solving one's own blunders."""

from typing import ClassVar

from textual.binding import Binding, BindingType

from tui2048.coach.practice import Practice
from tui2048.coach.reasons import reason
from tui2048.engine.board import Board, Direction
from tui2048.storage import puzzles
from tui2048.storage.guard import reporting

from ..shell import Shell
from ..widgets.moves import MovesPanel, graded, move_name
from ..widgets.panel import HIGHLIGHT, Figure, Panel, key, sentence
from ..widgets.table import GameTable
from .page import BACK, LAST, MOVES, Page
from .play import PlayScreen


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    return PracticeScreen()


class PracticeScreen(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        *MOVES,
        Binding("space", "reveal", "Answer", tooltip="Show the answer"),
        Binding("enter,n", "next", "Next", key_display="enter", tooltip="The next puzzle"),
        BACK,
        *LAST,
    ]
    place = "practice"
    about = (
        "These are your own blunders, from reviews and live coaching. Find a sound move at the "
        "first try to solve one. Otherwise it comes round again."
    )

    def __init__(self) -> None:
        super().__init__()
        self.practice = Practice([])
        with reporting("read the puzzles"):
            self.practice = Practice(puzzles.load(self.shell.variant.key))
        self._tally, self._moves = Panel("Practice", id="practice"), MovesPanel("Puzzle")
        self.body = self.table = GameTable(self._tally, self._moves)

    def on_mount(self) -> None:
        self._show_puzzle()

    def action_move(self, direction: int) -> None:
        move, verdict = Direction(direction), None
        with reporting("save your progress"):
            verdict = self.practice.attempt(move)
        if self.practice.answered:
            self._show_answer(move if verdict else None)
        elif verdict is None:
            self.table.board_view.bump(move)
        else:
            self.table.say(f"{move_name(move)}: ", graded(verdict.grade), ". Try another move.")

    def action_reveal(self) -> None:
        if self.practice.puzzle is not None:
            self.practice.reveal()
            self._show_answer(self.practice.analysis.best)

    def action_next(self) -> None:
        self.practice.advance()
        self._show_puzzle()

    def _show_tally(self) -> None:
        practice = self.practice
        left = practice.total - practice.solved
        self._tally.show(
            Figure("Solved", str(practice.solved), HIGHLIGHT), Figure("To go", str(left))
        )
        self.table.brief(f"{practice.solved} solved, {left} to go")

    def _show_puzzle(self) -> None:
        self._show_tally()
        if (puzzle := self.practice.puzzle) is None:
            self.table.board_view.show(Board(variant=self.shell.variant))
            self.table.say("All solved!" if self.practice.total else "No puzzles yet.")
            self._moves.say("Review a game (", key("2"), "), and its blunders will wait here.")
            return
        self.table.board_view.show(puzzle.board)
        self.table.say("You blundered here. Find a better move.")
        self._moves.say("Play a move, or press ", key("Space"), " for the answer.")

    def _show_answer(self, move: Direction | None) -> None:
        if move is None or (puzzle := self.practice.puzzle) is None:
            return
        analysis = self.practice.analysis
        self._show_tally()
        self.table.board_view.show(analysis.moves[move].board, (puzzle.board, move))
        why = reason(analysis, puzzle.played) or ""
        then = sentence(f"In the game you played {puzzle.played.label}. ", (why, "$foreground"))
        self._moves.show_moves(analysis, then, marks={puzzle.played: "$error"})
        self.table.say(
            (f"{move_name(move)} is correct. ", "bold $success"), key("Enter"), " goes on."
        )
