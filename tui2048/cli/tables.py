"""`tui2048 tables`."""

import shutil
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option, Typer

from tui2048.agents.machine.cores import MAX_THREADS, usable_cores
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.checks import check_range
from tui2048.engine.support.errors import InputError, counted
from tui2048.engine.support.files import replacing
from tui2048.storage.store import TABLES, is_bundled

from . import options
from .output import ask_before_deleting, print_json, print_table, report, say, those_true
from .solve import exactly, print_solution

app = Typer(rich_markup_mode=None)

TableName = Annotated[str, Argument(metavar="NAME|PATH", help="A table's name, or its file.")]


@app.callback(invoke_without_command=True)
def tables(context: Context, json: options.Json = False) -> None:
    """List the exact tables or the formations, or show, prune, export, import or remove one.

    Example: tui2048 tables --json
    """
    context.obj = json
    if context.invoked_subcommand is None:
        list_tables(context)


@app.command("list")
def list_tables(context: Context, json: options.Json = False) -> None:
    """List the bundled tables and your own.

    Example: tui2048 tables list
    """
    from tui2048.storage import tables as stored

    entries = described()
    unfinished = [
        {"name": folder.name, "bytes": stored.bytes_in(folder)} for folder in stored.unfinished()
    ]
    if json or context.obj:
        print_json({"tables": entries, "unfinished": unfinished})
        return
    if not entries and not unfinished:
        print("There is no table yet. `tui2048 solve --size 3x3` makes one.")
        return
    rows = [
        (
            *(entry["name"], entry["size"], str(entry["goal"] or "score")),
            *(f"{entry['value']:,.6g}", f"{entry['positions']:,}", _megabytes(entry)),
            those_true({"bundled": entry["bundled"], "pruned": entry["pruning"]}),
        )
        for entry in entries
    ]
    rows += [
        (solve["name"], "", "", "", "", _megabytes(solve), "unfinished") for solve in unfinished
    ]
    print_table([("name", "board", "goal", "value", "positions", "size", ""), *rows], "<<>>>><")


@app.command()
def formations(context: Context, json: options.Json = False) -> None:
    """List and draw the formations that `solve --formation` takes.

    Example: tui2048 tables formations
    """
    from tui2048.agents.tables.formations import FORMATIONS
    from tui2048.agents.tables.room import Room
    from tui2048.storage import locations

    room = Room.at(locations.solves())
    entries = [
        {
            "name": formation.name,
            "other_name": formation.other_name,
            "about": formation.about,
            "board": formation.problem(None).line,
            "free_cells": formation.free_cells,
            "largest_goal": room.largest_goal(formation.problem(None), formation.goals),
        }
        for formation in FORMATIONS
    ]
    if json or context.obj:
        print_json({"formations": entries})
        return
    for formation, entry in zip(FORMATIONS, entries, strict=True):
        name = formation.name + (f", or {formation.other_name}" if formation.other_name else "")
        goal = entry["largest_goal"]
        fitting = f"Goals up to {goal} fit here." if goal else "No goal fits here."
        beside = (
            f"{name}: {formation.about}",
            f"{formation.free_cells} free cells. {fitting}",
            "",
            "",
        )
        for row, text in zip(formation.problem(None).grid.splitlines(), beside, strict=True):
            print(f"{row}   {text}".rstrip())
        print()
    print("An x is a locked tile. To solve one: tui2048 solve --formation L3 --goal 256")


@app.command()
def show(context: Context, table: TableName, json: options.Json = False) -> None:
    """Show what a table solves.

    Example: tui2048 tables show 2048-3x3
    """
    from tui2048.agents.tables.file import TableFile
    from tui2048.storage import tables as stored

    path = stored.find(table)
    if json or context.obj:
        print_json(_describe(path))
        return
    with TableFile(path) as opened:
        print_solution(found := opened.solution)
    print(f"\n{counted(found.positions, 'position')}, {found.bytes / 1e6:,.1f} MB.")
    if found.pruning is not None:
        left = exactly(found, found.pruning.value)
        print(f"Pruned from {found.pruning.positions:,}. Play by it alone gives {left}.")


