"""Watching an agent play, or two race on one seed."""

import math
from collections.abc import Sequence
from functools import partial
from typing import ClassVar

from textual.binding import Binding, BindingType

from tui2048.agents.base import Limit
from tui2048.app.shell import Shell
from tui2048.display import formats
from tui2048.engine.game import Game
from tui2048.roster.choice import AgentChoice
from tui2048.roster.resolving import build_agent, every_choice

from ..dialogs import Choose, described
from ..page import BACK, LAST, Page
from ..play.screen import PlayScreen
from .match import SPEEDS, Match
from .stage import Race, Solo

FRAME_SECONDS = 1 / 30
DEFAULT_DEPTH = 3
_NAME_COLUMNS = 25


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    return WatchScreen(Game(shell.variant), [AgentChoice(limit=Limit(DEFAULT_DEPTH))], speed=10)


class WatchScreen(Page):
    """The screen of a match.

    The match runs at its own pace, and each frame draws wherever it has got to.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space,p", "pause", "Pause", tooltip="Pause, or go on"),
        Binding("s,right,full_stop", "step", "Step", False, tooltip="Play one move"),
        Binding("plus,equals_sign,up", "speed(1)", "Speed", key_display="+-", tooltip="Faster"),
        Binding("minus,down", "speed(-1)", "Slower", False, tooltip="Slower"),
        Binding("f", "flat_out", "Flat out", False, tooltip="As fast as the agent can"),
        Binding("a", "choose(0)", "Agent", tooltip="Change the agent or model"),
        Binding("r", "choose(1)", "Race", tooltip="Choose a rival to race on the same seed"),
        Binding("n", "new_game", "New", tooltip="Go on to the next seed"),
        BACK,
        *LAST,
    ]
    place = "watch"
    about = (
        "The computer plays. The longer a move's bar, the more it likes the move. A new game "
        "follows each loss. The setting Details shows the values behind the bars."
    )

    def __init__(
        self, game: Game, choices: Sequence[AgentChoice], speed: float, paused: bool = False
    ) -> None:
        super().__init__()
        self.shell.variant, self._choices = game.variant, choices
        makers = [partial(build_agent, choice, game.variant, None, game.seed) for choice in choices]
        self.match = Match(game, makers, speed, paused)
        self.body = self._stage = Solo() if len(choices) == 1 else Race()
        self._drawn: object = None

    def on_mount(self) -> None:
        self.match.start()
        self._draw()
        self.set_interval(FRAME_SECONDS, self._draw)

    def on_unmount(self) -> None:
        self.match.close()

    def action_pause(self) -> None:
        self.match.set_pace(paused=not self.match.paused)

    def action_step(self) -> None:
        self.match.step()

    def action_speed(self, change: int) -> None:
        speed = self.match.speed
        beyond = (
            step for step in SPEEDS[::change] if (step > speed if change > 0 else step < speed)
        )
        self.match.set_pace(speed=next(beyond, speed))

    def action_flat_out(self) -> None:
        self.match.set_pace(speed=math.inf, paused=False)

    def action_new_game(self) -> None:
        self.match.next_game()

    def action_choose(self, side: int) -> None:
        match, first = self.match, self._choices[0]
        offered = every_choice(self.shell.variant, first.limit)

        def change(number: int | None) -> None:
            if number is None:
                return
            choices = list(self._choices)
            choices[side : side + 1] = offered[number : number + 1]
            # A race starts a new game for both. A single agent takes over the game as it stands.
            game = match.games[0]
            if len(choices) > 1:
                game = Game(game.variant, game.seed)
            self.app.switch_screen(WatchScreen(game, choices, match.speed, match.paused))

        names = [described(str(choice), choice.about, _NAME_COLUMNS) for choice in offered]
        if side:
            names.append(described("no rival", "Watch one agent alone", _NAME_COLUMNS))
        self.app.push_screen(Choose("The rival" if side else "Who plays", names, 0), change)

    def _draw(self) -> None:
        match = self.match
        state = (*match.views, match.paused, match.speed, match.compiling, match.failure)
        if state == self._drawn:
            return
        self._drawn = state
        if match.failure is not None:
            self.notify(match.failure, severity="error", timeout=12, markup=False)
        self._stage.show(match, self._status())

    def _status(self) -> str:
        match = self.match
        if match.failure is not None:
            return "This agent can't play. Press a to choose another."
        if any(view.analysis is None for view in match.views):
            return formats.COMPILING if match.compiling else "Loading…"
        if match.is_over:
            return "Game over."
        return "Paused. Space goes on, s steps." if match.paused else ""
