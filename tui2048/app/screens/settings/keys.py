"""Choosing the key for each job."""

from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import OptionList, Static

from tui2048.app import keymap
from tui2048.app.shell import pressed_key, shell_of
from tui2048.app.widgets.panel import sentence

#: Every letter that a screen binds, with its jobs. Rebinding a letter moves all of them.
JOBS = {
    "w": "Up",
    "a": "Left; choose the agent",
    "s": "Down; step",
    "d": "Right",
    "k": "Up, as in vi",
    "h": "Left, as in vi; use for hints",
    "j": "Down, as in vi",
    "l": "Right, as in vi",
    "u": "Undo",
    "r": "Redo; restart; race; review",
    "c": "Live coaching; copy",
    "b": "Take back",
    "v": "Review; solve",
    "n": "New; next; no",
    "y": "Daily game; yes; copy as hex",
    "t": "Train; try again; turn",
    "p": "Play on; pause; preset",
    "x": "Solve; clear; export; delete",
    "e": "Explain; episodes; edit",
    "i": "Type a board; summary",
    "o": "Turn the board; lock; open",
    "m": "Mirror the board",
    "f": "Flip; flat out",
    "g": "Go on after a win; go to the drill",
    "q": "Quit",
}
_HELP = "Enter picks a job, and Backspace puts all back."


class KeysScreen(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss"),
        Binding("backspace,delete", "reset"),
    ]

    def compose(self) -> ComposeResult:
        self._list, self._about = OptionList(compact=True), Static(id="about")
        with Vertical(classes="dialog", id="keys") as dialog:
            dialog.border_title, dialog.border_subtitle = "Keys", "Esc closes"
            yield from (self._list, self._about)

    def on_mount(self) -> None:
        self._show(_HELP)

    def on_option_list_option_selected(self) -> None:
        self.add_class("takes-keys")
        self.set_focus(None)
        self._about.update(sentence("Press the new key."))

    def on_key(self, event: events.Key) -> None:
        if not self.has_class("takes-keys"):
            return
        event.prevent_default().stop()
        self.remove_class("takes-keys")
        letter = list(JOBS)[self._list.highlighted or 0]
        if (chosen := keymap.current.rebound(letter, pressed_key(event))) is not None:
            shell_of(self).change_settings(keys=chosen)
        is_refused = chosen is None and event.key != "escape"
        self._show("That key has the same job everywhere, and keeps it." if is_refused else _HELP)

    def action_reset(self) -> None:
        shell_of(self).change_settings(keys={})
        self._show(_HELP)

    def _show(self, about: str) -> None:
        at = self._list.highlighted or 0
        self._list.set_options(
            Content.assemble(f" {job:<30}", (keymap.label(letter), "bold"))
            for letter, job in JOBS.items()
        )
        self._list.highlighted = at
        self._list.focus()
        self._about.update(sentence(about))
