"""Watching an agent play."""

from dataclasses import dataclass
from functools import partial
from time import monotonic
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.timer import Timer
from textual.widgets import Footer

from tui2048 import formats
from tui2048.agents.base import Agent, Analysis, Stop
from tui2048.engine.board import Direction
from tui2048.engine.game import Game
from tui2048.roster import AgentChoice, every_choice

from ..adviser import Adviser
from ..widgets.analysis import AnalysisPanel
from ..widgets.panel import Panel, figures
from ..widgets.stats import StatsPanel
from ..widgets.table import GameTable
from .dialogs import Choose, Help

#: Moves a second. Above the frame rate, several moves are played for each frame.
SPEEDS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
FRAME_SECONDS = 1 / 25
SECONDS_BETWEEN_GAMES = 5

KEYS = (
    ("Space", "Pause or go on"),
    ("s  →", "Play one move"),
    ("+  ↑", "Faster"),
    ("-  ↓", "Slower"),
    ("a", "Change the agent or model"),
    ("n", "Start a new game"),
    ("q", "Quit"),
)


@dataclass(frozen=True)
class Stretch:
    """Some moves that the agent played, and its view of the board that they lead to."""

    moves: list[Direction]
    analysis: Analysis


def play_ahead(game: Game, known: Analysis | None, count: int, agent: Agent, stop: Stop) -> Stretch:
    """Play up to `count` moves on a game of the adviser's own, for about a frame at most."""
    deadline, moves = monotonic() + FRAME_SECONDS, list[Direction]()
    analysis = known or agent.analyse(game.board, stop)
    while analysis.best is not None and len(moves) < count:
        game.move(analysis.best)
        moves.append(analysis.best)
        analysis = agent.analyse(game.board, stop)
        if monotonic() > deadline:
            break
    return Stretch(moves, analysis)


class WatchScreen(Screen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space,p", "pause", "Pause"),
        Binding("s,right,full_stop", "step", "Step"),
        Binding("plus,equals_sign,up", "speed(1)", "Faster", key_display="+"),
        Binding("minus,down", "speed(-1)", "Slower", key_display="-"),
        Binding("a", "choose_agent", "Agent"),
        Binding("n", "new_game", "New"),
        Binding("question_mark", "help", "Help"),
        Binding("q", "app.quit", "Quit"),
        Binding("ctrl+c", "app.quit", show=False),
    ]

    def __init__(self, game: Game, choice: AgentChoice, speed: float, paused: bool = False) -> None:
        super().__init__()
        self.game, self.choice, self.speed, self.paused = game, choice, speed, paused
        self.analysis: Analysis | None = None
        self.scores: list[int] = []
        self._adviser = Adviser(self, choice, game.variant)
        self._model: str | None = None
        self._timer: Timer | None = None
        self._asked_at: float | None = None
        self._steps_owed = 0
        self._stats, self._moves = StatsPanel(), AnalysisPanel("Next move", id="analysis")
        self._tally = Panel("Watching", id="tally")
        self._table = GameTable(
            game.variant, "An agent at work", self._stats, self._moves, self._tally
        )

    def compose(self) -> ComposeResult:
        yield self._table
        yield Footer()

    def on_mount(self) -> None:
        self._begin("Loading the agent…")

    def on_unmount(self) -> None:
        self._adviser.close()

    def action_pause(self) -> None:
        self.paused = not self.paused
        self._carry_on()

    def action_step(self) -> None:
        self.paused = True
        self._steps_owed += not self.game.is_over
        self._carry_on()

    def action_speed(self, change: int) -> None:
        beyond = [speed for speed in SPEEDS[::change] if (speed - self.speed) * change > 0]
        self.speed = beyond[0] if beyond else self.speed
        self._carry_on()

    def action_new_game(self) -> None:
        self.game = Game(self.game.variant, self.game.seed + 1)
        self._begin("Thinking…")

    def action_choose_agent(self) -> None:
        choices = every_choice(self.game.variant, self.choice.limit)
        names = [" · ".join(filter(None, (each.name, each.model))) for each in choices]
        playing = " · ".join(filter(None, (self.choice.name, self._model)))

        def change(number: int | None) -> None:
            if number is not None:
                self._adviser.close()
                self.choice, self.scores = choices[number], []
                self._adviser = Adviser(self, self.choice, self.game.variant)
                self._begin("Loading the agent…")

        current = names.index(playing) if playing in names else 0
        self.app.push_screen(Choose("Who plays", names, current), change)

    def action_help(self) -> None:
        text = "The agent plays the move of the highest value. A new game follows each loss."
        self.app.push_screen(Help(text, KEYS))

    def on_adviser_answered(self, message: Adviser.Answered) -> None:
        stretch = message.result
        if message.stale or not isinstance(stretch, Stretch) or self._asked_at is None:
            return
        spent, self._asked_at = monotonic() - self._asked_at, None
        pause = max(0, len(stretch.moves) / self.speed - spent)
        for move in stretch.moves:
            self.game.move(move)
        if stretch.moves:
            self.game.notes.seconds += spent + (0 if self.paused else pause)
            if self.game.is_over:
                self.scores.append(self.game.score)
        self.analysis, self._model = stretch.analysis, message.agent.model
        self._moves.show(stretch.analysis, message.agent)
        self._carry_on(after=pause)

    def on_adviser_compiling(self) -> None:
        self._moves.say(formats.COMPILING)

    def on_adviser_failed(self, message: Adviser.Failed) -> None:
        if not message.stale:
            self._asked_at, self._steps_owed, self.paused = None, 0, True
            self._moves.say("This agent can't play. Press a to choose another.")
            self.notify(message.cause, severity="error", timeout=12, markup=False)
            self._carry_on()

    def _begin(self, waiting_text: str) -> None:
        """Have the agent look at the board afresh."""
        self.analysis, self._steps_owed = None, 0
        self._moves.say(waiting_text)
        self._ask(0)
        self._carry_on()

    def _carry_on(self, after: float = 0) -> None:
        """Redraw, and arrange what comes next, unless the agent is still thinking."""
        self._show()
        if self._timer is not None:
            self._timer.stop()
        if self._asked_at is not None:
            return
        if self._steps_owed:
            self._steps_owed -= 1
            self._ask(1)
        elif not self.paused and self.game.is_over:
            self._timer = self.set_timer(SECONDS_BETWEEN_GAMES, self.action_new_game)
        elif not self.paused:
            count = max(1, round(self.speed * FRAME_SECONDS))
            self._timer = self.set_timer(max(after, 0.001), partial(self._ask, count))

    def _ask(self, count: int) -> None:
        self._asked_at = monotonic()
        self._adviser.ask(partial(play_ahead, self.game.copy(), self.analysis, count))

    def _show(self) -> None:
        game, scores = self.game, self.scores
        self._table.board_view.board = game.board
        self._stats.show(game, max([game.score, *scores]))
        tally = figures(
            ("Speed", f"{self.speed:,g} moves/s"),
            ("Seed", str(game.seed)),
            ("Games done", f"{len(scores):,}"),
            ("Mean score", formats.compact(sum(scores) / len(scores)) if scores else "–"),
        )
        self._tally.update(tally, layout=False)
        if game.is_over:
            self._table.set_status("Game over.  n new game", "won" if game.has_won else "lost")
        else:
            self._table.set_status("Paused.  Space go on · s step" if self.paused else "")
