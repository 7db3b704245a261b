"""The story of a game: where the person's chance fell, and where they saved it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from tui2048.engine.board import Board
from tui2048.services.formats import percent

from . import facts
from .grading import Verdict
from .swings import swings
from .themes import Theme

MOST_EPISODES = 5
#: The least fall that makes an episode, but for the largest in a lost game.
_LEAST_FALL = 0.15
#: A save rises by so much at least, from a chance of at most so much, within so many moves.
_LEAST_SAVE, _BAD_POSITION, _LONGEST_SAVE, _MOST_SAVES = 0.25, 0.25, 80, 2
#: An error is the key to a fall only if the errors explain this share of it.
_ERRORS_SHARE = 0.2
#: With more chance than this after the last move, it was the new tile that ended a game.
_UNLUCKY_END = 0.1
#: The opening is quiet while the chance stays this near its start, and worth a word if it is long.
_QUIET, _LONG_OPENING = 0.08, 50
#: Leaving the corner is a story from this tile on, and if it lasts so many moves.
_LARGE, _LONG_ABSENCE = 64, 10
#: What went wrong, by the theme of the key move.
_HAPPENINGS = {
    Theme.CORNER: "your {top} was left loose",
    Theme.ANCHOR: "the row of your {top} fell out of order",
    Theme.CHAIN: "your chain broke at the {tile}",
    Theme.MERGE: "you missed the merge that makes {tile}",
    Theme.PAIR: "you missed a way to make {tile}",
    Theme.TRAPPED: "a small tile got trapped",
    Theme.FORCED: "you risked being forced out of the corner",
    Theme.ROOM: "the board filled up",
    Theme.RISK: "you took a needless risk on a crowded board",
}


@dataclass(frozen=True)
class Episode:
    """A stretch of moves over which the person's chance fell, or rose. Moves count from 1."""

    first: int
    last: int
    #: The chance of the target before the first move, and after the last.
    before: float
    after: float
    target: int
    #: What happened, in a clause.
    happening: str
    #: The move that did most harm; None when the tiles were to blame.
    key_move: int | None = None
    theme: Theme | None = None

    @property
    def focus(self) -> int:
        """The move to look at: its key move, or else its first."""
        return self.key_move or self.first

    @property
    def moves(self) -> str:
        """Such as "Moves 338 to 371"."""
        return (
            f"Move {self.last:,}"
            if self.first == self.last
            else f"Moves {self.first:,} to {self.last:,}"
        )

    @property
    def change(self) -> str:
        """Such as "41% to 6%"."""
        return f"{percent(self.before)} to {percent(self.after)}"

    @property
    def summary(self) -> str:
        """The episode in two sentences."""
        return f"{self.moves}: {self.happening}. {self.change}."

    def to_json(self) -> dict[str, Any]:
        """The fields of an episode in `tui2048 review --json`."""
        names = "first", "last", "key_move", "before", "after", "target", "summary"
        return {name: getattr(self, name) for name in names} | {
            "theme": self.theme and self.theme.value
        }


def _is_save(stretch: Episode) -> bool:
    is_steep = stretch.last - stretch.first < _LONGEST_SAVE
    return (
        is_steep
        and stretch.before <= _BAD_POSITION
        and stretch.after - stretch.before >= _LEAST_SAVE
    )


