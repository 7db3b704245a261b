"""The settings for learning an amateur's chance of making a tile."""

from dataclasses import dataclass
from typing import ClassVar

from tui2048.engine.support.errors import InputError

from ..ntuple.network import Network
from ..recipes.recipe import Recipe
from ..recipes.setting import setting
from .levels import USUAL_LEVEL, check_level, has_levels

#: A model has a set of weights for each target that it knows: its level's tile, and the next.
TARGETS = 2
#: The numbers of bands into which a move's danger, and the progress to the target, are divided.
#: Each pair of bands has a weight.
DANGERS, PROGRESSES = 48, 40
#: More patterns, which have no symmetries, but are turned to suit the player's style. Their cells
#: are numbered along the snake, so the first pattern is the anchor row.
STYLED = (
    (0, 1, 2, 3),
    (4, 5, 6, 7),
    (0, 7, 8, 15),
    (0, 1, 6, 7),
    (1, 2, 5, 6),
    (2, 3, 4, 5),
    (1, 6, 9, 14),
    (6, 7, 8, 9),
)


@dataclass(frozen=True)
class AmateurRecipe(Recipe):
    """The settings for learning an amateur's chances.

    Its level fixes how it plays, so all that is learned is how its moves turn out.
    """

    agent: str = "amateur"
    level: int = setting(
        USUAL_LEVEL, "The tile that it makes in half of its games.", is_hidden=True
    )
    network: str = "0123 4567 0145 1256 569a 01234 45678 01245 45689 01256 12569 01235 0125a 01248"
    cap: int = 13
    rate: float = 1.5
    lam: float = setting(0.93, within=(0, 1), called="Lambda")
    #: With many random moves, few games last long.
    random_moves: float = setting(
        0.02, "The share of the moves that are random.", within=(0, 1), is_hidden=True
    )

    FIXED: ClassVar[tuple[str, ...]] = (*Recipe.FIXED, "level", "network")

    def __post_init__(self) -> None:
        # This is checked first, since the other checks would give a misleading cause.
        if self.variant != "2048":
            raise InputError(f"The amateur plays 2048, not {self.variant}.")
        super().__post_init__()
        check_level(self.level)
        if not has_levels(self.rules):
            raise InputError(f"The amateur's chances are for the usual game, not {self.rules}.")
        if (self.state, self.discount, self.simulations, self.keep_best) != ("after", 1, 0, False):
            raise InputError(
                "The amateur takes no --state, --discount, --simulations or --keep-best."
            )
        self.build_network()

    def build_network(self) -> Network:
        """The patterns of each set of weights."""
        return Network.parse(self.network, self.rules, cap=self.cap)

    @property
    def network_name(self) -> str:
        return str(self.build_network())

    @property
    def array_bytes(self) -> int:
        return 12 * self.array_sizes["weights"]

    @property
    def array_sizes(self) -> dict[str, int]:
        contexts = DANGERS * PROGRESSES + len(STYLED) * self.cap**4
        size = TARGETS * (self.build_network().size + contexts)
        return {"weights": size, "sums": size}
