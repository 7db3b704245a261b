"""One thread's handle on the expectimax kernel, and the jobs that it is given."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.chance import SEED_LIMIT
from tui2048.engine.support.errors import InputError

from ..base import MAX_DEPTH, Analysis, Outcome, Stop, merges_wanted
from ..machine import memory
from ..ntuple.weights import Evaluator
from . import expectimax_kernels, leaf_kernels, transposition_kernels

_job_type = cache(expectimax_kernels.job_type)


class Job:
    """A board for a kernel to search, or a game for it to play; and then the result."""

    def __init__(
        self, board: Board, depth: int, barred: Collection[Direction] = (), turn: float = 0
    ) -> None:
        """`turn`, from 0 to 1, says where in each list of moves this thread starts, so that threads
        search different ones.
        """
        self._start, self.depth = board, depth
        self.array = np.zeros(1, _job_type(board.variant))
        self._fields = fields = self.array[0]
        fields["board"][: len(board.codes)] = np.frombuffer(board.codes, np.uint8)
        fields["asked_depth"] = fields["depth"] = depth
        fields["barred"], fields["turn"] = sum(1 << move for move in barred), turn

    @classmethod
    def to_play(cls, game: Game, depth: int, goal: int) -> "Job":
        """The job of playing a game until it is over or meets a goal."""
        job = cls(game.board, depth)
        fields, (tile, wanted) = job._fields, merges_wanted(game.board, goal)
        fields["tile"], fields["made"], fields["goal"] = tile, game.board.times_made(tile), wanted
        fields["merges"][: len(game.variant.tiles)] = game.variant.merges_into(tile)
        fields["seed"] = game.seed % SEED_LIMIT
        return job

    @property
    def board(self) -> Board:
        """The board that play has reached."""
        return Board(self._fields["board"][: len(self._start.codes)].tobytes(), self._start.variant)

    @property
    def worths(self) -> list[float]:
        """The worth of each direction; -1 where it is illegal or barred."""
        worths: list[float] = self._fields["worths"].tolist()
        return worths

    @property
    def move(self) -> Direction | None:
        """The move that the search chose; None if there is none."""
        move = int(self._fields["move"])
        return None if move < 0 else Direction(move)

    @property
    def analysis(self) -> Analysis:
        """What the search of one board found."""
        found = Analysis.of(self._start, self.worths, int(self._fields["depth"]))
        return replace(found, best=self.move)

    @property
    def outcome(self) -> Outcome | None:
        """How the game ended, or None if it goes on."""
        fields, board = self._fields, self.board
        is_met = fields["made"] >= fields["goal"]
        if not (is_met or board.is_over):
            return None
        return Outcome(board, int(fields["score"]), int(fields["moves"]), is_met)


class Searcher:
    """The scratch space of a search, which serves one thread at a time."""

    #: The length of its transposition table, in words.
    TRANSPOSITION_WORDS = transposition_kernels.WORDS

    def __init__(self, evaluator: Evaluator, transpositions: Array | None = None) -> None:
        """Searchers that are given the same transposition table find each other's values in it."""
        network = evaluator.network
        if network.has_own_gain:
            raise InputError("A model with a gain of your own plays only as ntuple or mcts.")
        self.evaluator = evaluator
        self.transpositions = (
            memory.zeros(self.TRANSPOSITION_WORDS, np.uint64)
            if transpositions is None
            else transpositions
        )
        self._frames = memory.zeros(MAX_DEPTH + 1, expectimax_kernels.frame_type(network.variant))
        self._leaves = memory.zeros(1, leaf_kernels.leaves_type(network))
        # Compile now, so that it is no part of any time that is measured or limited.
        arguments = self._arguments(
            Job(Board(variant=network.variant), 1), Stop(), self.transpositions
        )
        self._code = self._kernel().specialise(*arguments)

    def run(self, job: Job, stop: Stop) -> bool:
        """Do a job. False if it is stopped first."""
        is_done: bool = self._code(*self._arguments(job, stop, self.transpositions))
        return is_done

    def search(
        self,
        board: Board,
        depth: int,
        stop: Stop,
        barred: Collection[Direction] = (),
        turn: float = 0,
    ) -> Job | None:
        """The finished search of one board; None if it is stopped first."""
        job = Job(board, depth, barred, turn)
        return job if self.run(job, stop) else None

    def look(self, board: Board, barred: Collection[Direction] = ()) -> Job:
        """The search of one board to depth 1, which is too short to need stopping."""
        self.run(job := Job(board, 1, barred), Stop())
        return job

    def play(self, depth: int, games: Sequence[Game], stop: Stop, goal: int) -> list[Outcome]:
        """Play games one at a time. Bound to a depth, this is a `Player`."""
        (game,) = games
        job = Job.to_play(game, depth, goal)
        return [end] if self.run(job, stop) and (end := job.outcome) else []

    def _kernel(self) -> Any:
        return expectimax_kernels.run

    def _arguments(self, job: Job, stop: Stop, transpositions: Array) -> list[Any]:
        evaluator, flag = self.evaluator, np.frombuffer(stop.flag, np.uint8)
        scratch = transpositions, self._frames, self._leaves
        return [
            evaluator.network,
            evaluator.weights,
            np.float32(evaluator.scale),
            *scratch,
            job.array,
            flag,
        ]
