"""A learner of your own: after-state TD(0) with a small neural network, in PyTorch.

tui2048 train --agent examples/value_network.py:ValueNetwork --games 3000 --name net
tui2048 eval --model net --depth 2 --games 20
"""

from typing import Any

import torch
from numpy.typing import NDArray
from torch import nn

from tui2048 import Variant

Array = NDArray[Any]
HIDDEN = 256
#: The network counts in these, so that its outputs stay small.
POINTS = 1000
DISCOUNT = 0.99


class ValueNetwork:
    """Values the board after a slide. Boards come as tile codes, by rows and columns."""

    def __init__(self, rules: Variant, seed: int) -> None:
        torch.manual_seed(seed)
        torch.set_num_threads(1)
        self.codes = len(rules.tiles)
        self.network = nn.Sequential(
            nn.Linear(rules.size.cells * self.codes, HIDDEN),
            nn.ReLU(),
            nn.Linear(HIDDEN, HIDDEN // 4),
            nn.ReLU(),
            nn.Linear(HIDDEN // 4, 1),
        )
        self.optimiser = torch.optim.Adam(self.network.parameters())

    def forward(self, boards: Array) -> torch.Tensor:
        """Each cell goes in as a 1 among 0s, at the place of its code."""
        planes = nn.functional.one_hot(torch.as_tensor(boards).long(), self.codes)
        outputs: torch.Tensor = self.network(planes.flatten(1).float())
        return outputs.squeeze(1)

    def values(self, boards: Array) -> Array:
        """The points still to come after each board."""
        with torch.no_grad():
            points: Array = POINTS * self.forward(boards).numpy()
        return points

    def learn(
        self, boards: Array, rewards: Array, following: Array, is_over: Array, rate: float
    ) -> None:
        """Move each board's value towards the next move's reward and value, or towards 0."""
        targets = (rewards + DISCOUNT * self.values(following)) * ~is_over / POINTS
        errors = self.forward(boards) - torch.as_tensor(targets)
        self.optimiser.param_groups[0]["lr"] = rate
        self.optimiser.zero_grad()
        torch.autograd.backward(errors.square().mean())
        self.optimiser.step()

    def get_weights(self) -> Array:
        """All that a checkpoint should hold, as one array."""
        weights: Array = nn.utils.parameters_to_vector(self.network.parameters()).detach().numpy()
        return weights

    def set_weights(self, weights: Array) -> None:
        nn.utils.vector_to_parameters(torch.as_tensor(weights), self.network.parameters())
