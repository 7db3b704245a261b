"""What every full screen has: the top bar, the footer, help, and the keys that lead away."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import Footer

from tui2048.engine.board import Direction

from .. import keymap
from ..board.view import BoardView
from ..shell import Shell, shell_of
from ..widgets.top_bar import PLACES, TopBar
from .dialogs import Help

_MOVE_KEYS = ("up,w,k", "right,d,l", "down,s,j", "left,a,h")
#: For a screen with an `action_move`.
MOVES = [
    Binding(keys, f"move({direction.value})", f"Move {direction.label}", show=False)
    for direction, keys in zip(Direction, _MOVE_KEYS, strict=True)
]
#: For a screen with an `action_flip`.
FLIP = Binding("f", "flip", "Flip", False, tooltip="Compare the advice with the other move")
#: For a screen with an `action_go`.
TO_PLACES = [Binding(place.keys, f"go({name!r})", show=False) for name, place in PLACES.items()]
BACK = Binding("escape", "app.back", "Back", tooltip="Go back", key_display="esc")
LAST = [
    Binding("question_mark", "help", "Help", tooltip="Show the keys"),
    Binding("q", "app.quit", "Quit", tooltip="Quit; the game and any training run are saved"),
]


class Page(Screen[None]):
    """A full screen. Its bindings make its footer, its help and its part of the command palette."""

    BINDINGS: ClassVar[list[BindingType]] = [*TO_PLACES]
    AUTO_FOCUS = ""
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (94, "-wide")]  # noqa: RUF012

    place: ClassVar[str]
    #: What the screen is for, at the top of its help.
    about: ClassVar[str]
    #: Whether its tab in the top bar opens on this page. On any other page, the tab's key leads
    #: here.
    is_front_page: ClassVar[bool] = True
    body: Widget

    @property
    def shell(self) -> Shell:
        return shell_of(self)

    @property
    def keys(self) -> list[Binding]:
        return [
            binding
            for binding in type(self).BINDINGS
            if isinstance(binding, Binding) and binding.description
        ]

    def compose(self) -> ComposeResult:
        yield TopBar(self.place)
        yield self.body
        yield Footer(compact=True)

    async def action_go(self, place: str) -> None:
        if place != self.place or not self.is_front_page:
            await self.run_action(f"app.go({place!r})")

    def action_help(self) -> None:
        letters = ("".join(map(keymap.label, cluster)) for cluster in ("wasd", "hjkl"))
        rows = [(" ".join(["arrows", *letters]), "Slide the tiles; or drag the board")]
        rows *= MOVES[0] in self.keys
        for binding in self.keys:
            if binding.tooltip:
                # Each key by itself: the footer's label may stand for two bindings.
                labels = (
                    Binding(
                        name,
                        binding.action,
                        key_display="enter" if name == "enter" else None,
                    )
                    for name in binding.key.split(",")
                )
                rows.append((" ".join(map(self.app.get_key_display, labels)), binding.tooltip))
        rows += [
            ("1 to 9", "Go to a place in the top bar"),
            ("^p", "Find any command"),
            ("paste", "Open a board, a replay or a file; or drop the file here"),
        ]
        self.app.push_screen(Help(self.introduction(), rows))

    def introduction(self) -> str:
        return self.about

    async def on_board_view_swiped(self, message: BoardView.Swiped) -> None:
        if hasattr(self, "action_move"):
            await self.run_action(f"move({message.direction.value})")
