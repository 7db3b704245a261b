"""The switches of a tree search."""

from dataclasses import dataclass

from tui2048.engine.support.checks import check_choice, check_range

DEFAULT_SIMULATIONS = 100
USUAL_UCT_C = 2**0.5
MAX_ROLLOUT = 1_000_000
GUIDES = ("ntuple", "dqn", "random", "heuristic")
BACKUPS = ("max", "mean")
PICKS = ("visits", "uct")


@dataclass(frozen=True)
class SearchStyle:
    """The switches of a tree search. One that is None gets its default from `settled`."""

    #: The moves that a rollout plays before it takes the model's value.
    rollout: int | None = None
    #: What a board is worth to its parent: its best move, or the mean of the returns through it.
    backup: str | None = None
    #: The move to play: the most visited, or the one with the highest UCT score.
    pick: str | None = None
    #: The weight of exploration in a UCT score.
    uct_c: float | None = None

    def __post_init__(self) -> None:
        check_range("The rollout", self.rollout, 0, MAX_ROLLOUT)
        check_range("UCT's c", self.uct_c, 0, 1000)
        check_choice("backup", self.backup, BACKUPS)
        check_choice("pick", self.pick, PICKS)

    def settled(self, has_model: bool) -> "SearchStyle":
        """The switches with their defaults filled in.

        A model's value is less noisy than any rollout, so it is used at once. With no model, random
        rollouts run to the end, and are averaged.
        """
        rollout, backup = (0, "max") if has_model else (MAX_ROLLOUT, "mean")
        return SearchStyle(
            rollout if self.rollout is None else self.rollout,
            self.backup or backup,
            self.pick or "visits",
            USUAL_UCT_C if self.uct_c is None else self.uct_c,
        )
