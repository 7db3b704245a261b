"""Grading a game for a screen, which is told of it as it goes."""

from collections.abc import Callable, Iterator
from functools import partial
from time import monotonic

from textual.widget import Widget

from tui2048.agents.base import Stop
from tui2048.engine.game import Game
from tui2048.engine.rules import Variant
from tui2048.storage.guard import reporting
from tui2048.teaching.judge import Judge
from tui2048.teaching.kept import KeptVerdicts
from tui2048.teaching.review import Review

from .adviser import Adviser
from .shell import shell_of

#: The least time between two reports. A long game's take longer to sum up, and are further apart.
_REPORT_SECONDS, _SECONDS_FOR_A_MOVE = 0.4, 1e-4


class Reviewer:
    """Until every move is graded, the reviews that it reports have no `game`."""

    def __init__(
        self,
        screen: Widget,
        rules: Variant,
        on_review: Callable[[Game, Review], None],
        on_compiling: Callable[[], None],
        on_failure: Callable[[], None],
    ) -> None:
        shell = shell_of(screen)
        self._choice, self._on_review = shell.judge_choice, on_review
        self.adviser = Adviser(screen, rules, shell.judge(rules), on_compiling, on_failure)

    def start(self, load: Callable[[], Game], name: str | None) -> None:
        """Report the game and any verdicts that were kept at once, and then grade the rest."""

        def open_kept(_: Stop) -> Iterator[tuple[KeptVerdicts, Review]]:
            kept = KeptVerdicts(load(), self._choice)
            yield kept, (review := _so_far(kept))
            _remember(review, name)

        def go_on(opened: tuple[KeptVerdicts, Review]) -> None:
            kept, review = opened
            report = partial(self._on_review, kept.game)
            report(review)
            if not kept.is_complete:
                self.adviser.ask(partial(_grade, kept, name), report)

        self.adviser.run(open_kept, go_on)


def _grade(kept: KeptVerdicts, name: str | None, judge: Judge, stop: Stop) -> Iterator[Review]:
    due = 0.0
    for done in kept.grade_on(judge, stop):
        if monotonic() > due and not kept.is_complete:
            yield _so_far(kept)
            due = monotonic() + max(_REPORT_SECONDS, done * _SECONDS_FOR_A_MOVE)
    if kept.is_complete:
        _remember(review := _so_far(kept), name)
        yield review


def _so_far(kept: KeptVerdicts) -> Review:
    review = Review(list(kept.verdicts), kept.game if kept.is_complete else None)
    # What is slow is worked out here, off the screen's thread.
    _ = review.accuracy, review.given_up, review.mistakes, kept.is_complete and review.story
    return review


def _remember(review: Review, name: str | None) -> None:
    if name is not None and review.game is not None and review.verdicts:
        with reporting("keep the review"):
            review.remember(name)
