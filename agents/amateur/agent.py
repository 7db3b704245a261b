"""The `amateur` agent."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from tui2048.engine.board import Board, Direction
from tui2048.engine.game import Game
from tui2048.engine.kernels.batch import as_array
from tui2048.engine.kernels.compiler import Array
from tui2048.engine.rules.chance import SEED_LIMIT, draw
from tui2048.engine.rules.variant import USUAL, Variant
from tui2048.engine.support.errors import InputError

from ..base import Agent, Analysis, NotCoveredError, Outcome, Player, Stop, merges_wanted
from ..guides.guide import Guide, Worths
from ..models.bundled import bundled_model
from ..models.file import ModelFile, read_info
from ..ntuple.guide import look_type
from ..ntuple.weights import Evaluator, load_for_play
from ..request import Request
from . import habit_kernels
from .levels import TEACHER, Habits, habits_at
from .recipe import AmateurRecipe


class HabitGuide(Guide):
    """Gives the odds of each move for a player with some habits."""

    discount, unit = 1.0, "odds"

    def __init__(self, habits: Habits, rules: Variant = USUAL) -> None:
        if rules.board_key != USUAL.board_key:
            raise NotCoveredError(f"The amateur plays 2048 on 4x4, not {rules}.")
        with ModelFile(bundled_model(TEACHER)) as model:
            self.teacher: Evaluator = load_for_play(model, rules, pairs=True)
        self.variant, self._habits = rules, np.array(habits)
        self._look = look_type(self.teacher.network)

    def kernel_arguments(self) -> tuple[Any, ...]:
        """The arguments that each of its kernels takes first, with scratch space for one thread."""
        evaluator = self.teacher
        return (
            evaluator.network,
            evaluator.weights,
            float(evaluator.scale),
            np.empty(1, self._look),
            self._habits,
        )

    def see(self, boards: Array) -> Array:
        """How the amateur sees each of some boards, as an array of `SIGHT`."""
        sights = np.zeros(len(boards), habit_kernels.SIGHT)
        sights["board"] = boards
        arguments: tuple[Any, ...] = (*self.kernel_arguments(), sights)
        habit_kernels.see_all(*arguments)
        return sights

    def worths(self, boards: Array, rollout: int = 0, seeds: Array | None = None) -> Worths:
        odds = (sights := self.see(boards))["odds"].astype(np.float32)
        is_legal = sights["legal"][:, None] >> np.arange(4) & 1
        return Worths(np.zeros_like(odds), np.where(is_legal, odds, np.float32(-np.inf)))

    def play(self, games: Sequence[Game], stop: Stop, goal: int) -> list[Outcome]:
        """A `Player` that draws each move by its odds, from the game's seed."""
        sights = np.zeros(len(games), habit_kernels.SIGHT)
        played = np.zeros(len(games), habit_kernels.GAME)
        tiles, played["wanted"] = zip(*(merges_wanted(g.board, goal) for g in games), strict=True)
        sights["board"] = as_array([game.board for game in games])
        played["seed"] = [game.seed % SEED_LIMIT for game in games]
        merges = np.array(self.variant.merges_into(tiles[0]))
        arguments: tuple[Any, ...] = (*self.kernel_arguments(), sights, played, merges)
        habit_kernels.play_all(*arguments)
        return [
            Outcome(Board(codes.tobytes(), games[0].variant), score, moves, made >= wanted)
            for codes, (_, score, moves, made, wanted) in zip(
                sights["board"], played.tolist(), strict=True
            )
        ]


class Amateur(Agent):
    """Plays as a person of some level does. A move's value is the odds that they play it."""

    name, unit, side_by_side = "amateur", HabitGuide.unit, 16

    def __init__(self, level: int) -> None:
        self.model = f"amateur-{level}"
        self._guide = cache(lambda rules: HabitGuide(habits_at(level), rules))

    def analyse(self, board: Board, stop: Stop | None = None) -> Analysis:
        (odds,) = self._guide(board.variant).see(as_array([board]))["odds"]
        return Analysis.of(board, odds.tolist(), credit=self.credit(board.variant))

    def move_in(self, game: Game, analysis: Analysis) -> Direction | None:
        odds = np.array([analysis.moves[m].value if m in analysis.moves else 0 for m in Direction])
        bits = draw(~(game.seed % SEED_LIMIT) % 2**64, game.move_count)
        return Direction(habit_kernels.drawn_move(odds, bits)) if analysis.moves else None

    def players(self, variant: Variant, threads: int) -> list[Player]:
        return [self.quick_player(variant)[0]] * threads

    def quick_player(self, variant: Variant) -> tuple[Player, int]:
        play = self._guide(variant).play
        # A game is played now, so that compiling is not counted as playing time.
        play([Game(variant, 0)], Stop(), 8)
        return play, self.side_by_side


def read_guide(model: ModelFile, rules: Variant) -> HabitGuide:
    """The guide of the amateur whose chances a model holds."""
    recipe = model.info.recipe
    assert isinstance(recipe, AmateurRecipe)
    return HabitGuide(habits_at(recipe.level), rules)


def build(request: Request) -> Agent:
    """The amateur of the level that is asked for, or else of its model's level."""
    if request.level is not None:
        return Amateur(request.level)
    recipe = read_info(path := request.model_for(USUAL)).recipe
    if not isinstance(recipe, AmateurRecipe):
        raise InputError(f"The model {path.stem} is for the {recipe.agent} agent, not amateur.")
    return Amateur(recipe.level)
