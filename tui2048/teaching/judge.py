"""Who grades the moves."""

from collections.abc import Callable
from dataclasses import replace

from tui2048.agents.base import Analysis, Stop
from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules import Variant
from tui2048.services.choice import AgentChoice
from tui2048.services.roster import build_agent

from . import chances
from .grading import Verdict

#: For an agent that needs a limit to repeat.
_DEPTH = 3


class Judge:
    """By default the coach, just as it gives hints: so its own hint is always the best move."""

    def __init__(self, variant: Variant, choice: AgentChoice | None = None) -> None:
        choice = choice or AgentChoice()
        if choice.name is None and choice.model is None:
            choice = replace(choice, name="coach")
        self.agent = build_agent(choice.or_depth(_DEPTH), variant, threads=1)

    def prepare(self, variant: Variant) -> None:
        self.agent.prepare(variant)

    def verdict(self, board: Board, played: Direction, stop: Stop | None = None) -> Verdict:
        return self._verdict(self.agent.analyse(board, stop), played, stop)

    def verdicts_on(self, board: Board, stop: Stop | None = None) -> dict[Direction, Verdict]:
        """Of each legal move."""
        analysis = self.agent.analyse(board, stop)
        return {move: self._verdict(analysis, move, stop) for move in analysis.moves}

    def _verdict(self, analysis: Analysis, played: Direction, stop: Stop | None) -> Verdict:
        if analysis.moves[played].unvalued and (
            coach := chances.as_coach(self.agent, analysis.board)
        ):
            analysis = coach.search(analysis.board, stop)
        return Verdict(analysis, played, chances.known(self.agent, analysis))

    def luck(self, verdict: Verdict, outcome: Board) -> float | None:
        """How far the spawn that came is better than the mean of them all. It averages to zero."""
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
        if not known.exact and (calibration := chances.calibration_of(coach, board)):
            chance = calibration.at(board, known.target)
            return lambda following: chance(coach.glance(following) or 0.0)
        if coach.perfect_chances(board, known.target) is None:
            return lambda _: None

        def perfect(following: Board) -> float:
            found = coach.perfect_chances(following, known.target)
            return max(move.value for move in found.moves.values()) if found else 0.0

        return perfect

    def best_line(self, board: Board, moves: int, seed: int, stop: Stop | None = None) -> Game:
        """A game of the best moves from a board."""
        game = Game(board=board, seed=seed)
        while game.move_count < moves:
            if (best := self.agent.analyse(game.board, stop).best) is None:
                break
            game.move(best)
        return game
