"""Small dialogs: a question, a list to choose from, a line to type, and the help."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, Generic, TypeVar

from rich.table import Column, Table
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Button, Input, OptionList, Static

from tui2048.display.formats import printable
from tui2048.engine.support.errors import InputError

from ..widgets.panel import HIGHLIGHT, key, sentence

T = TypeVar("T")


class Ask(ModalScreen[str | None]):
    """A question with buttons. It gives the key of the one that was pressed, or None for Escape."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss(None)")]
    # With no button in focus, a key that is still held down from play can't press one.
    AUTO_FOCUS = ""

    def __init__(self, title: str, body: Widget | str, buttons: Mapping[str, str]) -> None:
        """`buttons` has a label for each key."""
        super().__init__()
        self._title, self._buttons = title, buttons
        self._body = Static(body, markup=False) if isinstance(body, str) else body

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as dialog:
            dialog.border_title, dialog.border_subtitle = self._title, "Esc closes"
            yield self._body
            yield self.buttons()

    def buttons(self) -> Horizontal:
        labels = {name: f"{label} ({key(name)[0]})" for name, label in self._buttons.items()}
        row = (Button(Content(label), name=name, compact=True) for name, label in labels.items())
        return Horizontal(*row, id="buttons")

    async def on_key(self, event: events.Key) -> None:
        if event.key in self._buttons and self.is_active:
            event.stop()
            self.dismiss(event.key)
        elif event.key == "q":
            await self.run_action("app.quit")

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.dismiss(event.button.name)


def described(name: str, about: str, width: int = 17) -> Table:
    """A line to choose: a name, and beside it a description that wraps."""
    row = Table.grid(Column(width=width, style="bold"), Column(ratio=1), expand=True)
    row.add_row(Text(printable(name)), Text(printable(about)))
    return row


class Choose(ModalScreen[int | None]):
    """A list to choose from. It gives the number of the chosen line."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,q", "dismiss(None)")]

    def __init__(self, title: str, lines: Sequence[str | Content | Table], current: int) -> None:
        super().__init__()
        self._title, self._lines, self._current = title, lines, current

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog wide") as dialog:
            dialog.border_title, dialog.border_subtitle = self._title, "Enter picks · Esc closes"
            plain = (printable(line) if isinstance(line, str) else line for line in self._lines)
            choices = OptionList(*plain, markup=False, compact=True)
            choices.highlighted = self._current
            yield choices

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(event.option_index)


class Type(ModalScreen[T | None], Generic[T]):
    """A line to type. It gives what `read` makes of the text, and stays open while `read` refuses
    that.
    """

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss(None)")]

    def __init__(self, title: str, text: str, read: Callable[[str], T], prompt: str = "") -> None:
        super().__init__()
        self._title, self._read = title, read
        self._input, self._fault = (
            _PasteInput(text, prompt, compact=True),
            Static(id="fault", markup=False),
        )

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog wide") as dialog:
            dialog.border_title, dialog.border_subtitle = self._title, "Enter accepts · Esc closes"
            yield from (self._input, self._fault)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        try:
            self.dismiss(self._read(event.value))
        except InputError as error:
            self._fault.update(printable(str(error)))


class _PasteInput(Input):
    """An input that submits a paste of several lines at once.

    Textual's own keeps only the first line.
    """

    def on_paste(self, event: events.Paste) -> None:
        if len(event.text.strip().splitlines()) > 1:
            event.prevent_default().stop()
            self.post_message(self.Submitted(self, event.text))


class Help(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,question_mark,q,enter,space", "dismiss")
    ]

    def __init__(self, introduction: str, keys: Sequence[tuple[str, str]]) -> None:
        super().__init__()
        self._introduction, self._keys = introduction, keys

    def compose(self) -> ComposeResult:
        width = max(len(name) for name, _ in self._keys) + 2
        rows = [Content.assemble((name.ljust(width), HIGHLIGHT), text) for name, text in self._keys]
        with VerticalScroll(classes="dialog wide") as dialog:
            dialog.border_title, dialog.border_subtitle = "Help", "Esc closes"
            yield Static(sentence(self._introduction, "\n"))
            yield Static(Content("\n").join(rows))
