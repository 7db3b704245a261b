"""What the coach says, the same in the app and in the commands."""

from collections.abc import Sequence

from tui2048.agents.base import Chances, Source
from tui2048.agents.coach.stages import STAGE, is_last_stage
from tui2048.agents.tables.problem import Problem
from tui2048.display import formats
from tui2048.engine.board import Direction
from tui2048.engine.game import Game
from tui2048.engine.support.errors import counted
from tui2048.storage.rounds import Round
from tui2048.storage.settings import GRADES, OFF, WARN

from .hints.advice import Advice
from .hints.verdict import Verdict

#: Below this chance no move can cost many points, even one that loses the game.
_SLIM = 0.05
#: For chances from each source: whose they are, and how they are known.
_WHOSE = {
    Source.LEVEL: ("your", "at level {level}"),
    Source.FORM: ("your", "going by your recent games"),
    Source.ESTIMATE: ("the coach's", "estimated"),
    Source.EXACT: ("the exact", "with perfect play"),
}


def chance(chances: Chances, move: Direction, brief: bool = False) -> str:
    """A move's chance. An exact one has all the digits that fit, and an estimate has a ~."""
    if (figure := chances.moves.get(move)) is None:
        return "–"
    if chances.is_personal or (chances.exact and brief):
        return formats.percent(figure)
    if chances.exact:
        return formats.exact_percent(figure)
    if figure in (0, 1) and not chances.rollouts:
        return f"{figure:.0%}"
    return f"~{min(figure, 0.999):.1%}" if 0.9 <= figure < 1 and not brief else f"~{figure:.0%}"


def whose_chance(chances: Chances) -> str:
    """Such as "your chance of 1024"."""
    return f"{_WHOSE[chances.source][0]} chance of {chances.target}"


def title(chances: Chances) -> str:
    """`whose_chance`, as a heading."""
    return whose_chance(chances).removeprefix("the ").capitalize()


def basis(chances: Chances) -> str:
    """How some chances are known, such as "at level 1024"."""
    return _WHOSE[chances.source][1].format(level=chances.level)


def legend(chances: Chances) -> str:
    """What some chances are, and whose."""
    return f"{whose_chance(chances).capitalize()}, {basis(chances)}"


def rollouts(chances: Chances, move: Direction, who: str) -> str:
    """A sentence on the rollouts after a move.

    It names who played them, since a person would do worse.
    """
    made, games = formats.percent(chances.moves[move]), counted(chances.rollouts, "rollout")
    return f"Playing fast, {who} makes {chances.target} in {made} of {games}."


def missing_chances(advice: Advice) -> str | None:
    """Why the coach shows no chance on a late board."""
    analysis = advice.analysis
    if advice.chances or advice.move is None or analysis.credit.agent != "coach":
        return None
    if analysis.target is not None:
        return "A large tile may soon have to move, so the chances are not known."
    if is_last_stage(advice.board):
        return "No table has this board, so the chances are not known."
    return None


def worth_solving(advice: Advice) -> Problem | None:
    """The solve that would give the `missing_chances`, if the large tiles can be locked."""
    from tui2048.agents.tables import holes

    if advice.analysis.exact or not missing_chances(advice):
        return None
    return holes.last_problem(advice.board, STAGE)


def listed(words: Sequence[str], most: int = len(Direction)) -> str:
    """Such as "up, down and left". Past the `most`, it only counts them."""
    if (more := len(words) - most) > 1:
        words = [*words[:most], f"{more:,} more"]
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def tie(advice: Advice) -> str | None:
    """A sentence on the moves that are as good as the advice, if there are any."""
    if advice.move is None or not advice.ties:
        return None
    if len(advice.ties) == len(Direction) - 1:
        return "All four moves tie."
    return f"{listed([move.label for move in (advice.move, *advice.ties)]).capitalize()} tie."


def remark(advice: Advice) -> str | None:
    """What a hint says of its move: the reason, or that there is little to choose."""
    if advice.reason is not None:
        return advice.reason.text
    if advice.move is None or not advice.is_personal:
        return None
    if advice.rival is not None:
        return f"It does better than {advice.rival.label} over the moves to come."
    if advice.figure < _SLIM:
        return "Your chance is slim after any move."
    return "Little is at stake on this move."


def why(verdict: Verdict) -> str:
    """Why a move is not sound. With no fact to give, it names the better move."""
    if verdict.reason is not None:
        return verdict.reason.text
    return f"{verdict.advised.label.capitalize()} was better."


def fault(verdict: Verdict) -> str:
    """A sentence on what is wrong with an error. It never names the better move."""
    return verdict.reason.fault if verdict.reason else _fall(verdict, "fell")


def warning(verdict: Verdict) -> str:
    """What a mistake that is held back would throw away. It never names the better move."""
    if verdict.reason is None:
        return _fall(verdict, "would fall")
    fall = "" if verdict.advice.chances is None else f" {_fall(verdict, 'would fall')}"
    return verdict.reason.fault + fall


def _fall(verdict: Verdict, falls: str) -> str:
    if (chances := verdict.advice.chances) is None:
        return "The coach finds another move clearly better."
    best, played = (chance(chances, move, brief=True) for move in (verdict.advised, verdict.played))
    return f"{whose_chance(chances).capitalize()} {falls} from {best} to {played}."


def harm(verdict: Verdict) -> str:
    """What an error did, such as "Mistake: left took your chance of 1024 from 41% to 22%."."""
    said = f"{verdict.grade.value.capitalize()}: {verdict.played.label}"
    if (chances := verdict.advice.chances) is None:
        return f"{said}, where {verdict.advised.label} was best."
    best, played = (chance(chances, move, brief=True) for move in (verdict.advised, verdict.played))
    return f"{said} took {whose_chance(chances)} from {best} to {played}."


def coaching(mode: str) -> str:
    """A sentence on what a mode of live coaching does."""
    return {
        OFF: "The coach is silent.",
        GRADES: "The coach grades each move.",
        WARN: "The coach warns you before a mistake.",
    }[mode]


def blocked(move: Direction) -> str:
    return f"Nothing can slide {move.label}."


def result(game: Game) -> str:
    return "Won" if game.has_won else "Lost" if game.is_over else "Unfinished"


def round_summary(played: Round) -> str:
    """A sentence on a round of the endgame trainer, which tells the moves from the luck."""
    if played.kept == 1:
        return "Every move was perfect." + (
            " The new tiles were to blame." if not played.made else ""
        )
    kept = formats.percent(played.kept)
    return f"Your moves kept {kept} of the chance that perfect play would have had."
