"""A review's summary, and its list of moves. A click on a move goes to it."""

import re
from collections.abc import Sequence
from textwrap import wrap

from textual import events
from textual.content import Content

from tui2048.engine.game import Game
from tui2048.services import formats
from tui2048.teaching import wording
from tui2048.teaching.hints.standards import Grade
from tui2048.teaching.reviews.review import Review
from tui2048.teaching.reviews.story import MOST_EPISODES

from .chart import Chart
from .moves import GRADE_STYLES, move_name
from .panel import HIGHLIGHT, MUTED, Bar, Figure, Line, Panel, sentence

#: A line of the summary, and the move that a click on it goes to.
_Row = tuple[Line, int | None]
_COSTLIEST = 5
#: In a narrower list, a move's name gives way to its time, and only its arrow is left.
_WIDTH_WITH_TIMES = 34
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
    """A game's result, and its episodes; or with none, its costliest moves."""

    def __init__(self) -> None:
        super().__init__("Review", id="overview")
        self._review: Review | None = None
        self._game: Game | None = None

    def show_review(self, review: Review, game: Game | None = None) -> None:
        """Sum a review up, as fully as there is room for. One of a part needs the `game`."""
        self._review, self._game = review, game or review.game
        self.on_resize()
        self.caption("exact" * review.is_exact)

    def on_resize(self) -> None:
        if (review := self._review) is None or (game := self._game) is None:
            return
        result = f"{wording.result(game)}, with {game.board.top_tile}"
        figures: list[Line] = [
            Figure(result, f"{game.score:,}", "bold"),
            Figure("Accuracy", f"{review.accuracy:.1f}" if review.verdicts else "–", HIGHLIGHT),
            *(Figure(n, f"{review.counts[g]:,}", GRADE_STYLES[g]) for g, n in _COUNTED.items()),
        ]
        if game.from_elsewhere and game.notes.seconds >= 1:
            figures.insert(1, Figure("Time", formats.clock(game.notes.seconds)))
        if review.game is None:
            done = len(review.verdicts) / game.move_count
            figures += [Content(), Bar(sentence("Grading"), done, Content(f"{done:.0%}"))]
        rows: list[_Row] = [(line, None) for line in figures]
        if review.game is not None:
            room = self.content_size.height - len(rows)
            rows += self._story(review, room) if review.episodes else _costliest(review)
            if passed := review.story.passed_over:
                rows.append(
                    (Figure("Sure wins missed", f"{len(passed):,}", "$warning"), passed[0] - 1)
                )
        self._places = [place for _, place in rows]
        self.show(*(line for line, _ in rows))

    def _story(self, review: Review, room: int) -> list[_Row]:
        """Each episode in a sentence where that fits, and otherwise in a line."""
        story, width = review.story, max(self.content_size.width, 20)
        told = sorted(
            [*story.episodes, *story.saves][: max(room - 1, MOST_EPISODES)],
            key=lambda each: each.first,
        )
        brief, full = list[_Row](), list[_Row]()
        for each in told:
            style = (
                "$success" if each.after > each.before else "$warning" if each.key_move else MUTED
            )
            brief.append(
                (Figure(each.moves, re.sub(" to >?", "→", each.change), style), each.focus - 1)
            )
            happening = wrap(f"{each.happening[0].upper()}{each.happening[1:]}.", width - 2)
            full += [brief[-1], *((Content(f"  {line}"), each.focus - 1) for line in happening)]
        opening: list[_Row] = [(sentence(line), None) for line in wrap(story.opening or "", width)]
        fitting = next((each for each in (opening + full, full) if len(each) < room), brief)
        return [(Content.styled("Episodes", "bold"), None), *fitting]


def _costliest(review: Review) -> list[_Row]:
    rows = list[_Row]()
    if theme := next(iter(review.themes), None):
        rows.append((Figure("Mostly", theme.title.lower(), "$foreground"), None))
    if costliest := review.costliest[:_COSTLIEST]:
        rows.append((Content.styled("Costliest moves", "bold"), None))
    for place in costliest:
        verdict = review.verdicts[place]
        name = f"{place + 1:>5,} {move_name(verdict.played)}"
        rows.append((Figure(name, verdict.grade.value, GRADE_STYLES[verdict.grade]), place))
    return rows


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
