"""The end of a game, or its win: a banner under the board, so that every tile still shows."""

from collections.abc import Callable
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Vertical
from textual.geometry import Region
from textual.widgets import Static

from tui2048.display import formats
from tui2048.engine.game import Game
from tui2048.engine.support.errors import counted

from ..dialogs import Ask
from ..page import TO_PLACES


class Ending(Ask):
    """The banner at the end of a game.

    It gives the key of a button: review, undo, take back, warn me, new game, or go on.
    """

    BINDINGS: ClassVar[list[BindingType]] = [*TO_PLACES]

    def __init__(
        self, game: Game, best: int, place: Callable[[], Region | None], offers_warnings: bool
    ) -> None:
        """`place` gives the banner's position, and is asked again whenever the terminal changes
        size.
        """
        is_best = game.score >= best > 0 and not game.is_aided
        facts = [
            f"{'New best' if is_best else 'Score'} {game.score:,}",
            counted(game.move_count, "move"),
            formats.clock(game.notes.seconds),
        ]
        if game.is_over:
            title = "Game over, and you won!" if game.has_won else "Game over"
            offer = {"c": "Warn me"} if offers_warnings else {}
            extra = {"b": "Take back"} if game.notes.coached else offer
            buttons = {"v": "Review", "u": "Undo", **extra, "n": "New"}
        else:
            title = f"You win! You made {game.variant.goal}"
            buttons = {"g": "Go on", "v": "Review", "n": "New"}
        super().__init__(title, " · ".join(facts), buttons)
        self._place = place
        self.set_class(game.has_won, "won")
        self._can_go_on = not game.is_over

    def compose(self) -> ComposeResult:
        yield Vertical(Static(self._title, id="verdict"), self._body, self.buttons(), id="banner")

    def on_resize(self) -> None:
        self._take_place()
        self.set_timer(0.1, self._take_place)  # The board underneath is laid out after this.

    def _take_place(self) -> None:
        if place := self._place():
            styles = self.query_one("#banner").styles
            styles.offset, (styles.width, styles.height) = place.offset, place.size

    async def action_go(self, place: str) -> None:
        self.dismiss(None)
        await self.run_action(f"app.go({place!r})")

    def key_c(self) -> None:
        """The coach's panel offers `c` and `e`, so they work even where they have no button."""
        self.dismiss("c")

    def key_e(self) -> None:
        self.dismiss("e")

    def key_enter(self) -> None:
        if self._can_go_on and self.focused is None:
            self.dismiss("g")
