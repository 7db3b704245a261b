"""A study's report: `report.md`, with its figures and CSV files beside it."""

from __future__ import annotations

import io
import platform
from collections.abc import Sequence
from dataclasses import asdict
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tui2048.agents.ntuple.network import Pattern
from tui2048.agents.ntuple.recipe import NTupleRecipe
from tui2048.agents.training.trial import code_version
from tui2048.engine.checks import check_choice
from tui2048.engine.errors import InputError, describe, missing_extra
from tui2048.engine.files import replacing
from tui2048.engine.size import Size
from tui2048.engine.spreadsheets import write_csv

from . import results
from .results import Standing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOTS_AN_INCH = 300
#: A report ends with this, by which it is told from a person's own.
_MARK = "Written by `tui2048 compare --report`, which writes over it. Edit a copy."
_PACKAGES = ("tui2048", "numpy", "numba", "torch")


def require_matplotlib(purpose: str) -> None:
    if find_spec("matplotlib") is None:
        raise missing_extra(purpose, "plot")


def prepare(folder: Path, across: str) -> None:
    """Refuse now, before any training, a report that could not be written."""
    check_choice("axis", across, ("games", "moves", "seconds"))
    require_matplotlib("--report")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        old = folder / "report.md"
        if old.exists() and _MARK not in old.read_text("utf-8", "replace"):
            raise InputError(f"{old} is not a report of ours. Choose another folder.")
        if not old.exists():
            _write_text(old, f"The study has not ended.\n\n{_MARK}\n")
    except OSError as error:
        raise InputError(f"Can't write a report in {folder}: {describe(error)}") from None


def write(folder: Path, standings: Sequence[Standing], across: str, command: str) -> None:
    """`command` is what repeats the study."""
    rows = [each.row for each in standings]
    _write_tables(folder, standings)
    sections = [
        f"# {', '.join(dict.fromkeys(row['preset'] for row in rows))}",
        *_results(rows),
        *_figures(folder, standings, across),
        *_settings(standings),
        "## Repeating it",
        f"```text\n{command}\n```",
        f"{_versions()} The training code has the digest `{code_version()}`.",
        "The figures' numbers are in [results.csv](results.csv), [curves.csv](curves.csv) and "
        "[games.csv](games.csv).",
        _MARK,
    ]
    _write_text(folder / "report.md", "\n\n".join(sections) + "\n")


def _results(rows: Sequence[dict[str, Any]]) -> list[str]:
    seeds, games = rows[0]["seeds"], rows[0]["eval_games"] // rows[0]["seeds"]
    reached = {tile for row in rows for tile, share in row["reach"].items() if share}
    sure = {tile for tile in reached if all(row["reach"].get(tile) == 1 for row in rows)}
    tiles = sorted(reached - sure) or [max(reached)]
    rates = [(row["label"], *(f"{row['reach'].get(t, 0):.1%}" for t in tiles)) for row in rows]
    interval = (
        "The interval is Student's t over the means of the seeds."
        if seeds > 1
        else "One seed gives no interval."
    )
    return [
        "## Results",
        f"Seeds for each row: {seeds}. Evaluation games for each seed: {games:,}, which training "
        f"never used. {interval} Time and memory are those of one training run, on one thread.",
        _markdown(results.table(rows)),
        "The share of the evaluation games that reached each tile:",
        _markdown([("preset", *map(str, tiles)), *rates]),
    ]


def _figures(folder: Path, standings: Sequence[Standing], across: str) -> list[str]:
    from . import figures

    def shown(name: str, caption: str, figure: Figure) -> str:
        with replacing(folder / f"{name}.png") as file:
            figure.savefig(file, format="png", dpi=_DOTS_AN_INCH)
        return f"![{caption}]({name}.png)"

    rows = [each.row for each in standings]
    scores = {each.entrant.label: each.scores for each in standings}
    best = {
        f"{each.entrant.label}\n{max(each.scores):,} points": each.best_board for each in standings
    }
    sections = [
        "## Learning curves",
        "These are of the training games. A line is the mean over the seeds, and its band runs "
        "from the lowest seed to the highest. Each point has the games since the one before: 10 at "
        "first, 100 from game 100 on, and 1,000 from game 2,000 on. So the best score jumps there.",
        *(
            shown(measure, caption, figures.curves(rows, measure, across))
            for measure, caption in figures.MEASURES.items()
        ),
        "## Evaluation games",
        shown("scores", "A histogram of the scores", figures.histogram(scores)),
        "The last board of each row's best game:",
        shown("best-games", "The last board of each best game", figures.boards(best)),
    ]
    users: dict[tuple[Size, Sequence[Pattern]], list[str]] = {}
    for each in standings:
        if isinstance(each.recipe, NTupleRecipe):
            own = each.recipe.build_network()
            users.setdefault((own.variant.size, own.patterns), []).append(each.entrant.label)
    sections += ["## Networks"] * bool(users)
    for number, (network, labels) in enumerate(users.items(), 1):
        sections += [
            f"The patterns of {', '.join(labels)}:",
            shown(f"network-{number}", "A network's patterns", figures.patterns(*network)),
        ]
    return sections


def _settings(standings: Sequence[Standing]) -> list[str]:
    recipes = {each.entrant.label: asdict(each.recipe) for each in standings if each.recipe}
    names = dict.fromkeys(name for own in recipes.values() for name in own)
    lines = [
        (
            name,
            *("–" if own.get(name) in (None, "") else str(own[name]) for own in recipes.values()),
        )
        for name in names
    ]
    return ["## Settings", _markdown([("setting", *recipes), *lines])] * bool(recipes)


def _write_tables(folder: Path, standings: Sequence[Standing]) -> None:
    runs = [
        ({"label": each.entrant.label, "seed": seed}, result)
        for each in standings
        for seed, result in enumerate(each.results, 1)
    ]
    tables = {
        "results": [results.flat(each.row) for each in standings],
        "curves": [run | point._asdict() for run, result in runs for point in result.curve],
        "games": [
            run | {"score": score, "top_tile": tile}
            for run, result in runs
            for score, tile in zip(result.scores, result.top_tiles, strict=True)
        ],
    }
    for name, rows in tables.items():
        write_csv(rows, text := io.StringIO())
        _write_text(folder / f"{name}.csv", text.getvalue())


def _versions() -> str:
    named = [f"Python {platform.python_version()}"]
    for package in _PACKAGES:
        try:
            named.append(f"{package} {version(package)}")
        except PackageNotFoundError:
            continue
    return f"It was written with {', '.join(named)}, on {platform.system()} {platform.machine()}."


def _markdown(table: Sequence[Sequence[str]]) -> str:
    heading, *lines = table
    rule = ["---", *["---:"] * (len(heading) - 1)]
    cells = ([cell.replace("|", r"\|") for cell in line] for line in (heading, rule, *lines))
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


def _write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())
