"""The settings of a run of a person's own learner."""

import hashlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Self

from tui2048.engine.checks import check_range
from tui2048.engine.errors import InputError, describe, excerpt

from ..recipes.recipe import ANY_LENGTH, Recipe


@dataclass(frozen=True)
class OwnRecipe(Recipe):
    """The learner values after-states. The games are played for it, by its best move."""

    agent: str = "own"
    rate: float = 0.001
    #: As `FILE.py:CLASS`, with the file's whole path.
    learner: str = ""
    #: Of that file when the run began, so that a comparison can tell when it has changed.
    digest: str = ""
    side_by_side: int = 64

    FIXED: ClassVar[tuple[str, ...]] = (*Recipe.FIXED, "learner")

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("The games side by side", self.side_by_side, 1, 65_536)
        for name in ("cap", "state", "discount", "horizon", "simulations"):
            if getattr(self, name) != getattr(Recipe, name):
                raise InputError(
                    f"A learner of your own takes no --{name}. Write it into its code."
                )

    @property
    def network_name(self) -> str:
        return self.learner.rpartition(":")[2]

    @property
    def array_bytes(self) -> int:
        """Only the learner knows."""
        return 0

    @property
    def array_sizes(self) -> dict[str, int]:
        return dict.fromkeys(("weights", "best"), ANY_LENGTH)

    def resumed(self, changes: Mapping[str, Any]) -> Self:
        return super().resumed(self.fitted(changes, changes))

    @classmethod
    def fitted(cls, settings: Mapping[str, Any], chosen: Collection[str]) -> dict[str, Any]:
        """With the learner's whole path and its digest, so that it is found from any folder."""
        if not (reference := settings.get("learner")):
            return dict(settings)
        file, _, name = str(reference).rpartition(":")
        if not file.endswith(".py"):
            raise InputError(f"Name a learner as FILE.py:CLASS, not {excerpt(reference, 80)}.")
        try:
            path = Path(file).expanduser().absolute()
            digest = hashlib.sha256(path.read_bytes()).hexdigest()[:12]
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"Can't read the learner: {describe(error)}") from None
        return {**settings, "learner": f"{path}:{name}", "digest": digest}
