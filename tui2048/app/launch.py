"""The app: a theme, a first screen, and warnings shown as notifications."""

import logging
import signal
from collections.abc import Callable

from textual.app import App
from textual.screen import Screen

from .theme import THEME


class Tui2048(App[None]):
    TITLE = "tui2048"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, first_screen: Callable[[], Screen[None]]) -> None:
        """The screen is made once the app runs, so that what it logs can be shown."""
        super().__init__()
        self._first_screen = first_screen
        self._notifier = _Notifier(self)
        #: Work to wait for once the terminal is back to normal.
        self.after_exit: list[Callable[[], None]] = []
        self.register_theme(THEME)
        self.theme = THEME.name

    def on_mount(self) -> None:
        log = logging.getLogger("tui2048")
        self._usual_handlers, log.handlers = log.handlers, [self._notifier]
        self.push_screen(self._first_screen())

    def on_unmount(self) -> None:
        logging.getLogger("tui2048").handlers = self._usual_handlers


class _Notifier(logging.Handler):
    def __init__(self, app: App[None]) -> None:
        super().__init__()
        self._app = app

    def emit(self, record: logging.LogRecord) -> None:
        self._app.notify(record.getMessage(), severity="warning", timeout=12, markup=False)


def launch(first_screen: Callable[[], Screen[None]]) -> int:
    """Run the app and give its exit status. A closed terminal ends it as quitting does."""
    app = Tui2048(first_screen)
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: app.exit(return_code=130))
    try:
        app.run()
    finally:
        for finish in app.after_exit:
            finish()
    return app.return_code or 0
