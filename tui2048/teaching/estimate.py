"""The coach's chance of its target tile, where no table gives it.

The way to a large tile is a run of *stages*, each the making of one 512. The later stages cost
what such stages usually do. In the present one, a board that the network finds safe is taken at
its word. On a crowded board the network can be far out, so there the coach's lines are played on
until each is safe or lost. A *rough look* follows only the likeliest lines, and a *close look* a
sample of them all. `benchmarks/chances.py` checks the result.
"""

from __future__ import annotations

import random
from collections import defaultdict
from functools import cache
from math import ceil, prod
from typing import TYPE_CHECKING

from tui2048.agents.base import Analysis, Stop
from tui2048.engine.board import Board, Direction

if TYPE_CHECKING:
    from tui2048.agents.coach.agent import Coach

STAGE = 512
#: The bundled networks, which this is true of, and their discount.
MODELS, _DISCOUNT = ("coach-2048", "coach-block"), 0.9995
#: The share of stages lost, by the number of large tiles: by a network alone, and by the coach.
#: `benchmarks/games.py` prints them.
_NETWORK_LOSSES = (0.001, 0.001, 0.0022, 0.0065, 0.018, 0.042, 0.2, 0.98)
_COACH_LOSSES = (0.0, 0.0, 0.0, 0.0001, 0.001, 0.009, 0.18, 0.96)
#: What a move adds to the sum of the tiles, on average.
_PACE = 2.2
#: So many stages on, the discount has hidden the rest.
_SIGHT = 64
#: Of what a network would lose from a board in slight danger, the coach still loses this share.
_STILL_LOST = 0.03
#: By the number of large tiles: the higher this power, the more the coach escapes of a real danger.
_ESCAPE_POWERS = (10, 8, 6, 4, 2, 0.5, 0)
#: Likewise: a board is *doubtful* once its value is this far short of a safe one's. With five large
#: tiles, the network overlooks many boards that can't be mended.
_DOUBTFUL = (0.35, 0.35, 0.35, 0.35, 0.35, 0.15, 0.35)
#: A rough look ends a line of play once its odds times its doubt are under this.
_AT_STAKE = 0.2
#: No close look is needed where a rough one gives this chance of getting through the stage.
_ONLY_AWKWARD = 0.97
#: A close look follows a sample of at most so many lines. No line has more than so many moves.
_SAMPLE, _LONGEST_LINE = 64, 24
#: The moves of a line are chosen by a search to this depth.
_DEPTH = 4
#: In a close look, a line with at least these odds gets the coach's full search.
_MAIN_LINE = 0.2
#: In a game the coach always searches in full, and so has so many times the lines' odds of escape.
_DEEP_ODDS = 1.7
#: A solve that gives less than this share of a stage's usual chance says little of the coach's.
_TELLING = 0.7
#: How much more often the coach's search wins than a solve with locked tiles, at even odds.
_SHIFTING_GAIN = 0.075


def after_merge(board: Board, tile: int, target: int) -> float:
    """The chance of the target once a table's goal is made, with the larger tiles in place."""
    waiting = sum(each for each in board.tiles if tile <= each < STAGE)
    stage = board.times_made(STAGE)
    return _passing(stage + (tile + waiting >= STAGE), target)


def is_telling(board: Board, solved: float) -> bool:
    """Whether a solve with locked tiles, which gives a board this chance, speaks for the coach.

    A low chance mostly means that a lock must soon move. The solve counts that as a loss, and the
    coach plays on.
    """
    return solved >= _TELLING * (1 - _in_stage(_COACH_LOSSES, board.times_made(STAGE)))


def with_shifting(solved: float) -> float:
    """The chance of the coach's search, which may shift large tiles, from that of a solve."""
    return solved + _SHIFTING_GAIN * 4 * solved * (1 - solved)


def at_its_word(board: Board, value: float, target: int) -> float:
    """The chance of the target that goes with a network's value of a move on a board.

    The value is that of play with no search. The coach escapes from much more, and the more room
    it has, the more so.
    """
    doubt, stage = _doubt(board, value), board.times_made(STAGE)
    not_escaped: float = doubt ** _in_stage(_ESCAPE_POWERS, stage)
    lost = doubt * (_STILL_LOST + (1 - _STILL_LOST) * not_escaped)
    return (1 - lost) * _passing(stage + 1, target)


