"""From a bundled network's value to the coach's chance of a tile.

The way to a large tile is a run of *stages*, each the making of one 512. A stage is as hard as
there are large tiles in its way, so the later ones cost what such stages usually do. The present
one is judged by how much of a safe board's value this board keeps. `benchmarks/chances.py` fits
the numbers to the coach's own games, and checks them on others.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import pairwise
from math import exp, log, prod
from typing import Any

from tui2048.engine.board import Board
from tui2048.engine.rules import USUAL, Variant

STAGE = 512
#: What a move adds to the sum of the tiles, on average.
_PACE = 2.2
#: The log-odds of the value kept, between which the curve is straight.
_KNOTS = (-10.0, -1.5, 0.0, 1.0, 10.0)
#: So many stages on, the discount has hidden the rest.
_SIGHT = 64


@dataclass(frozen=True)
class Calibration:
    #: The model that it is true of, and that model's discount.
    model: str
    discount: float
    #: The share of stages lost, by the number of large tiles: with no search, and by the coach.
    network_losses: tuple[float, ...]
    coach_losses: tuple[float, ...]
    #: One for each of `features`. The first four are slopes, so more value is never less chance.
    weights: tuple[float, ...]

    def at(self, board: Board, target: int) -> Callable[[float], float]:
        """The chance of the target, from the value of any move on a board."""
        safe, onward = self.safe_value(board), self.onward(board, target)
        setting = _setting(board, target)

        def chance(value: float) -> float:
            if value <= 0:
                return 0.0
            terms = zip(self.weights, _features(value / safe, setting), strict=True)
            return onward / (1 + exp(-sum(weight * term for weight, term in terms)))

        return chance

    def features(self, board: Board, target: int, value: float) -> list[float]:
        """Those whose weighted sum is the log-odds of getting through the present stage."""
        return _features(value / self.safe_value(board), _setting(board, target))

    def passing(self, stage: int) -> float:
        """The coach's usual chance of getting through a stage."""
        return 1 - _loss(self.coach_losses, stage)

    def onward(self, board: Board, target: int) -> float:
        """The chance of the stages after the present one."""
        return prod(map(self.passing, range(board.times_made(STAGE) + 1, target // STAGE)))

    def after_merge(self, board: Board, tile: int, target: int) -> float:
        """The chance of the target once a table's goal is made, with the larger tiles in place."""
        waiting = sum(each for each in board.tiles if tile <= each < STAGE)
        rest = 1.0 if tile + waiting >= STAGE else self.passing(board.times_made(STAGE))
        return rest * self.onward(board, target)

    def safe_value(self, board: Board) -> float:
        """What a board would be worth if it were sure to get through its stage."""
        small = sum(tile for tile in board.tiles if tile < STAGE)
        left: float = self.discount ** (max(0, STAGE - small) / _PACE)
        return (1 - left) / (1 - self.discount) + left * _start(self, board.times_made(STAGE) + 1)


def _loss(losses: Sequence[float], stage: int) -> float:
    return losses[min(stage.bit_count(), len(losses) - 1)]


@cache
def _start(calibration: Calibration, stage: int) -> float:
    """The usual value of a board as a stage begins."""
    left, value = calibration.discount ** (STAGE / _PACE), 0.0
    for later in reversed(range(stage, stage + _SIGHT)):
        lost = _loss(calibration.network_losses, later)
        value = (1 - left) / (1 - calibration.discount) * (1 - lost / 4) + left * (1 - lost) * value
    return value


def _setting(board: Board, target: int) -> tuple[float, ...]:
    """How near the target is, how crowded the board, and how many large tiles it has."""
    near = exp(-max(0, target - sum(board.tiles)) / _PACE / 30)
    large = board.times_made(STAGE).bit_count()
    return near, 1 / (1 + board.codes.count(0)), large / 4, float(large >= 6)


def _features(kept: float, setting: Sequence[float]) -> list[float]:
    # No board is surer than the network's noise. Past that, a higher value still counts a little.
    odds = log(max(kept, 1e-4) / (max(1 - kept, 0) + 0.01))
    stretches = [min(max(odds, low), high) for low, high in pairwise(_KNOTS)]
    return [*stretches, 1.0, *setting]


def serving(model: str | None, rules: Variant) -> Calibration | None:
    is_usual = (rules.board_key, rules.large_spawn) == (USUAL.board_key, USUAL.large_spawn)
    return next((each for each in bundled() if is_usual and each.model == model), None)


@cache
def bundled() -> list[Calibration]:
    def frozen(value: Any) -> Any:
        return tuple(value) if isinstance(value, list) else value

    stored = json.loads(files("tui2048.assets").joinpath("chances.json").read_text())
    return [
        Calibration(**{name: frozen(value) for name, value in each.items()})
        for each in stored["calibrations"]
    ]
