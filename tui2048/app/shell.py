"""What every screen shares: the settings, the training run, and the way to the other screens."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from textual import events
from textual.app import App
from textual.await_complete import AwaitComplete
from textual.binding import Binding
from textual.dom import DOMNode
from textual.signal import Signal
from textual.widgets import Input

from tui2048.agents.tables.problem import Problem
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import Variant
from tui2048.roster.choice import AgentChoice
from tui2048.storage import catalogue, settings
from tui2048.storage.guard import reporting

from . import keymap
from .jobs.lab import Lab
from .jobs.solver import Solver
from .theme import PALETTES

_POLL_SECONDS = 0.25


class Shell(App[None]):
    """The part of the app that screens may use. `launch.Tui2048` adds the screens themselves."""

    def __init__(self) -> None:
        super().__init__()
        self.settings = settings.Settings()
        self.variant = self.settings.rules
        #: The level that the command line asked for, which comes before the settings.
        self.asked_level: int | str | None = None
        self.lab, self.solver = Lab(), Solver()
        self._uses_lab_model = False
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
        self._apply_settings()

    def _apply_settings(self) -> None:
        self.theme = self.settings.theme
        keymap.current = keymap.Keymap(self.settings.keyboard, self.settings.keys)

    async def on_event(self, event: events.Event) -> None:
        """Translate each key to the standard one, and open what is pasted, unless text is being
        typed.
        """
        if isinstance(event, events.Paste) and not isinstance(self.focused, Input):
            if event.text.strip():
                self.open_text(event.text)
            return
        if isinstance(event, events.Key) and not event.is_forwarded and not self._takes_text:
            pressed = pressed_key(event)
            if (meaning := keymap.current.meaning(pressed)) is None:
                return
            if len(meaning) == 1 and meaning.isalnum() and meaning != event.key:
                event = events.Key(meaning, meaning)
        await super().on_event(event)

    def push_screen(self, screen: Any, *arguments: Any, **options: Any) -> Any:
        """Open a screen, which can then be dismissed only while it is on top.

        Keys that come in one batch all reach a dialog before the first has closed it. Each would
        close a screen, and so take those underneath.
        """
        dismiss = screen.dismiss

        def dismiss_if_on_top(result: Any = None) -> Any:
            return dismiss(result) if self.screen is screen else AwaitComplete()

        screen.dismiss = dismiss_if_on_top
        return super().push_screen(screen, *arguments, **options)

    @property
    def _takes_text(self) -> bool:
        return isinstance(self.focused, Input) or self.screen.has_class("takes-keys")

    def get_key_display(self, binding: Binding) -> str:
        return keymap.label(super().get_key_display(binding))

    def load_settings(self) -> None:
        with reporting("read the settings"):
            self.settings = settings.load()
        self._apply_settings()
        self.variant = self.settings.rules
        self._lab_timer = self.set_interval(_POLL_SECONDS, self._poll_lab, pause=True)
        self._solver_timer = self.set_interval(_POLL_SECONDS, self._poll_solver, pause=True)

    def change_settings(self, **changes: Any) -> None:
        self.settings = replace(self.settings, **changes)
        self.asked_level = None if "level" in changes else self.asked_level
        self._apply_settings()
        with reporting("save the settings"):
            settings.store(**changes)
        self.settings_changed.publish(set(changes))

    def remember_rules(self, rules: Variant) -> None:
        """Store some rules as the usual ones, without opening a game under them."""
        Shell.change_settings(self, **settings.of_rules(rules))

    @property
    def animates(self) -> bool:
        return self.settings.animation and self.animation_level != "none"

    @property
    def judge_choice(self) -> AgentChoice:
        """Who grades the moves on every screen: the coach, at any level that was asked for."""
        return AgentChoice(level=self.asked_level)

    def action_train(self) -> None:
        """Start the lab's run, or stop it."""
        if self.lab.is_busy:
            self.lab.stop()
        else:
            self.lab.start(self.variant)
            self._lab_timer.resume()
        self.lab_changed.publish(self.lab)

    def use_lab_model(self) -> None:
        """Take hints from the model that the app has trained.

        If it is still training, it is stopped and saved first.
        """
        lab = self.lab
        self._uses_lab_model = lab.is_busy
        if lab.is_busy:
            lab.stop()
        elif lab.run is None or not lab.has_model:
            self.notify("There is no result yet. Press t to train.")
        else:
            with reporting("use the model"):
                catalogue.use(lab.run.path, lab.run.recipe.rules.board_key)
                self.change_settings(hint_agent="model")
                way_back = "For the coach's again, change Hints from in the settings."
                self.notify(f"Hints now come from {lab.run.path.stem}. {way_back}", markup=False)

    def _poll_lab(self) -> None:
        self.lab.poll()
        if not self.lab.is_busy:
            self._lab_timer.pause()
            if self.lab.failure is not None:
                self.notify(self.lab.failure, severity="error", timeout=12, markup=False)
        self.lab_changed.publish(self.lab)
        if self._uses_lab_model and not self.lab.is_busy:
            self.use_lab_model()

    def finish_lab(self) -> None:
        """Once the app has ended: wait until the run is saved, and use it if that was asked for."""
        self.lab.finish()
        if self._uses_lab_model and (run := self.lab.run) is not None and run.saved:
            with reporting("use the model"):
                catalogue.use(run.path, run.recipe.rules.board_key)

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

    def review(
        self, load: Callable[[], Game], name: str | None, rules: Variant | None = None
    ) -> None:
        """Open the review of a game, over the present screen. By default it has the app's rules."""
        raise NotImplementedError

    def open_text(self, text: str) -> None:
        """Open a replay, a board, or the file of either."""
        raise NotImplementedError

    def play(self, game: Game | None = None) -> None:
        """Go to the game in progress, or put it away and play this one."""
        raise NotImplementedError


def pressed_key(event: events.Key) -> str:
    """A key's character, or else its name."""
    is_text = event.is_printable and event.character != " " and "alt+" not in event.key
    return event.character if is_text and event.character else event.key


def shell_of(node: DOMNode) -> Shell:
    app = node.app
    assert isinstance(app, Shell)
    return app
