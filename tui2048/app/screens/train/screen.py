"""Training a player, and seeing it learn."""

from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical

from tui2048.agents.training.presets import Presets
from tui2048.app.board.geometry import fit_layout
from tui2048.app.board.view import BoardView
from tui2048.app.jobs.lab import Lab
from tui2048.app.shell import Shell
from tui2048.app.widgets.chart import Chart
from tui2048.app.widgets.panel import Line, Panel, key, sentence
from tui2048.app.widgets.training import rate_bars, run_lines
from tui2048.display import formats
from tui2048.engine.board import Board
from tui2048.engine.game import Game

from ..dialogs import Choose, described
from ..page import BACK, LAST, Page
from ..play.screen import PlayScreen
from ..watch.match import Match, View

#: Moves a second in the game that the weights play.
_SPEED = 20
_RATES_ROWS, _LEAST_LEFT = 5, 30


def open_screen(shell: Shell, playing: PlayScreen | None) -> Page:
    return TrainScreen()


class TrainScreen(Page):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("p", "preset", "Preset", tooltip="Choose what to train"),
        Binding("t,enter", "app.train", "Start/stop", tooltip="Start training; or stop, and save"),
        Binding("space", "pause", "Pause", tooltip="Pause, or go on"),
        Binding("h", "use", "Use for hints", tooltip="Stop, and take hints from the result"),
        BACK,
        *LAST,
    ]
    place = "train"
    about = (
        "Here the computer learns to play, by playing many games. "
        "A run goes on while you play, and is saved when you stop it or quit. Starting the same "
        "preset again trains the same model on. The board shows the weights as they are now."
    )

    def __init__(self) -> None:
        super().__init__()
        self.match: Match | None = None
        self._drawn: View | None = None
        self._presets = Presets()
        self._run, self._rates = Panel("Training", id="run"), Panel("Tiles made", id="rates")
        self._chart, self._board = Chart("Mean score"), BoardView()
        self._playing = Panel("", id="playing")
        self._left = Vertical(self._board, self._playing, self._rates, id="lab-left")
        self.body = Horizontal(self._left, Vertical(self._run, self._chart), id="lab")

    def on_mount(self) -> None:
        self._board.show(Board(variant=self.shell.variant))
        self.shell.lab_changed.subscribe(self, self._show)
        self._show(self.shell.lab)
        self.set_interval(1 / _SPEED, self._show_game)

    def on_unmount(self) -> None:
        self._end_match()

    def on_resize(self, event: events.Resize) -> None:
        width, height = event.size
        layout = fit_layout(width // 2, height - 3 - _RATES_ROWS + 1, self.shell.variant.size)
        self._board.lay_out(layout)
        self._left.display = layout is not None
        self._left.styles.width = max(self._board.arrangement.width, _LEAST_LEFT)
        self.call_after_refresh(self._show_rates, self.shell.lab)

    def action_preset(self) -> None:
        # The amateur's preset makes no player, and a person's own learner needs its file named.
        names = [name for name in self._presets.names if name not in ("amateur", "own")]
        lab = self.shell.lab
        if lab.is_busy:
            self.notify("Stop this run first, with t.")
            return

        def choose(number: int | None) -> None:
            if number is not None:
                lab.preset = names[number]
                self._show(lab)

        lines = [described(name, self._presets.about(name)) for name in names]
        self.app.push_screen(Choose("Preset", lines, names.index(lab.preset)), choose)

    def action_pause(self) -> None:
        self.shell.lab.toggle_pause()

    def action_use(self) -> None:
        self.shell.use_lab_model()

    def _show(self, lab: Lab) -> None:
        self._run.show(*self._run_lines(lab))
        self._run.caption(lab.preset if lab.run is None else lab.run.path.stem)
        self._chart.say("The learning curve is drawn here.")
        seconds = lab.progress.seconds if lab.progress else 0
        self._chart.plot(lab.curve, axis=[formats.clock(seconds * part / 2) for part in range(3)])
        self._show_rates(lab)
        if not lab.is_busy:
            self._end_match()
        elif self.match is None and lab.run is not None and lab.curve:
            if lab.run.recipe.rules != self.shell.variant:
                self._playing.say(f"Training on {lab.run.recipe.rules}")
                return
            self.match = Match(Game(lab.run.recipe.rules), [lab.run.live_agent], _SPEED)
            self.match.start()

    def _show_rates(self, lab: Lab) -> None:
        if lab.run is not None and lab.progress is not None:
            count = max(1, self._rates.content_size.height)
            rates = lab.progress.recent.top_rates(lab.run.recipe.rules, count)
            self._rates.show(*rate_bars(rates))

    def _run_lines(self, lab: Lab) -> list[Line]:
        if lab.is_busy:
            lines, progress = run_lines(lab), lab.progress
            if progress is not None and progress.steps:
                lines.append(sentence(formats.learning(progress.steps, progress.latest)))
            return lines
        lines = [sentence((f"{lab.preset}: ", "bold"), f"{self._presets.about(lab.preset)}.")]
        if lab.run is not None and lab.has_model:
            return [
                *lines,
                sentence(f"Saved {lab.run.path.stem}. ", key("h"), " uses it for hints."),
            ]
        starts = key("t"), " has the computer learn to play. "
        return [*lines, sentence(*starts, key("p"), " picks another preset.")]

    def _show_game(self) -> None:
        if self.match is None or (view := self.match.views[0]) is self._drawn:
            return
        self._drawn = view
        self._board.show(view.board)
        if view.analysis is None:
            self._playing.say("The weights will play here shortly…")
        else:
            self._playing.say("The weights at play: ", key(f"{view.score:,}"))

    def _end_match(self) -> None:
        if self.match is not None:
            self.match.close()
            self.match = None
