"""The lists of lessons, drills and endgames."""

from typing import ClassVar

from textual import events
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import OptionList

from tui2048.agents.tables.formations import FORMATIONS
from tui2048.engine.board import Board
from tui2048.engine.rules import USUAL
from tui2048.records.themes import Theme
from tui2048.storage import course as progress
from tui2048.storage.guard import reporting
from tui2048.teaching.practice.endgames import GOALS, Endgame
from tui2048.teaching.practice.lessons import Lesson, all_lessons, course

from ..board.geometry import fit_layout
from ..board.view import BoardView
from ..shell import Shell
from ..widgets.panel import Panel, key
from .endgame import choose_goal
from .lesson import LessonScreen
from .page import BACK, LAST, Page
from .play import PlayScreen
from .practice import DrillScreen

_LEAST_TEXT, _OTHER_ROWS = 56, 15


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    return LearnScreen()


def _label(number: int, lesson: Lesson) -> str:
    return (
        f"For experts: {lesson.title.lower()}"
        if lesson.is_advanced
        else f"{number}. {lesson.title}"
    )


class LearnScreen(Page):
    BINDINGS: ClassVar[list[BindingType]] = [BACK, *LAST]
    AUTO_FOCUS = "#lessons"
    place = "learn"
    about = (
        "A lesson is a short game in which the coach holds you to one idea. A drill sets boards on "
        "one theme, without end. An endgame is graded exactly. Choose with ↑ ↓ ← → and Enter."
    )

    def __init__(self) -> None:
        super().__init__()
        self._lessons = OptionList(id="lessons", markup=False)
        self._drills = OptionList(
            *(f" {theme.title}" for theme in Theme), id="drills", markup=False
        )
        self._endgames = OptionList(
            *(f" {each.name:<4} {each.about}" for each in FORMATIONS), id="endgames", markup=False
        )
        self._lists = self._lessons, self._drills, self._endgames
        for each, title in zip(self._lists, ("Lessons", "Drills", "Endgames"), strict=True):
            each.border_title = title
        self._text = Panel("", id="lesson-text")
        self._board = BoardView(USUAL)
        lists = Horizontal(*self._lists)
        self.body = Vertical(lists, Horizontal(self._board, self._text, id="lesson"), id="learn")

    def on_resize(self, event: events.Resize) -> None:
        """Where there is room, the lesson's first board stands beside its text."""
        width, height = event.size
        layout = fit_layout(min(width // 2, width - _LEAST_TEXT), height - _OTHER_ROWS, USUAL.size)
        self._board.lay_out(layout)
        self._board.display = layout is not None

    def on_screen_resume(self) -> None:
        done = set[str]()
        with reporting("read your lessons"):
            done = progress.finished()
        lines = [
            Content.assemble((" ✓ " if each.name in done else "   ", "$success"), _label(n, each))
            for n, each in enumerate(all_lessons(), 1)
        ]
        self._lessons.set_options(lines)
        left = [number for number, lesson in enumerate(course()) if lesson.name not in done]
        self._lessons.highlighted = left[0] if left else 0
        self._lessons.border_subtitle = f"{len(course()) - len(left)} of {len(course())} done"

    def key_left(self) -> None:
        (self._drills if self._endgames.has_focus else self._lessons).focus()

    def key_right(self) -> None:
        (self._drills if self._lessons.has_focus else self._endgames).focus()

    def on_descendant_focus(self) -> None:
        self.on_option_list_option_highlighted()

    def on_option_list_option_highlighted(self) -> None:
        if self._drills.has_focus:
            theme = list(Theme)[self._drills.highlighted or 0]
            title, text = theme.title, f"{theme.advice} The coach finds boards on which it matters."
            self._board.show(Board())
        elif self._endgames.has_focus:
            formation = FORMATIONS[self._endgames.highlighted or 0]
            title = f"{formation.name}: {formation.about}"
            text = (
                f"For experts. The large tiles stay in place while you make another in the "
                f"{formation.free_cells} free cells, and each move is set against perfect play."
            )
            self._board.show(Endgame(formation, GOALS[-1]).start)
        else:
            lesson = all_lessons()[self._lessons.highlighted or 0]
            title, text = lesson.title, lesson.text
            self._board.show(lesson.board)
        self._text.retitle(title)
        self._text.say(
            (text, "$foreground"), "\n\n", key("Enter"), " starts. ", key("← →"), " changes list."
        )

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if event.option_list is self._lessons:
            self.app.push_screen(LessonScreen(all_lessons()[event.option_index]))
        elif event.option_list is self._drills:
            self.app.push_screen(DrillScreen(list(Theme)[event.option_index], self.shell.variant))
        else:
            choose_goal(self.shell, FORMATIONS[event.option_index])
