"""The course: short games from set boards, in which the coach holds the player to one idea."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game

from . import facts, wording
from .grading import Verdict
from .reasons import reasons
from .themes import Theme

#: A merge into this tile or a larger one may break a lesson's rule for a move.
_WORTH_MERGING = 16
#: The longest run of merges that is followed.
_RUN_MOVES = 9


@dataclass(frozen=True)
class Lesson:
    """A board, an idea to keep to, and a tile to make."""

    name: str
    title: str
    text: str
    board: Board
    #: It is done once a merge makes this tile.
    make: int
    theme: Theme | None
    #: The move that its text warns against, if any. A hint gives it only as a last resort.
    avoid: Direction | None = None
    #: Whether it stands apart from the beginners' course.
    is_advanced: bool = False
    #: The name of the formation that it leads on to, in the endgame trainer.
    formation: str | None = None

    def is_done(self, game: Game) -> bool:
        """Whether a game from its board has made its tile."""
        return game.board.times_made(self.make) > self.board.times_made(self.make)

    def hint(self, verdicts: Mapping[Direction, Verdict]) -> Direction:
        """A sound move that keeps to the idea, and gets on with the lesson's tile."""
        sound = [each for each in verdicts.values() if each.grade.is_sound]
        if sound[0].analysis.exact and not self.theme:
            return sound[0].advised

        def merit(own: Verdict) -> tuple[float, ...]:
            is_faulted = any(self._fault(own, other.played) for other in sound)
            is_advised = own.played == own.advised
            return own.played != self.avoid, self.folds(own), not is_faulted, is_advised, -own.cost

        return max(sound, key=merit).played

    def objection(self, verdicts: Mapping[Direction, Verdict], move: Direction) -> str | None:
        """Why a move is not allowed: it goes against the idea, or it is a mistake."""
        verdict, hint = verdicts[move], self.hint(verdicts)
        if move == hint or self.folds(verdict):
            return None
        own = self._fault(verdict, hint)
        return own or (wording.why(verdict) if verdict.grade.is_serious else None)

    def folds(self, verdict: Verdict) -> bool:
        """Whether a move makes the lesson's tile, or is a merge in a run of them that would."""
        move = verdict.analysis.moves[verdict.played]
        if move.board.times_made(self.make) > self.board.times_made(self.make):
            return True
        if not move.reward or move.risk or self._leaves_corner(verdict):
            return False
        return move.board.variant.tiles[facts.longest_run(move.board, _RUN_MOVES)[0]] >= self.make

    def _leaves_corner(self, verdict: Verdict) -> bool:
        board, after = verdict.analysis.board, verdict.analysis.moves[verdict.played].board
        return facts.walls(after, max(board.codes)) < facts.walls(board, max(board.codes))

    def _fault(self, verdict: Verdict, better: Direction) -> str | None:
        """How a move goes against the idea, beside another. A large merge excuses disorder."""
        board = verdict.analysis.board
        made = board.variant.tiles[max(facts.made(board, verdict.played), default=0)]
        if made >= _WORTH_MERGING and self.theme in (Theme.ANCHOR, Theme.CHAIN, Theme.PAIR):
            return None
        found = reasons(board, better, verdict.played)
        return next((fact.text for fact in found if fact.theme == self.theme), None)


def course() -> list[Lesson]:
    """The beginners' lessons, in order."""
    return [lesson for lesson in all_lessons() if not lesson.is_advanced]


@cache
def all_lessons() -> list[Lesson]:
    """The course, and then the lessons for experts."""
    stored = tomllib.loads(files(__package__).joinpath("lessons.toml").read_text("utf-8"))
    return [
        Lesson(
            name,
            each["title"],
            " ".join(each["text"].split()),
            Board.parse(each["board"]),
            each["make"],
            Theme(each["theme"]) if "theme" in each else None,
            Direction[each["avoid"].upper()] if "avoid" in each else None,
            each.get("advanced", False),
            each.get("formation"),
        )
        for name, each in stored.items()
    ]
