"""The end of a game."""

from tui2048.engine.game import Game
from tui2048.services import formats

from ..widgets.panel import HIGHLIGHT, Figure, Panel
from .dialogs import Ask


class Ending(Ask):
    """Gives v for the review, u for undo or n for a new game."""

    def __init__(self, game: Game, best: int) -> None:
        is_best = game.score >= best > 0 and not game.from_position
        facts = Panel("", id="ending")
        facts.show(
            Figure("Score, your best" if is_best else "Score", f"{game.score:,}", HIGHLIGHT),
            Figure("Top tile", str(game.board.top_tile), "bold"),
            Figure("Moves", f"{game.move_count:,}"),
            Figure("Time", formats.clock(game.notes.seconds)),
            Figure("Hints", f"{game.notes.hints:,}"),
            Figure("Undos", f"{game.notes.undos:,}"),
        )
        title = "Game over, and you won!" if game.has_won else "Game over"
        super().__init__(title, facts, {"v": "Review", "u": "Undo", "n": "New"})
