"""Verdicts that are kept, so that a review opens at once and goes on from where it was left."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

from tui2048 import agents, assets, teaching
from tui2048.agents.base import Analysis, Chances, Credit, MoveAnalysis, Source
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.records.themes import Theme
from tui2048.storage import cache, locations

from ..hints.advice import Advice
from ..hints.judge import Judge
from ..hints.verdict import Verdict
from ..reasons.reason import Reason

_FOLDER, _MOST_GAMES = "reviews", 300
#: A game is known by its first boards, so one that has since gone on keeps its verdicts.
_KNOWN_BY_BOARDS = 20
_DIRECTIONS = tuple(Direction)

#: A verdict, or a part of one, as JSON can hold it.
Row = Sequence[Any]


class VerdictCache:
    """The kept verdicts of one judge on one game. Only those of the usual judge are kept."""

    def __init__(self, game: Game, judge: Judge) -> None:
        self._boards, self._moves = game.boards, game.moves
        opening = b"".join(board.codes for board in self._boards[:_KNOWN_BY_BOARDS])
        self._name = f"{_FOLDER}/{_digest(game.variant.key, opening)}"
        self._stamp = _stamp(judge) if judge.choice.is_plain else None
        self._rows: list[Row] = []

    def read(self) -> list[Verdict]:
        """The kept verdicts, as far as they are about this game's moves."""
        rows: list[Row] = cache.read(self._name, self._stamp, []) if self._stamp else []
        steps, verdicts = zip(rows, pairwise(self._boards), self._moves, strict=False), []
        with suppress(ValueError, LookupError, TypeError):
            for (move, outcome_codes, *fields), (board, outcome), played in steps:
                if (move, outcome_codes) != (played, outcome.codes.hex()):
                    break
                verdicts.append(_verdict(board, played, *fields))
        self._rows = rows[: len(verdicts)]
        return verdicts

    def write(self, verdicts: Sequence[Verdict]) -> None:
        """Keep the verdicts on the game's first moves."""
        if self._stamp and (kept := len(self._rows)) < len(verdicts):
            fresh = zip(verdicts[kept:], self._boards[kept + 1 :], strict=False)
            self._rows += [_row(verdict, outcome) for verdict, outcome in fresh]
            cache.write(self._name, self._stamp, self._rows)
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


def _row(verdict: Verdict, outcome: Board) -> Row:
    """The move, the board that it led to, and then the other arguments of `_verdict`."""
    advice, why = verdict.advice, verdict.reason
    seen, known = advice.analysis, advice.chances
    values = [(move, own.value, own.unvalued) for move, own in seen.moves.items()]
    credit = [*vars(seen.credit).values()]
    analysis = values, seen.best, seen.depth, seen.table, seen.target, seen.ceiling, credit
    chances = known and (known.target, [*known.moves.items()], known.source.value, known.level)
    reason = why and (why.weight, why.theme.value, *why[2:])
    rest = advice.move, [*advice.forcing.items()], verdict.luck
    return verdict.played, outcome.codes.hex(), analysis, chances, reason, *rest


def _verdict(board: Board, played: Direction, *fields: Any) -> Verdict:
    analysis, chances, reason, move, forcing, luck = fields
    known = chances and _chances(*chances)
    advice = Advice(_analysis(board, *analysis), known, _DIRECTIONS[move], _by_move(forcing))
    verdict = Verdict(advice, played, luck)
    vars(verdict)["reason"] = reason and _reason(*reason)  # It is cached, and slow to work out.
    return verdict


def _analysis(board: Board, values: Sequence[Row], best: int, *fields: Any) -> Analysis:
    depth, table, target, ceiling, credit = fields
    moves = {
        _DIRECTIONS[move]: MoveAnalysis(*board.slide(_DIRECTIONS[move]), value, None, unvalued)
        for move, value, unvalued in values
    }
    return Analysis(board, moves, _DIRECTIONS[best], depth, table, target, ceiling, Credit(*credit))


def _chances(target: int, moves: Sequence[Row], source: str, level: int | None) -> Chances:
    return Chances(target, _by_move(moves), Source(source), level)


def _reason(weight: float, theme: str, fault: str, remedy: str, cells: Row, *rest: Any) -> Reason:
    return Reason(weight, Theme(theme), fault, remedy, tuple(cells), *rest)


def _by_move(pairs: Sequence[Row]) -> dict[Direction, Any]:
    return {_DIRECTIONS[move]: entry for move, entry in pairs}
