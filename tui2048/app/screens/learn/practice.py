"""Solving puzzles: one's own errors, a drill on a theme, or one move of a review."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import ClassVar

from textual.binding import Binding, BindingType

from tui2048.agents.base import Stop
from tui2048.app.jobs.adviser import Adviser
from tui2048.app.widgets.moves import GRADE_STYLES, MovesPanel, graded, move_name
from tui2048.app.widgets.outcomes import OutcomesPanel
from tui2048.app.widgets.panel import HIGHLIGHT, Figure, Panel, key, sentence
from tui2048.app.widgets.table import GameTable
from tui2048.app.widgets.top_bar import digit_of
from tui2048.display import formats
from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.chance import fresh_seed
from tui2048.engine.rules.variant import Variant
from tui2048.records.themes import Theme
from tui2048.storage.guard import reporting
from tui2048.storage.puzzles import Puzzle
from tui2048.teaching import wording
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.hints.verdict import Verdict
from tui2048.teaching.practice.drills import drills, judge_for_drills, own_drills
from tui2048.teaching.practice.puzzles import Practice, own_puzzles

from ..page import BACK, FLIP, LAST, MOVES, Page


class PracticeScreen(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        *MOVES,
        Binding("space", "reveal", "Answer", tooltip="Show the answer"),
        Binding("enter,n", "next", "Next", key_display="enter", tooltip="The next puzzle"),
        FLIP,
        BACK,
        *LAST,
    ]
    place, is_front_page = "learn", False
    about = (
        "These are the key moves of your own games. Find a sound move at the first try "
        "to solve one, and it comes back after 1 day, then 3, then 7 and so on."
    )
    _prompt, _error = "You went wrong here. Find a better move.", "In the game you played"

    def __init__(self, practice: Practice | None = None, rules: Variant | None = None) -> None:
        super().__init__()
        self._rules = rules or self.shell.variant
        self.practice = practice or Practice(own_puzzles(self._rules))
        self._tally, self._moves = Panel("Practice", id="practice"), MovesPanel("Puzzle")
        self._outcomes = OutcomesPanel()
        panels = self._tally, self._moves, self._outcomes
        self.body = self.table = GameTable(*panels, variant=self._rules)

    def on_mount(self) -> None:
        self._show_puzzle()

    def action_move(self, direction: int) -> None:
        move, verdict = Direction(direction), None
        if self.practice.puzzle is None or self.practice.answered:
            return
        with reporting("save your progress"):
            verdict = self.practice.attempt(move)
        if self.practice.answered:
            self._show_answer(move)
        elif verdict is None:
            self.table.refuse(move)
        else:
            self.table.say(f"{move_name(move)}: ", graded(verdict.grade), ". Try another move.")
            if verdict.reason is not None:
                self._moves.say(verdict.reason.theme.advice)

    def action_reveal(self) -> None:
        if self.practice.puzzle is not None:
            with reporting("save your progress"):
                self.practice.reveal()
            self._show_answer(self.practice.verdict(self.practice.puzzle.played).advised)

    def action_flip(self) -> None:
        self.table.flip()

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
        puzzle = self.practice.puzzle
        self._outcomes.show_board(None if puzzle is None else puzzle.board)
        if puzzle is None:
            self.table.board_view.show(Board(variant=self._rules))
            self._show_none()
            return
        self.table.board_view.show(puzzle.board)
        self.table.say(self._prompt)
        self._moves.say("Play a move, or press ", key("Space"), " for the answer.")

    def _show_none(self) -> None:
        self.table.say(
            "All solved! They come back in time." if self.practice.total else "No puzzles yet."
        )
        self._moves.say(
            *("Review a game (", key(digit_of("review")), "), and its key moves will wait here. "),
            *(key("Esc"), " goes back."),
        )

    def _show_answer(self, move: Direction) -> None:
        if (puzzle := self.practice.puzzle) is None:
            return
        self._outcomes.show_board(puzzle.board, move)
        self._show_tally()
        self.table.board_view.show(puzzle.board.slide(move)[0], (puzzle.board, move))
        correct = f"{move_name(move)} is correct. ", "bold $success"
        self.table.say(correct, key("Enter"), " goes on.\n", key("f"), " compares the moves.")
        error = self.practice.verdict(puzzle.played)
        why = "That was sound." if error.grade.is_sound else wording.why(error)
        then = sentence(f"{self._error} {puzzle.played.label}. ", (why, "$foreground"))
        self._moves.show_advice(
            error.advice, then, marks={puzzle.played: GRADE_STYLES[error.grade]}
        )
        other = None if puzzle.played == move else puzzle.played
        self.table.point_out(puzzle.board, move, other, error.reason)


class RetryScreen(PracticeScreen):
    place = "review"
    about = "Find a sound move. Enter or Esc goes back to the review."
    _prompt = "Try this move again."

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(Practice([verdict.as_puzzle()], keep=False), verdict.board.variant)

    def action_next(self) -> None:
        self.dismiss()


class DrillScreen(PracticeScreen):
    about = (
        "Boards from your own games come first. The coach then finds more in games of its own, "
        "for as long as you go on."
    )

    def __init__(
        self, theme: Theme, rules: Variant, first: Sequence[Puzzle] = (), seed: int | None = None
    ) -> None:
        """`first` are some of the person's own boards, which need not be among their puzzles."""
        super().__init__(Practice([], keep=False), rules)
        self._theme, self._seed = theme, fresh_seed() if seed is None else seed
        self._tally.retitle(f"Drill: {theme.title.lower()}")
        stored = (one for one in own_drills(rules, theme) if one.key not in {p.key for p in first})
        self._own, self._own_keys = chain(first, stored), set[str]()
        self._drills: Iterator[Puzzle] | None = None
        self._is_finding = False
        judge = judge_for_drills(rules, self.shell.judge_choice)
        self._adviser = Adviser(self, judge, lambda: self.table.say(formats.COMPILING))

    def on_unmount(self) -> None:
        self._adviser.close()

    def _show_puzzle(self) -> None:
        is_own = self.practice.puzzle is not None and self.practice.puzzle.key in self._own_keys
        self._prompt = f"From your own game. {self._theme.advice}" if is_own else self._theme.advice
        self._error = PracticeScreen._error if is_own else "The trap is"
        super()._show_puzzle()

    def _show_none(self) -> None:
        def find(judge: Judge, stop: Stop) -> list[list[Puzzle]]:
            if (puzzle := next(self._own, None)) is not None:
                self._own_keys.add(puzzle.key)
                return [[puzzle]]
            self._drills = self._drills or drills(judge, self._rules, self._theme, self._seed, stop)
            return [list(islice(self._drills, 1))]

        self.table.say("The coach is finding a board…")
        self._moves.say("")
        if not self._is_finding:
            self._is_finding = True
            self._adviser.ask(find, self._found)

    def _found(self, found: list[Puzzle]) -> None:
        self._is_finding = False
        if found:
            self.practice.add(found[0])
            self.action_next()
        else:
            self.table.say("The coach finds no such board under these rules.")
