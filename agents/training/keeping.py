"""Which checkpoint a run with `keep_best` plays from."""

import math

from ..measuring.intervals import Z
from ..measuring.summary import Summary
from ..models.info import Best, ModelInfo
from .tally import BLOCK

#: The weights are judged after each this many games of a model's life, by those games. The clock
#: has no part in it, so one thread and a seed always keep the same checkpoint.
EVERY = 10 * BLOCK


def candidate(info: ModelInfo) -> Best:
    """The weights as they are, judged by the games that led to them."""
    rules, blocks = info.recipe.rules, info.history[-(EVERY // BLOCK) :]
    recent = Summary.joined(blocks) if blocks else Summary.of([], [])
    return Best(info.total_games, recent.reach(rules)[rules.goal], recent.mean, recent.games)


def displaces(new: Best, old: Best | None) -> bool:
    """Whether a new checkpoint is better than the old.

    The win rate decides, or the score if the rates can't be told apart at 95%.
    """
    if old is None or not old.sample or not new.sample:
        return old is None or new.sample > 0
    wins = (new.wins * new.sample + old.wins * old.sample) / (new.sample + old.sample)
    noise = Z * math.sqrt(max(wins * (1 - wins), 0) * (1 / new.sample + 1 / old.sample))
    if abs(new.wins - old.wins) > noise or not old.mean:  # Format 1 kept no mean.
        return new.wins >= old.wins
    return new.mean >= old.mean
