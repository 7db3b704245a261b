"""A study's report: `report.md`, with its figures, CSV files and inputs beside it."""

from __future__ import annotations

import io
import platform
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tui2048.agents.measuring import intervals
from tui2048.agents.models.info import measures_in
from tui2048.agents.ntuple.network import Pattern
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.training.trial import Trial, code_version
from tui2048.display import formats
from tui2048.engine.rules.size import Size
from tui2048.engine.support.checks import check_choice, check_range
from tui2048.engine.support.errors import missing_extra
from tui2048.engine.support.spreadsheets import write_csv

from . import markdown, results
from .folder import ReportFolder
from .inputs import Inputs
from .plan import Entrant
from .results import Standing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOTS_AN_INCH = 300
_PACKAGES = ("tui2048", "numpy", "numba", "torch")
_TABLES = ("results", "seeds", "curves", "games", "training", "log")
_FIGURES = ("mean", "max", "won", "training", "scores", "best-games")
#: The figure of training scores has a plot for each row of the study, up to this many.
_MOST_PLOTS = 12


def require_matplotlib(purpose: str) -> None:
    if find_spec("matplotlib") is None:
        raise missing_extra(purpose, "plot")


@dataclass(frozen=True)
class Report:
    """How and where a study is to be written up."""

    folder: Path
    #: What the learning curves run against.
    across: str
    #: The games in the moving mean of the training scores.
    window: int
    inputs: Inputs

    def prepare(self, entrants: Sequence[Entrant]) -> None:
        """Refuse now, before any training, a report that could not be written."""
        check_choice("axis", self.across, ("games", "moves", "seconds"))
        check_range("The window", self.window, 1, 10**9)
        require_matplotlib("--report")
        figures = [*_FIGURES, *(f"network-{n}" for n, _ in enumerate(_networks(entrants), 1))]
        names = [f"{figure}.{kind}" for figure in figures for kind in ("png", "svg")]
        names += ["report.md", *(f"{table}.csv" for table in _TABLES)]
        # Which measures a learner will log is not known yet.
        names += [
            path.name for kind in ("png", "svg") for path in self.folder.glob(f"log-*.{kind}")
        ]
        ReportFolder(self.folder).reserve(names, self.inputs.files)

    def write(self, standings: Sequence[Standing], command: str) -> None:
        """Write the report. `command` is what repeats the study from within its folder."""
        files = _tables(standings)
        numbers = ", ".join(f"[{name}]({name})" for name in files)
        names = dict.fromkeys(standing.entrant.name for standing in standings)
        sections = [
            f"# {markdown.plain(', '.join(names))}",
            *_results([standing.row for standing in standings]),
            *self._figures(standings, files),
            *_settings(standings),
            "## Repeating it",
            "Run this in the report's folder, which has a copy of any file that it names.",
            markdown.code_block(command),
            f"{_versions()} The training code has the digest `{code_version()}`.",
            f"The numbers are in {numbers}. Each figure is there as PNG and as SVG.",
        ]
        files["report.md"] = ("\n\n".join(sections) + "\n").encode()
        ReportFolder(self.folder).write(files | self.inputs.files)

    def _figures(self, standings: Sequence[Standing], files: dict[str, bytes]) -> list[str]:
        """The sections that show figures. Their pictures are added to `files`."""
        from . import figures

        def shown(name: str, caption: str, figure: Figure) -> str:
            for kind in ("png", "svg"):
                figure.savefig(picture := io.BytesIO(), format=kind, dpi=_DOTS_AN_INCH)
                files[f"{name}.{kind}"] = picture.getvalue()
            return f"![{caption}]({name}.png)"

        rows = [standing.row for standing in standings]
        by_label = {standing.entrant.label: standing for standing in standings}
        sections = [
            "## Learning curves",
            "These are of the training games, in the order that they began. A line is the mean "
            "over the seeds, and its band runs from the lowest seed to the highest. Each point has "
            "the games since the one before: 10 at first, 100 from game 100 on, 1,000 from game "
            "2,000 on, and at the end those that are left. So the best score jumps there.",
        ]
        for measure, caption in figures.MEASURES.items():
            sections.append(shown(measure, caption, figures.curves(rows, measure, self.across)))

        firsts = [(label, row.results[0].training_scores) for label, row in by_label.items()]
        if runs := dict([run for run in firsts if run[1].values][:_MOST_PLOTS]):
            stride = max(run.stride for run in runs.values())
            sections += [
                "Each dot is the score of a training game of seed 1. The line is the mean of the "
                f"last {self.window:,} games."
                + (f" Of the longest run, one game in {stride} is kept." if stride > 1 else ""),
                shown("training", "Training scores", figures.game_scores(runs, self.window)),
            ]

        logs = {label: [run.log for run in row.results] for label, row in by_label.items()}
        entries = (entry for seeds in logs.values() for log in seeds for entry in log)
        if measures := [name for name in measures_in(entries) if name != "score"]:
            sections += [
                "## What the learners measured",
                "Each point is a mean over the steps since the one before.",
            ]
        for measure in measures:
            figure = figures.logged(logs, measure)
            sections.append(shown(f"log-{measure}", formats.measure_name(measure), figure))

        scores = {label: row.scores for label, row in by_label.items()}
        best = {
            f"{label}\n{max(row.scores):,} points": row.best_board
            for label, row in by_label.items()
        }
        sections += [
            "## Evaluation games",
            shown("scores", "A histogram of the scores", figures.histogram(scores)),
            "The last board of each row's best game:",
            shown("best-games", "The last board of each best game", figures.boards(best)),
        ]

        if networks := _networks([standing.entrant for standing in standings]):
            sections.append("## Networks")
        for number, (network, labels) in enumerate(networks.items(), 1):
            sections += [
                f"The patterns of {markdown.plain(', '.join(labels))}:",
                shown(f"network-{number}", "A network's patterns", figures.patterns(*network)),
            ]
        return sections


