"""The settings of an n-tuple learner."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from tui2048.engine.rules.size import USUAL_SIZE
from tui2048.engine.rules.variant import get_variant
from tui2048.engine.support.errors import InputError, excerpt

from ..custom.source import Source, warn_if_changed
from ..recipes.recipe import OWN_CODE, REPLAY, Recipe
from ..recipes.setting import setting
from .fitting import fitting_settings
from .network import NAMED, Network
from .own_rule import OwnRule
from .written import in_hex

ORDERS = ("forward", "backward", "replay")
_REPLAY_SETTINGS = ("memory", "side_by_side", "batch", "updates")
#: The most weights that are given effects, which then cost 1 GiB.
_MOST_EFFECTS = 1 << 28
_NETWORK_SETTINGS = ("cap", "large", "objective", "discount", "state", "shared", "squash")


@dataclass(frozen=True)
class NTupleRecipe(Recipe):
    agent: str = "ntuple"
    network: str = setting("4x6", "Such as 4x6, or '0123 rank:4567'.", metavar="TEXT")
    large: int = setting(Network.large, "The first code that views count as large.")
    objective: str = setting(Network.objective, "Predict the score or the moves.")
    shared: bool = setting(Network.shared, "One table for a pattern's 8 symmetries.")
    squash: bool = setting(Network.squash, "Bend the sum of the weights into the range of values.")
    optimism: float = setting(0.0, "The value of every board at first.", within=(0, 10**9))
    order: str = setting("forward", "Learn forward, backward or by replay.", choices=ORDERS)
    target: str = setting(
        "sampled",
        "Learn from the sampled spawn, or the expected one of them all.",
        choices=("sampled", "expected"),
    )
    value_lost: bool = setting(True, "Learn lost before-states too, and choose moves by them.")
    stages: str = setting("", "New weights from each of these tiles on.", metavar="TILES")
    coherence: bool = setting(False, "Temporal coherence, a rate for each weight.")
    lam: float = setting(
        0.0, "The λ of TD(λ).", within=(0, 1), called="Lambda", flags=("--lambda", "--lam")
    )
    thinning: float = setting(
        0.0, "Skip errors below X times the usual one, at random.", within=(0, 100)
    )
    restarts: int = setting(0, "How often a lost game is sent back.", within=(0, 1000))
    rewind: int = setting(100_000, "The most moves that a restart goes back.", within=(1, 100_000))
    openings: float = setting(
        0.0, "The share of the moves that practise the opening.", within=(0, 0.5)
    )
    drills: float = setting(
        0.0, "The share of moves played from late boards.", within=(0, 0.9), is_hidden=True
    )
    endgames: str = setting(
        "", "Pruned tables that play where they can.", metavar="NAMES", is_hidden=True
    )
    snake_toll: float = setting(
        0.0, "The cost of a move while large tiles fill an edge.", within=(0, 1), is_hidden=True
    )
    memory: int = setting(5000, "The moves that the memory holds.", within=(1, 10**7), group=REPLAY)
    side_by_side: int = setting(
        32,
        "The games that each make a move in a step.",
        within=(1, 512),
        called="The games side by side",
        group=REPLAY,
    )
    batch: int = setting(32, "The moves in one update.", within=(1, 4096), group=REPLAY)
    updates: int = setting(5, "The updates after each step.", within=(1, 1000), group=REPLAY)
    #: A recipe holds the file's whole path here, and its text in `source`.
    rule: str = setting(
        "", "A file with an n-tuple network's td_error or gain.", metavar="FILE.py", group=OWN_CODE
    )

    GROUP: ClassVar[str] = "N-tuple settings"
    FIXED: ClassVar[tuple[str, ...]] = (
        *("agent", "variant", "size", "network", "stages"),
        *_NETWORK_SETTINGS,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        can_expect = self.state == "before" and self.order != "replay" and not self.simulations
        if self.target == "expected" and (self.lam or not can_expect):
            raise InputError(
                "--target expected needs --state before, --lambda 0, --order forward or backward, "
                "and no --simulations."
            )
        if self.order != "replay":
            for name in _REPLAY_SETTINGS:
                if getattr(self, name) != getattr(NTupleRecipe, name):
                    flag = name.replace("_", "-")
                    raise InputError(f"For an n-tuple network, --{flag} needs --order replay.")
        if self.order == "replay" and self.lam:
            raise InputError("Replay learns from single moves, so it needs --lambda 0.")
        if self.order != "forward" and self.thinning:
            raise InputError(f"The {self.order} order can't thin errors, so it needs --thinning 0.")
        if self.simulations and (self.order != "backward" or self.restarts):
            raise InputError(
                "A search's games are learned whole, so it needs --order backward and --restarts 0."
            )
        is_plain = (self.order, self.state, self.objective) == ("forward", "after", "moves")
        if self.is_coached and not (is_plain and self.rules.size == USUAL_SIZE):
            raise InputError(
                "--drills, --endgames and --snake-toll need a 4x4 board, --order forward, "
                "--state after and --objective moves."
            )
        self.build_network()

    @property
    def is_coached(self) -> bool:
        """Whether anything but its own games teaches the learner."""
        return bool(self.drills or self.endgames or self.snake_toll)

    @property
    def keeps_effects(self) -> bool:
        """Whether training can use the faster layout of `effects`, which takes twice the memory."""
        network = self.build_network()
        is_plain_backward = self.order == "backward" and not (self.coherence or self.simulations)
        return network.value_lost and is_plain_backward and network.size <= _MOST_EFFECTS

    @property
    def idle_settings(self) -> dict[str, str]:
        idle = super().idle_settings
        if not (self.lam and self.order == "forward"):
            idle["horizon"] = "a --lambda above 0, and --order forward"
        if self.order != "forward":
            idle["openings"] = "--order forward"
        if self.state != "before":
            idle["value_lost"] = "--state before"
        if not self.restarts:
            idle["rewind"] = "--restarts"
        if all(pattern.view == "plain" for pattern in self.build_network().patterns):
            idle["large"] = "a pattern with a view, such as rank:012345"
        return idle

    def build_network(self) -> Network:
        settings = {name: getattr(self, name) for name in _NETWORK_SETTINGS}
        return Network.parse(
            self.network,
            self.rules,
            stages=self._stage_codes,
            value_lost=self.value_lost and self.state == "before",
            rule=OwnRule(Source.of(self.rule, self.source)) if self.rule else None,
            **settings,
        )

    def network_to_play(self) -> Network:
        """The network to play by.

        A rule that changed only how it learned is left out, so that its code is never run.
        """
        network = self.build_network()
        return network if network.has_own_gain else replace(network, rule=None)

    @property
    def code_path(self) -> str:
        return self.rule

    @property
    def settings_used(self) -> dict[str, Any]:
        unused = ["drills", "snake_toll"] if not self.is_coached else []
        if self.order != "replay":
            unused += _REPLAY_SETTINGS
        if self.state != "before":
            unused.append("target")
        return {name: value for name, value in super().settings_used.items() if name not in unused}

    @property
    def _stage_codes(self) -> tuple[int, ...]:
        words, names = self.stages.replace(",", " ").split(), list(map(str, self.rules.tiles))
        # A stage can't start at one of the two smallest tiles, since a spawn must never change the
        # stage.
        codes = tuple(names.index(word) for word in words if word in names[3:])
        if len(codes) < len(words) or list(codes) != sorted(set(codes)):
            raise InputError(
                f"The stages must be rising tiles from {names[3]} up, such as "
                f"'{names[-5]} {names[-4]}', not {excerpt(self.stages)}."
            )
        return codes

    @property
    def network_name(self) -> str:
        return str(self.build_network())

    @property
    def array_bytes(self) -> int:
        """The bytes of a float32 for each weight, and of its effect or its two coherence sums."""
        floats = 3 if self.coherence else 2 if self.keeps_effects else 1
        return self.build_network().size * 4 * floats

    @property
    def array_sizes(self) -> dict[str, int]:
        return dict.fromkeys(("weights", "best", "sums"), self.build_network().size)

    @classmethod
    def fitted(cls, settings: Mapping[str, Any], chosen: Collection[str]) -> dict[str, Any]:
        """The settings with their rule read.

        On a board that is not 4×4, a named network is replaced by patterns that fit.
        """
        settings = _with_rule(_with_hex_patterns(settings), chosen)
        variant = get_variant(settings.get("variant", cls.variant), settings.get("size"))
        network, cap = settings.get("network", cls.network), settings.get("cap", cls.cap)
        if variant.size == USUAL_SIZE or not variant.size.is_small or "network" in chosen:
            return dict(settings)
        if not isinstance(network, str) or network not in NAMED or type(cap) is not int:
            return dict(settings)
        cap = cap if "cap" in chosen else min(cap, variant.reachable_code + 1)
        fitted = fitting_settings(variant, cap, ranked="rank:" in NAMED[network])
        if settings.get("objective") == "rule":
            fitted = {name: fitted[name] for name in ("cap", "network")}
        return {**settings, **{name: fitted[name] for name in fitted if name not in chosen}}

    def resumed(self, changes: Mapping[str, Any]) -> Self:
        """The recipe for a resumed run. It keeps its rule, unless one is named again."""
        changes = _with_rule(_with_hex_patterns(changes), changes)
        if "rule" not in changes:
            warn_if_changed(self.rule, self.source)
        elif self.objective == "rule" and "objective" not in changes:
            raise InputError("The model learned from a gain of your own, so its rule needs one.")
        return super().resumed(changes)

    def _keeps(self, name: str, value: Any) -> bool:
        if name == "network":  # The same network may be given by its name or by its patterns.
            old, new = (
                recipe.build_network().patterns for recipe in (self, replace(self, network=value))
            )
            # Patterns may be added, and start at 0; but not if a kept checkpoint or a second stage
            # would lack them.
            return old == (new if self.keep_best or self.stages else new[: len(old)])
        if name == "stages":  # Stages may be added. A new one starts as a copy of the one before.
            had, wanted = self._stage_codes, replace(self, stages=value)._stage_codes
            return had == (wanted if self.keep_best else wanted[: len(had)])
        return super()._keeps(name, value)


def _with_rule(settings: Mapping[str, Any], chosen: Collection[str]) -> Mapping[str, Any]:
    """A person's settings, with the text of their rule. Its gain becomes the objective."""
    if not (file := settings.get("rule")) or not isinstance(file, str):
        return settings
    rule = OwnRule(Source.read(file))
    found = {"rule": rule.source.path, "source": dict(rule.source.files)}
    if not rule.defines("gain"):
        return {**settings, **found}
    if "objective" in chosen and settings["objective"] != "rule":
        raise InputError("The rule's gain takes the place of an --objective. Leave that out.")
    return {**settings, **found, "objective": "rule"}


def _with_hex_patterns(settings: Mapping[str, Any]) -> Mapping[str, Any]:
    """A person's settings, with their network's patterns in hex, as a recipe stores them.

    A stored network is never read this way, since in old models a comma separates whole patterns.
    """
    network = settings.get("network")
    return {**settings, "network": " ".join(in_hex(network))} if type(network) is str else settings
