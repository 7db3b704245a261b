"""What is due, and the lists of lessons, drills and endgames."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar, NamedTuple

from textual import events
from textual.binding import BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import OptionList

from tui2048.agents.tables.formations import FORMATIONS, Formation
from tui2048.app.board.geometry import fit_layout
from tui2048.app.board.view import BoardView
from tui2048.app.shell import Shell
from tui2048.app.widgets.panel import Panel
from tui2048.app.widgets.top_bar import digit_of
from tui2048.engine.board import Board
from tui2048.engine.rules.variant import USUAL
from tui2048.engine.support.errors import counted
from tui2048.records.plan import Plan
from tui2048.records.standings import Standings
from tui2048.records.themes import Theme
from tui2048.storage import course as progress
from tui2048.storage.guard import reporting
from tui2048.teaching.practice.endgames import GOALS, Endgame
from tui2048.teaching.practice.lessons import Lesson, all_lessons, course
from tui2048.teaching.practice.puzzles import Practice, own_puzzles

from ..page import BACK, LAST, Page
from ..play.screen import PlayScreen
from .endgame import choose_goal
from .lesson import LessonScreen
from .practice import DrillScreen, PracticeScreen

_LEAST_TEXT, _OTHER_ROWS = 56, 19


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    return LearnScreen()


class _Item(NamedTuple):
    """A line of a list, what is shown of it below, and what Enter does."""

    label: Content | str
    title: str
    text: str
    start: Callable[[], object]
    board: Board | None = None


class _List(OptionList):
    """A list whose cursor goes on into the next list when it passes either end."""

    def __init__(self, title: str) -> None:
        super().__init__(id=title.lower(), markup=False)
        self.border_title = title
        self.items: list[_Item] = []

    def fill(self, items: list[_Item], chosen: int = 0) -> None:
        self.items = items
        self.set_options(Content(" ") + item.label for item in items)
        self.highlighted = chosen

    def action_cursor_down(self) -> None:
        if self.highlighted == self.option_count - 1:
            self.screen.focus_next()
        else:
            super().action_cursor_down()

    def action_cursor_up(self) -> None:
        if self.highlighted:
            super().action_cursor_up()
        else:
            self.screen.query_one("#due").focus()


class LearnScreen(Page):
    BINDINGS: ClassVar[list[BindingType]] = [BACK, *LAST]
    AUTO_FOCUS = "#due"
    place = "learn"
    about = (
        "Puzzles are the key moves of your own games. A lesson is a short game in which the coach "
        "holds you to one idea. A drill sets boards on one theme, without end. An endgame is "
        "graded exactly. Choose with ↑ ↓ ← → and Enter."
    )

    def __init__(self) -> None:
        super().__init__()
        self._due, self._lessons, self._drills, self._endgames = map(
            _List, ("Due", "Lessons", "Drills", "Endgames")
        )
        self._text, self._board = Panel("", id="lesson-text"), BoardView(USUAL)
        self._has_room = False
        self._text.caption("Enter starts · ← → change list")
        lists = Horizontal(self._lessons, self._drills, self._endgames, id="lists")
        below = Horizontal(self._board, self._text, id="lesson")
        self.body = Vertical(self._due, lists, below, id="learn")

    def on_mount(self) -> None:
        self._drills.fill(list(map(self._drill, Theme)))
        self._endgames.fill(list(map(self._endgame, FORMATIONS)))

    def on_resize(self, event: events.Resize) -> None:
        """Where there is room, the lesson's first board stands beside its text."""
        width, height = event.size
        layout = fit_layout(min(width // 2, width - _LEAST_TEXT), height - _OTHER_ROWS, USUAL.size)
        self._board.lay_out(layout)
        self._has_room = layout is not None
        self._show_chosen()

    def on_screen_resume(self) -> None:
        done, plan = set[str](), None
        with reporting("read your progress"):
            done, plan = progress.finished(), Standings.load(self.shell.variant).plan
        lessons = [self._lesson(lesson, lesson.name in done) for lesson in all_lessons()]
        left = [number for number, lesson in enumerate(course()) if lesson.name not in done]
        self._lessons.fill(lessons, left[0] if left else 0)
        self._lessons.border_subtitle = f"{len(course()) - len(left)} of {len(course())} done"
        self._due.fill(self._due_items(plan, lessons[left[0]] if left else None))
        self._show_chosen()

    def _due_items(self, plan: Plan | None, lesson: _Item | None) -> list[_Item]:
        """The puzzles that are due, the drill of the plan, and the next lesson."""
        practice, items = Practice(own_puzzles(self.shell.variant)), []
        puzzles = _Item(
            "No puzzle is due",
            "Your puzzles",
            f"The key moves of each game that you review ({digit_of('review')}) wait here. One "
            "that you solve comes back after 1 day, then 3, then 7 and so on.",
            lambda: self.app.push_screen(PracticeScreen()),
        )
        if practice.puzzle is not None:
            due = counted(practice.total - practice.solved, "puzzle")
            items.append(puzzles._replace(label=f"{due} from your own games"))
        if plan is not None:
            label = f"The drill for your weakness: {plan.theme.title.lower()}"
            items.append(self._drill(plan.theme)._replace(label=label, text=plan.text))
        if lesson is not None:
            items.append(lesson._replace(label=f"The next lesson: {lesson.title.lower()}"))
        return items or [puzzles]

    def _lesson(self, lesson: Lesson, is_done: bool) -> _Item:
        name = f"For experts: {lesson.title.lower()}"
        if not lesson.is_advanced:
            name = f"{course().index(lesson) + 1}. {lesson.title}"
        label = Content.assemble(("✓ " if is_done else "  ", "$success"), name)

        def start() -> None:
            self.app.push_screen(LessonScreen(lesson))

        return _Item(label, lesson.title, lesson.text, start, lesson.board)

    def _drill(self, theme: Theme) -> _Item:
        def start() -> None:
            self.app.push_screen(DrillScreen(theme, self.shell.variant))

        text = f"{theme.advice} Boards from your own games come first, and then the coach's."
        return _Item(theme.title, theme.title, text, start)

    def _endgame(self, formation: Formation) -> _Item:
        return _Item(
            f"{formation.name:<4} {formation.about}",
            f"{formation.name}: {formation.about}",
            f"For experts. The large tiles stay in place while you make another in the "
            f"{formation.free_cells} free cells, and each move is set against perfect play.",
            partial(choose_goal, self.shell, formation),
            Endgame(formation, GOALS[-1]).start,
        )

    def key_left(self) -> None:
        self.focus_previous()

    def key_right(self) -> None:
        self.focus_next()

    def on_descendant_focus(self) -> None:
        self._show_chosen()

    def on_option_list_option_highlighted(self) -> None:
        self._show_chosen()

    def _show_chosen(self) -> None:
        if isinstance(chosen := self.focused or self._due, _List) and chosen.items:
            item = chosen.items[chosen.highlighted or 0]
            self._board.show(item.board or Board())
            self._board.display = self._has_room and item.board is not None
            self._text.retitle(item.title)
            self._text.say((item.text, "$foreground"))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        assert isinstance(event.option_list, _List)
        event.option_list.items[event.option_index].start()
