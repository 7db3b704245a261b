"""The settings. Each takes effect, and is stored, as it is changed."""

from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widgets import Static

from tui2048.app.shell import Shell, shell_of
from tui2048.app.widgets.choices import Choices, Row, changed_rules, rule_rows
from tui2048.app.widgets.panel import sentence
from tui2048.storage.settings import (
    COACHING,
    HINT_AGENTS,
    KEYBOARDS,
    LEVEL_CHOICES,
    THEMES,
    of_rules,
)

from ..page import TO_PLACES
from ..play.screen import PlayScreen
from .keys import KeysScreen

_THINK_MS = (20, 50, 100, 200, 500, 1000, 3000)


def open_screen(shell: Shell, playing: PlayScreen | None) -> ModalScreen[None]:
    return SettingsScreen()


class SettingsScreen(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,q", "close"), *TO_PLACES]

    def __init__(self) -> None:
        super().__init__()
        self._rules = shell_of(self).variant
        self._list, self._about = Choices(self._rows, self._change), Static(id="about")

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_title, dialog.border_subtitle = "Settings", "← → change · Esc closes"
            yield from (self._list, self._about)

    def on_choices_explained(self, message: Choices.Explained) -> None:
        self._about.update(sentence(message.about))

    def on_option_list_option_selected(self) -> None:
        self.action_change(1)

    def action_change(self, by: int) -> None:
        self._list.action_change(by)

    def action_close(self) -> None:
        shell = shell_of(self)
        self.dismiss()
        if self._rules != shell.variant:
            shell.change_settings(**of_rules(self._rules))

    async def action_go(self, place: str) -> None:
        self.action_close()
        if place != "settings":
            await self.run_action(f"app.go({place!r})")

    def _rows(self) -> dict[str, Row]:
        now, rules = shell_of(self).settings, rule_rows(self._rules)
        return {
            "theme": Row("Theme", now.theme, THEMES, "The colours of the app and of the tiles."),
            "animation": Row(
                "Animation",
                now.animation,
                (True, False),
                "Whether tiles slide. It never holds up a key.",
            ),
            "variant": rules.pop("variant"),
            "hint_agent": Row(
                "Hints from",
                now.hint_agent,
                HINT_AGENTS,
                "The model in use is the coach, or one you trained.",
                lambda name: name.replace("model", "model in use"),
            ),
            "think_ms": Row(
                "Thinking time",
                now.think_ms,
                _THINK_MS,
                "How long a hint searches. The coach takes what each board needs.",
                "{} ms".format,
            ),
            "coaching": Row(
                "Live coaching",
                now.coaching,
                COACHING,
                "Grade each move, or warn before a mistake. The game is then aided.",
            ),
            "level": Row(
                "Your level",
                now.level,
                LEVEL_CHOICES,
                "The tile that you make in half of your games. Auto goes by your records.",
            ),
            "details": Row(
                "Details",
                now.details,
                (False, True),
                "Show the values behind a hint, and who gave them.",
            ),
            **rules,
            "keyboard": Row(
                "Keyboard", now.keyboard, KEYBOARDS, "Puts the move keys where wasd is on QWERTY."
            ),
            "keys": Row(
                "Keys",
                now.keys,
                [now.keys],
                "Give any letter's job to another key.",
                lambda keys: "your own" if keys else "standard",
            ),
        }

    def _change(self, name: str, value: Any) -> None:
        # A change of rules replaces the screens under this one, so it waits until this one closes.
        if name in rule_rows(self._rules):
            self._rules = changed_rules(self._rules, name, value)
        elif name == "keys":
            self.app.push_screen(KeysScreen(), lambda _: self._list.show_values())
        else:
            # The chosen keys are dropped, since on another keyboard they could collide with its
            # own.
            shell_of(self).change_settings(
                **{name: value}, **({"keys": {}} if name == "keyboard" else {})
            )
