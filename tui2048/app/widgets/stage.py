"""Showing a match: one agent with its panels, or two side by side."""

import math
from collections import deque
from statistics import fmean

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from tui2048.agents.base import Analysis
from tui2048.background.match import Match, View
from tui2048.engine.errors import counted
from tui2048.services import formats, graphs

from ..board.geometry import fit_layout
from ..board.view import BoardView
from .chart import Chart
from .moves import MovesPanel
from .panel import HIGHLIGHT, Figure, Panel, key, sentence
from .table import GameTable

#: Faster than this, a move is over before its slide would be.
_MOST_ANIMATED_SPEED = 5
_LEAST_PANEL = 32
_GRAPH_MOVES = 300


def show_view(board_view: BoardView, view: View, speed: float) -> None:
    if view.board != board_view.board:
        board_view.show(view.board, view.last if speed <= _MOST_ANIMATED_SPEED else None)


def _speed(match: Match) -> str:
    """The speed asked for, and the true one where that falls short."""
    asked = "flat out" if match.speed == math.inf else f"{match.speed:,g} moves/s"
    true = match.measured_speed
    if true is None or true > 0.8 * match.speed:
        return asked
    return f"{formats.compact(true)}/s, {'flat out' if match.speed == math.inf else 'its most'}"


def _depth(analysis: Analysis) -> str:
    return "exact, from a table" if analysis.exact else str(analysis.depth)


def _mean(view: View) -> str:
    return f"{fmean(score for score, _ in view.results):,.0f}" if view.results else "–"


class Solo(GameTable):
    def __init__(self) -> None:
        self._stats, self._moves = Panel("Game", id="stats"), MovesPanel("Next move")
        self._tally = Panel("Tally", id="tally").add_class("spare")
        self._chart = Chart("The best move's value").add_class("extra")
        #: The number of each move that was drawn lately, and its value.
        self._values = deque[tuple[int, float]](maxlen=_GRAPH_MOVES)
        super().__init__(self._stats, self._moves, self._chart, self._tally)
        self.add_class("watched")

    def _plot(self, moves: int, analysis: Analysis) -> None:
        if self._values and moves < self._values[-1][0]:
            self._values.clear()
        # A table's chances are in another unit than the values around them.
        if analysis.best is not None and analysis.target is None:
            self._values.append((moves, analysis.moves[analysis.best].value))
            axis = graphs.counting(self._values[0][0], moves)
            self._chart.plot([value for _, value in self._values], axis=axis)

    def show(self, match: Match, status: str) -> None:
        (view,), game = match.views, match.games[0]
        show_view(self.board_view, view, 0 if match.paused else match.speed)
        self._stats.show(
            Figure("Score", f"{view.score:,}", HIGHLIGHT),
            Figure("Moves", f"{view.moves:,}"),
            Figure("Top tile", str(view.board.top_tile), "bold"),
            Figure("Seed", str(game.seed)),
            Figure("Speed", _speed(match)),
        )
        if view.agent is not None and view.analysis is not None:
            facts = Figure("Values", view.analysis.unit), Figure("Depth", _depth(view.analysis))
            self._moves.show_moves(view.analysis, *facts, ranked=False)
            self._moves.caption(str(view.analysis.credit))
            self._plot(view.moves, view.analysis)
        wins = sum(top >= game.variant.goal for _, top in view.results)
        self._tally.show(
            Figure("Games", f"{len(view.results):,}"),
            Figure("Mean score", _mean(view)),
            Figure("Best score", f"{max(view.results)[0]:,}" if view.results else "–"),
            Figure(f"Made {game.variant.goal}", f"{wins:,}"),
        )
        self.brief("Score ", key(f"{view.score:,}"), f"   {_speed(match)}")
        self.say(status)


class Race(Vertical):
    _PANEL_ROWS = 4

    def __init__(self) -> None:
        super().__init__()
        self._boards = [BoardView(), BoardView()]
        self._panels = [Panel("AB"[side], id=f"side-{side}") for side in range(2)]
        self._status = Static(id="race-status")

    def compose(self) -> ComposeResult:
        sides = zip(self._boards, self._panels, strict=True)
        yield Horizontal(*(Vertical(*side, classes="side") for side in sides), id="sides")
        yield self._status

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        size = self._boards[0].board.variant.size
        layout = fit_layout(width // 2 - 1, height - self._PANEL_ROWS - 1, size)
        self.query_one("#sides").display = layout is not None
        for board, panel in zip(self._boards, self._panels, strict=True):
            board.lay_out(layout)
            panel.styles.width = max(board.arrangement.width, min(_LEAST_PANEL, width // 2 - 2))
        if layout is None:
            self._status.update("Make the terminal larger to see both boards.")

    def show(self, match: Match, status: str) -> None:
        if not self.query_one("#sides").display:
            return
        top = max(view.score for view in match.views)
        for side, (view, panel) in enumerate(zip(match.views, self._panels, strict=True)):
            show_view(self._boards[side], view, 0 if match.paused else match.speed)
            if view.agent is not None and view.analysis is not None:
                state = "exact" if view.analysis.exact else f"depth {view.analysis.depth}"
                panel.retitle(f"{'AB'[side]}: {view.analysis.credit}")
                panel.caption(state if view.analysis.moves else "lost")
            panel.show(
                Figure(
                    counted(view.moves, "move"), f"{view.score:,}", HIGHLIGHT * (view.score == top)
                ),
                Figure(f"Won {match.wins[side]} of {len(view.results)}", f"mean {_mean(view)}"),
            )
        self._status.update(sentence(status or f"Seed {match.games[0].seed}, {_speed(match)}"))
