"""The course: short games from set boards, in which the coach holds the player to one idea."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from tui2048.engine.board import Board
from tui2048.engine.game import Game

from . import wording
from .grading import Grade, Verdict
from .reasons import reasons
from .themes import Theme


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

    def objection(self, verdict: Verdict) -> str | None:
        """Why a move is not allowed: it is a mistake, or it is worse and goes against the idea."""
        if verdict.grade == Grade.BEST:
            return None
        facts = reasons(verdict.analysis.board, verdict.best, verdict.played)
        own = next((fact.text for fact in facts if fact.theme == self.theme), None)
        return own or (wording.why(verdict) if verdict.grade.is_serious else None)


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
