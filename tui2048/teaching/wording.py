"""What the coach says, the same in the app and in the commands."""

from tui2048.agents.base import Analysis
from tui2048.engine.board import Direction
from tui2048.engine.errors import counted
from tui2048.engine.game import Game
from tui2048.services import formats

from .chances import Chances
from .grading import Verdict
from .review import Review
from .ties import ties


def chance(chances: Chances, move: Direction, brief: bool = False) -> str:
    """An exact chance has all the digits that fit. An estimate is marked with ~."""
    if (own := chances.moves.get(move)) is None:
        return "–"
    if chances.exact:
        return formats.percent(own) if brief else formats.exact_percent(own)
    if own in (0, 1) and not chances.rollouts:
        return f"{own:.0%}"
    return f"~{min(own, 0.999):.1%}" if 0.9 <= own < 1 and not brief else f"~{own:.0%}"


def legend(chances: Chances, analysis: Analysis) -> str:
    """Says what the chances are, and whose: a person's own are lower."""
    tile = chances.target
    if chances.exact:
        return f"Exact chances of {'a new ' * (tile <= analysis.board.top_tile)}{tile}."
    if chances.rollouts:
        return f"Chances of {tile}, from {counted(chances.rollouts, 'rollout')}."
    return f"The coach's chances of {tile}, estimated."


def table_figure(analysis: Analysis, chances: Chances | None) -> str | None:
    """A table's own answer, where the chances that are shown are of something else."""
    if analysis.best is None or not analysis.exact:
        return None
    if analysis.target is None:
        return "Points to come are exact."
    if chances is None or chances.target == analysis.target:
        return None
    return f"Exact: {formats.worth(analysis, analysis.best)} for a new {analysis.target}."


def tie(analysis: Analysis) -> str | None:
    if analysis.best is None or not (others := ties(analysis)):
        return None
    *first, last = (move.label for move in (analysis.best, *others))
    return f"{', '.join(first).capitalize()} and {last} tie."


def why(verdict: Verdict) -> str:
    """Of a move that is not sound. With no fact to give, it names the better move."""
    return (
        verdict.reason.text if verdict.reason else f"{verdict.best.label.capitalize()} was better."
    )


def blocked(move: Direction) -> str:
    return f"Nothing can slide {move.label}."


def result(game: Game) -> str:
    return "Won" if game.has_won else "Lost" if game.is_over else "Unfinished"


def points(share: float) -> str:
    """A change in the standing, in points of a hundred."""
    size = 100 * share
    return f"{size:+,.{0 if abs(size) >= 10 else 1}f}"


def skill_and_luck(review: Review) -> str:
    unit = "points of chance" if review.in_chances else "percent of the value"
    luck = "" if review.luck is None else f", and luck {points(review.luck)}"
    return f"Your moves made {points(review.skill)} {unit}{luck}."
