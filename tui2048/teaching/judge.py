"""Who grades the moves."""

from collections.abc import Callable
from dataclasses import replace

from tui2048.agents.base import Stop
from tui2048.agents.machine.cores import usable_cores
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules import Variant
from tui2048.services.choice import AgentChoice

from . import chances, estimate
from .advice import Advice, Tutor
from .grading import Verdict
from .outlook import standing_on

#: For an agent that needs a limit to repeat.
_DEPTH = 3
#: Half of the coach's grading is in Python, which runs on one core at a time.
_LARGEST_PANEL = 2


class Judge(Tutor):
    """Grades moves just as it gives hints. By default it is the coach, at the person's level."""

    def __init__(self, variant: Variant, choice: AgentChoice | None = None) -> None:
        choice = choice or AgentChoice()
        if choice.name is None and choice.model is None:
            choice = replace(choice, name="coach")
        super().__init__(variant, choice.or_depth(_DEPTH), threads=1)
        self._variant, self._choice = variant, choice

    def panel(self) -> list["Judge"]:
        """This judge, and others that give the same verdicts and can work beside it."""
        if self.level is None:
            return [self]
        alike = replace(self._choice, level=self.level)
        others = min(usable_cores(), _LARGEST_PANEL) - 1
        return [self, *(Judge(self._variant, alike) for _ in range(others))]

    def verdict(self, board: Board, played: Direction, stop: Stop | None = None) -> Verdict:
        """The verdict on a legal move."""
        return self._verdict(self.advise(board, stop), played, stop)

    def verdicts_on(self, board: Board, stop: Stop | None = None) -> dict[Direction, Verdict]:
        """The verdict on each legal move."""
        advice = self.advise(board, stop)
        return {move: self._verdict(advice, move, stop) for move in advice.analysis.moves}

    def _verdict(self, advice: Advice, played: Direction, stop: Stop | None) -> Verdict:
        board = advice.analysis.board
        if advice.analysis.moves[played].unvalued and (
            coach := chances.as_coach(self.agent, board)
        ):
            advice = self._advice(coach.search(board, stop), stop)
        if (known := advice.chances) and not known.exact and played not in known.moves:
            advice = replace(advice, chances=None)
        return Verdict.on(advice, played)

    def luck(self, verdict: Verdict, outcome: Board) -> float | None:
        """How far the spawn that came is better than the mean of them all. It averages to zero."""
        if (view := verdict.outlook) is not None:
            if outcome.top_tile >= view.target:
                return 0.0
            return standing_on(outcome, view.level) - view.chances[verdict.played]
        after, stake = verdict.analysis.moves[verdict.played].board, self._stake(verdict)
        if verdict.chances is not None and after.top_tile >= verdict.chances.target:
            return 0.0
        luck = 0.0
        for board, chance in after.spawns():
            if (own := stake(board)) is None:
                return None
            luck += own * ((board.codes == outcome.codes) - chance)
        return luck

    def _stake(self, verdict: Verdict) -> Callable[[Board], float | None]:
        """What a board that follows a move is worth, in the unit of its verdict."""
        known, board = verdict.chances, verdict.analysis.board
        if known is None or (coach := chances.as_coach(self.agent, board)) is None:
            return self.agent.glance
        if not known.exact and chances.is_last_stage(board):
            return lambda _: None
        if not known.exact and chances.is_estimated(coach, board):
            return lambda later: estimate.at_its_word(board, coach.glance(later) or 0, known.target)
        if coach.perfect_chances(board, known.target) is None:
            return lambda _: None

        def perfect(following: Board) -> float:
            found = coach.perfect_chances(following, known.target)
            return max(move.value for move in found.moves.values()) if found else 0.0

        return perfect

    def best_line(self, board: Board, moves: int, seed: int, stop: Stop | None = None) -> Game:
        """A game of the advised moves from a board."""
        game = Game(board=board, seed=seed)
        while game.move_count < moves:
            if (best := self.advise(game.board, stop).move) is None:
                break
            game.move(best)
        return game
