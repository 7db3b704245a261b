"""Playing a DQN's training games, and turning their moves into transitions."""

import numpy as np

from tui2048.engine.kernels.compiler import Array

from ..learning.games import TrainingGames
from ..mcts.search import TreeSearch
from .policy import DqnGuide, move_gains, routes
from .recipe import DqnRecipe
from .replay import TRANSITION, Returns

#: Exponential exploration falls to this share of where it began, and then to 0.
_LAST_SHARE = 0.01


def epsilon(recipe: DqnRecipe, steps: float, games: float = 0, share: float = 0.0) -> float:
    """The chance of a random move, after some steps and games, and a share of the training."""
    length, unit = recipe.exploring
    spent = {"steps": steps, "games": games, "%": 100 * share}[unit] / length
    shares = {
        "none": 0.0,
        "constant": 1.0,
        "linear": max(0.0, 1 - spent),
        "exponential": _LAST_SHARE**spent if spent < 1 else 0.0,
    }
    return recipe.epsilon * float(shares[recipe.exploration])


class Actor:
    def __init__(
        self, recipe: DqnRecipe, guide: DqnGuide, games: TrainingGames, random: np.random.Generator
    ) -> None:
        self._recipe, self._guide, self._games, self._random = recipe, guide, games, random
        lanes = recipe.side_by_side
        self._returns = Returns(lanes, recipe.horizon)
        self._search = TreeSearch(guide, recipe.search_style) if recipe.simulations else None
        #: For after-state values, by lane: its last after-state, whether it has had one, and
        #: whether it then lost.
        self._last_after = games.boards.copy()
        self._has_last, self._lost = np.zeros((2, lanes), np.bool_)

    def step(self, chance_of_random: float) -> tuple[Array, Array]:
        """Play a move in each game. Gives the transitions that it completes, and its rewards."""
        games, recipe = self._games, self._recipe
        boards, slides, playing = games.boards, games.slides, ~games.over
        lanes = np.arange(len(boards))
        gains = move_gains(recipe.reward, boards, slides)
        worths, credited = self._guide.judge(boards, slides, gains)
        moves = worths.argmax(axis=1)
        if self._search is not None:
            moves[playing] = self._search.run(boards[playing], recipe.simulations).best
        if chance_of_random:
            at_random = (self._random.random(gains.shape) + slides.legal).argmax(axis=1)
            moves = np.where(self._random.random(len(lanes)) < chance_of_random, at_random, moves)
        games.step(moves)

        latest, earned = np.zeros(len(lanes), TRANSITION), gains[lanes, moves]
        if recipe.state == "after":
            # A game's first move completes no transition, so that turn is used for the loss that
            # ended the game before.
            after, real = slides.after[lanes, moves], self._has_last
            latest["board"], latest["next"], latest["allowed"] = self._last_after, after, True
            latest["reward"], latest["weight"] = earned * ~self._lost, recipe.discount * ~self._lost
            self._last_after, self._has_last, self._lost = after, playing, games.over
        else:
            # A move that was random, or found by a search, may belong to none of the network's
            # outputs.
            output = credited[lanes, moves]
            real = playing & (output >= 0)
            latest["board"], latest["next"], latest["output"] = boards, games.boards, output
            latest["allowed"][:, : recipe.outputs] = routes(recipe, games.slides.legal) >= 0
            latest["reward"], latest["weight"] = earned, recipe.discount * ~games.over
        return self._returns.add(latest, real), earned[playing]
