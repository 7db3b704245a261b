"""Agents by name. Each is imported only when it is built, since most need numpy and numba."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from tui2048.agents.base import MAX_THREADS, Agent, Limit, check_range, usable_cores
from tui2048.engine.errors import InputError, excerpt
from tui2048.engine.rules import Variant, get_variant

AGENTS = ("ntuple", "expectimax", "greedy", "random")


@dataclass(frozen=True)
class AgentChoice:
    """An agent as a person asks for it: cheap to make, and slow only to `build`."""

    #: None for the strongest at hand: ntuple where the variant has a model, else expectimax.
    name: str | None = None
    model: str | None = None
    limit: Limit = Limit()  # noqa: RUF009 (it is frozen)

    def __post_init__(self) -> None:
        if self.name is not None and self.name not in AGENTS:
            raise InputError(f"There is no agent {excerpt(self.name)}; choose {', '.join(AGENTS)}.")
        if self.model is not None and self.name not in (None, "ntuple"):
            raise InputError(f"The {self.name} agent takes no model; only ntuple does.")

    def or_depth(self, depth: int) -> AgentChoice:
        """This choice, searching to a depth if it has no limit of its own."""
        return replace(self, limit=Limit(depth)) if self.limit == Limit() else self

    def variant(self, asked: str | Variant | None) -> Variant:
        """The variant to play: the one asked for, or else the model's, or else 2048."""
        if self.model is None:
            return get_variant("2048" if asked is None else asked)
        from tui2048.agents.models.file import read_info
        from tui2048.storage import catalogue

        path = catalogue.find(self.model)
        own = get_variant(read_info(path).recipe.variant)
        if asked is not None and get_variant(asked) != own:
            raise InputError(f"The model {path.stem} plays {own}, not {asked}.")
        return own

    def settled(self, variant: Variant) -> AgentChoice:
        """This choice with its agent named. Refuses ntuple where there is no model for it."""
        if self.name == "ntuple":
            self._model_for(variant)
        if self.name is not None:
            return self
        from tui2048.storage import catalogue

        has_model = self.model is not None or catalogue.in_use(variant.name)
        return replace(self, name="ntuple" if has_model else "expectimax")

    def build(self, variant: Variant, threads: int | None = None, seed: int | None = None) -> Agent:
        check_range("The threads", threads, 1, MAX_THREADS)
        threads = threads or usable_cores()
        match self.settled(variant).name:
            case "ntuple":
                from tui2048.agents.ntuple.agent import NTupleAgent

                return NTupleAgent(self._model_for, self.limit, threads)
            case "expectimax":
                from tui2048.agents.heuristic import ExpectimaxAgent

                return ExpectimaxAgent(self.limit, threads)
            case "greedy":
                from tui2048.agents.simple import GreedyAgent

                return GreedyAgent()
            case _:
                from tui2048.agents.simple import RandomAgent

                return RandomAgent(seed)

    def _model_for(self, variant: Variant) -> Path:
        from tui2048.storage import catalogue

        path = catalogue.in_use(variant.name) if self.model is None else catalogue.find(self.model)
        if path is None:
            raise InputError(
                f"No {variant} model is in use. Make one with `tui2048 train --variant {variant}` "
                "and pick it with --model or `tui2048 models use`, or try --agent expectimax."
            )
        return path


def every_choice(variant: Variant, limit: Limit) -> list[AgentChoice]:
    """Each readable model of a variant, then the agents that need none."""
    from tui2048.agents.models.file import read_info
    from tui2048.storage import catalogue

    choices = []
    for path in catalogue.all_models():
        with suppress(InputError):
            if read_info(path).recipe.variant == variant.name:
                choices.append(AgentChoice("ntuple", path.stem, limit))
    return choices + [AgentChoice(name, None, limit) for name in AGENTS if name != "ntuple"]


def load_agent(
    name: str | None = None,
    *,
    model: str | os.PathLike[str] | None = None,
    depth: int | None = None,
    think_ms: int | None = None,
    variant: str | Variant | None = None,
    threads: int | None = None,
    seed: int | None = None,
) -> Agent:
    """An agent: `ntuple`, `expectimax`, `greedy` or `random`; by default the strongest at hand.

    `model` is a name or a path; without one, ntuple plays the model in use for each board's
    variant. With neither `depth` nor `think_ms`, a search takes about 200 ms on `threads` cores.
    `seed` is for the random agent.
    """
    choice = AgentChoice(name, None if model is None else os.fspath(model), Limit(depth, think_ms))
    return choice.build(choice.variant(variant), threads, seed)
