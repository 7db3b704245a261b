"""The training run at a glance."""

from collections.abc import Mapping

from textual.content import Content

from tui2048.display import formats

from ..jobs.lab import Lab
from ..shell import shell_of
from .panel import Bar, Figure, Line, Panel, sentence
from .top_bar import digit_of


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


def rate_bars(rates: Mapping[int, float]) -> list[Line]:
    """A bar for the share of games that made each tile."""
    return [
        Bar(Content(f"{tile:>6}"), share, Content(f"{formats.percent(share):>4}"))
        for tile, share in formats.telling_rates(rates).items()
    ]


class TrainingPanel(Panel):
    """A summary of the training run, which is shown only while there is one."""

    def __init__(self) -> None:
        super().__init__("Training the AI", id="training")
        self.add_class("spare", "idle")

    def on_mount(self) -> None:
        shell_of(self).lab_changed.subscribe(self, self._show)
        self._show(shell_of(self).lab)

    def _show(self, lab: Lab) -> None:
        has_ended = not lab.is_busy and not self.has_class("idle")
        self.set_class(not lab.is_busy, "idle")
        if lab.is_busy:
            self.caption("" if lab.run is None else lab.run.path.stem)
            self.show(*run_lines(lab))
        elif has_ended and lab.run is not None and lab.has_model and self.screen.is_active:
            saved = f"Saved {lab.run.path.stem}, mean score {lab.run.progress.recent.mean:,.0f}."
            self.notify(f"{saved} {digit_of('train')} shows it.", markup=False)
