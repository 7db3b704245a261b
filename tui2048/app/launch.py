"""The app: its screens, the ways between them, and the command palette."""

from __future__ import annotations

import asyncio
import gc
import logging
import signal
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, ClassVar

from textual.app import SystemCommand
from textual.binding import Binding, BindingType
from textual.screen import ModalScreen, Screen

from tui2048.agents.machine import mapped
from tui2048.display.formats import printable
from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.replay import SeveralGamesError, guesses
from tui2048.engine.rules.size import Cells
from tui2048.engine.rules.variant import RuleChoice, Variant
from tui2048.engine.support.errors import InputError
from tui2048.roster.choice import AgentChoice
from tui2048.storage import locations, records
from tui2048.storage.guard import reporting
from tui2048.storage.saves import SavedGame

from . import repairs
from .screens.dialogs import Choose
from .screens.page import Page
from .screens.play.screen import PlayScreen
from .shell import Shell
from .theme import PALETTES
from .widgets.top_bar import PLACES

if TYPE_CHECKING:
    from .opening import Opened

#: These places are imported while the person looks at the first board, so that they open at once.
_SOON_OPENED, _IMPORT_AFTER = ("learn", "review", "records"), 0.5
#: The most games of one file that are listed. `review --number` reaches the others.
_MOST_LISTED = 1000
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def _screen_module(place: str) -> ModuleType:
    return import_module(f".screens.{place}.screen", __package__)


