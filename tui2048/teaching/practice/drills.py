"""Puzzles on one theme: from the person's own games, and then from games of the coach's."""

import random
from collections.abc import Iterator

from tui2048.agents.amateur.levels import LEVELS, has_levels
from tui2048.agents.base import Stop
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import Variant
from tui2048.records.themes import Theme
from tui2048.roster.choice import BEST, AgentChoice
from tui2048.storage.puzzles import Puzzle

from ..hints.judge import Judge
from ..hints.verdict import Verdict
from ..reasons.why import reasons
from ..reviews.review import COLLAPSE_MOVES
from .puzzles import error_in, own_puzzles

#: How often a random move is played in those games, so that they look like a person's.
_SLIPS = 0.08
#: The search gives up after this many boards without the theme, which is then rare under these
#: rules.
_MOST_BOARDS = 20_000
_LONGEST_GAME = 1200
#: This many of the person's latest puzzles are searched for a theme.
_MOST_OWN = 200


def own_drills(rules: Variant, theme: Theme) -> Iterator[Puzzle]:
    """The person's puzzles of a theme: those that are least learnt first, and then the latest."""
    for puzzle in sorted(own_puzzles(rules)[:_MOST_OWN], key=lambda puzzle: puzzle.streak):
        if (reason := error_in(puzzle).reason) and reason.theme == theme:
            yield puzzle


def judge_for_drills(rules: Variant, asked: AgentChoice) -> Judge:
    """Who finds the drills. At `best` that is the highest level, which is far quicker to ask."""
    is_too_slow = asked.level == BEST and has_levels(rules)
    return Judge.for_grades(rules, AgentChoice(level=LEVELS[-1]) if is_too_slow else asked)


def drills(judge: Judge, rules: Variant, theme: Theme, seed: int, stop: Stop) -> Iterator[Puzzle]:
    """Boards on which most moves are not sound, and one is a clear error of this theme."""
    chance, barren = random.Random(seed), 0
    while True:
        game = Game(rules, chance.getrandbits(32))
        while not game.is_over and game.move_count < _LONGEST_GAME:
            verdicts = list(judge.verdicts_on(game.board, stop).values())
            if stop.is_set() or (barren := barren + 1) > _MOST_BOARDS:
                return
            if barren > COLLAPSE_MOVES and (error := _error(verdicts, theme)):
                barren = 0
                yield error.as_puzzle()
            slips = chance.random() < _SLIPS
            game.move(chance.choice(verdicts).played if slips else verdicts[0].advised)


def _error(verdicts: list[Verdict], theme: Theme) -> Verdict | None:
    """The most tempting of the moves that are not sound, if it makes a drill."""
    unsound = [verdict for verdict in verdicts if not verdict.grade.is_sound]
    if len(verdicts) < 3 or 2 * len(unsound) < len(verdicts):
        return None
    error = min(unsound, key=lambda verdict: verdict.cost)
    # When moves are graded by chance, even an inaccuracy costs several points.
    is_clear = error.grade.is_serious or error.advice.chances is not None
    facts = reasons(error.board, error.advised, error.played) if is_clear else []
    # These facts are a quick test first, since the full reason is slow to find.
    if theme not in [Theme.PAIR, *(fact.theme for fact in facts)]:
        return None
    return error if is_clear and error.reason and error.reason.theme == theme else None