@app.command()
def prune(
    context: Context,
    table: TableName,
    positions: Annotated[int, Option(metavar="N", help="The most positions to keep.")] = 1_000_000,
    boards: options.StartBoards = None,
    scatter: Annotated[
        int, Option(metavar="N", help="Also start from this many boards of random small tiles.")
    ] = 0,
    name: Annotated[str | None, Option(metavar="NAME", help="Default: with -pruned added.")] = None,
    threads: options.Threads = None,
    json: options.Json = False,
) -> None:
    """Make a small table of the positions that perfect play meets most, and measure its loss.

    Example: tui2048 tables prune 2048-3x3 --positions 500000
    """
    from tui2048.agents.tables import pruning
    from tui2048.agents.tables.file import TableFile
    from tui2048.storage import tables as stored

    from .progress import counting

    check_range("The positions", positions, 1, 10**9)
    check_range("The scattered boards", scatter, 0, 10**6)
    check_range("The threads", threads, 1, MAX_THREADS)
    with TableFile(stored.find(table)) as whole, counting("%", 100) as show_progress:
        rules = whole.problem.variant
        starts = [] if boards is None else options.read_boards(boards, RuleChoice(rules), rules)
        starts += pruning.scattered_starts(whole.problem, scatter)
        with TABLES.claim(name or f"{whole.path.stem}-pruned") as claimed:
            settings = positions, starts, threads or usable_cores()
            pruning.prune(
                whole, claimed.path, *settings, lambda share: show_progress(int(100 * share))
            )
    entry = _describe(claimed.path)
    before, after = (
        exactly(whole.solution, described["value"]) for described in (entry, entry["pruning"])
    )
    sentence = (
        f"Kept {counted(entry['positions'], 'position')} as {claimed.name} ({_megabytes(entry)}). "
        f"Play by it alone gives {after}, against {before}."
    )
    report(json or context.obj, entry, sentence)


@app.command()
def export(
    context: Context,
    table: TableName,
    file: Annotated[Path, Argument(metavar="FILE", help="The new .table file.")],
    json: options.Json = False,
) -> None:
    """Check a table, and write a copy to share.

    Example: tui2048 tables export 2048-3x3 mine.table
    """
    options.require_new_copy(file, ".table")
    with _verified(table).open("rb") as original, replacing(file) as copy:
        shutil.copyfileobj(original, copy)
    entry = _describe(file.absolute())
    report(json or context.obj, entry, f"Wrote {file} ({_megabytes(entry)}).")


@app.command("import")
def import_table(
    context: Context,
    file: Annotated[str, Argument(metavar="FILE", help="A table file.")],
    name: Annotated[str | None, Option(metavar="NAME", help="Default: the file's name.")] = None,
    json: options.Json = False,
) -> None:
    """Check a table file, and add a copy to your tables.

    Example: tui2048 tables import friend.table
    """

    source = _verified(file)
    path = TABLES.add(source, name or source.stem)
    report(json or context.obj, _describe(path), f"Imported {path.stem}.")


@app.command()
def remove(
    context: Context,
    name: Annotated[str, Argument(metavar="NAME", help="Your own table, or unfinished solve.")],
    yes: options.Yes = False,
    json: options.Json = False,
) -> None:
    """Delete one of your tables.

    Example: tui2048 tables remove 2048-3x3
    """
    from tui2048.storage import tables as stored

    ask_before_deleting(name, yes or not stored.stored_as(name))
    path = stored.remove(name)[0]
    report(json or context.obj, {"name": name, "path": str(path)}, f"Removed {name}.")


def described() -> list[dict[str, Any]]:
    """Each table that can be read."""
    from tui2048.storage.guard import explain

    entries = []
    for path in TABLES.all():
        try:
            entries.append(_describe(path))
        except InputError as error:
            say(explain(error))
    return entries


def is_meant(name_or_path: str) -> bool:
    """Whether a name that was given for a model is that of a table, and of no model."""
    from tui2048.agents.tables.file import is_table
    from tui2048.storage import catalogue

    try:
        return is_table(catalogue.find(name_or_path))
    except (InputError, OSError):
        return name_or_path in TABLES.names()


def _verified(name_or_path: str) -> Path:
    from tui2048.agents.tables.file import TableFile
    from tui2048.storage import tables as stored

    with TableFile(stored.find(name_or_path)) as table:
        table.verify()
    return table.path


def _describe(path: Path) -> dict[str, Any]:
    from tui2048.agents.tables.file import TableFile

    with TableFile(path) as table:
        return {
            **table.solution.to_json(),
            "bundled": is_bundled(path),
            "path": str(path),
        }


def _megabytes(entry: dict[str, Any]) -> str:
    return f"{entry['bytes'] / 1e6:,.1f} MB"
