"""The coach's chance of its target tile, where no table gives it.

The way to a large tile is a run of *stages*, each the making of one 512. The later stages cost
what such stages usually do. In the present one, a board that the network finds safe is taken at
its word. On a crowded board the network can be far out, so there the coach's likeliest lines are
played on until each is safe, lost or unlikely. `benchmarks/chances.py` checks the result.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from math import prod
from typing import TYPE_CHECKING

from tui2048.agents.base import Analysis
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
#: With this many large tiles, the coach no longer escapes much more often than a network does.
_CRAMPED = 5
#: A board is *doubtful* once its value is this far short of a safe one's.
_DOUBTFUL = 0.35
#: A line of play ends once its odds times its doubt are under this: after the best move, and
#: after another, of which a review meets far more. None has more than so many moves.
_AT_STAKE, _AT_STAKE_ELSEWHERE, _LONGEST_LINE = 0.03, 0.2, 24
#: The moves of a line are chosen by a search to this depth.
_DEPTH = 4
#: The late network's search goes far deeper than that, and has so many times the odds of escape.
_DEEP_ODDS = 1.6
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
    return solved >= _TELLING * (1 - _loss(_COACH_LOSSES, board.times_made(STAGE)))


def with_shifting(solved: float) -> float:
    """The chance of the coach's search, which may shift large tiles, from that of a solve."""
    return solved + _SHIFTING_GAIN * 4 * solved * (1 - solved)


def at_its_word(board: Board, value: float, target: int) -> float:
    """The chance of the target that goes with a network's value of a move on a board.

    The value is that of play with no search. The coach escapes from much more, and the more room
    it has, the more so.
    """
    doubt, stage = _doubt(board, value), board.times_made(STAGE)
    not_escaped = doubt ** (2 * max(0, _CRAMPED - stage.bit_count()))
    lost = doubt * (_STILL_LOST + (1 - _STILL_LOST) * not_escaped)
    return (1 - lost) * _passing(stage + 1, target)


def of_move(coach: Coach, analysis: Analysis, direction: Direction, target: int) -> float:
    """The chance of the target after a move that the coach has searched."""
    chance = _by_lines(coach, analysis, direction, target)
    if analysis.model != MODELS[1]:
        return chance
    later = _passing(analysis.board.times_made(STAGE) + 1, target)
    escapes = min(1.0, chance / later)
    escapes = _DEEP_ODDS * escapes / (_DEEP_ODDS * escapes + 1 - escapes)
    return max(chance, min(escapes, 1 - analysis.moves[direction].risk) * later)


def _by_lines(coach: Coach, analysis: Analysis, direction: Direction, target: int) -> float:
    """`of_move` for a player who searches no deeper than the lines are played."""
    board, move = analysis.board, analysis.moves[direction]
    least = _AT_STAKE if direction == analysis.best else _AT_STAKE_ELSEWHERE
    if not move.value or _doubt(board, move.value) < _DOUBTFUL:
        return min(at_its_word(board, move.value, target), 1 - move.risk)
    chance, lines = 0.0, dict(move.board.spawns())
    for moves_left in reversed(range(_LONGEST_LINE)):
        longer = defaultdict[Board, float](float)
        for reached, odds in lines.items():
            after, value = coach.look(reached, _DEPTH)
            doubt = _doubt(reached, value)
            if after.top_tile >= target:
                chance += odds
            elif value and moves_left and doubt >= _DOUBTFUL and odds * doubt >= least:
                for following, spawn_odds in after.spawns():
                    longer[following] += odds * spawn_odds
            else:
                chance += odds * at_its_word(reached, value, target)
        lines = longer
    return chance


def _passing(stage: int, target: int) -> float:
    """The coach's usual chance of getting through a stage, and all the others up to the target."""
    return prod(1 - _loss(_COACH_LOSSES, each) for each in range(stage, target // STAGE))


def _loss(losses: tuple[float, ...], stage: int) -> float:
    return losses[min(stage.bit_count(), len(losses) - 1)]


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
        lost = _loss(_NETWORK_LOSSES, later)
        value = (1 - left) / (1 - _DISCOUNT) * (1 - lost / 4) + left * (1 - lost) * value
    return value
