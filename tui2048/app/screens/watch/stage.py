"""Showing a match: one agent with its panels, or two side by side."""

import math
from statistics import fmean

from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from tui2048.agents.base import Analysis
from tui2048.agents.measuring.summary import Summary
from tui2048.app.board.geometry import fit_layout
from tui2048.app.board.view import BoardView
from tui2048.app.shell import shell_of
from tui2048.app.widgets.chart import Chart
from tui2048.app.widgets.moves import MovesPanel
from tui2048.app.widgets.panel import HIGHLIGHT, Figure, Panel, key, sentence
from tui2048.app.widgets.table import GameTable
from tui2048.app.widgets.training import rate_bars
from tui2048.display import formats, graphs
from tui2048.engine.rules.variant import Variant
from tui2048.engine.support.errors import counted

from .choice_bars import choice_bars
from .match import Match, View

#: Faster than this, a move is over before its slide would be.
_MOST_ANIMATED_SPEED = 5
_LEAST_PANEL = 32
_GRAPH_POINTS = 300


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


def _mean(view: View) -> str:
    return f"{fmean(score for score, _ in view.results):,.0f}" if view.results else "–"


class Solo(GameTable):
    """One agent: its game, how it sees each move, and its results so far."""

    def __init__(self) -> None:
        self._stats, self._moves = Panel("Game", id="stats"), MovesPanel("How it rates each move")
        self._chart = Chart("Score").add_class("spare")
        self._tally = Panel("Tiles made", id="tally").add_class("spare")
        #: The score of the game in hand, by the number of each move that was drawn.
        self._scores: dict[int, int] = {}
        super().__init__(self._stats, self._moves, self._chart, self._tally)
        self.add_class("watched")

    def show(self, match: Match, status: str) -> None:
        (view,), game = match.views, match.games[0]
        show_view(self.board_view, view, 0 if match.paused else match.speed)
        self._stats.show(
            Figure("Score", f"{view.score:,}", HIGHLIGHT),
            Figure("Moves", f"{view.moves:,}"),
            Figure("Speed", _speed(match)),
        )
        self._stats.caption(f"Seed {game.seed}")
        if view.analysis is not None:
            self._stats.retitle(str(view.analysis.credit))
            self._show_moves(view.analysis)
        self._plot(view)
        self._show_results(view, game.variant)
        self.brief("Score ", key(f"{view.score:,}"), f"   {_speed(match)}")
        self.say(status)

    def _show_moves(self, analysis: Analysis) -> None:
        """Show the moves. A table's chances and a tree's visits are always given as numbers, but
        values only with details.
        """
        has_visits = any(move.visits is not None for move in analysis.moves.values())
        has_values = shell_of(self).settings.details
        if has_values or has_visits or analysis.target is not None:
            self._moves.show_moves(analysis, ranked=False)
        else:
            self._moves.show(*choice_bars(analysis))
        sight = "exact" if analysis.exact else f"looks {counted(analysis.depth, 'move')} ahead"
        self._moves.caption(f"{analysis.unit}, depth {analysis.depth}" if has_values else sight)

    def _plot(self, view: View) -> None:
        """The score of each game, once two have ended; until then, that of the game in hand."""
        if len(view.results) > 1:
            self._chart.retitle("Score, by game")
            scores = [score for score, _ in view.results]
            self._chart.plot(scores, axis=graphs.counting(1, len(scores)))
            return
        if view.moves < max(self._scores, default=0):
            self._scores = {}
        self._scores[view.moves] = view.score
        if len(self._scores) > _GRAPH_POINTS:
            self._scores = dict(list(self._scores.items())[::-2][::-1])
        self._chart.retitle("Score, by move")
        axis = graphs.counting(min(self._scores), view.moves)
        self._chart.plot(graphs.filled(self._scores, _GRAPH_POINTS), axis=axis)

    def _show_results(self, view: View, rules: Variant) -> None:
        if not view.results:
            self._tally.say("They show as its games end. ", key("f"), " plays flat out.")
            return
        summary = Summary.of(*zip(*view.results, strict=True))
        rates = summary.top_rates(rules, max(1, self._tally.content_size.height))
        self._tally.show(*rate_bars(rates))
        self._tally.caption(f"{counted(summary.games, 'game')}, mean {summary.mean:,.0f}")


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
                    counted(view.moves, "move"),
                    f"{view.score:,}",
                    HIGHLIGHT if view.score == top else "",
                ),
                Figure(f"Won {match.wins[side]} of {len(view.results)}", f"mean {_mean(view)}"),
            )
        self._status.update(sentence(status or f"Seed {match.games[0].seed}, {_speed(match)}"))
