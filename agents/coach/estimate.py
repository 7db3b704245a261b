"""The coach's estimate of its own chance of the target tile.

The way to a large tile is a run of *stages*, each the making of one 512. The later stages cost
what such stages usually do. In the present one, a board that the network finds safe is taken at
its word. On a crowded board the network can be far out, so there the coach's lines are played on
until each is safe or lost. A *rough look* follows only the likeliest lines, and a *close look* a
sample of them all. `benchmarks/chances.py` checks the result.
"""

from __future__ import annotations

import random
from collections import defaultdict
from functools import cache, lru_cache
from itertools import accumulate
from math import ceil, prod
from typing import TYPE_CHECKING, NamedTuple

from tui2048.engine.board import Board, Direction

from ..base import Analysis, Chances, Source, Stop, next_goal
from ..models.bundled import bundled_model
from ..models.file import read_info
from .stages import STAGE, is_last_stage

if TYPE_CHECKING:
    from .agent import Coach

#: The share of stages lost, by the number of large tiles: by a network alone, and by the coach.
#: `benchmarks/games.py` prints them.
_NETWORK_LOSSES = (0.001, 0.001, 0.0022, 0.0065, 0.018, 0.042, 0.2, 0.98)
_COACH_LOSSES = (0.0, 0.0, 0.0, 0.0001, 0.001, 0.009, 0.18, 0.96)
#: What a move adds to the sum of the tiles, on average.
_PACE = 2.2
#: A value counts this many stages ahead. The discount makes later ones negligible.
_SIGHT = 64
#: Of what a network would lose from a board in slight danger, the coach still loses this share.
_STILL_LOST = 0.03
#: For each number of large tiles, a power. The coach fails to escape a share of a danger that is
#: the doubt to this power.
_ESCAPE_POWERS = (10, 8, 6, 4, 2, 0.5, 0)
#: For each number of large tiles: a board is *doubtful* once its value is this share short of a
#: safe board's. The bound is lower with five large tiles, where the network overlooks many boards
#: that can't be mended.
_DOUBTFUL = (0.35, 0.35, 0.35, 0.35, 0.35, 0.15, 0.35)
#: No lines are played where the later stages leave less chance than this. They could change little.
_WORTH_A_LOOK = 0.05
#: A rough look stops following a line of play when its probability times its `_doubt` is under
#: this.
_AT_STAKE = 0.2
#: No close look is needed where a rough one gives this chance of getting through the stage.
_ONLY_AWKWARD = 0.97
#: The most lines that a close look follows, and the most moves in any line.
_SAMPLE, _LONGEST_LINE = 64, 24
#: Lines in only slight doubt are ended once their chance has varied by less than `_SETTLED` for
#: `_SETTLING_MOVES` moves.
_SETTLED, _SETTLING_MOVES = 0.002, 4
#: The moves of a line are chosen by a search to this depth.
_DEPTH = 4
#: In a close look, a line with at least these odds gets the coach's full search.
_MAIN_LINE = 0.2
#: In a real game the coach searches every move in full. Its odds of escape are then this many times
#: those of the lines.
_DEEP_ODDS = 1.7
#: A solve is trusted as the coach's chance only if it gives at least this share of the stage's
#: usual chance.
_TELLING = 0.7
#: What the coach's search gains, by moving locked tiles, over a solve that gives a 50% chance.
_SHIFTING_GAIN = 0.075


class _Stage(NamedTuple):
    """Where a board stands on the way to the target."""

    #: How many stages have been made.
    number: int
    #: The network's value of a board with these tiles that is sure to get through this stage.
    safe_value: float


def chances_of(coach: Coach, analysis: Analysis, target: int, stop: Stop) -> Chances | None:
    """The chance of the target after each move that the coach has analysed; None if it can't tell.

    No move gets a better chance than one that the coach prefers to it.
    """
    if analysis.exact:
        found = _by_table(analysis, target)
    elif is_last_stage(analysis.board):  # A network's value says little there.
        found = _by_solve(coach.solved_stage(analysis.board, stop), analysis)
    else:
        found = _by_search(coach, analysis, target, stop)
    if not found:
        return None
    ranked = [move for move, _ in analysis.ranked if move in found]
    capped = accumulate((found[move] for move in ranked), min)
    return Chances(target, dict(zip(ranked, capped, strict=True)), Source.ESTIMATE)


