"""Grading a game for a screen, which is told of it as it goes."""

from collections.abc import Callable, Iterator
from functools import partial
from time import monotonic

from textual.widget import Widget

from tui2048.agents.base import Stop
from tui2048.app.jobs.adviser import Adviser
from tui2048.app.shell import shell_of
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import Variant
from tui2048.teaching.hints.judge import Judge
from tui2048.teaching.reviews.grading import Grading
from tui2048.teaching.reviews.review import Review

#: The least time between two reports; and the least for each move graded, since a long game's
#: report takes longer to make.
_REPORT_SECONDS, _SECONDS_FOR_A_MOVE = 0.4, 1e-4


class Reviewer:
    """Grades a game on another thread, and reports its review as that grows.

    A review has no `game` until it is complete.
    """

    def __init__(
        self,
        screen: Widget,
        rules: Variant,
        on_review: Callable[[Game, Review], None],
        on_compiling: Callable[[], None],
        on_failure: Callable[[], None],
    ) -> None:
        self._choice, self._on_review = shell_of(screen).judge_choice, on_review
        # This judge stands in until the game is read. Only then is it known what the person's level
        # was.
        judge = Judge.for_grades(rules, self._choice)
        self.adviser = Adviser(screen, judge, on_compiling, on_failure)

    def start(self, load: Callable[[], Game], name: str | None) -> None:
        """Report the game and any verdicts that were kept at once, and then grade the rest."""

        def open_kept(_: Stop) -> Iterator[tuple[Grading, Review]]:
            grading = Grading(load(), self._choice, name)
            self.adviser.judge = grading.judge
            yield grading, (review := _so_far(grading))
            grading.remember(review)

        def go_on(opened: tuple[Grading, Review]) -> None:
            grading, review = opened
            report = partial(self._on_review, grading.game)
            report(review)
            if not grading.is_complete:
                self.adviser.ask(lambda _, stop: _grade(grading, stop), report)

        self.adviser.run(open_kept, go_on)


def _grade(grading: Grading, stop: Stop) -> Iterator[Review]:
    due = monotonic() + _REPORT_SECONDS
    for done in grading.run(stop):
        if monotonic() > due and not grading.is_complete:
            yield _so_far(grading)
            due = monotonic() + max(_REPORT_SECONDS, done * _SECONDS_FOR_A_MOVE)
    if grading.is_complete:
        grading.remember(review := _so_far(grading))
        yield review


def _so_far(grading: Grading) -> Review:
    review = grading.review()
    # What is slow is worked out here, off the screen's thread.
    _ = review.accuracy, review.standings, review.mistakes, review.story
    return review
