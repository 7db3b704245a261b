"""The story of a game: where its chance fell, where it was saved, and how it ended."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, takewhile
from typing import Any

from tui2048.agents.base import Chances
from tui2048.display.formats import percent
from tui2048.engine.board import Board

from .. import wording
from ..hints.verdict import Verdict
from .episodes import Causes, Episode
from .swings import swings

MOST_EPISODES = 5
#: The least fall that makes an episode. The largest fall of a lost game may be smaller.
_LEAST_FALL = 0.15
#: A fall is not an episode if `_MADE_UP` of it is regained within `_SOON` moves.
_MADE_UP, _SOON = 0.75, 10
#: For a rise to count as a save: its least size, the highest chance that it may start from, and its
#: most moves.
_LEAST_SAVE, _BAD_POSITION, _LONGEST_SAVE, _MOST_SAVES = 0.25, 0.25, 80, 2
#: A save is put down to luck if the new tiles brought this share of it.
_LUCKY_SHARE = 0.75
#: The opening lasts while the chance stays within `_QUIET` of its start. It is mentioned if it has
#: `_LONG_OPENING` moves.
_QUIET, _LONG_OPENING = 0.08, 50
_MOST_MOVES_LISTED = 8


@dataclass(frozen=True)
class Target:
    """The moves that were played for one target. They count from 1."""

    first: int
    last: int
    made: bool
    #: The chances on its first board, which say what the target is, and whose chances these are.
    chances: Chances
    #: The chance before the first move, and then after each. Where a move has no chance, the one
    #: before is repeated.
    curve: Sequence[float]

    @property
    def tile(self) -> int:
        return self.chances.target


class Story:
    """The story of a game, from the verdicts on its moves.

    If they have no chances, there is only its ending.
    """

    def __init__(self, verdicts: Sequence[Verdict], last_board: Board | None) -> None:
        self._verdicts = verdicts
        self._is_lost = bool(verdicts) and last_board is not None and last_board.is_over
        self.targets = list(self._targets())
        stretches = [swing for target in self.targets for swing in _swings(target)]
        stretches.sort(key=lambda stretch: -stretch.fall)
        falls = [stretch for stretch in stretches if stretch.fall >= _LEAST_FALL]
        if self._is_lost and not falls:
            falls = [stretch for stretch in stretches[:1] if stretch.fall > 0]
        told = filter(None, map(Causes(verdicts, last_board).explained, falls))
        #: The falls that have a cause on the board, the costliest first.
        self.episodes = sorted(told, key=lambda episode: -episode.fall)[:MOST_EPISODES]
        #: The rises from a bad position, the largest first.
        self.saves = [self._save(rise) for rise in stretches[::-1] if _is_save(rise)][:_MOST_SAVES]
        #: The numbers of the moves that passed over a forced win.
        self.passed_over = [n for n, verdict in enumerate(verdicts, 1) if verdict.passed_over_win]

    @property
    def opening(self) -> str | None:
        """A sentence on the first moves, if many of them made little difference."""
        if not self._verdicts or not (first := self._verdicts[0].advice).is_personal:
            return None

        def is_quiet(verdict: Verdict) -> bool:
            return abs(verdict.figure - first.figure) < _QUIET and verdict.grade.is_sound

        drama = min((episode.first - 1 for episode in self.episodes), default=None)
        if (moves := len(list(takewhile(is_quiet, self._verdicts[:drama])))) < _LONG_OPENING:
            return None
        near = percent(first.figure)
        return f"The first {moves:,} moves hardly mattered: your chance stayed near {near}."

    @property
    def missed_wins(self) -> list[str]:
        """A sentence for each target that could have been forced, on the moves that did not."""
        sentences = []
        for tile, group in groupby(self.passed_over, lambda n: self._verdicts[n - 1].advice.target):
            numbers = [f"{number:,}" for number in group]
            moves = "move" if len(numbers) == 1 else "moves"
            listed = wording.listed(numbers, _MOST_MOVES_LISTED)
            sentences.append(f"You passed over a sure {tile} at {moves} {listed}.")
        return sentences

    @property
    def ending(self) -> str | None:
        """A sentence or two on how a lost game ended."""
        if not self._is_lost:
            return None
        last, number = self._verdicts[-1], len(self._verdicts)
        risks = {move: result.risk for move, result in last.advice.analysis.moves.items()}
        risk, safest = risks[last.played], min(last.advice.ranked, key=risks.__getitem__)
        tiles = "any new tile" if risk == 1 else f"{percent(risk)} of new tiles"
        cause = f"after {last.played.label}, {tiles} would leave no move"
        ended = f"The game ended at move {number:,}: {cause}."
        if risks[safest] == risk:
            return f"{ended} The board was so full that no move was safer."
        return f"{ended} {safest.label.capitalize()} was {'safer' if risks[safest] else 'safe'}."

    def to_json(self) -> dict[str, Any]:
        """Its fields in `tui2048 review --json`."""
        names = "tile", "first", "last", "made"
        return {
            "targets": [{name: getattr(target, name) for name in names} for target in self.targets],
            "episodes": [episode.to_json() for episode in self.episodes],
            "saves": [save.to_json() for save in self.saves],
            "passed_over": self.passed_over,
            "ending": self.ending,
        }

    def _targets(self) -> Iterator[Target]:
        """The play for each target, in turn, if any of its moves has a chance."""
        done = 0
        for _, group in groupby(self._verdicts, lambda verdict: verdict.advice.target):
            verdicts = list(group)
            first, done = done + 1, done + len(verdicts)
            known = next((v.advice for v in verdicts if v.advice.chances), None)
            if known is None or known.chances is None:
                continue
            curve = [known.figure]
            for verdict in verdicts:
                curve.append(verdict.figure if verdict.advice.chances else curve[-1])
            reached = verdicts[-1].advice.analysis.moves[verdicts[-1].played].board
            made = reached.top_tile >= known.chances.target
            if self._is_lost and done == len(self._verdicts) and not made:
                curve[-1] = 0.0
            yield Target(first, done, made, known.chances, curve)

    def _save(self, rise: Episode) -> Episode:
        """A rise, put down to luck unless the player's own moves did much of it."""
        verdicts = self._verdicts[max(rise.first - 2, 0) : rise.last - 1]
        luck = sum(verdict.luck or 0 for verdict in verdicts if verdict.advice.chances)
        is_lucky = luck > _LUCKY_SHARE * -rise.fall
        return replace(
            rise, happening="kind tiles let you off" if is_lucky else "you saved a bad position"
        )


def _swings(target: Target) -> Iterator[Episode]:
    """Each rise in the chance of a target, and each fall that is not soon made up."""
    curve = target.curve
    for start, end in swings(curve):
        swing = Episode(
            target.first + start, target.first + end - 1, curve[start], curve[end], target.tile
        )
        made_up = max(curve[end : end + 1 + _SOON]) - swing.after
        if end > start and not 0 < _MADE_UP * swing.fall <= made_up:
            yield swing


def _is_save(stretch: Episode) -> bool:
    is_steep = stretch.last - stretch.first < _LONGEST_SAVE
    return is_steep and stretch.before <= _BAD_POSITION and -stretch.fall >= _LEAST_SAVE
