"""Verdicts that are kept, so that a review opens at once and goes on from where it was left."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from tui2048 import agents, assets
from tui2048.agents.amateur.levels import has_levels
from tui2048.agents.amateur.styles import STYLES
from tui2048.agents.base import Analysis, Credit, MoveAnalysis, Stop
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules import Variant
from tui2048.services.choice import AgentChoice
from tui2048.storage import cache, locations

from .chances import Chances
from .grading import Verdict
from .judge import Judge
from .level import level_for
from .outlook import Outlook
from .reasons import Reason
from .review import verdicts
from .themes import Theme

_FOLDER, _MOST_GAMES = "reviews", 300
#: A game is known by its first boards, so one that has since gone on keeps its verdicts.
_KNOWN_BY_BOARDS = 20
#: The verdicts are saved when they are this many, and then whenever their number has doubled.
_FIRST_SAVE = 250
_DIRECTIONS = tuple(Direction)

Row = list[Any]


class KeptVerdicts:
    """The verdicts so far on a game's moves. Only those of the usual judge are kept."""

    def __init__(self, game: Game, choice: AgentChoice) -> None:
        self.game = game
        self.verdicts: list[Verdict] = []
        self._is_usual = replace(choice, level=None) == AgentChoice()
        opening = b"".join(board.codes for board in game.boards[:_KNOWN_BY_BOARDS])
        self._name = f"{_FOLDER}/{_digest(game.variant.key, opening)}"
        self._standard = _standard(game.variant, choice) if self._is_usual else ""
        self._rows: list[Row] = cache.read(self._name, self._standard, []) if self._is_usual else []
        with suppress(ValueError, LookupError, TypeError):
            self._restore()
        self._rows = self._rows[: len(self.verdicts)]

    @property
    def is_complete(self) -> bool:
        return len(self.verdicts) == self.game.move_count

    def grade_on(self, judge: Judge, stop: Stop | None = None) -> Iterator[int]:
        """Grade the other moves until `stop` is set, giving the number of verdicts so far."""
        try:
            for verdict in verdicts(self.game, judge, stop, len(self.verdicts)):
                _ = verdict.reason  # It is worked out here, off any screen's thread.
                self.verdicts.append(verdict)
                if len(self.verdicts) >= max(_FIRST_SAVE, 2 * len(self._rows)):
                    self._save()
                yield len(self.verdicts)
        finally:
            self._save()

    def _restore(self) -> None:
        """Take the rows as far as they are about this game's moves."""
        steps = zip(self._rows, pairwise(self.game.boards), self.game.moves, strict=False)
        for (step, *fields), (board, outcome), played in steps:
            if step != _step(played, outcome):
                return
            self.verdicts.append(_verdict(board, played, *fields))

    def _save(self) -> None:
        if self._is_usual and (saved := len(self._rows)) < len(self.verdicts):
            fresh = zip(self.verdicts[saved:], self.game.boards[saved + 1 :], strict=False)
            self._rows += [[_step(each.played, outcome), *_row(each)] for each, outcome in fresh]
            cache.write(self._name, self._standard, self._rows)
            cache.keep_latest(_FOLDER, _MOST_GAMES)


def _standard(rules: Variant, choice: AgentChoice) -> str:
    """A name for all that a verdict rests on: the level, the code, the models and the tables."""
    code = [Path(__file__).parent, Path(agents.__file__).parent]
    data = [Path(assets.__file__).parent, locations.tables()]
    data += [] if has_levels(rules) else [locations.models()]
    files = [path for folder in code for path in folder.rglob("*.py")]
    files += [path for folder in data for path in folder.glob("[!._]*")]
    stamps = []
    for path in sorted(files):
        with suppress(OSError):
            stamps.append((path.name, path.stat().st_mtime_ns))
    return _digest(level_for(choice, rules), stamps)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _step(played: Direction, outcome: Board) -> str:
    return f"{played.label} {outcome.codes.hex()}"


def _row(verdict: Verdict) -> Row:
    """The arguments of `_verdict`, but for the board and the move, as JSON can hold them."""
    own, known, view, why = verdict.analysis, verdict.chances, verdict.outlook, verdict.reason
    moves = [(move, each.value, each.visits, each.unvalued) for move, each in own.moves.items()]
    credit = [*vars(own.credit).values()]
    analysis = moves, own.best, own.depth, own.table, own.target, own.ceiling, credit
    chances = known and (known.target, [*known.moves.items()], known.exact, known.rollouts)
    outlook = view and (
        *(view.level, view.target, [*view.chances.items()], [*view.odds.items()]),
        *(STYLES.index(view.style), view.advice),
    )
    reason = why and why._replace(theme=why.theme.value)  # type: ignore[arg-type]
    return [analysis, chances, outlook, reason, verdict.luck, verdict.level, verdict.cost]


def _verdict(board: Board, played: Direction, *fields: Any) -> Verdict:
    analysis, chances, outlook, reason, luck, level, cost = fields
    known, view = chances and _chances(*chances), outlook and _outlook(*outlook)
    verdict = Verdict(_analysis(board, *analysis), played, known, luck, view, level)
    # These two are cached properties, and slow to work out again.
    vars(verdict).update(cost=cost, reason=reason and _reason(*reason))
    return verdict


def _analysis(board: Board, moves: Sequence[Row], best: int, *fields: Any) -> Analysis:
    depth, table, target, ceiling, credit = fields
    own = {move: MoveAnalysis(*board.slide(move), *rest) for move, *rest in _directed(moves)}
    return Analysis(board, own, Direction(best), depth, table, target, ceiling, Credit(*credit))


def _chances(target: int, moves: Sequence[Row], exact: bool, rollouts: int) -> Chances:
    return Chances(target, dict(_directed(moves)), exact, rollouts)


def _outlook(level: int, target: int, chances: Row, odds: Row, style: int, advice: int) -> Outlook:
    by_move = dict(_directed(chances)), dict(_directed(odds))
    return Outlook(level, target, *by_move, STYLES[style], Direction(advice))


def _reason(weight: float, theme: str, text: str, cells: Row, fault: str, tile: int) -> Reason:
    return Reason(weight, Theme(theme), text, tuple(cells), fault, tile)


def _directed(rows: Sequence[Row]) -> list[Any]:
    """Rows that each start with a move's number, with the `Direction` in its place."""
    return [(_DIRECTIONS[row[0]], *row[1:]) for row in rows]
