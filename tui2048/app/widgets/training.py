"""The training run at a glance."""

from textual.content import Content

from tui2048.background.lab import Lab
from tui2048.services import formats

from ..shell import shell_of
from .panel import Bar, Figure, Line, Panel, key, sentence


def run_lines(lab: Lab) -> list[Line]:
    """How far a busy lab has come, its speed, and its score."""
    progress = lab.progress
    if progress is None or progress.phase.value not in ("training", "paused"):
        phase = "preparing" if progress is None else progress.phase.value
        return [sentence(formats.COMPILING if phase == "compiling" else f"{phase.capitalize()}…")]
    left = "paused" if lab.is_paused else f"{formats.clock(progress.seconds_left or 0)} left"
    speed = f"{formats.compact(progress.moves_per_second)} moves/s"
    return [
        Bar(Content(f"{progress.fraction:.0%}"), progress.fraction, Content(left)),
        Figure(f"{formats.compact(progress.games)} games", speed),
        Figure("Mean score", f"{progress.recent.mean:,.0f}", "bold"),
    ]


class TrainingPanel(Panel):
    def __init__(self) -> None:
        super().__init__("Training", id="training")
        self.add_class("spare")

    def on_mount(self) -> None:
        shell_of(self).lab_changed.subscribe(self, self._show)
        self._show(shell_of(self).lab)

    def _show(self, lab: Lab) -> None:
        self.caption("" if lab.run is None else lab.run.path.stem)
        if lab.is_busy:
            self.show(*run_lines(lab))
        elif lab.run is not None and lab.has_model:
            saved = f"Saved {lab.run.path.stem}, mean score {lab.run.progress.recent.mean:,.0f}. "
            self.say(saved, key("t"), " trains on, ", key("7"), " shows it.")
        elif not shell_of(self).variant.size.is_small:
            self.say("Players can be trained on boards of up to 16 cells.")
        else:
            self.say("Press ", key("t"), " to train a player of your own while you play.")
