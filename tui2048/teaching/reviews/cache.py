"""Verdicts that are kept, so that a review opens at once and goes on from where it was left."""

import hashlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tui2048 import agents, assets, teaching
from tui2048.agents.base import Analysis, Chances, Credit, MoveAnalysis
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.storage import cache, locations

from ..hints.advice import Advice
from ..hints.judge import Judge
from ..hints.verdict import Verdict
from ..reasons.reason import Reason

_FOLDER, _MOST_GAMES = "reviews", 300
#: A game's cache file is named after this many first boards, so a game that goes on keeps its
#: verdicts.
_KNOWN_BY_BOARDS = 20


class _KeptAnalysis(NamedTuple):
    """An `Analysis` without its boards, which follow from the game."""

    #: Each legal move's value, and why it has none, if so.
    moves: dict[Direction, tuple[float, str | None]]
    best: Direction | None
    depth: int
    table: str | None
    target: int | None
    ceiling: float | None
    credit: Credit

    @classmethod
    def of(cls, analysis: Analysis) -> "_KeptAnalysis":
        moves = {move: (result.value, result.unvalued) for move, result in analysis.moves.items()}
        return cls(moves, *(getattr(analysis, name) for name in cls._fields[1:]))

    def on(self, board: Board) -> Analysis:
        moves = {
            move: MoveAnalysis(*board.slide(move), value, unvalued=unvalued)
            for move, (value, unvalued) in self.moves.items()
        }
        return Analysis(board, moves, *self[1:])


class _KeptVerdict(NamedTuple):
    """A `Verdict` without its boards."""

    played: Direction
    #: The codes of the next board, in hex. They show whether the game is still the same.
    outcome: str
    analysis: _KeptAnalysis
    chances: Chances | None
    advised: Direction | None
    forcing: Mapping[Direction, int]
    luck: float | None
    reason: Reason | None

    @classmethod
    def of(cls, verdict: Verdict, outcome: Board) -> "_KeptVerdict":
        advice, analysis = verdict.advice, _KeptAnalysis.of(verdict.advice.analysis)
        given = advice.chances, advice.move, advice.forcing
        return cls(
            verdict.played, outcome.codes.hex(), analysis, *given, verdict.luck, verdict.reason
        )

    def on(self, board: Board) -> Verdict:
        advice = Advice(self.analysis.on(board), self.chances, self.advised, self.forcing)
        verdict = Verdict(advice, self.played, self.luck)
        vars(verdict)["reason"] = self.reason  # It is a cached property, and slow to work out.
        return verdict


class VerdictCache:
    """The kept verdicts of one judge on one game. Only those of the usual judge are kept."""

    def __init__(self, game: Game, judge: Judge) -> None:
        self._boards, self._moves = game.boards, game.moves
        opening = b"".join(board.codes for board in self._boards[:_KNOWN_BY_BOARDS])
        self._name = f"{_FOLDER}/{_digest(game.variant.key, opening)}"
        self._stamp = _stamp(judge) if judge.choice.is_plain else None
        self._kept: list[_KeptVerdict] = []

    def read(self) -> list[Verdict]:
        """The kept verdicts, as far as they are about this game's moves."""
        stored = cache.read(self._name, self._stamp, list[_KeptVerdict]) if self._stamp else None
        self._kept = []
        for kept, played, outcome in zip(stored or (), self._moves, self._boards[1:], strict=False):
            if (kept.played, kept.outcome) != (played, outcome.codes.hex()):
                break
            self._kept.append(kept)
        return list(map(_KeptVerdict.on, self._kept, self._boards))

    def write(self, verdicts: Sequence[Verdict]) -> None:
        """Keep the verdicts on the game's first moves."""
        if self._stamp and (count := len(self._kept)) < len(verdicts):
            self._kept += map(_KeptVerdict.of, verdicts[count:], self._boards[count + 1 :])
            cache.write(self._name, self._stamp, list[_KeptVerdict], self._kept)
            cache.keep_latest(_FOLDER, _MOST_GAMES)


def _stamp(judge: Judge) -> str:
    """A name for all that a judge's verdicts rest on: its pupil or model, code and files."""
    who = judge.pupil or judge.agent.credit(judge.rules)
    code = [Path(teaching.__file__).parent, Path(agents.__file__).parent]
    data = [Path(assets.__file__).parent, locations.tables()]
    if judge.pupil is None:
        data.append(locations.models())
    files = [path for folder in code for path in folder.rglob("*.py")]
    files += [path for folder in data for path in folder.glob("[!._]*")]
    times = []
    for path in sorted(files):
        with suppress(OSError):
            times.append((path.name, path.stat().st_mtime_ns))
    return _digest(who, times)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]
