"""A learner with actions: Q-learning with a small neural network, in PyTorch.

tui2048 train --agent examples/q_network.py:QNetwork --set hidden=64 --games 3000 --name q
tui2048 plot q --measure loss
"""

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

from tui2048 import Variant

Array = NDArray[Any]


class QNetwork:
    """Values each move on the board that the player faces. Its keywords are its settings."""

    def __init__(
        self,
        rules: Variant,
        seed: int,
        hidden: int = 128,
        discount: float = 0.97,
        epsilon: float = 0.02,
    ) -> None:
        torch.manual_seed(seed)
        torch.set_num_threads(1)
        self.random = np.random.default_rng(seed)
        self.codes, self.discount, self.epsilon = len(rules.tiles), discount, epsilon
        self.network = nn.Sequential(
            nn.Linear(rules.size.cells * self.codes, hidden),
            nn.ReLU(),
            nn.Linear(hidden, hidden // 2),
            nn.ReLU(),
            nn.Linear(hidden // 2, 4),
        )
        self.optimiser = torch.optim.Adam(self.network.parameters())

    def forward(self, boards: Array) -> torch.Tensor:
        """Each cell goes in as a 1 among 0s, at the place of its code."""
        planes = nn.functional.one_hot(torch.as_tensor(boards).long(), self.codes)
        outputs: torch.Tensor = self.network(planes.flatten(1).float())
        return outputs

    def move_values(self, boards: Array) -> Array:
        """Q for each board and direction. The legal move with the highest is played."""
        with torch.no_grad():
            values: Array = self.forward(boards).numpy()
        return values

    def choose(self, boards: Array, legal: Array) -> Array:
        """The moves of training: the best, or now and then a random one."""
        explores = self.random.random((len(boards), 1)) < self.epsilon
        ranks = np.where(explores, self.random.random(legal.shape), self.move_values(boards))
        moves: Array = np.where(legal, ranks, -np.inf).argmax(axis=1)
        return moves

    def learn(
        self,
        boards: Array,
        moves: Array,
        rewards: Array,
        following: Array,
        legal: Array,
        rate: float,
    ) -> dict[str, float]:
        """Move each Q towards the move's gain plus the best Q that follows, and report the loss."""
        best = np.where(legal, self.move_values(following), -np.inf).max(axis=1)
        gains = np.log2(1 + rewards) / 10  # On the points themselves it hardly learns.
        targets = gains + self.discount * np.where(legal.any(axis=1), best, 0)
        values = self.forward(boards)[np.arange(len(moves)), moves]
        loss = (values - torch.as_tensor(targets)).square().mean()
        self.optimiser.param_groups[0]["lr"] = rate
        self.optimiser.zero_grad()
        torch.autograd.backward(loss)
        self.optimiser.step()
        return {"loss": loss.item(), "q": values.mean().item()}

    def get_weights(self) -> Array:
        """All that a checkpoint should hold, as one array."""
        weights: Array = nn.utils.parameters_to_vector(self.network.parameters()).detach().numpy()
        return weights

    def set_weights(self, weights: Array) -> None:
        nn.utils.vector_to_parameters(torch.as_tensor(weights), self.network.parameters())
