"""What every agent takes and gives."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from tui2048.engine.board import Board, Direction
from tui2048.engine.errors import InputError, excerpt
from tui2048.engine.game import Game
from tui2048.engine.rules import Variant

from . import cgroups
from .registry import KINDS

AGENTS = tuple(KINDS)
MAX_DEPTH = 12
MAX_THINK_MS = 3_600_000
MAX_SIMULATIONS = 1_000_000
MAX_THREADS = 256
DEFAULT_THINK_MS = 200


class NotCoveredError(InputError):
    """An agent's answer to a board, or to rules, that it does not know. Another may be asked."""


def check_range(name: str, value: float | None, low: float, high: float) -> None:
    """Refuse a number outside its range. None stands for a setting that was left out."""
    if value is not None and not low <= value <= high:
        raise InputError(f"{name} must be from {low:,} to the limit of {high:,}, not {value}.")


def check_choice(name: str, value: str | None, choices: Sequence[str]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"There is no {name} {excerpt(value)}; choose {', '.join(choices)}.")


def usable_cores() -> int:
    """How many cores this process may run on, and has the quota to keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, cgroups.cores() or MAX_THREADS, MAX_THREADS)


@dataclass(frozen=True)
class Limit:
    """How long an agent may think. With no field set it takes about 200 ms.

    Depth counts the player's moves and gives repeatable results. With a time, the search deepens
    until the time is up or the depth is reached. Simulations are for tree search, and repeat too.
    """

    depth: int | None = None
    think_ms: int | None = None
    simulations: int | None = None

    def __post_init__(self) -> None:
        check_range("Depth", self.depth, 1, MAX_DEPTH)
        check_range("Thinking time in ms", self.think_ms, 1, MAX_THINK_MS)
        check_range("The simulations", self.simulations, 1, MAX_SIMULATIONS)

    @property
    def seconds(self) -> float | None:
        """The time allowed, or None when only the depth or the simulations count."""
        if self.think_ms is None and (self.depth or self.simulations):
            return None
        return (self.think_ms or DEFAULT_THINK_MS) / 1000

    def __str__(self) -> str:
        depth = [] if self.depth is None else [f"depth {self.depth}"]
        time = [] if self.seconds is None else [f"{self.seconds * 1000:.0f} ms"]
        simulations = [] if self.simulations is None else [f"{self.simulations:,} simulations"]
        return " or ".join(depth + simulations + time)


class Stop:
    """Asks work on another thread to end. Kernels poll `flag`, as a thread can't be killed."""

    def __init__(self) -> None:
        self.flag = bytearray(1)

    def set(self) -> None:
        self.flag[0] = 1

    def is_set(self) -> bool:
        return bool(self.flag[0])


@dataclass(frozen=True)
class MoveAnalysis:
    """One legal move, as an agent sees it."""

    #: The position after the slide and before the spawn.
    board: Board
    reward: int
    value: float
    #: How many of a tree search's simulations began with it.
    visits: int | None = None
    #: Why a table has no figure for it, which leaves its value at 0: it "unlocks" a locked tile,
    #: or it leads to a position too "rare" for a pruned table.
    unvalued: str | None = None

    @property
    def risk(self) -> float:
        """The exact chance that the next spawn ends the game."""
        return self.board.risk


