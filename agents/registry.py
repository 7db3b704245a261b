"""Every agent and every learner. A new one is a file of its own, and an entry in `KINDS`.

An entry names its code as `module:name` within this package. That is imported only when it is
needed, so listing the agents loads neither numpy nor numba, and no layer imports one above it.
"""

from dataclasses import dataclass
from importlib import import_module
from typing import Any


@dataclass(frozen=True)
class Learning:
    """How one kind of model is trained and read."""

    #: A subclass of `Recipe`.
    recipe: str
    #: (recipe, seed, model file or None) -> `Learner`
    learner: str
    #: (model file, the rules to play under) -> `Guide`
    guide: str
    #: The preset to train when none is named.
    preset: str
    #: The settings to lower when memory is short.
    smaller: str
    #: What a training process holds beside its weights, mostly the compiler and any framework.
    process_mb: int = 300
    #: For a learner that needs an extra: what it trains in words, the module, and the extra.
    needs: tuple[str, str, str] | None = None


@dataclass(frozen=True)
class Kind:
    #: (`Request`) -> `Agent`
    build: str
    #: How it plays, in a few words for a newcomer.
    about: str
    #: Set for an agent whose models are trained here.
    learning: Learning | None = None
    #: Whether it plays from a model of any kind, having none of its own.
    borrows_models: bool = False
    #: Whether a depth or a thinking time changes its play.
    searches: bool = True

    @property
    def takes_model(self) -> bool:
        return self.learning is not None or self.borrows_models


KINDS = {
    "ntuple": Kind(
        "search.learned:build",
        "Looks ahead, with learned tile patterns",
        Learning(
            "ntuple.recipe:NTupleRecipe",
            "mcts.learner:ntuple_learner",
            "ntuple.guide:read_guide",
            preset="default",
            smaller="--network or --cap",
        ),
    ),
    "expectimax": Kind("search.heuristic:build", "Looks ahead, with a hand-made formula"),
    "dqn": Kind(
        "guides.agent:build",
        "A neural network, with no look ahead",
        Learning(
            "dqn.recipe:DqnRecipe",
            "dqn.learner:DqnLearner",
            "dqn.policy:read_guide",
            preset="dqn-best",
            smaller="network or --memory",
            process_mb=600,
            needs=("a DQN", "torch", "dqn"),
        ),
        searches=False,
    ),
    "mcts": Kind(
        "mcts.agent:build",
        "Tries out many possible futures",
        borrows_models=True,
    ),
    "coach": Kind(
        "coach.agent:Coach",
        "Our strongest player, with exact endgames",
        borrows_models=True,
    ),
    "amateur": Kind(
        "amateur.agent:build",
        "Plays like a person of this level",
        Learning(
            "amateur.recipe:AmateurRecipe",
            "amateur.learner:AmateurLearner",
            "amateur.agent:read_guide",
            preset="amateur",
            smaller="--network",
        ),
        searches=False,
    ),
    "own": Kind(
        "custom.learner:build",
        "Looks ahead, with a learner that you wrote",
        Learning(
            "custom.recipe:OwnRecipe",
            "custom.learner:OwnLearner",
            "custom.learner:read_guide",
            preset="own",
            smaller="network",
            process_mb=600,
        ),
    ),
    "greedy": Kind("baselines:build_greedy", "Takes the most points at once", searches=False),
    "random": Kind("baselines:build_random", "Plays any legal move", searches=False),
}

AGENTS = tuple(KINDS)
#: Who plays under rules for which there is no model.
WITHOUT_MODEL = "expectimax"
LEARNERS = {name: kind.learning for name, kind in KINDS.items() if kind.learning is not None}


def resolve(reference: str) -> Any:
    """The function or class that an entry names."""
    module, _, name = reference.partition(":")
    return getattr(import_module(f".{module}", __package__), name)
