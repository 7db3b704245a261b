"""The class that every agent derives from."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from functools import cached_property, wraps
from typing import Any, Protocol

from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.rules.variant import USUAL, Variant
from tui2048.engine.support.errors import InputError, excerpt

from .analysis import Analysis, Credit, best_of
from .chances import Chances
from .limit import Limit, Stop
from .outcomes import NO_GOAL, Outcome, Player, merges_wanted


class NotCoveredError(InputError):
    """An agent's answer to a board, or to rules, that it does not know. Another may be asked."""


#: From an array of after-states, as tile codes by rows and columns, to the points still to come.
ValueFunction = Callable[[Any], Any]


class Preparable(Protocol):
    """Anything that can be made ready for some rules, such as an agent or a judge."""

    def prepare(self, variant: Variant) -> None: ...


def _taking_only_boards(analyse: Callable[..., Analysis]) -> Any:
    @wraps(analyse)
    def checked(agent: "Agent", board: Board, stop: Stop | None = None) -> Analysis:
        if not isinstance(board, Board):
            raise InputError(f"analyse takes a Board, as Board.parse gives, not {excerpt(board)}.")
        return analyse(agent, board, stop)

    return checked


class Agent(ABC):
    """Whoever picks a move."""

    name: str
    #: The rules that it was loaded for, if any.
    rules: Variant | None = None
    #: The name of the model that it plays from under those rules, if any.
    model: str | None = None
    #: What its values measure, in words for a person.
    unit: str = "value"
    limit: Limit = Limit(1)
    #: How many games one of its `players` plays at once.
    side_by_side: int = 1

    def __init_subclass__(cls, **options: Any) -> None:
        """Name a subclass after itself if it has no name, and make our own agents check their
        boards.
        """
        super().__init_subclass__(**options)
        if not cls.__module__.startswith("tui2048."):
            cls.name = getattr(cls, "name", cls.__name__)
        elif "analyse" in vars(cls):
            cls.analyse = _taking_only_boards(cls.analyse)  # type: ignore[method-assign]

    def serving(self, rules: Variant) -> "Agent":
        """The agent that plays under some rules: this one, unless it hands them to another."""
        return self

    def credit(self, rules: Variant) -> Credit:
        """Who gives the answers at the start of a game under some rules.

        Each `Analysis` has its own credit.
        """
        return Credit(self.name, self.model, self.unit)

    @abstractmethod
    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        """Value every legal move. Once `stop` is set, give the best answer so far."""

    def best_among(
        self, board: Board, moves: Collection[Direction], stop: Stop | None = None
    ) -> Direction | None:
        """The move that it would play if only some of the legal ones were allowed."""
        analysis = self.analyse(board, stop)
        return best_of({move: result for move, result in analysis.moves.items() if move in moves})

    def move_in(self, game: Game, analysis: Analysis) -> Direction | None:
        """The move that it makes in a game, given its analysis of the board: for most, the best."""
        return analysis.best

    def chances_of(self, analysis: Analysis, stop: Stop | None = None) -> Chances | None:
        """How often it makes the next goal tile after each move that it analysed, if it knows."""
        return None

    def glance(self, board: Board) -> float | None:
        """The best move's value with no search, 0 once the game is over; None if that is slow."""
        return None

    def prepare(self, variant: Variant) -> None:
        """Do the slow work, such as loading and compiling, before the first board comes."""
        self.analyse(Board(variant=variant))

    def players(self, variant: Variant, threads: int) -> list[Player]:
        """One player for each thread that this agent can keep busy, at most `threads`."""
        self.prepare(variant)
        return [self._play]

    def quick_player(self, variant: Variant) -> tuple[Player, int]:
        """This agent with the least search, for rollouts; and how many games it takes at once."""
        return self._play, 1

    def _play(self, games: Sequence[Game], stop: Stop, goal: int) -> list[Outcome]:
        """A `Player` that asks `analyse` for each move."""
        (game,) = games
        tile, wanted = merges_wanted(game.board, goal)
        while not stop.is_set():
            is_met = tile != NO_GOAL and game.board.times_made(tile) >= wanted
            best = None if is_met else self.analyse(game.board, stop).best
            if best is None or not game.move(best):
                return [Outcome(game.board, game.score, game.move_count, is_met)]
        return []

    def __str__(self) -> str:
        return self.name if self.model is None else f"{self.name} · {self.model}"


class LoadingAgent(Agent):
    """An agent that finds its model by the rules, so its `model` and `unit` are looked up when
    asked for.
    """

    @abstractmethod
    def credit(self, rules: Variant) -> Credit:
        """Who answers under some rules. An `InputError` says why nobody can."""

    @cached_property
    def _own_credit(self) -> Credit:
        try:
            return self.credit(self.rules or USUAL)
        except InputError:
            return Credit(self.name)

    @cached_property
    def model(self) -> str | None:  # type: ignore[override]
        """The name of its model under the rules that it was loaded for."""
        return self._own_credit.model

    @cached_property
    def unit(self) -> str:  # type: ignore[override]
        """What its values measure under those rules."""
        return self._own_credit.unit

    def __str__(self) -> str:
        return str(self._own_credit)
