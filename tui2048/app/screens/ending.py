"""The end of a game, or its win."""

from textual.geometry import Region

from tui2048.engine.game import Game
from tui2048.services import formats

from ..widgets.panel import HIGHLIGHT, Figure, Panel
from .dialogs import Ask


class Ending(Ask):
    """Gives v for the review, u for undo, b for a take-back, n for a new game, or g to go on."""

    def __init__(self, game: Game, best: int, place: Region | None = None) -> None:
        """With a `place` beside the board, it leaves the board in view."""
        is_best = game.score >= best > 0 and not game.is_aided
        facts = Panel("", id="ending")
        facts.show(
            Figure("Score, your best" if is_best else "Score", f"{game.score:,}", HIGHLIGHT),
            Figure("Top tile", str(game.board.top_tile), "bold"),
            Figure("Moves", f"{game.move_count:,}"),
            Figure("Time", formats.clock(game.notes.seconds)),
            Figure("Hints", f"{game.notes.hints:,}"),
            Figure("Undos", f"{game.notes.undos:,}"),
        )
        if game.is_over:
            title = "Game over, and you won!" if game.has_won else "Game over"
            back = {"b": "Take back"} if game.notes.coached else {}
            buttons = {"v": "Review", "u": "Undo", **back, "n": "New"}
        else:
            title = f"You win! You made {game.variant.goal}"
            buttons = {"g": "Go on", "v": "Review", "n": "New"}
        super().__init__(title, facts, buttons)
        self._place = place
        self.set_class(not game.is_over, "won")

    def on_mount(self) -> None:
        if (place := self._place) is not None:
            self.add_class("aside")
            styles = self.query_one(".dialog").styles
            styles.offset, (styles.width, styles.height) = place.offset, place.size

    def key_enter(self) -> None:
        if self.has_class("won") and self.focused is None:
            self.dismiss("g")