class Story:
    """Told from the verdicts on a game's moves. A game with no level has none."""

    def __init__(self, verdicts: Sequence[Verdict], last_board: Board | None) -> None:
        self._verdicts = verdicts
        self._boards = [each.analysis.board for each in verdicts]
        self._boards += [last_board] if last_board else []
        self._is_lost = last_board is not None and last_board.is_over
        stretches = sorted(self._stretches(), key=lambda each: each.after - each.before)
        falls = [each for each in stretches if each.after < each.before]
        large = [each for each in falls if each.before - each.after >= _LEAST_FALL]
        #: The falls, the costliest first.
        self.episodes = [
            self._told(each) for each in (large or falls[: self._is_lost])[:MOST_EPISODES]
        ]
        #: The rises from a bad position, the largest first.
        self.saves = [self._credited(each) for each in stretches[::-1] if _is_save(each)][
            :_MOST_SAVES
        ]

    @property
    def opening(self) -> str | None:
        """A sentence on the first moves, if many of them made little difference."""
        if not self._verdicts or (first := self._verdicts[0].outlook) is None:
            return None
        moves = 0
        drama = min((each.first - 1 for each in self.episodes), default=None)
        for each in self._verdicts[:drama]:
            is_quiet = abs(each.stake(each.played) - first.standing) < _QUIET
            if not (is_quiet and each.grade.is_sound):
                break
            moves += 1
        if moves < _LONG_OPENING:
            return None
        near = percent(first.standing)
        return f"The first {moves:,} moves hardly mattered: your chance stayed near {near}."

    def _stretches(self) -> Iterator[Episode]:
        """Every fall and rise, each within the play for one target."""
        done = 0
        for target, group in groupby(
            self._verdicts, lambda each: each.outlook and each.outlook.target
        ):
            own = list(group)
            chances = [own[0].stake(), *(each.stake(each.played) for each in own)]
            if self._is_lost and own[-1] is self._verdicts[-1] and chances[-1] > _UNLUCKY_END:
                chances[-1] = 0.0
            for start, end in swings(chances) if target else ():
                if target and end > start:
                    ends = done + start + 1, done + end, chances[start], chances[end]
                    yield Episode(*ends, target, "you saved a bad position")
            done += len(own)

    def _credited(self, rise: Episode) -> Episode:
        """A rise, put down to luck unless the person's own moves did much of it."""
        if self._luck(rise) > 0.75 * (rise.after - rise.before):
            return replace(rise, happening="kind tiles let you off")
        return rise

    def _luck(self, stretch: Episode) -> float:
        """What the new tiles brought in a stretch: from the one before its first move, on."""
        return sum(
            each.luck or 0 for each in self._verdicts[max(stretch.first - 2, 0) : stretch.last - 1]
        )

    def _told(self, fall: Episode) -> Episode:
        """A fall, with its key move and what happened in it."""
        key = self._key_move(fall)
        verdict = None if key is None else self._verdicts[key - 1]
        reason = (verdict.reason or verdict.advice.against(verdict.played)) if verdict else None
        theme = reason.theme if reason else None
        if verdict is None:
            happening = "the new tiles were to blame"
        elif verdict.grade.is_sound:
            happening = "small slips added up, none of them an error"
        elif reason is None:
            happening = f"{verdict.played.label} was the wrong way"
        else:
            top = verdict.analysis.board.top_tile
            happening = _HAPPENINGS[reason.theme].format(tile=reason.tile, top=top)
        if (departure := self._corner_lost(fall, key)) is not None:
            theme = Theme.CORNER
            happening = departure if verdict else f"{happening}; {departure}"
        if self._is_lost and fall.last == len(self._verdicts):
            happening += ", and the game ended" * (" and " not in happening)
        return replace(fall, happening=happening, key_move=key, theme=theme)

    def _key_move(self, fall: Episode) -> int | None:
        """The costliest error; or else the costliest slip, unless luck explains most of a fall."""
        own = {number: self._verdicts[number - 1] for number in range(fall.first, fall.last + 1)}
        errors = [number for number, each in own.items() if not each.grade.is_sound]
        slips = {
            number: each.advice.chance_lost(each.played) * bool(each.cost)
            for number, each in own.items()
        }
        drop = fall.before - fall.after
        is_sudden_end = self._is_lost and fall.after == 0
        explained = sum(slips[number] for number in errors) >= _ERRORS_SHARE * drop
        if errors and (explained or not is_sudden_end):
            return max(errors, key=slips.__getitem__)
        if is_sudden_end or self._luck(fall) < -drop / 2 or not any(slips.values()):
            return None
        return max(slips, key=slips.__getitem__)

    def _corner_lost(self, fall: Episode, key: int | None) -> str | None:
        """What became of the largest tile, if it had its corner before the worst and not after."""
        held = [facts.walls(board, max(board.codes)) == 2 for board in self._boards]
        start = max(
            (at for at in range(fall.first - 1, key or fall.last) if held[at]), default=None
        )
        if start is None or held[min(fall.last, len(held) - 1)]:
            return None
        if (tile := self._boards[start].top_tile) < _LARGE:
            return None
        back = next((at for at in range(fall.last, len(held)) if held[at]), None)
        if back is not None and back - start < _LONG_ABSENCE:
            return None
        ending = "and never came back" if back is None else f"until move {back:,}"
        return f"your {tile} left the corner {ending}"