def rough_chances(analysis: Analysis) -> Chances | None:
    """The chances that a search's values give at once. On a crowded board they may be far out."""
    board = analysis.board
    if (target := next_goal(board)) is None or is_last_stage(board):
        return None
    return Chances(target, _by_values(analysis, target), Source.ESTIMATE)


def _by_values(analysis: Analysis, target: int) -> dict[Direction, float]:
    """The chance after each move, from the search's value alone, with no lines played."""
    return {
        move: min(_at_its_word(analysis.board, result.value, target), 1 - result.risk)
        for move, result in analysis.moves.items()
    }


def _by_table(analysis: Analysis, target: int) -> dict[Direction, float]:
    """A table's chance of its own goal, times the usual chance of the stages after that."""
    board, table = analysis.board, Chances.in_table(analysis)
    if table is None or not _is_telling(board, max(table.moves.values())):
        return {}
    waiting = sum(tile for tile in board.tiles if table.target <= tile < STAGE)
    ends_stage = table.target + waiting >= STAGE
    later = _passing(board.times_made(STAGE) + ends_stage, target)
    return {move: later * chance for move, chance in table.moves.items()}


def _by_solve(solved: Analysis | None, searched: Analysis) -> dict[Direction, float]:
    """A solve's chances, raised a little since the search may also shift the locked tiles."""
    table = None if solved is None else Chances.in_table(solved)
    if table is None or searched.best is None:
        return {}
    if not _is_telling(searched.board, table.moves.get(searched.best, 0.0)):
        return {}
    return {
        move: chance + _SHIFTING_GAIN * 4 * chance * (1 - chance)
        for move, chance in table.moves.items()
    }


def _is_telling(board: Board, solved: float) -> bool:
    """Whether the chance from a solve with locked tiles is a fair estimate of the coach's.

    A low chance mostly means that a lock must soon move. The solve counts that as a loss, and the
    coach plays on.
    """
    return solved >= _TELLING * (1 - _in_stage(_COACH_LOSSES, board.times_made(STAGE)))


def _by_search(coach: Coach, analysis: Analysis, target: int, stop: Stop) -> dict[Direction, float]:
    """The chance after each move that the coach has searched.

    A close look is slow, so only the best move gets one. The others keep their shares of its
    chance, as a rough look finds them.
    """
    board, best = analysis.board, analysis.best
    assert best is not None
    if (later := _passing(_stage_of(board).number + 1, target)) < _WORTH_A_LOOK:
        return _by_values(analysis, target)
    chances = {move: _by_lines(coach, analysis, move, target, stop) for move in analysis.moves}
    rough = chances[best]
    if 0 < rough < _ONLY_AWKWARD * later and _is_doubtful(board, analysis.moves[best].value):
        escapes = min(1.0, _by_lines(coach, analysis, best, target, stop, closely=True) / later)
        escapes = _DEEP_ODDS * escapes / (_DEEP_ODDS * escapes + 1 - escapes)
        chances = {move: chance / rough * escapes * later for move, chance in chances.items()}
    return {move: min(chance, 1 - analysis.moves[move].risk) for move, chance in chances.items()}


def _at_its_word(board: Board, value: float, target: int) -> float:
    """The chance of the target that goes with a network's value of a move on a board.

    The value is that of play with no search. The coach escapes from much more, and the more room
    it has, the more so.
    """
    doubt, stage = _doubt(board, value), _stage_of(board).number
    not_escaped: float = doubt ** _in_stage(_ESCAPE_POWERS, stage)
    lost = doubt * (_STILL_LOST + (1 - _STILL_LOST) * not_escaped)
    return (1 - lost) * _passing(stage + 1, target)


