"""The live figures of a game."""

from rich.text import Text

from tui2048 import formats
from tui2048.engine.game import Game

from .panel import HIGHLIGHT, Panel, figures


class StatsPanel(Panel):
    def __init__(self) -> None:
        super().__init__("Game", id="stats")

    def show(self, game: Game, best: int) -> None:
        table = figures(
            ("Score", Text(f"{game.score:,}", HIGHLIGHT)),
            ("Best", f"{best:,}"),
            ("Moves", f"{game.move_count:,}"),
            ("Time", formats.clock(game.notes.seconds)),
            ("Top tile", Text(str(game.board.top_tile), "bold")),
        )
        self.update(table, layout=False)
