"""The endgame trainer: rounds of one formation, graded by its exact table."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, ClassVar

from textual.binding import Binding, BindingType

from tui2048.agents.tables.formations import Formation
from tui2048.agents.tables.room import TABLE_BYTES, Room, in_bytes
from tui2048.app.jobs.solver import Solver
from tui2048.app.shell import Shell
from tui2048.app.widgets.chart import Chart
from tui2048.app.widgets.moves import GRADE_STYLES, MovesPanel, graded, move_name
from tui2048.app.widgets.panel import HIGHLIGHT, Figure, Panel, key, sentence
from tui2048.app.widgets.solving import solve_lines
from tui2048.app.widgets.table import GameTable
from tui2048.display import formats, graphs
from tui2048.engine.board import Board, Direction
from tui2048.engine.rules.chance import fresh_seed
from tui2048.engine.rules.variant import USUAL
from tui2048.engine.support.errors import InputError
from tui2048.runs import solving
from tui2048.storage import locations, puzzles, rounds
from tui2048.storage.guard import explain, reporting
from tui2048.teaching import wording
from tui2048.teaching.hints.standards import Grade
from tui2048.teaching.hints.verdict import Verdict
from tui2048.teaching.practice.endgames import GOALS, Attempt, Endgame

from ..dialogs import Choose
from ..page import BACK, LAST, MOVES, Page

if TYPE_CHECKING:
    from tui2048.agents.tables.file import TableFile

_SECONDS_A_PERFECT_MOVE = 0.35


def choose_goal(shell: Shell, formation: Formation) -> None:
    """Offer the goals of a formation, with what each takes, and open the trainer on one."""
    endgames, room = [Endgame(formation, goal) for goal in GOALS], Room.at(locations.solves())
    solved = {table.problem for table in solving.whole_tables(USUAL)}

    def cost(endgame: Endgame) -> str:
        if (problem := endgame.problem) in solved:
            return "ready"
        size = f"about {in_bytes(TABLE_BYTES * problem.likely_positions)}"
        return f"to be solved first: {size}" if room.allows(problem) else f"too large: {size}"

    def start(number: int | None) -> None:
        if number is not None:
            shell.push_screen(EndgameScreen(endgames[number]))

    ready = [n for n, endgame in enumerate(endgames) if endgame.problem in solved]
    quick = [
        n for n, endgame in enumerate(endgames) if endgame.problem.likely_positions <= solving.QUICK
    ]
    lines = [f"{endgame.name:<10} {cost(endgame)}" for endgame in endgames]
    shell.push_screen(Choose("The tile to make", lines, max(ready or quick, default=0)), start)


class EndgameScreen(Page):
    """The endgame trainer. It has the endgame solved if need be, and then deals one round after
    another.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        *MOVES,
        Binding("space", "chances", "Chances", tooltip="Show each move's chance, or hide them"),
        Binding("p", "perfect", "Perfect play", tooltip="Let perfect play go on, or stop it"),
        Binding("n", "deal", "New", tooltip="Deal another start"),
        Binding("enter", "proceed", show=False),
        Binding("r", "again", "Again", tooltip="Play this start again, with other new tiles"),
        Binding("x", "solve", show=False),
        Binding(
            "f", "flip", "Last move", False, tooltip="Look again at the board of your last move"
        ),
        BACK,
        *LAST,
    ]
    place, is_front_page = "learn", False
    about = (
        "Make the goal tile without moving a locked one. Each move is set against perfect play, "
        "and your errors become puzzles. A round counts in your records unless you have help."
    )

    def __init__(self, endgame: Endgame) -> None:
        super().__init__()
        self.endgame = endgame
        #: None until the table is there.
        self.attempt: Attempt | None = None
        self._exact: TableFile | None = None
        self._shows_chances = self._is_perfect = self._awaits_solver = False
        self._tally = Panel(f"{endgame.name}: {endgame.formation.about}", id="tally")
        self._moves, self._chart = MovesPanel("Coach"), Chart("Chance kept, %")
        panels = self._tally, self._moves, self._chart.add_class("spare")
        self.body = self.table = GameTable(*panels, variant=USUAL)

    def on_mount(self) -> None:
        self.table.board_view.locked = self.endgame.problem.locked
        self.table.board_view.show(self.endgame.start)
        self.shell.solver_changed.subscribe(self, self._on_solver)
        self._timer = self.set_interval(_SECONDS_A_PERFECT_MOVE, self._play_best, pause=True)
        if not self._open_table():
            self._solve()

    def on_screen_suspend(self) -> None:
        self._set_perfect(False)

    def action_solve(self) -> None:
        if self._exact is None and self._awaits_solver:
            self.shell.solver.stop()
        elif self._exact is None:
            self._solve()

    def action_move(self, direction: int) -> None:
        if (attempt := self.attempt) is None or attempt.analysis is None:
            return
        self._set_perfect(False)
        before, move = attempt.game.board, Direction(direction)
        if self.table.board_view.board != before:
            # The last move is on show, so this key only brings back the board in play.
            self.action_flip()
        elif move in attempt.allowed:
            with self._reading_table():
                self._show_verdict(attempt, attempt.play(move), before)
        elif move in attempt.analysis.moves:
            self.table.board_view.bump(move)
            self.table.say(f"{move.label.capitalize()} would move a locked tile.")
        else:
            self.table.refuse(move)

    def action_chances(self) -> None:
        if self.attempt is not None:
            self._shows_chances = not self._shows_chances
            self._show_board(self.attempt)

    def action_perfect(self) -> None:
        if self.attempt is not None and self.attempt.analysis is not None:
            self._set_perfect(not self._is_perfect)
            self.table.say("Perfect play goes on." if self._is_perfect else "Your move.")

    def action_deal(self) -> None:
        if self._exact is not None:
            with self._reading_table():
                self._begin(Attempt.dealt(self.endgame, self._exact, fresh_seed()))

    def action_proceed(self) -> None:
        if self.attempt is not None and self.attempt.analysis is None:
            self.action_deal()

    def action_again(self) -> None:
        if self.attempt is not None:
            with self._reading_table():
                self._begin(self.attempt.again())

    def action_flip(self) -> None:
        """Show the board of the last move, with the best one marked; or go back to the round."""
        if (attempt := self.attempt) is None or not attempt.verdicts:
            return
        last, view = attempt.verdicts[-1], self.table.board_view
        if view.board != attempt.game.board:
            self.table.say()
            self._show_board(attempt)
            return
        self._set_perfect(False)
        view.show(last.board)
        view.arrow = last.advised
        self._show_chances_before(last)
        self.table.say(f"Here you played {move_name(last.played)}. ", key("f"), " goes back.")

    def _open_table(self) -> bool:
        matching = (
            table for table in solving.whole_tables(USUAL) if table.problem == self.endgame.problem
        )
        self._exact = next(matching, None)
        self.action_deal()
        return self._exact is not None

    def _solve(self) -> None:
        self._awaits_solver = True
        self.table.say("It is solved once, and kept. You can leave meanwhile.")
        self.shell.solve(self.endgame.problem)

    def _on_solver(self, solver: Solver) -> None:
        if not self._awaits_solver:
            return
        is_own = solver.problem == self.endgame.problem
        if solver.is_busy:
            waiting = [] if is_own else [sentence("Another solve must end first.")]
            self._moves.show(*waiting, *solve_lines(solver, "x"))
        elif not is_own:
            self._solve()
        else:
            self._awaits_solver = False
            if not self._open_table():
                self._offer_solve(solver.failure or "The solve was stopped.")

    def _offer_solve(self, cause: str) -> None:
        self._moves.say(cause)
        self.table.say(key("x"), " goes on with the solve.")

    @contextmanager
    def _reading_table(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._set_perfect(False)
            self.attempt = self._exact = None
            self._offer_solve(explain(error))

    def _set_perfect(self, is_perfect: bool) -> None:
        self._is_perfect = is_perfect
        (self._timer.resume if is_perfect else self._timer.pause)()

    def _play_best(self) -> None:
        if (attempt := self.attempt) is not None and attempt.analysis is not None:
            before = attempt.game.board
            with self._reading_table():
                self._show_board(attempt, (before, attempt.play_best()))

    def _begin(self, attempt: Attempt) -> None:
        self.attempt = attempt
        self._set_perfect(False)
        self.table.say(f"Make a {self.endgame.goal}, and move no locked tile.")
        self._show_board(attempt)

    def _show_verdict(self, attempt: Attempt, verdict: Verdict, before: Board) -> None:
        move = verdict.played
        better = (
            () if verdict.grade is Grade.BEST else (". Best was ", key(move_name(verdict.advised)))
        )
        self.table.say(f"{move_name(move)}: ", graded(verdict.grade), *better, ".")
        self._show_board(attempt, (before, move))
        if verdict.grade is not Grade.BEST and not self._shows_chances:
            self._show_chances_before(verdict)
        with reporting("save your progress"):
            if not verdict.grade.is_sound:
                puzzles.add([verdict.as_puzzle()])
            if attempt.analysis is None and not attempt.is_aided:
                rounds.add(self.endgame.name, attempt.round)

    def _show_chances_before(self, verdict: Verdict) -> None:
        said = sentence("These were your choices. ", key("f"), " flips to that board.")
        marks = {verdict.played: GRADE_STYLES[verdict.grade]}
        self._moves.show_moves(verdict.advice.analysis, said, marks=marks)

    def _show_board(self, attempt: Attempt, after: tuple[Board, Direction] | None = None) -> None:
        self.table.board_view.show(attempt.game.board, after)
        if (analysis := attempt.analysis) is None:
            self._show_end(attempt)
        elif self._shows_chances:
            attempt.is_aided = True
            self._moves.show_moves(analysis)
            self.table.board_view.arrow = analysis.best
        else:
            self._moves.say(key("Space"), " shows each move's chance, and ", key("p"), " plays on.")
            self.table.board_view.arrow = None
        self._show_tally(attempt)

    def _show_end(self, attempt: Attempt) -> None:
        self._set_perfect(False)
        made = f"That makes {self.endgame.goal}!", "bold $success"
        end = made if attempt.is_made else ("No hope is left.", "bold $error")
        self.table.say(end, "\n", key("Enter"), " deals another, and ", key("r"), " repeats it.")
        self._moves.say(wording.round_summary(attempt.round) if attempt.verdicts else "")

    def _show_tally(self, attempt: Attempt) -> None:
        kept = formats.exact_percent(attempt.kept)
        self._tally.show(
            Figure("Chance kept", kept, HIGHLIGHT),
            Figure("Chance from here", formats.exact_percent(attempt.chance)),
            Figure("Streak", f"{attempt.streak:,}"),
            Figure("Longest streak", f"{attempt.best_streak:,}"),
        )
        self._tally.caption("with help" if attempt.is_aided else "")
        self.table.brief("Kept ", key(kept), f"   Streak {attempt.streak:,}")
        shares = [100 * kept for kept in attempt.kept_by_move]
        self._chart.plot(shares, top=100, axis=graphs.counting(0, len(shares) - 1))