class Tui2048(Shell):
    TITLE = "tui2048"
    CSS_PATH = "app.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+c", "quit", show=False),
        Binding("ctrl+z", "suspend_process", show=False, priority=True),
    ]

    def __init__(self, first_screen: Callable[[], Screen[None]]) -> None:
        """`first_screen` is called once the app runs, so that any warning that it logs can be
        shown.
        """
        super().__init__()
        repairs.guard_paging()
        self._first_screen = first_screen
        self._notifier = _Notifier(self)

    def on_mount(self) -> None:
        log = logging.getLogger("tui2048")
        self._usual_handlers, log.handlers = log.handlers, [self._notifier]
        self.load_settings()
        self.push_screen(self._first_screen())

    def on_ready(self) -> None:
        # Collect garbage often. Each frame leaves some, and a large collection would delay a key by
        # a tenth of a second.
        gc.set_threshold(3000, 2, 50)
        for turn, place in enumerate(_SOON_OPENED):
            self.set_timer(_IMPORT_AFTER + turn / 10, partial(_screen_module, place))

    def _handle_exception(self, error: Exception) -> None:
        if not repairs.is_from_a_closed_palette(error):
            super()._handle_exception(error)

    def on_unmount(self) -> None:
        self.lab.stop()
        self.solver.stop()
        logging.getLogger("tui2048").handlers = self._usual_handlers

    @property
    def _playing(self) -> PlayScreen | None:
        """The play screen, if there is one.

        It stays under the others, so that its coach stays loaded.
        """
        return next(
            (screen for screen in self.screen_stack if isinstance(screen, PlayScreen)), None
        )

    def action_go(self, place: str) -> None:
        """Open one of the places in the top bar. Each is imported when it is first opened."""
        if place == "play":
            self.play()
            return
        screen = _screen_module(place).open_screen(self, self._playing)
        if place != "settings":
            self._close_pages()
        self.push_screen(screen)

    async def action_back(self) -> None:
        if sum(isinstance(screen, Page) for screen in self.screen_stack) > 1:
            self.pop_screen()
        else:
            self.play()

    def play(self, game: Game | None = None) -> None:
        self._close_pages()
        playing, self.variant = self._playing, self.variant if game is None else game.variant
        if playing is not None and playing.game.variant == self.variant:
            if game is not None:
                playing.begin(game)
            return
        if playing is not None:
            self.pop_screen()
        saved = SavedGame(game or Game(self.variant), wanted=lambda _: game is None)
        self.push_screen(PlayScreen(saved, AgentChoice()))

    def review(
        self, load: Callable[[], Game], name: str | None, rules: Variant | None = None
    ) -> None:
        from .screens.review.screen import ReviewScreen

        self.push_screen(ReviewScreen(load, name, rules))

    def open_text(self, text: str) -> None:
        from . import opening

        self._open(partial(opening.read, text, self.variant))

    def _open(self, read: Callable[[], Opened]) -> None:
        try:
            opened = read()
        except InputError as error:
            said = printable(str(error))
            self.notify(said, title="That can't be opened", severity="error", markup=False)
            return
        while isinstance(self.screen, ModalScreen):
            self.pop_screen()
        if isinstance(opened, SeveralGamesError):
            self._choose_among(opened)
        elif isinstance(opened, Game):
            name, opened = None, guesses.under(opened, RuleChoice())
            with reporting("keep the replay"):
                name = records.keep(opened).stem if opened.from_elsewhere else None
            self.review(opened.copy, name, opened.variant)
        else:
            self._analyse(*opened)

    def _choose_among(self, several: SeveralGamesError) -> None:
        def open_chosen(number: int | None) -> None:
            if number is not None:
                self._open(lambda: Game.of(several.games[number].play()))

        is_cut = len(several.games) > _MOST_LISTED
        title = f"Which of the first {_MOST_LISTED:,} games?" if is_cut else "Which game?"
        self.push_screen(Choose(title, several.lines(_MOST_LISTED), 0), open_chosen)

    def _analyse(self, board: Board, locked: Cells) -> None:
        from .screens.analyse.screen import AnalyseScreen

        page = self.screen
        if isinstance(page, AnalyseScreen) and page.sandbox.board.variant == board.variant:
            page.set_position((board, locked))
        else:
            self.push_screen(AnalyseScreen(board, locked))

    def change_settings(self, **changes: Any) -> None:
        super().change_settings(**changes)
        if changes.keys() & self.variant.to_json().keys() and self.settings.rules != self.variant:
            self.variant = self.settings.rules
            self.play()

    def _close_pages(self) -> None:
        while len(self.screen_stack) > 1 and self.screen is not self._playing:
            self.pop_screen()

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        """Every key of the screen, every place, and the settings that are quick to change."""
        for binding in screen.keys if isinstance(screen, Page) else ():
            run = partial(self.run_action, binding.action, screen)
            yield SystemCommand(binding.description, binding.tooltip, run)
        for name, place in PLACES.items():
            yield SystemCommand(f"Go to {place.title}", place.about, partial(self.action_go, name))
        for theme in PALETTES:
            change = partial(self.change_settings, theme=theme)
            yield SystemCommand(f"Theme: {theme}", "Change the colours", change)
        turn = partial(self.change_settings, animation=not self.settings.animation)
        yield SystemCommand("Animation", "Turn the sliding of tiles on or off", turn)


class _Notifier(logging.Handler):
    """Shows each distinct warning once."""

    def __init__(self, app: Shell) -> None:
        super().__init__()
        self._app, self._said = app, set[str]()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := printable(record.getMessage())) not in self._said:
            self._said.add(message)
            self._app.notify(message, severity="warning", timeout=12, markup=False)


def launch(first_screen: Callable[[], Screen[None]]) -> int:
    """Run the app and give its exit status. A closed terminal ends it as quitting does."""
    mapped.serve(locations.bundled_models())
    app = Tui2048(first_screen)

    async def run() -> None:
        # A handler that the event loop does not know of would not wake it while it is idle.
        for number in _ENDING_SIGNALS:
            with suppress(NotImplementedError):  # Windows never sends these.
                asyncio.get_running_loop().add_signal_handler(number, app.exit, None, 130)
        await app.run_async()

    try:
        with repairs.writing_past_a_hangup():
            asyncio.run(run())
    finally:
        # These are ignored from here on, since all that is left is to save.
        for number in _ENDING_SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        app.solver.finish()
        app.finish_lab()
    return app.return_code or 0