def _by_lines(
    coach: Coach,
    analysis: Analysis,
    direction: Direction,
    target: int,
    stop: Stop,
    closely: bool = False,
) -> float:
    """A move's chance, found by playing lines on from it: the likeliest, or `closely` a sample of
    all.
    """
    board, move = analysis.board, analysis.moves[direction]
    if not _is_doubtful(board, move.value):
        return _at_its_word(board, move.value, target)
    # Most lines are dropped before they are played, so each is only the codes of its board.
    ended, lines = 0.0, dict(move.board.spawned_codes())
    # The seed is fixed, so that the same board always gets the same chance.
    dice, estimates = random.Random(0), []
    for _ in range(_LONGEST_LINE):
        longer, still_open, most_doubt = defaultdict[bytes, float](float), 0.0, 0.0
        for codes, odds in lines.items():
            reached = Board(codes, board.variant)
            after, value = _play(coach, reached, stop, in_full=closely and odds >= _MAIN_LINE)
            matters = closely or odds * _doubt(reached, value) >= _AT_STAKE
            if after.top_tile >= target:
                ended += odds
            elif matters and _is_doubtful(reached, value):
                still_open += odds * _at_its_word(reached, value, target)
                most_doubt = max(most_doubt, _doubt(reached, value))
                for following, spawn_odds in after.spawned_codes():
                    longer[following] += odds * spawn_odds
            else:
                ended += odds * _at_its_word(reached, value, target)
        estimates.append(ended + still_open)
        if not longer or stop.is_set() or (most_doubt < max(_DOUBTFUL) and _has_settled(estimates)):
            break
        lines = _sample(longer, dice) if closely else longer
    return estimates[-1]


def _has_settled(estimates: list[float]) -> bool:
    """Whether the last few moves of the lines have left their chance as it was."""
    latest = estimates[-_SETTLING_MOVES:]
    return len(latest) == _SETTLING_MOVES and max(latest) - min(latest) < _SETTLED


def _play(coach: Coach, board: Board, stop: Stop, in_full: bool) -> tuple[Board, float]:
    """The board after the coach's move, and that move's value."""
    # A limit that the user set is for their own board, and must not be spent on every line.
    if not in_full or coach.limit.is_set or (analysis := coach.search(board, stop)).best is None:
        return coach.look(board, _DEPTH)
    move = analysis.moves[analysis.best]
    return move.board, move.value


def _sample(lines: dict[bytes, float], dice: random.Random) -> dict[bytes, float]:
    """The likely lines, and a few of the unlikely ones, which share the odds of them all.

    The unlikely lines are laid end to end, each as long as its odds, and picked at even steps.
    """
    likely = 1 / _SAMPLE
    kept = {board: odds for board, odds in lines.items() if odds >= likely}
    unlikely = {board: odds for board, odds in lines.items() if odds < likely}
    if not unlikely:
        return kept
    rest = sum(unlikely.values())
    step = rest / ceil(rest / likely)
    until_next = dice.random() * step
    for board, odds in unlikely.items():
        until_next -= odds
        while until_next < 0:
            kept[board] = kept.get(board, 0.0) + step
            until_next += step
    return kept


def _is_doubtful(board: Board, value: float) -> bool:
    """Whether a move's value shows danger, but not a sure loss."""
    return value > 0 and _doubt(board, value) >= _in_stage(_DOUBTFUL, _stage_of(board).number)


@cache
def _passing(stage: int, target: int) -> float:
    """The coach's usual chance of getting through a stage, and all the others up to the target."""
    return prod(1 - _in_stage(_COACH_LOSSES, later) for later in range(stage, target // STAGE))


def _in_stage(by_large_tiles: tuple[float, ...], stage: int) -> float:
    """The entry for a stage's number of large tiles. The last entry serves all higher numbers."""
    return by_large_tiles[min(stage.bit_count(), len(by_large_tiles) - 1)]


def _doubt(board: Board, value: float) -> float:
    """How far a value falls short of that of a board that is sure to get through its stage."""
    return max(0.0, 1 - value / _stage_of(board).safe_value)


@lru_cache(maxsize=16)
def _stage_of(board: Board) -> _Stage:
    number, small = board.times_made(STAGE), sum(tile for tile in board.tiles if tile < STAGE)
    left = _discount() ** (max(0, STAGE - small) / _PACE)
    return _Stage(number, (1 - left) / (1 - _discount()) + left * _usual_value(number + 1))


@cache
def _usual_value(stage: int) -> float:
    """What a network usually finds a board worth, as a stage begins."""
    left, value = _discount() ** (STAGE / _PACE), 0.0
    for later in reversed(range(stage, stage + _SIGHT)):
        lost = _in_stage(_NETWORK_LOSSES, later)
        value = (1 - left) / (1 - _discount()) * (1 - lost / 4) + left * (1 - lost) * value
    return value


@cache
def _discount() -> float:
    """How much less each later move counts to the bundled networks."""
    return read_info(bundled_model("coach-2048")).recipe.discount