def _networks(entrants: Sequence[Entrant]) -> dict[tuple[Size, Sequence[Pattern]], list[str]]:
    """The labels of the rows that use each n-tuple network."""
    users: dict[tuple[Size, Sequence[Pattern]], list[str]] = {}
    for entrant in entrants:
        if isinstance(run := entrant.runs[0], Trial) and isinstance(run.recipe, NTupleRecipe):
            network = run.recipe.build_network()
            users.setdefault((network.variant.size, network.patterns), []).append(entrant.label)
    return users


def _results(rows: Sequence[dict[str, Any]]) -> list[str]:
    seeds, games = rows[0]["seeds"], rows[0]["eval_games"] // rows[0]["seeds"]
    reached = {tile for row in rows for tile, share in row["reach"].items() if share}
    sure = {tile for tile in reached if all(row["reach"].get(tile) == 1 for row in rows)}
    interval = (
        "The interval is Student's t over the means of the seeds."
        if seeds > 1
        else "One seed gives no interval."
    )
    by_seed = [
        (
            row["label"],
            str(seed["seed"]),
            formats.mean_with_interval(seed["mean"], seed["ci95"]),
            f"{seed['max']:,}",
            intervals.in_words(seed["won"], seed["games"]),
        )
        for row in rows
        for seed in row["by_seed"]
    ]
    wins = [(row["label"], intervals.in_words(row["won"], row["eval_games"])) for row in rows]
    return [
        "## Results",
        f"Seeds for each row: {seeds}. Evaluation games for each seed: {games:,}, which training "
        f"never used. {interval} Time and memory are those of one training run, on one thread.",
        markdown.table(results.table(rows)),
        "Each seed by itself. These 95% intervals cover the luck of the evaluation games, and not "
        "that of the training. That of a win rate is Wilson's.",
        markdown.table([("preset", "seed", "mean", "max", "won"), *by_seed]),
        "The win rate over the games of all the seeds, with an interval of the same kind:",
        markdown.table([("preset", "won"), *wins]),
        "The share of the evaluation games that reached each tile:",
        _by_tile(rows, "reach", sorted(reached - sure) or [max(reached)]),
        "The share that ended with each tile as their largest:",
        _by_tile(rows, "ended", sorted({tile for row in rows for tile in row["ended"]})),
    ]


def _by_tile(rows: Sequence[dict[str, Any]], field: str, tiles: Sequence[int]) -> str:
    shares = [(row["label"], *(f"{row[field].get(tile, 0):.1%}" for tile in tiles)) for row in rows]
    return markdown.table([("preset", *map(str, tiles)), *shares])


def _settings(standings: Sequence[Standing]) -> list[str]:
    used = {row.entrant.label: row.recipe.settings_used for row in standings if row.recipe}
    names = dict.fromkeys(name for settings in used.values() for name in settings)
    lines = [
        (name, *(_setting_in_words(name, settings.get(name)) for settings in used.values()))
        for name in names
    ]
    return ["## Settings", markdown.table([("setting", *used), *lines])] if used else []


def _setting_in_words(name: str, value: object) -> str:
    """A setting's value for the report.

    A file is given by its name alone, so that no private path is shown.
    """
    if value is None:
        return "–"
    return Path(str(value)).name if name in ("learner", "rule") else str(value)


def _tables(standings: Sequence[Standing]) -> dict[str, bytes]:
    """The CSV files that have any rows, by their names."""
    runs = [
        ({"label": standing.entrant.label, "seed": seed}, result)
        for standing in standings
        for seed, result in enumerate(standing.results, 1)
    ]
    tables = {
        "results": [results.flat(standing.row) for standing in standings],
        "seeds": [{"label": row.entrant.label} | seed for row in standings for seed in row.by_seed],
        "curves": [run | point._asdict() for run, result in runs for point in result.curve],
        "games": [
            run | {"score": score, "top_tile": tile}
            for run, result in runs
            for score, tile in zip(result.scores, result.top_tiles, strict=True)
        ],
        "training": [
            run | {"game": number * result.training_scores.stride, "score": score}
            for run, result in runs
            if run["seed"] == 1
            for number, score in enumerate(result.training_scores.values, 1)
        ],
        "log": [run | entry.to_json() for run, result in runs for entry in result.log],
    }
    files = {}
    for name in filter(tables.get, _TABLES):
        write_csv(tables[name], text := io.StringIO())
        files[f"{name}.csv"] = text.getvalue().encode()
    return files


def _versions() -> str:
    named = [f"Python {platform.python_version()}"]
    for package in _PACKAGES:
        try:
            named.append(f"{package} {version(package)}")
        except PackageNotFoundError:
            continue
    return f"It was written with {', '.join(named)}, on {platform.system()} {platform.machine()}."
