"""The course: short games from set boards, in which the coach holds the player to one idea."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game

from . import wording
from .grading import Verdict
from .reasons import reasons
from .themes import Theme

_WORTH_MERGING = 16
_MERGES_AHEAD = 3


def _points_in_reach(board: Board, moves: int) -> int:
    """The most that a run of merging moves would score, if no new tile came."""
    slid = map(board.slide, Direction) if moves else ()
    return max((won + _points_in_reach(after, moves - 1) for after, won in slid if won), default=0)


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    text: str
    board: Board
    #: It is done once a merge makes this tile.
    make: int
    theme: Theme | None

    def is_done(self, game: Game) -> bool:
        return game.board.times_made(self.make) > self.board.times_made(self.make)

    def hint(self, verdicts: Mapping[Direction, Verdict]) -> Direction:
        """A sound move that keeps to the idea. The coach itself is in no hurry to merge."""
        sound = [each for each in verdicts.values() if each.grade.is_sound]

        def merit(own: Verdict) -> tuple[bool, int, float]:
            is_faulted = any(self._fault(own, other.played) for other in sound)
            move = own.analysis.moves[own.played]
            # Counted twice, so that a merge now beats the same merge later.
            points = 2 * move.reward + _points_in_reach(move.board, _MERGES_AHEAD)
            return not is_faulted, points * (points >= _WORTH_MERGING), -own.cost

        is_exact = sound[0].analysis.target is not None
        return sound[0].best if is_exact and not self.theme else max(sound, key=merit).played

    def objection(self, verdicts: Mapping[Direction, Verdict], move: Direction) -> str | None:
        """Why a move is not allowed: it goes against the idea, or it is a mistake."""
        verdict = verdicts[move]
        own = self._fault(verdict, self.hint(verdicts))
        return own or (wording.why(verdict) if verdict.grade.is_serious else None)

    def _fault(self, verdict: Verdict, better: Direction) -> str | None:
        facts = reasons(verdict.analysis.board, better, verdict.played)
        return next((fact.text for fact in facts if fact.theme == self.theme), None)


@cache
def course() -> list[Lesson]:
    stored = tomllib.loads(files(__package__).joinpath("lessons.toml").read_text("utf-8"))
    return [
        Lesson(
            name,
            each["title"],
            " ".join(each["text"].split()),
            Board.parse(each["board"]),
            each["make"],
            Theme(each["theme"]) if "theme" in each else None,
        )
        for name, each in stored.items()
    ]