def of_moves(coach: Coach, analysis: Analysis, target: int, stop: Stop) -> dict[Direction, float]:
    """The chance of the target after each move that the coach has searched, the best move first.

    A close look is slow, so only the best move gets one. The others keep their shares of its
    chance, as a rough look finds them.
    """
    board, best = analysis.board, analysis.best
    assert best is not None
    chances = {move: _by_lines(coach, analysis, move, target, stop) for move, _ in analysis.ranked}
    rough, later = chances[best], _passing(board.times_made(STAGE) + 1, target)
    if 0 < rough < _ONLY_AWKWARD * later and _is_doubtful(board, analysis.moves[best].value):
        escapes = min(1.0, _by_lines(coach, analysis, best, target, stop, closely=True) / later)
        escapes = _DEEP_ODDS * escapes / (_DEEP_ODDS * escapes + 1 - escapes)
        chances = {move: each / rough * escapes * later for move, each in chances.items()}
    return {move: min(each, 1 - analysis.moves[move].risk) for move, each in chances.items()}


def _by_lines(
    coach: Coach,
    analysis: Analysis,
    direction: Direction,
    target: int,
    stop: Stop,
    closely: bool = False,
) -> float:
    """A move's chance by a rough or a close look, for a player as strong as the lines' search."""
    board, move = analysis.board, analysis.moves[direction]
    if not _is_doubtful(board, move.value):
        return at_its_word(board, move.value, target)
    chance, lines = 0.0, dict(move.board.spawns())
    dice = random.Random(0)  # The same board always gets the same chance.
    for moves_left in reversed(range(_LONGEST_LINE)):
        may_go_on = moves_left and not stop.is_set()
        longer = defaultdict[Board, float](float)
        for reached, odds in lines.items():
            after, value = _play(coach, reached, stop, in_full=closely and odds >= _MAIN_LINE)
            matters = closely or odds * _doubt(reached, value) >= _AT_STAKE
            if after.top_tile >= target:
                chance += odds
            elif may_go_on and matters and _is_doubtful(reached, value):
                for following, spawn_odds in after.spawns():
                    longer[following] += odds * spawn_odds
            else:
                chance += odds * at_its_word(reached, value, target)
        lines = _sample(longer, dice) if closely else longer
    return chance


def _play(coach: Coach, board: Board, stop: Stop, in_full: bool) -> tuple[Board, float]:
    """The board after the coach's move, and that move's value."""
    # A limit that the user set is for their own board, and must not be spent on every line.
    if not in_full or coach.limit.is_set or (analysis := coach.search(board, stop)).best is None:
        return coach.look(board, _DEPTH)
    move = analysis.moves[analysis.best]
    return move.board, move.value


def _sample(lines: dict[Board, float], dice: random.Random) -> dict[Board, float]:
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
    return value > 0 and _doubt(board, value) >= _in_stage(_DOUBTFUL, board.times_made(STAGE))


def _passing(stage: int, target: int) -> float:
    """The coach's usual chance of getting through a stage, and all the others up to the target."""
    return prod(1 - _in_stage(_COACH_LOSSES, each) for each in range(stage, target // STAGE))


def _in_stage(by_large_tiles: tuple[float, ...], stage: int) -> float:
    """The entry for a stage's number of large tiles. The last entry serves all higher numbers."""
    return by_large_tiles[min(stage.bit_count(), len(by_large_tiles) - 1)]


def _doubt(board: Board, value: float) -> float:
    """How far a value falls short of that of a board that is sure to get through its stage."""
    small = sum(tile for tile in board.tiles if tile < STAGE)
    left: float = _DISCOUNT ** (max(0, STAGE - small) / _PACE)
    safe = (1 - left) / (1 - _DISCOUNT) + left * _usual_value(board.times_made(STAGE) + 1)
    return max(0.0, 1 - value / safe)


@cache
def _usual_value(stage: int) -> float:
    """What a network usually finds a board worth, as a stage begins."""
    left, value = _DISCOUNT ** (STAGE / _PACE), 0.0
    for later in reversed(range(stage, stage + _SIGHT)):
        lost = _in_stage(_NETWORK_LOSSES, later)
        value = (1 - left) / (1 - _DISCOUNT) * (1 - lost / 4) + left * (1 - lost) * value
    return value
