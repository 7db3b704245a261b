"""What every full screen has: the top bar, the footer, help, and the keys that lead away."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import Footer

from tui2048.engine.board import Direction

from ..board.view import BoardView
from ..shell import Shell, shell_of
from ..widgets.top_bar import PLACES, TopBar
from .dialogs import Help

_MOVE_KEYS = ("up,w,k,W,K", "right,d,l,D,L", "down,s,j,S,J", "left,a,h,A,H")
#: For a screen with an `action_move`.
MOVES = [
    Binding(keys, f"move({direction.value})", f"Move {direction.label}", show=False)
    for direction, keys in zip(Direction, _MOVE_KEYS, strict=True)
]
BACK = Binding("escape", "app.back", "Back", tooltip="Go back", key_display="esc")
LAST = [
    Binding("question_mark", "help", "Help", tooltip="Show the keys"),
    Binding("q", "app.quit", "Quit", tooltip="Quit; the game and any training run are saved"),
]


class Page(Screen[None]):
    """A screen's bindings are its footer, its help and its part of the command palette."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(str(number), f"go({place!r})", show=False) for number, place in enumerate(PLACES, 1)
    ]
    AUTO_FOCUS = ""
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (94, "-wide")]  # noqa: RUF012

    place: ClassVar[str]
    #: What the screen is for, at the top of its help.
    about: ClassVar[str]
    body: Widget

    @property
    def shell(self) -> Shell:
        return shell_of(self)

    @property
    def keys(self) -> list[Binding]:
        return [
            each for each in type(self).BINDINGS if isinstance(each, Binding) and each.description
        ]

    def compose(self) -> ComposeResult:
        yield TopBar(self.place)
        yield self.body
        yield Footer(compact=True)

    async def action_go(self, place: str) -> None:
        if place != self.place:
            await self.run_action(f"app.go({place!r})")

    def action_help(self) -> None:
        rows = [("arrows wasd hjkl", "Slide the tiles; or drag the board")] * (
            MOVES[0] in self.keys
        )
        for binding in self.keys:
            if binding.tooltip:
                first = binding.with_key(binding.key.split(",")[0], binding.key_display)
                rows.append((self.app.get_key_display(first), binding.tooltip))
        rows += [("1 to 8", "Go to a place in the top bar"), ("^p", "Find any command")]
        self.app.push_screen(Help(self.introduction(), rows))

    def introduction(self) -> str:
        return self.about

    async def on_board_view_swiped(self, message: BoardView.Swiped) -> None:
        if hasattr(self, "action_move"):
            await self.run_action(f"move({message.direction.value})")
