"""A review's summary, and its list of moves. A click on a move goes to it."""

from collections.abc import Sequence

from textual import events
from textual.content import Content

from tui2048.services import formats
from tui2048.teaching import wording
from tui2048.teaching.grading import Grade
from tui2048.teaching.review import Review

from .chart import Chart
from .moves import GRADE_STYLES, move_name
from .panel import HIGHLIGHT, MUTED, Figure, Line, Panel

_COSTLIEST = 3
_COUNTED = {Grade.INACCURACY: "Inaccuracies", Grade.MISTAKE: "Mistakes", Grade.BLUNDER: "Blunders"}


class _Places(Panel):
    ALLOW_SELECT = False
    #: The move on each line.
    _places: Sequence[int | None] = ()

    def on_click(self, event: events.Click) -> None:
        row = event.y - self.gutter.top
        if 0 <= row < len(self._places) and (place := self._places[row]) is not None:
            self.post_message(Chart.Picked(place))


class Summary(_Places):
    def __init__(self) -> None:
        super().__init__("Review", id="overview")

    def show_review(self, review: Review) -> None:
        game = review.game
        assert game is not None
        result = f"{wording.result(game)}, with {game.board.top_tile}"
        lines: list[Line] = [
            Figure(result, f"{game.score:,}", "bold"),
            Figure("Accuracy", f"{review.accuracy:.1f}", HIGHLIGHT),
            *(
                Figure(name, f"{review.counts[g]:,}", GRADE_STYLES[g])
                for g, name in _COUNTED.items()
            ),
            Figure("Your moves", f"{wording.points(review.skill)} points"),
            Figure("Luck", "–" if review.luck is None else f"{wording.points(review.luck)} points"),
        ]
        if theme := next(iter(review.themes), None):
            lines.append(Figure("Mostly", theme.title.lower(), "$foreground"))
        costliest = review.costliest[:_COSTLIEST]
        lines += [Content.styled("Costliest moves", "bold")] * bool(costliest)
        self._places = [*[None] * len(lines), *costliest]
        for place in costliest:
            name = f"{place + 1:>5,} {move_name(review.verdicts[place].played)}"
            cost = f"{wording.points(-review.given_up[place])} points"
            lines.append(Figure(name, cost, GRADE_STYLES[review.grades[place]]))
        self.show(*lines)
        self.caption("exact" * review.is_exact)


class MoveList(_Places):
    def __init__(self) -> None:
        super().__init__("Moves", id="history")
        self._review, self._at = Review([]), 0

    def point_at(self, review: Review, place: int) -> None:
        self._review, self._at = review, place
        self.on_resize()

    def on_resize(self) -> None:
        rows, count = max(1, self.content_size.height), len(self._review.verdicts)
        first = max(0, min(self._at - rows // 2, count - rows))
        self._places = places = range(first, min(first + rows, count))
        self.show(*map(self._line, places))

    def _line(self, place: int) -> Content:
        verdict = self._review.verdicts[place]
        grade, is_here = verdict.grade, place == self._at
        name = f"{'▶' if is_here else ' '}{place + 1:>5} {move_name(verdict.played):<8}"
        better = "" if grade == Grade.BEST else f" {formats.ARROWS[verdict.best]}"
        return Content.assemble(
            (name, "bold" if is_here else MUTED),
            (f"{grade.value:<10}", GRADE_STYLES[grade]),
            (better, HIGHLIGHT),
        )
