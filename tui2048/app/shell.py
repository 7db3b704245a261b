"""What every screen shares: the settings, the training run, and the way to the other screens."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from textual.app import App
from textual.dom import DOMNode
from textual.signal import Signal

from tui2048.agents.base import Limit
from tui2048.agents.tables.problem import Problem
from tui2048.background.lab import Lab
from tui2048.background.solver import Solver
from tui2048.engine.game import Game
from tui2048.engine.rules import Variant
from tui2048.services.roster import AgentChoice
from tui2048.storage import settings
from tui2048.storage.guard import reporting

from .theme import PALETTES

_POLL_SECONDS = 0.25


class Shell(App[None]):
    """The part of the app that screens may use. `launch.Tui2048` adds the screens themselves."""

    def __init__(self) -> None:
        super().__init__()
        self.settings = settings.Settings()
        self.variant = self.settings.rules
        self.lab, self.solver = Lab(), Solver()
        #: Sent with the names of the settings that changed.
        self.settings_changed = Signal[set[str]](self, "settings")
        #: Sent a few times a second while the lab is busy, and when it ends.
        self.lab_changed = Signal[Lab](self, "lab")
        #: The same for the solver.
        self.solver_changed = Signal[Solver](self, "solver")
        for name in list(self.available_themes):
            self.unregister_theme(name)
        for palette in PALETTES.values():
            self.register_theme(palette.theme)
        self.theme = self.settings.theme

    def load_settings(self) -> None:
        with reporting("read the settings"):
            self.settings = settings.load()
        self.theme, self.variant = self.settings.theme, self.settings.rules
        self._lab_timer = self.set_interval(_POLL_SECONDS, self._poll_lab, pause=True)
        self._solver_timer = self.set_interval(_POLL_SECONDS, self._poll_solver, pause=True)

    def change_settings(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)
        self.theme = self.settings.theme
        with reporting("save the settings"):
            settings.store(**changes)
        self.settings_changed.publish(set(changes))

    def remember_rules(self, rules: Variant) -> None:
        """Make some rules the usual ones, without going to their game."""
        Shell.change_settings(self, **settings.of_rules(rules))

    @property
    def animates(self) -> bool:
        return self.settings.animation and self.animation_level != "none"

    def hint_choice(self, asked: AgentChoice) -> AgentChoice:
        """Who gives hints: what the command line asked for, with the settings for the rest."""
        if asked.name is None and asked.model is None and self.settings.hint_agent != "model":
            asked = replace(asked, name=self.settings.hint_agent, falls_back=True)
        if asked.limit == Limit():
            asked = replace(asked, limit=Limit(think_ms=self.settings.think_ms))
        return asked.or_coach()

    def action_train(self) -> None:
        """Start the lab's run, or stop it."""
        if self.lab.is_busy:
            self.lab.stop()
        else:
            self.lab.start(self.variant)
            self._lab_timer.resume()
        self.lab_changed.publish(self.lab)

    def _poll_lab(self) -> None:
        self.lab.poll()
        if not self.lab.is_busy:
            self._lab_timer.pause()
            if self.lab.failure is not None:
                self.notify(self.lab.failure, severity="error", timeout=12, markup=False)
        self.lab_changed.publish(self.lab)

    def solve(self, problem: Problem) -> None:
        """Start the solver, unless it is busy."""
        self.solver.start(problem)
        self._solver_timer.resume()
        self.solver_changed.publish(self.solver)

    def _poll_solver(self) -> None:
        if not self.solver.is_busy:
            self._solver_timer.pause()
            if self.solver.failure is not None:
                self.notify(self.solver.failure, severity="error", timeout=20, markup=False)
        self.solver_changed.publish(self.solver)

    def review(self, load: Callable[[], Game], name: str | None) -> None:
        """Open the review of a game, over the present screen."""
        raise NotImplementedError

    def play(self, game: Game | None = None) -> None:
        """Go to the game in progress, or put it away and play this one."""
        raise NotImplementedError


def shell_of(node: DOMNode) -> Shell:
    app = node.app
    assert isinstance(app, Shell)
    return app
