"""The one way to run a review, which the app, the command and the library all use."""

from collections.abc import Iterator
from dataclasses import replace

from tui2048.agents.base import Stop
from tui2048.engine.game import Game
from tui2048.roster.choice import AgentChoice
from tui2048.roster.resolving import rules_for
from tui2048.storage import puzzles, scores
from tui2048.storage.guard import reporting

from ..hints.advice import Advice
from ..hints.judge import Judge
from ..hints.verdict import Verdict
from .cache import VerdictCache
from .review import Review

#: The verdicts are saved when they are this many, and then whenever their number has doubled.
_FIRST_SAVE = 2000


class Grading:
    """A review under way. It starts from any verdicts that an earlier one kept."""

    def __init__(self, game: Game, choice: AgentChoice, name: str | None = None) -> None:
        """`name` is the game's among the records, if it is there."""
        self.game, self._name = game.copy(), name
        self.judge = Judge.for_grades(rules_for(choice, game.variant), choice, game, name)
        self._cache = VerdictCache(self.game, self.judge)
        self.verdicts = self._cache.read()

    @property
    def is_complete(self) -> bool:
        return len(self.verdicts) == self.game.move_count

    def run(self, stop: Stop) -> Iterator[int]:
        """Grade the other moves until `stop` is set, giving the number of verdicts so far."""
        if self.is_complete:
            return
        boards, moves, judge = self.game.boards, self.game.moves, self.judge
        start = len(self.verdicts)
        following, next_save = judge.advise(boards[start], stop), max(_FIRST_SAVE, 2 * start)
        try:
            for place in range(start, len(moves)):
                verdict = judge.verdict(following, moves[place], stop)
                following = judge.advise(boards[place + 1], stop)
                if stop.is_set():  # A search that was cut short gives no true verdict.
                    return
                verdict = replace(verdict, luck=self._luck(verdict, following))
                _ = verdict.reason  # It is worked out here, off any screen's thread.
                self.verdicts.append(verdict)
                if len(self.verdicts) >= next_save:
                    self._cache.write(self.verdicts)
                    next_save *= 2
                yield len(self.verdicts)
        finally:
            self._cache.write(self.verdicts)

    def review(self) -> Review:
        """The review of the moves so far. Until they are all graded, it has no `game`."""
        return Review(list(self.verdicts), self.game if self.is_complete else None, self.judge)

    def remember(self, review: Review) -> None:
        """Add a finished review's accuracy, themes and puzzles to the records.

        The records compare games, so they keep only the usual judge's view.
        """
        if self._name and review.game and review.verdicts and self.judge.choice.is_plain:
            with reporting("keep the review"):
                scores.note_review(self._name, review.accuracy, review.errors)
                puzzles.add(review.puzzles)

    def _luck(self, verdict: Verdict, following: Advice) -> float | None:
        """How far the new tile that came is better than the mean of them all, if that is known."""
        advice, outcome = verdict.advice, following.board
        if advice.chances is not None:
            if outcome.top_tile >= advice.chances.target:
                return 0.0
            is_known = outcome.is_over or following.chances is not None
            return following.expected - verdict.figure if is_known else None
        luck = 0.0
        for board, chance in advice.analysis.moves[verdict.played].board.spawns():
            if (value := self.judge.agent.glance(board)) is None:
                return None
            luck += value * ((board == outcome) - chance)
        return luck
