"""What the coach says, the same in the app and in the commands."""

from tui2048.agents.base import Analysis
from tui2048.agents.tables.problem import Problem
from tui2048.engine.board import Direction
from tui2048.engine.errors import counted
from tui2048.engine.game import Game
from tui2048.services import formats
from tui2048.storage.rounds import Round

from .advice import Advice
from .chances import Chances, is_last_stage
from .estimate import STAGE
from .grading import Verdict
from .reasons import Reason
from .review import Review

#: A gap between two of a person's chances that they would ask about.
_NOTICEABLE = 0.025


def chance(chances: Chances, move: Direction, brief: bool = False) -> str:
    """An exact chance has all the digits that fit. An agent's estimate is marked with ~."""
    if (own := chances.moves.get(move)) is None:
        return "–"
    if chances.level:
        return formats.percent(own)
    if chances.exact:
        return formats.percent(own) if brief else formats.exact_percent(own)
    if own in (0, 1) and not chances.rollouts:
        return f"{own:.0%}"
    return f"~{min(own, 0.999):.1%}" if 0.9 <= own < 1 and not brief else f"~{own:.0%}"


def legend(chances: Chances, analysis: Analysis) -> str:
    """A sentence on what the chances are, and whose."""
    tile = chances.target
    if chances.level:
        return f"Your chances of {tile}, as a level {chances.level} player."
    if chances.exact:
        return f"Exact chances of {'a new ' * (tile <= analysis.board.top_tile)}{tile}."
    if chances.rollouts:
        return f"Chances of {tile}, from {counted(chances.rollouts, 'rollout')}."
    return f"The coach's chances of {tile}, estimated."


def table_figure(analysis: Analysis, chances: Chances | None) -> str | None:
    """A table's own answer, where the chances that are shown are of something else."""
    if analysis.best is None or not analysis.exact:
        return None
    if chances is None or analysis.target in (None, chances.target):
        return None
    return f"Exact: {formats.worth(analysis, analysis.best)} for a new {analysis.target}."


def missing_chances(advice: Advice) -> str | None:
    """Why the coach shows no chance in the last stage."""
    is_coach = advice.analysis.credit.agent == "coach" and advice.move is not None
    if advice.shown is None and is_coach and is_last_stage(advice.analysis.board):
        return "No table has this board, so its chances are not known."
    return None


def worth_solving(advice: Advice) -> Problem | None:
    """The solve that would give the `missing_chances`, if the large tiles can be locked."""
    from tui2048.agents.tables import holes

    return holes.last_problem(advice.analysis.board, STAGE) if missing_chances(advice) else None


def title(chances: Chances) -> str:
    """The same in a few words."""
    if chances.level:
        return f"Your chance of {chances.target}"
    return (
        f"Exact chance of {chances.target}"
        if chances.exact
        else f"Coach's chance of {chances.target}"
    )


def tie(advice: Advice) -> str | None:
    """A sentence on the moves that are as good as the advice, if there are any."""
    if advice.move is None or not advice.ties:
        return None
    if len(advice.ties) == len(Direction) - 1:
        return "All four moves tie."
    *first, last = (move.label for move in (advice.move, *advice.ties))
    return f"{', '.join(first).capitalize()} and {last} tie."


def remark(advice: Advice) -> str | None:
    """What a hint says of its move: the reason, or that there is little to choose."""
    if advice.reason is not None:
        return advice.reason.text
    if (own := advice.outlook) is None:
        return None
    if advice.rival is not None:
        return f"The coach finds it safer than {advice.rival.label}, looking further ahead."
    highest = max(own.chances, key=own.chances.__getitem__)
    if own.chances[highest] - own.chances[own.advice] > _NOTICEABLE:
        other = highest.label.capitalize()
        if highest == own.style.from_row:
            return f"{other} may do better, but it pulls tiles off your anchor row."
        return f"{other} may do as well or better. These chances are only estimates."
    return "Little is at stake on this move."


def why(verdict: Verdict, reason: Reason | None = None) -> str:
    """Why a move is not sound. With no fact to give, it names the better move."""
    if reason := reason or verdict.reason:
        return reason.text
    return f"{verdict.advised.label.capitalize()} was better."


def harm(verdict: Verdict) -> str:
    """What a move did, such as "Mistake: left took your chance of 1024 from 41% to 22%."."""
    said = f"{verdict.grade.value.capitalize()}: {verdict.played.label}"
    if (shown := verdict.advice.shown) is not None:
        best, own = (chance(shown, move) for move in (verdict.advised, verdict.played))
        if best != own:
            whose = "your" if shown.level else "the"
            return f"{said} took {whose} chance of {shown.target} from {best} to {own}."
    return f"{said}, where {verdict.advised.label} was best."


def blocked(move: Direction) -> str:
    return f"Nothing can slide {move.label}."


def result(game: Game) -> str:
    return "Won" if game.has_won else "Lost" if game.is_over else "Unfinished"


def round_summary(played: Round) -> str:
    """A sentence on a round of the endgame trainer, which tells the moves from the luck."""
    if played.kept == 1:
        return "Every move was perfect." + " The new tiles were to blame." * (not played.made)
    kept = formats.percent(played.kept)
    return f"Your moves kept {kept} of the chance that perfect play would have had."


def points(share: float) -> str:
    """A change in a chance, in points of a hundred."""
    size = 100 * share
    return f"{size:+,.{0 if abs(size) >= 10 else 1}f}" if round(size, 1) else "0"


def skill_and_luck(review: Review) -> str | None:
    """A sentence on what the moves and the new tiles did to the agent's chance, if much."""
    if review.is_personal or not review.in_chances or points(review.skill) == "0":
        return None
    said = f"Your moves gave up {points(review.skill)[1:]} points of chance in all"
    if review.luck is None or points(review.luck) == "0":
        return f"{said}."
    deed = "brought" if review.luck > 0 else "took"
    return f"{said}, and the new tiles {deed} {points(review.luck)[1:]}."
