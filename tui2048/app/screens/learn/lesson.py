"""Playing a lesson."""

from collections import deque
from collections.abc import Mapping
from typing import ClassVar

from textual.binding import Binding, BindingType

from tui2048.agents.tables import formations
from tui2048.app.jobs.adviser import Adviser
from tui2048.app.widgets.moves import MovesPanel, graded, move_name
from tui2048.app.widgets.outcomes import OutcomesPanel
from tui2048.app.widgets.panel import Panel, key, sentence
from tui2048.app.widgets.table import GameTable
from tui2048.display import formats
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.storage import course as progress
from tui2048.storage.guard import reporting
from tui2048.teaching import wording
from tui2048.teaching.hints.advice import Advice
from tui2048.teaching.hints.verdict import Verdict
from tui2048.teaching.practice.lessons import Lesson, course

from ..page import BACK, FLIP, LAST, MOVES, Page
from .endgame import choose_goal


class LessonScreen(Page):
    """A lesson in play. Each board is judged before a move on it counts, and keys that come sooner
    wait.

    Moves are played unchecked only while the judge compiles, which is too long a wait.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        *MOVES,
        Binding("space", "hint", "Hint", tooltip="Show a good move"),
        Binding("u", "undo", "Undo", tooltip="Take back a move"),
        Binding("r", "restart", "Restart", tooltip="Start again, with other new tiles"),
        Binding("enter", "next", "Next lesson", False, tooltip="Once it is done: the next lesson"),
        FLIP,
        BACK,
        *LAST,
    ]
    place, is_front_page = "learn", False
    about = "A mistake, or a move that goes against the lesson's idea, is not played."

    def __init__(self, lesson: Lesson) -> None:
        super().__init__()
        self.lesson, self.game, rules = (
            lesson,
            Game(board=lesson.board, seed=1),
            lesson.board.variant,
        )
        #: The verdict on each move of the present board, once the judge has given them.
        self.verdicts: Mapping[Direction, Verdict] | None = None
        self._keys = deque[Direction | None]()
        text, self._moves = Panel(lesson.title, id="lesson-text"), MovesPanel("Coach")
        text.say((lesson.text, "$foreground"))
        text.caption(f"make {lesson.make}")
        self._outcomes = OutcomesPanel()
        self.body = self.table = GameTable(text, self._moves, self._outcomes, variant=rules)
        self._adviser = Adviser(self, lesson.judge(self.shell.judge_choice), self._on_compiling)
        self._is_compiling = False

    def on_mount(self) -> None:
        self.table.brief(f"{self.lesson.title}: make {self.lesson.make}")
        self.table.say(f"Make a new {self.lesson.make}.")
        self._show()

    def on_unmount(self) -> None:
        self._adviser.close()

    def action_move(self, direction: int) -> None:
        self._keys.append(Direction(direction))
        self._take_keys()

    def action_hint(self) -> None:
        self._keys.append(None)
        self._take_keys()

    def action_flip(self) -> None:
        self.table.flip()

    def action_undo(self) -> None:
        if self.game.undo():
            self._keys.clear()
            self.table.say()
            self._show()

    def action_restart(self) -> None:
        self.game = Game(board=self.lesson.board, seed=self.game.seed + 1)
        self._keys.clear()
        self.on_mount()

    def action_next(self) -> None:
        if self.app.screen is not self or not self.lesson.is_done(self.game):
            return
        later = [] if self.lesson.is_advanced else course()[course().index(self.lesson) + 1 :]
        if later:
            self.app.switch_screen(LessonScreen(later[0]))
            return
        shell = self.shell
        shell.pop_screen()
        if self.lesson.formation is not None:
            choose_goal(shell, formations.named(self.lesson.formation))

    def _on_compiling(self) -> None:
        self._is_compiling = True
        self._prompt()
        self._take_keys()

    def _prompt(self) -> None:
        if self._is_compiling:
            self._moves.say(f"{formats.COMPILING} Until then, moves go unchecked and hints wait.")
        else:
            self._moves.say("Play a move, or press ", key("Space"), " for a hint.")

    def _take_keys(self) -> None:
        while self._is_compiling and any(pressed is not None for pressed in self._keys):
            if (move := self._keys.popleft()) is not None:
                self._play_unchecked(move)
        while self._keys and self.verdicts:
            if (move := self._keys.popleft()) is None:
                self._hint(self.lesson.advice_in(self.verdicts))
            elif move in self.verdicts:
                self._play(self.verdicts[move])
            else:
                self.table.refuse(move)

    def _play_unchecked(self, move: Direction) -> None:
        before = self.game.board
        if self.lesson.is_done(self.game):
            return
        if self.game.move(move):
            self._show((before, move))
        else:
            self.table.refuse(move)

    def _hint(self, advice: Advice) -> None:
        assert advice.move is not None
        self._moves.show_advice(advice, sentence((wording.remark(advice) or "", "$foreground")))
        self._outcomes.show_board(advice.board, advice.move)
        self.table.say("Hint: ", key(move_name(advice.move)), ".")
        self.table.point_out(advice.board, advice.move, advice.rival, advice.reason)

    def _play(self, verdict: Verdict) -> None:
        before, move, grade = self.game.board, verdict.played, verdict.grade
        if objection := self.lesson.objection(verdict):
            self._keys.clear()
            self.table.board_view.bump(move)
            self.table.say((f"Not {move.label}. ", "bold $warning"), "Try another move.")
            self._moves.say((objection, "$foreground"))
            return
        self.game.move(move)
        self.table.say(graded(grade), "" if grade.is_sound else f". {wording.why(verdict)}")
        self._show((before, move))

    def _show(self, after: tuple[Board, Direction] | None = None) -> None:
        board, self.verdicts = self.game.board, None
        self._adviser.cancel()
        self.table.board_view.show(board, after)
        self._outcomes.show_board(board)
        if self.lesson.is_done(self.game):
            with reporting("save your progress"):
                progress.finish(self.lesson.name)
            onward = " to the endgame trainer" if self.lesson.formation is not None else ""
            self._moves.say(key("Enter"), f" goes on{onward}, and ", key("r"), " plays this again.")
            self.table.say((f"You made {self.lesson.make}. Lesson done!", "bold $success"))
        elif board.is_over:
            self.table.say(
                "No move is left. ", key("u"), " undoes, and ", key("r"), " starts again."
            )
        else:
            self._prompt()
            self._adviser.ask(
                lambda judge, stop: [self.lesson.verdicts_on(board, judge, stop)], self._judged
            )

    def _judged(self, verdicts: Mapping[Direction, Verdict]) -> None:
        if self._is_compiling:
            self._is_compiling = False
            self._prompt()
        self.verdicts = verdicts
        self._take_keys()
