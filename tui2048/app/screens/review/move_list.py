"""A review's list of moves. A click on a move goes to it."""

from collections.abc import Sequence

from textual import events
from textual.content import Content

from tui2048.app.widgets.chart import Chart
from tui2048.app.widgets.moves import GRADE_STYLES, move_name
from tui2048.app.widgets.panel import HIGHLIGHT, MUTED, Panel
from tui2048.display import formats
from tui2048.teaching.reviews.review import Review

#: A list narrower than this shows a move's arrow in place of its name, to make room for its time.
_WIDTH_WITH_TIMES = 34


class PlacesPanel(Panel):
    """A panel whose lines lead to moves."""

    ALLOW_SELECT = False
    #: The move on each line.
    places: Sequence[int | None] = ()

    def on_click(self, event: events.Click) -> None:
        row = event.y - self.gutter.top
        if 0 <= row < len(self.places) and (place := self.places[row]) is not None:
            self.post_message(Chart.Picked(place))


class MoveList(PlacesPanel):
    def __init__(self) -> None:
        super().__init__("Moves", id="history")
        self._review, self._at = Review([]), 0

    def point_at(self, review: Review, place: int) -> None:
        self._review, self._at = review, place
        self.on_resize()

    def on_resize(self) -> None:
        rows, count = max(1, self.content_size.height), len(self._review.verdicts)
        first = max(0, min(self._at - rows // 2, count - rows))
        self.places = places = range(first, min(first + rows, count))
        self.show(*map(self._line, places))

    def _line(self, place: int) -> Content:
        verdict = self._review.verdicts[place]
        grade, is_here = verdict.grade, place == self._at
        seconds, move = self._review.seconds[place], f"{move_name(verdict.played):<8}"
        if any(self._review.seconds) and self.content_size.width < _WIDTH_WITH_TIMES:
            move = f"{formats.ARROWS[verdict.played]} "
        name = f"{'▶' if is_here else ' '}{place + 1:>5} {move}"
        better = "  " if grade.is_sound else f" {formats.ARROWS[verdict.advised]}"
        return Content.assemble(
            (name, "bold" if is_here else MUTED),
            (f"{grade.value:<10}", GRADE_STYLES[grade]),
            (better, HIGHLIGHT),
            ("" if seconds is None else f"{formats.took(seconds):>6}", MUTED),
        )
