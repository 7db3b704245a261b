"""Choosing the rules of a new game."""

from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Button, Static

from tui2048.app.widgets.choices import Choices, changed_rules, rule_rows
from tui2048.app.widgets.panel import key, sentence
from tui2048.engine.rules.variant import Variant


class NewGame(ModalScreen[Variant | None]):
    """The dialog for a new game. It gives the rules, or None to go on with the game in progress."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y,enter", "start", priority=True),
        Binding("n,escape", "dismiss(None)"),
        Binding("q", "app.quit"),
    ]

    def __init__(self, rules: Variant, is_played: bool) -> None:
        super().__init__()
        self._rules, self._about = rules, Static(id="about")
        self._question = "Start a new game?" + (" This one is kept." if is_played else "")

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_title, dialog.border_subtitle = "New game", "← → change · Enter starts"
            yield Static(f" {self._question}\n")
            yield from (Choices(lambda: rule_rows(self._rules), self._change), self._about)
            with Horizontal(id="buttons"):
                yield Button(Content(f"Yes ({key('y')[0]})"), id="yes", compact=True)
                yield Button(Content(f"No ({key('n')[0]})"), id="no", compact=True)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        """Close the dialog. A button's own `action` is not used, since it would go to whichever
        screen is on top by then.
        """
        self.dismiss(self._rules if event.button.id == "yes" else None)

    def on_choices_explained(self, message: Choices.Explained) -> None:
        self._about.update(sentence(message.about))

    def on_option_list_option_selected(self) -> None:
        self.query_one(Choices).action_change(1)

    def action_start(self) -> None:
        self.dismiss(self._rules)

    def _change(self, name: str, value: Any) -> None:
        self._rules = changed_rules(self._rules, name, value)
