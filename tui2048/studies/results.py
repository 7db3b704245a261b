"""What came of one row of a study."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean
from typing import Any

from tui2048.agents.measuring.intervals import t_interval
from tui2048.agents.measuring.summary import Summary
from tui2048.agents.recipes.recipe import Recipe
from tui2048.agents.training.trial import Trial, TrialResult
from tui2048.display import formats
from tui2048.engine.board import Board

from .plan import Entrant

_TILES_SHOWN = 3


@dataclass(frozen=True)
class Standing:
    """An entrant with the result of each of its seeds, which count from 1."""

    entrant: Entrant
    results: Sequence[TrialResult]
    #: The seeds whose runs were kept from an earlier study.
    reused: Sequence[int] = ()
    #: The name of each seed's model, where those are kept.
    models: Sequence[str] = ()

    @property
    def recipe(self) -> Recipe | None:
        """The recipe that was trained; None for an agent that needs no training."""
        run = self.entrant.runs[0]
        return run.recipe if isinstance(run, Trial) else None

    @cached_property
    def scores(self) -> list[int]:
        """The scores of the evaluation games of every seed."""
        return [score for result in self.results for score in result.scores]

    @property
    def best_board(self) -> Board:
        """The last board of the evaluation game that scored most."""
        best = max(self.results, key=lambda result: max(result.scores))
        return Board.from_tiles(best.best_board, self.entrant.rules)

    @cached_property
    def by_seed(self) -> list[dict[str, Any]]:
        """How the evaluation games of each seed went."""
        rules, rows = self.entrant.rules, []
        for seed, result in enumerate(self.results, 1):
            summary = Summary.of(result.scores, result.top_tiles)
            rows.append(
                {
                    "seed": seed,
                    "games": summary.games,
                    "mean": summary.mean,
                    "ci95": summary.ci95,
                    "max": summary.max,
                    "won": summary.reach(rules)[rules.goal],
                    "won_interval": summary.reach_interval(rules)[rules.goal],
                }
            )
        return rows

    @cached_property
    def row(self) -> dict[str, Any]:
        """Its row in `tui2048 compare --json`."""
        results = self.results
        summary = Summary.of(self.scores, [tile for result in results for tile in result.top_tiles])
        rules = self.entrant.rules
        seed_means = [fmean(result.scores) for result in results]
        return {
            "preset": self.entrant.name,
            "seeds": len(results),
            "eval_games": summary.games,
            "mean": summary.mean,
            "ci95": summary.ci95,
            "max": summary.max,
            "seconds": fmean(result.seconds for result in results),
            "peak_mb": max(result.peak_bytes for result in results) / 1e6,
            "goal": rules.goal,
            "won": summary.reach(rules)[rules.goal],
            "won_interval": summary.reach_interval(rules)[rules.goal],
            "reach": summary.reach(rules),
            "reach_interval": summary.reach_interval(rules),
            "ended": summary.ended_on(),
            "by_seed": self.by_seed,
            "seed_means": seed_means,
            "seed_ci95": t_interval(seed_means),
            "label": self.entrant.label,
            "varied": dict(self.entrant.varied),
            "reused_seeds": list(self.reused),
            "models": list(self.models),
            "curves": [[point._asdict() for point in result.curve] for result in results],
        }


def flat(row: dict[str, Any]) -> dict[str, Any]:
    """A row as CSV can hold it. Its `ci95` is the table's: the interval over the seeds."""
    names = "preset", "seeds", "eval_games", "mean", "ci95", "max", "seconds", "peak_mb", "reach"
    columns = {name: row[name] for name in (*names, "seed_ci95", "label")}
    columns |= {f"seed_{seed}": mean for seed, mean in enumerate(row["seed_means"], 1)}
    columns |= {"ci95": row["seed_ci95"], "games_ci95": row["ci95"]}
    return columns | {name: row[name] for name in ("won", "won_interval", "ended")}


def table(rows: Sequence[dict[str, Any]]) -> list[tuple[str, ...]]:
    """A heading, and then each row in words. The interval is over the seeds."""
    reached = sorted({tile for row in rows for tile, share in row["reach"].items() if share})
    goals = {row["goal"] for row in rows if row["goal"] in reached}
    tiles = sorted({*reached[-_TILES_SHOWN:], *goals})
    heading = "preset", "mean", "±95%", "max", *map(str, tiles), "time", "memory", "each seed"
    return [heading, *(_in_words(row, tiles) for row in rows)]


def _in_words(row: dict[str, Any], tiles: Sequence[int]) -> tuple[str, ...]:
    is_trained = any(row["curves"]) or row["seconds"] > 0
    return (
        row["label"],
        f"{row['mean']:,.0f}",
        "–" if row["seed_ci95"] is None else f"{row['seed_ci95']:,.0f}",
        f"{row['max']:,}",
        *(f"{row['reach'].get(tile, 0):.1%}" for tile in tiles),
        formats.clock(row["seconds"]) if is_trained else "–",
        f"{row['peak_mb']:,.0f} MB" if is_trained else "–",
        "; ".join(f"{mean:,.0f}" for mean in row["seed_means"]),
    )
