"""`tui2048 compare`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Exit, Option

from tui2048.display.formats import printable
from tui2048.engine.support.checks import read_as
from tui2048.engine.support.errors import InputError, excerpt
from tui2048.library import comparison
from tui2048.library.training import setting_name

from . import options
from .output import (
    INTERRUPTED,
    on_interrupt,
    print_csv,
    print_json,
    print_table,
    raise_interrupt,
    say,
)
from .train_settings import SETTINGS, WORDS, declared, shared_settings

#: Commas part the values of a sweep, but for those within a pattern's brackets.
_BETWEEN_VALUES = re.compile(r",(?![^(\[{]*[)\]}])")


@shared_settings
def compare(
    *,
    context: Context,
    names: Annotated[
        list[str] | None, Argument(metavar="PRESET...", help="The presets to train.")
    ] = None,
    seeds: Annotated[int, Option(metavar="N", help="Train each from this many seeds.")] = 3,
    eval_games: Annotated[int, Option(metavar="N", help="Evaluation games for each seed.")] = 1000,
    share: Annotated[
        float, Option(metavar="X", help="Train each for this share of its budget.")
    ] = 1,
    vary: Annotated[
        list[str] | None,
        Option(metavar="SETTING=A,B", help="A row for each value. It may be repeated."),
    ] = None,
    with_agents: Annotated[
        list[str] | None,
        Option(
            "--with",
            metavar="AGENT",
            help="A row for an agent that needs no training, such as 'expectimax depth=2'.",
        ),
    ] = None,
    report: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write report.md, figures and CSV files. Needs the plot extra."),
    ] = None,
    across: Annotated[
        str, Option(metavar="NAME", help="Draw the report's curves by games, moves or seconds.")
    ] = "games",
    window: Annotated[
        int, Option(metavar="N", help="The games in the report's moving mean of scores.")
    ] = 100,
    keep_models: Annotated[
        bool, Option("--keep-models", help="Add each run's model to your own.")
    ] = False,
    shared: dict[str, Any],
    presets: options.PresetFile = None,
    jobs: Annotated[
        int | None, Option(metavar="N", help="The most local runs at once. Default: one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    csv: options.Csv = False,
    json: options.Json = False,
) -> None:
    """Train presets over several seeds, and print one table. Any setting changes them all.

    Finished runs are kept, so the same command goes on where it stopped.

    Example: tui2048 compare td-after --games 5000 --vary rate=0.1,0.01 --report study
    """
    from tui2048.studies import results

    options.one_format(json, csv)
    if not names and not with_agents:
        raise InputError("Name the presets to compare. `tui2048 train --list-presets` lists them.")
    try:
        with on_interrupt(raise_interrupt):
            rows = comparison.compare(
                names or [],
                seeds=seeds,
                eval_games=eval_games,
                presets=presets,
                share=share,
                vary=_sweep(vary or []),
                with_agents=with_agents or (),
                keep_models=keep_models,
                report=report,
                across=across,
                window=window,
                command=_repeating(context.meta[WORDS]),
                jobs=jobs,
                scheduler=scheduler,
                on_progress=_announce,
                on_waiting=say,
                **shared | context.meta[SETTINGS],
            )
    except KeyboardInterrupt as interrupt:
        say(" ".join([*getattr(interrupt, "__notes__", ["Stopped."]), "The same command goes on."]))
        raise Exit(INTERRUPTED) from None
    if json:
        print_json({"rows": rows})
    elif csv:
        print_csv(list(map(results.flat, rows)))
    else:
        table = results.table(rows)
        print_table(table, "<" + ">" * (len(table[0]) - 2) + "<")
        print("\nThe interval is over the seeds." + (" One seed gives none." if seeds == 1 else ""))
        if models := [name for row in rows for name in row["models"]]:
            print("Models:", *models)
    if report is not None:
        say(printable(f"Wrote {report / 'report.md'}."))


def _repeating(words: Sequence[str]) -> list[str]:
    """This command as it is run in its report's folder, where it writes a second report."""
    kept = [
        word
        for before, word in zip(["", *words], words, strict=False)
        if before != "--report" and word.partition("=")[0] != "--report"
    ]
    return ["tui2048", "compare", *kept, "--report", "again"]


def _announce(run: comparison.Finished) -> None:
    say(f"{run.done} of {run.total}: {run.preset}, seed {run.seed}, mean {run.mean:,.0f}")


def _sweep(written: Sequence[str]) -> dict[str, list[Any]]:
    """The values of each `--vary`, read as that setting's own flag would read them."""
    sweep: dict[str, list[Any]] = {}
    for word in written:
        flag, _, values = word.partition("=")
        name = setting_name(flag.strip().lstrip("-").replace("-", "_"))
        if not name.isidentifier() or name == "set" or not values:
            raise InputError(
                f"Can't vary {excerpt(word)}. Give a setting of `tui2048 train` and its values, "
                "such as rate=0.1,0.01."
            )
        read = (_value(name, text.strip()) for text in _BETWEEN_VALUES.split(values))
        sweep.setdefault(name, []).extend(read)
    return sweep


def _value(name: str, text: str) -> Any:
    """One value of `--vary`, as its setting's type.

    An unknown name stays text, since it may be a setting of a person's own learner.
    """
    return read_as(declared()[name].kind, name, text) if name in declared() else text
