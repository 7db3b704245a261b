"""The DQN learner: play a move in every game, then learn some batches from the memory."""

import math
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

import numpy as np
import torch
from torch import Tensor

from tui2048.engine.kernels.compiler import Array

from ..guides.guide import Guide
from ..learning.games import Tickets, TrainingGames
from ..learning.learner import SLICE_SECONDS, Slice, Worker
from ..models.file import ArraySource, ModelFile, NotFiniteError
from ..models.info import ModelInfo
from .actor import Actor, epsilon
from .network import forward
from .policy import DqnGuide, numpy_guide
from .recipe import DqnRecipe
from .replay import TRANSITION, Replay
from .torch_network import TorchNetwork, choose_device, initial_weights

_MOMENTS = ("exp_avg", "exp_avg_sq")


class DqnLearner:
    """Trains a DQN. On a CPU, one thread and a seed repeat exactly.

    The replay memory is not saved.
    """

    def __init__(self, recipe: DqnRecipe, seed: int, model: ModelFile | None = None) -> None:
        self._recipe = recipe
        # One thread does all that touches the device, as MPS is not safe from two.
        self._torch = ThreadPoolExecutor(1, thread_name_prefix="torch")
        self._torch.submit(self._set_up, recipe, seed, model).result()

    def _set_up(self, recipe: DqnRecipe, seed: int, model: ModelFile | None) -> None:
        self._device = choose_device(recipe.device, self._try_out)
        self._earlier = model.info if model else ModelInfo(recipe)
        self._steps, self._seconds = 0, 0.0
        random = np.random.default_rng([seed % 2**64, self._earlier.total_steps])
        torch.manual_seed(int(random.integers(2**63)))
        weights = model.array("weights") if model else initial_weights(recipe.shape, random)
        target = model.array("target") if model and "target" in model.arrays else weights
        self.online = TorchNetwork(recipe.shape, weights, self._device)
        self.target = TorchNetwork(recipe.shape, target, self._device)
        kind = torch.optim.AdamW if recipe.optimiser == "adamw" else torch.optim.Adam
        self.optimiser = kind([self.online.weights], recipe.rate, fused=True)
        if model and {*_MOMENTS, "updates"} <= model.arrays.keys():
            state = {name: self._tensor(model.array(name)) for name in _MOMENTS}
            state["step"] = self._tensor(model.array("updates"))[0]
            self.optimiser.state[self.online.weights] = state

        self.replay = Replay(recipe.memory, recipe.eviction, random)
        tickets = Tickets(seed, self._earlier.total_games, recipe.games)
        self._games = TrainingGames(recipe.rules, recipe.side_by_side, tickets)
        self._shown = self._copy_of_weights()
        guide = DqnGuide(recipe, self.online.outputs)
        if recipe.simulations and self._device.type == "cpu":
            # A search makes many small calls, which numpy answers in half of PyTorch's time.
            guide = numpy_guide(recipe, self._shown)
        self._actor = Actor(recipe, guide, self._games, random)

    def _try_out(self, device: torch.device) -> None:
        """One step of learning, as a device can be there and still lack an operation or memory."""
        shape = self._recipe.shape
        network = TorchNetwork(shape, np.zeros(shape.size, np.float32), device)
        boards = np.zeros(self._recipe.batch, TRANSITION)["board"]
        network(boards).sum().backward()
        torch.optim.Adam([network.weights], fused=True).step()
        network.outputs(boards)

    def _copy_of_weights(self) -> Array:
        """The weights for a guide on another thread: a copy, or on the CPU the array itself."""
        return self.online.weights.detach().cpu().numpy()

    def set_rate(self, rate: float) -> None:
        self.optimiser.param_groups[0]["lr"] = rate

    def workers(self, threads: int) -> list[Worker]:
        """One worker, whose matrix products use the threads."""
        self._torch.submit(lambda: self.loss(np.zeros(2, TRANSITION))[0].backward()).result()

        def work() -> Slice | None:
            torch.set_num_threads(threads)
            # Adam's moments of a dead unit decay into denormals, which are a hundred times slower.
            torch.set_flush_denormal(True)
            return self._work()

        return [lambda: self._torch.submit(work).result()]

    def _work(self) -> Slice | None:
        began, first = monotonic(), self._steps
        measures: dict[str, list[float]] = {"loss": [], "q": [], "reward": []}
        while self._games.refill() and self._steps != self._recipe.steps:
            self._step(measures)
            if monotonic() - began > SLICE_SECONDS:
                break
        self._seconds += monotonic() - began
        done, self._shown = self._games.report(), self._copy_of_weights()
        if self._steps == first and not done.scores:
            return None
        return done._replace(steps=self._steps - first, measures=measures)

    def _step(self, measures: dict[str, list[float]]) -> None:
        recipe, age = self._recipe, self._earlier.total_steps + self._steps
        # A resumed model refills its memory by its own play, which is what the memory held.
        filling = (recipe.warm_up or self._earlier.total_steps > 0) and not self.replay.is_full
        at_random = filling and not self._earlier.total_steps
        transitions, earned = self._actor.step(1.0 if at_random else self._epsilon())
        self.replay.add(transitions)
        measures["reward"].append(float(earned.mean()))
        if len(self.replay) >= recipe.batch and not filling:
            for _ in range(recipe.updates):
                loss, mean_q = self._update(self.replay.sample(recipe.batch))
                measures["loss"].append(loss)
                measures["q"].append(mean_q)
        self._steps += 1
        if (age + 1) % recipe.target_every == 0:
            with torch.no_grad():
                self.target.weights.copy_(self.online.weights)

    def _epsilon(self) -> float:
        """The chance of a random move now.

        It decays over all the model's runs, up to the end of this one.
        """
        earlier, budget = self._earlier, self._recipe.budget
        before = {
            "steps": earlier.total_steps,
            "games": earlier.total_games,
            "minutes": earlier.total_seconds / 60,
        }
        since = {"steps": self._steps, "games": self._games.ended, "minutes": self._seconds / 60}
        age = {name: before[name] + since[name] for name in before}
        share = max((age[name] / (before[name] + budget[name]) for name in budget), default=0.0)
        return epsilon(self._recipe, age["steps"], age["games"], share)

    def _update(self, batch: Array) -> tuple[float, float]:
        self.optimiser.zero_grad(set_to_none=False)
        loss, values = self.loss(batch)
        if not math.isfinite(size := loss.item()):
            raise NotFiniteError
        loss.backward()
        self.optimiser.step()
        return size, values.mean().item()

    def loss(self, batch: Array) -> tuple[Tensor, Tensor]:
        """The mean squared TD error of some transitions, and their Q values."""
        outputs = self.online(batch["board"], self._recipe.dropout)
        values = outputs.gather(1, self._tensor(batch["output"]).long()[:, None])[:, 0]
        squares = (values - self._tensor(self.targets(batch))).square()
        if self._recipe.step_size == "tanh":
            squares = squares * self._tensor(np.tanh(batch["reward"]))
        return squares.mean(), values.detach()

    def targets(self, batch: Array) -> Array:
        """r + γ Q'(next, a). The target network picks a; in Double DQN, the online one does."""
        later = self.target.outputs(batch["next"])
        width = later.shape[1]
        judged = self.online.outputs(batch["next"]) if self._recipe.double and width > 1 else later
        best = np.where(batch["allowed"][:, :width], judged, -np.inf).argmax(axis=1)
        targets: Array = batch["reward"] + batch["weight"] * later[np.arange(len(batch)), best]
        return targets

    def _tensor(self, array: Array) -> Tensor:
        return torch.from_numpy(array.copy()).to(self._device)

    def guide(self) -> Guide:
        def outputs(boards: Array) -> Array:
            shape = self._recipe.shape
            return forward(shape, shape.split(self._shown.copy()), boards)

        return DqnGuide(self._recipe, outputs)

    def arrays(self) -> dict[str, ArraySource]:
        return self._torch.submit(self._arrays).result()

    def _arrays(self) -> dict[str, ArraySource]:
        tensors = {"weights": self.online.weights, "target": self.target.weights}
        if state := self.optimiser.state.get(self.online.weights):
            tensors |= {name: state[name] for name in _MOMENTS}
            tensors["updates"] = state["step"][None]
        return {name: ArraySource.of(_array(tensor)) for name, tensor in tensors.items()}


def _array(tensor: Tensor) -> Array:
    return tensor.detach().cpu().numpy().copy()
