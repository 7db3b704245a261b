"""Small dialogs: a question, a list to choose from, and the help."""

from collections.abc import Sequence
from typing import ClassVar

from rich.table import Table
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Button, OptionList, Static

from ..widgets.panel import HIGHLIGHT


class Confirm(ModalScreen[bool]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "dismiss(True)"),
        Binding("n,escape,q", "dismiss(False)"),
        Binding("left,right", "app.focus_next"),
    ]

    def __init__(self, title: str, question: str) -> None:
        super().__init__()
        self._title, self._question = title, question

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_title = self._title
            yield Static(self._question, markup=False)
            with Horizontal(id="buttons"):
                yield Button("Yes (y)", id="yes", compact=True)
                yield Button("No (n)", id="no", compact=True)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.dismiss(event.button.id == "yes")


class Choose(ModalScreen[int | None]):
    """Gives the number of the chosen line."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,q", "dismiss(None)")]

    def __init__(self, title: str, lines: Sequence[str], current: int) -> None:
        super().__init__()
        self._title, self._lines, self._current = title, lines, current

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_title, dialog.border_subtitle = self._title, "Enter picks · Esc closes"
            choices = OptionList(*self._lines, markup=False, compact=True)
            choices.highlighted = self._current
            yield choices

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(event.option_index)


class Help(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,question_mark,q,enter,space", "dismiss")
    ]

    def __init__(self, introduction: str, keys: Sequence[tuple[str, str]]) -> None:
        super().__init__()
        self._introduction, self._keys = introduction, keys

    def compose(self) -> ComposeResult:
        table = Table.grid(padding=(0, 2))
        table.add_column(style=HIGHLIGHT, no_wrap=True)
        for row in self._keys:
            table.add_row(*row)
        with VerticalScroll(classes="dialog wide") as dialog:
            dialog.border_title, dialog.border_subtitle = "Help", "Esc closes"
            yield Static(self._introduction + "\n", markup=False)
            yield Static(table)
