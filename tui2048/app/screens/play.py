"""Playing by hand."""

from time import monotonic
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.widgets import Footer

from tui2048 import formats
from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction
from tui2048.engine.game import Game
from tui2048.roster import AgentChoice
from tui2048.storage.saves import SavedGame

from ..adviser import Adviser
from ..widgets.analysis import AnalysisPanel
from ..widgets.panel import HIGHLIGHT
from ..widgets.stats import StatsPanel
from ..widgets.table import GameTable
from ..widgets.training import TrainingPanel
from .dialogs import Confirm, Help

#: The clock stops this long after the last move, so that a window left open adds no time.
IDLE_SECONDS = 60

#: Loading the agent holds the GIL at times, so it waits until the board is on the screen.
_WARM_UP_AFTER = 0.3

KEYS = (
    ("arrows wasd hjkl", "Slide the tiles"),
    ("Space", "Ask for a hint"),
    ("Enter", "Play the hint, asking for one if need be"),
    ("u", "Undo; the same move brings the same tile"),
    ("n", "Start a new game"),
    ("t", "Start or stop training a player"),
    ("q", "Quit; the game is saved after every move"),
)


class PlayScreen(Screen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,w,k,W,K", "move(0)", show=False),
        Binding("right,d,l,D,L", "move(1)", show=False),
        Binding("down,s,j,S,J", "move(2)", show=False),
        Binding("left,a,h,A,H", "move(3)", show=False),
        Binding("space", "hint", "Hint"),
        Binding("enter", "play_hint", "Play hint", key_display="enter"),
        Binding("u", "undo", "Undo"),
        Binding("n", "new_game", "New"),
        Binding("t", "train", "Train"),
        Binding("question_mark", "help", "Help"),
        Binding("q", "app.quit", "Quit"),
        Binding("ctrl+c", "app.quit", show=False),
    ]

    def __init__(self, saved: SavedGame, choice: AgentChoice) -> None:
        super().__init__()
        self.saved = saved
        self.hint: Analysis | None = None
        variant = saved.game.variant
        self._adviser = Adviser(self, choice, variant)
        self._asking = self._play_when_answered = False
        self._waiting_text = "Thinking…"
        self._last_move = self._last_tick = -float("inf")
        self._stats, self._hints = StatsPanel(), AnalysisPanel("Hint", id="analysis")
        self._training = TrainingPanel(variant)
        subtitle = f"Join the tiles to make {variant.goal}"
        self._table = GameTable(variant, subtitle, self._stats, self._hints, self._training)

    @property
    def game(self) -> Game:
        return self.saved.game

    def compose(self) -> ComposeResult:
        yield self._table
        yield Footer()

    def on_mount(self) -> None:
        self._show_position()
        self.set_interval(1, self._tick)
        self.set_timer(_WARM_UP_AFTER, self._adviser.warm_up)

    def on_unmount(self) -> None:
        self._adviser.close()
        self._count_time()
        self.saved.close()

    def action_move(self, direction: int) -> None:
        self._count_time()
        if self.game.move(Direction(direction)):
            self._changed()

    def action_undo(self) -> None:
        self._count_time()
        if self.game.undo():
            self._changed()

    def action_hint(self) -> None:
        if self.hint is None and not self._asking and not self.game.is_over:
            board, self._asking = self.game.board, True
            self._hints.say(self._waiting_text)
            self._adviser.ask(lambda agent, stop: agent.analyse(board, stop))

    def action_play_hint(self) -> None:
        if self.hint is not None and self.hint.best is not None:
            self.action_move(self.hint.best)
        else:
            self._play_when_answered = True
            self.action_hint()

    def action_new_game(self) -> None:
        def start(confirmed: bool | None) -> None:
            if confirmed:
                self.saved.replace(Game(self.game.variant))
                self._last_move = -float("inf")
                self._show_position()

        if self.game.is_over:
            start(True)
        else:
            question = "Start a new game? This one is kept among your records."
            self.app.push_screen(Confirm("New game", question), start)

    def action_train(self) -> None:
        self._training.toggle()

    def action_help(self) -> None:
        variant = self.game.variant
        tiles = "Equal tiles"
        if variant.merge_gap:
            tiles = f"Two 1s, or neighbours in {', '.join(map(str, variant.tiles[1:7]))}…,"
        rules = (
            f"{tiles} join into their sum when they slide together, and each move brings a new "
            f"tile. Make {variant.goal} to win, and play on for as long as you can move."
        )
        self.app.push_screen(Help(rules, KEYS))

    def on_adviser_answered(self, message: Adviser.Answered) -> None:
        self._waiting_text = "Thinking…"
        if message.stale or not isinstance(message.result, Analysis):
            return
        self.hint, self._asking = message.result, False
        self.game.notes.hints += 1
        self._hints.show(self.hint, message.agent)
        if self._play_when_answered:
            self.action_play_hint()

    def on_adviser_compiling(self) -> None:
        self._waiting_text = formats.COMPILING
        if self._asking:
            self._hints.say(self._waiting_text)

    def on_adviser_failed(self, message: Adviser.Failed) -> None:
        if not message.stale:
            self._forget_hint()
            self.notify(message.cause, title="No hint", severity="error", timeout=12, markup=False)

    def _changed(self) -> None:
        self._last_move = self._last_tick = monotonic()
        just_won = self.game.has_won and not self.game.notes.win_announced
        self.game.notes.win_announced |= just_won
        self.saved.save()
        self._show_position()
        if just_won:
            more = "" if self.game.is_over else " Play on for a higher score."
            self.notify(f"You made {self.game.variant.goal}.{more}", title="You win!")

    def _show_position(self) -> None:
        game = self.game
        self._forget_hint()
        self._table.board_view.board = game.board
        self._stats.show(game, self.saved.best)
        if not game.is_over:
            self._table.set_status("")
        elif game.has_won:
            self._table.set_status("Game over, and you won!  u undo · n new game", "won")
        else:
            self._table.set_status("Game over.  u undo · n new game", "lost")

    def _forget_hint(self) -> None:
        self._adviser.cancel()
        self.hint, self._asking, self._play_when_answered = None, False, False
        self._hints.say(
            *("Press ", ("Space", HIGHLIGHT), " for the best move, and "),
            *(("Enter", HIGHLIGHT), " to play it."),
        )

    def _count_time(self) -> bool:
        """Add the time since the last count, if the clock is running."""
        now = monotonic()
        running = now - self._last_move < IDLE_SECONDS and not self.game.is_over
        if running:
            self.game.notes.seconds += now - self._last_tick
        self._last_tick = now
        return running

    def _tick(self) -> None:
        if self._count_time():
            self._stats.show(self.game, self.saved.best)