@dataclass(frozen=True)
class Analysis:
    """An agent's view of a position."""

    board: Board
    #: The legal moves only.
    moves: Mapping[Direction, MoveAnalysis]
    #: None when the game is over.
    best: Direction | None
    depth: int
    #: The name of the exact table that the values come from, if they do.
    table: str | None = None
    #: Where the values are chances, the tile that they are of.
    target: int | None = None
    #: The value of a board with no danger at all, where values have such a top.
    ceiling: float | None = None

    @property
    def exact(self) -> bool:
        return self.table is not None

    @property
    def wins(self) -> list[Direction]:
        """The moves that make the goal tile for the first time."""
        goal, before = self.board.variant.goal, self.board.top_tile
        return [move for move, own in self.moves.items() if before < goal <= own.board.top_tile]

    @classmethod
    def of(cls, board: Board, values: Sequence[float], depth: int = 1) -> "Analysis":
        """From a value for each direction. Ties go to the first direction."""
        moves = {}
        for direction in Direction:
            after, reward = board.slide(direction)
            if after is not board:
                moves[direction] = MoveAnalysis(after, reward, float(values[direction]))
        best = max(moves, key=lambda move: moves[move].value, default=None)
        return cls(board, moves, best, depth)

    def share_lost(self, move: Direction) -> float:
        """How far a legal move falls short of the best, from 0 to 1."""
        assert self.best is not None
        best, own = self.moves[self.best].value, self.moves[move].value
        return min(1.0, (best - own) / max(abs(best), abs(own))) if own < best else 0.0

    @property
    def ranked(self) -> list[tuple[Direction, MoveAnalysis]]:
        """The legal moves: the best first, and then by value."""
        return sorted(self.moves.items(), key=lambda item: (item[0] != self.best, -item[1].value))

    def to_json(self) -> dict[str, Any]:
        return {
            **self.board.variant.to_json(),
            "board": list(self.board.tiles),
            "best": None if self.best is None else self.best.label,
            "depth": self.depth,
            "exact": self.exact,
            "table": self.table,
            "moves": {
                direction.label: {
                    "board": list(move.board.tiles),
                    "reward": move.reward,
                    "value": move.value,
                    "risk": move.risk,
                    **({} if move.visits is None else {"visits": move.visits}),
                    **({} if move.unvalued is None else {"unvalued": move.unvalued}),
                    **({"chance": move.value} if self.target and not move.unvalued else {}),
                }
                for direction, move in self.moves.items()
            },
        }


class Outcome(NamedTuple):
    """How a game ended."""

    score: int
    top_tile: int
    moves: int


class Made(Outcome):
    """Of a game that ended because it met its goal."""

    board: Board

    @classmethod
    def on(cls, board: Board, score: int, moves: int) -> "Made":
        made = cls(score, board.top_tile, moves)
        made.board = board
        return made


def outcome(board: Board, score: int, moves: int, is_met: bool) -> Outcome:
    return Made.on(board, score, moves) if is_met else Outcome(score, board.top_tile, moves)


class Merge(int):
    """A goal that only a merge into this tile meets, whatever is on the board already."""


def merges_wanted(board: Board, goal: int) -> tuple[int, int]:
    """A goal's tile, and the `Board.times_made` at which a game from this board has met it."""
    tile = next((tile for tile in board.variant.tiles if tile >= goal), NO_GOAL)
    return tile, 1 + (board.times_made(tile) if isinstance(goal, Merge) else 0)


#: Plays games that have not begun, each to its end or until it has a goal tile. It gives no
#: outcomes if it is stopped first.
Player = Callable[[Sequence[Game], Stop, int], list[Outcome]]
NO_GOAL = 1 << 40
#: From an array of after-states, as tile codes by rows and columns, to the points still to come.
ValueFunction = Callable[[Any], Any]


class Preparable(Protocol):
    """An agent, or something made of agents."""

    def prepare(self, variant: Variant) -> None: ...


class Agent(ABC):
    """Whoever picks a move."""

    name: str
    #: The rules that it was loaded for, if any.
    rules: Variant | None = None
    #: The name of the model that it plays from, if any.
    model: str | None = None
    #: What its values measure, in words for a person.
    unit: str = "value"
    limit: Limit = Limit(1)
    #: How many games a player takes at once.
    side_by_side: int = 1

    def __init_subclass__(cls, **options: Any) -> None:
        """An agent with no name of its own goes by that of its class."""
        super().__init_subclass__(**options)
        if not hasattr(cls, "name") and not cls.__module__.startswith("tui2048."):
            cls.name = cls.__name__

    @property
    def source(self) -> str:
        """What its latest answer came from, for a person."""
        return self.model or self.name

    @abstractmethod
    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        """Value every legal move. Once `stop` is set, give the best answer so far."""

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
        (game,) = games
        tile, wanted = merges_wanted(game.board, goal)
        while not stop.is_set():
            is_met = tile != NO_GOAL and game.board.times_made(tile) >= wanted
            best = None if is_met else self.analyse(game.board, stop).best
            if best is None or not game.move(best):
                return [outcome(game.board, game.score, game.move_count, is_met)]
        return []

    def __str__(self) -> str:
        return self.name if self.model is None else f"{self.name} · {self.model}"
