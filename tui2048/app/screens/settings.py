"""The settings. Each takes effect, and is stored, as it is changed."""

from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import OptionList, Static

from tui2048.engine.rules import VARIANTS
from tui2048.storage.settings import HINT_AGENTS, THEMES

from ..shell import Shell, shell_of
from ..widgets.panel import sentence
from .play import PlayScreen

#: For each setting: its label, its choices, and what it does.
_ROWS: dict[str, tuple[str, tuple[Any, ...], str]] = {
    "theme": ("Theme", THEMES, "The colours of the app and of the tiles."),
    "animation": ("Animation", (True, False), "Whether tiles slide. It never holds up a key."),
    "variant": (
        "Variant",
        tuple(VARIANTS),
        "2584 joins Fibonacci neighbours. Each keeps its game.",
    ),
    "hint_agent": ("Hints from", HINT_AGENTS, "The model in use is the coach, or one you trained."),
    "think_ms": ("Thinking time", (20, 50, 100, 200, 500, 1000, 3000), "How long a hint searches."),
    "coaching": ("Live coaching", (False, True), "Grade each move. The game then counts as aided."),
}


def open_screen(shell: Shell, playing: PlayScreen | None) -> ModalScreen[None]:
    return SettingsScreen()


class SettingsScreen(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,a,h", "change(-1)"),
        Binding("right,d,l,space", "change(1)"),
        Binding("escape,q,8", "close"),
    ]

    def __init__(self) -> None:
        super().__init__()
        shell = shell_of(self)
        self._values = {**vars(shell.settings), "variant": shell.variant.name}
        self._list = OptionList(*map(self._line, _ROWS), compact=True)
        self._about = Static(id="about")

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_title, dialog.border_subtitle = "Settings", "← → change · Esc closes"
            yield from (self._list, self._about)

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self._about.update(sentence(list(_ROWS.values())[event.option_index][2]))

    def on_option_list_option_selected(self) -> None:
        self.action_change(1)

    def action_change(self, by: int) -> None:
        row = self._list.highlighted or 0
        name, (_, choices, _) = list(_ROWS.items())[row]
        at = choices.index(self._values[name]) if self._values[name] in choices else 0
        self._values[name] = choices[(at + by) % len(choices)]
        self._list.replace_option_prompt_at_index(row, self._line(name))
        # Another variant replaces the screens under this one, so it waits until this one closes.
        if name != "variant":
            shell_of(self).change_settings(**{name: self._values[name]})

    def action_close(self) -> None:
        shell, variant = shell_of(self), self._values["variant"]
        self.dismiss()
        if variant != shell.variant.name:
            shell.change_settings(variant=variant)

    def _line(self, name: str) -> Content:
        value = self._values[name]
        if isinstance(value, bool):
            value = "on" if value else "off"
        shown = {
            "think_ms": f"{value} ms",
            "hint_agent": str(value).replace("model", "model in use"),
        }
        return Content(f" {_ROWS[name][0]:<16}‹ {shown.get(name, value):^14} ›")
