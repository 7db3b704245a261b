"""The course: short games from set boards, in which the coach holds the player to one idea."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from importlib.resources import files

from tui2048.agents.base import Stop
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.records.themes import Theme
from tui2048.roster.choice import BEST, AgentChoice

from .. import wording
from ..hints.advice import Advice
from ..hints.judge import Judge
from ..hints.verdict import Verdict
from ..reasons import facts
from ..reasons.why import reasons

#: A move may go against a lesson's rule if it makes this tile, or a larger one.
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

    def judge(self, asked: AgentChoice) -> Judge:
        """Who grades its moves. A lesson for experts goes by the coach's own standard."""
        return Judge.for_grades(
            self.board.variant, AgentChoice(level=BEST) if self.is_advanced else asked
        )

    @staticmethod
    def advice_in(verdicts: Mapping[Direction, Verdict]) -> Advice:
        """The advice that a board's verdicts rest on, which is the lesson's hint."""
        return verdicts[next(iter(verdicts.values())).advised].advice

    def verdicts_on(
        self, board: Board, judge: Judge, stop: Stop | None = None
    ) -> dict[Direction, Verdict]:
        """The verdict on each legal move. The lesson's idea decides among those about as good."""
        advice = judge.advise(board, stop)
        if not self.is_advanced:
            advice = advice.in_style(partial(self._merit, advice))
        return {move: judge.verdict(advice, move, stop) for move in advice.analysis.moves}

    def objection(self, verdict: Verdict) -> str | None:
        """Why a move is not allowed: it goes against the idea, or it is a mistake."""
        if verdict.played == verdict.advised or self.folds(verdict):
            return None
        fault = self._fault(verdict, verdict.advised)
        return fault or (wording.why(verdict) if verdict.grade.is_serious else None)

    def _merit(self, advice: Advice, move: Direction) -> tuple[bool, ...]:
        """How well a move keeps to the idea, and gets on with the lesson's tile."""
        verdict = Verdict(advice, move)
        sound = (other for other in advice.figures if advice.grade(other).is_sound)
        is_faulted = any(self._fault(verdict, other) for other in sound)
        return move != self.avoid, self.folds(verdict), not is_faulted, move == advice.move

    def folds(self, verdict: Verdict) -> bool:
        """Whether a move makes the lesson's tile, or is the first of a run of merges that would."""
        move = verdict.advice.analysis.moves[verdict.played]
        if move.board.times_made(self.make) > self.board.times_made(self.make):
            return True
        if not move.reward or move.risk or self._leaves_corner(verdict):
            return False
        return move.board.variant.tiles[facts.longest_run(move.board, _RUN_MOVES)[0]] >= self.make

    def _leaves_corner(self, verdict: Verdict) -> bool:
        board, after = verdict.board, verdict.advice.analysis.moves[verdict.played].board
        return facts.walls(after, max(board.codes)) < facts.walls(board, max(board.codes))

    def _fault(self, verdict: Verdict, better: Direction) -> str | None:
        """How a move goes against the lesson's idea, compared with a better one.

        A large merge excuses disorder.
        """
        board = verdict.board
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
            table["title"],
            " ".join(table["text"].split()),
            Board.parse(table["board"]),
            table["make"],
            Theme(table["theme"]) if "theme" in table else None,
            Direction[table["avoid"].upper()] if "avoid" in table else None,
            table.get("advanced", False),
            table.get("formation"),
        )
        for name, table in stored.items()
    ]
