"""`tui2048 models`."""

from pathlib import Path
from textwrap import shorten
from typing import Annotated, Any

from typer import Argument, Context, Option, Typer

from tui2048.engine.rules.variant import VARIANTS, get_variant
from tui2048.engine.support.errors import InputError
from tui2048.storage.store import MODELS, is_bundled

from . import options, tables
from .output import ask_before_deleting, print_csv, print_json, print_table, report, say, those_true

app = Typer(rich_markup_mode=None)

ModelName = Annotated[str, Argument(metavar="NAME|PATH", help="A model's name, or its file.")]


@app.callback(invoke_without_command=True)
def models(context: Context, json: options.Json = False) -> None:
    """List the models, or show, use, export, import or remove one.

    Example: tui2048 models show coach-2048
    """
    context.obj = json
    if context.invoked_subcommand is None:
        list_models(context)


@app.command("list")
def list_models(context: Context, json: options.Json = False) -> None:
    """List the bundled models and your own.

    Example: tui2048 models list --json
    """
    from tui2048.storage import catalogue, settings
    from tui2048.storage.guard import explain

    boards = dict.fromkeys([*VARIANTS, *settings.chosen_models()])
    in_use = [path for path in map(catalogue.in_use, boards) if path.is_file()]
    entries = []
    for path in dict.fromkeys([*catalogue.all_models(), *in_use]):
        try:
            entries.append({**_describe(path), "in_use": path in in_use})
        except InputError as error:
            say(explain(error))
    if json or context.obj:
        print_json({"models": entries, "tables": tables.described()})
        return
    rows = [
        (
            *(entry[key] for key in ("name", "agent", "variant", "size")),
            shorten(entry["network"], 24, placeholder=" …"),
            f"{entry['total_games']:,}",
            f"{entry['bytes'] / 1e6:.1f} MB",
            those_true({"bundled": entry["bundled"], "gives hints": entry["in_use"]}),
        )
        for entry in entries
    ]
    print_table(
        [("name", "agent", "variant", "board", "network", "games", "size", ""), *rows], "<<<<<>><"
    )


@app.command()
def show(
    context: Context,
    model: ModelName,
    csv: options.Csv = False,
    log: Annotated[bool, Option("--log", help="Print its log of measures, as CSV.")] = False,
    json: options.Json = False,
) -> None:
    """Show how a model was made. With --csv, print its history instead.

    Example: tui2048 models show coach-2048
    """
    from tui2048.agents.models.file import read_info
    from tui2048.agents.models.info import measures_in
    from tui2048.storage import catalogue

    from .model_card import print_card

    options.one_format(json or context.obj, csv or log)
    if tables.is_meant(model):
        tables.show(context, model, json)
        return
    path = catalogue.find(model)
    info = read_info(path)
    facts = {**_describe(path), "total_seconds": round(info.total_seconds, 1)}
    blank = dict.fromkeys(["steps", *measures_in(info.log)])
    steps = [blank | entry.to_json() for entry in info.log]
    if info.total_steps:
        facts["total_steps"] = info.total_steps
    if info.best is not None:
        facts |= {"best_at_games": info.best.games, "best_wins": info.best.wins}
    if log and not steps:
        raise InputError(
            f"The model {path.stem} has no log; only a DQN or your own learner keeps one."
        )
    if log:
        print_csv(steps)
    elif csv:
        print_csv(info.blocks())
    elif json or context.obj:
        print_json(
            {**facts, "settings": info.recipe.settings, "history": info.blocks(), "log": steps}
        )
    else:
        print_card(path, info, is_bundled(path))


@app.command()
def use(context: Context, model: ModelName, json: options.Json = False) -> None:
    """Choose the model that gives hints in its variant and size.

    Example: tui2048 models use ntuple-1
    """
    from tui2048.storage import catalogue

    path = catalogue.find(model)
    entry = _describe(path)
    rules = get_variant(entry["variant"], entry["size"])
    catalogue.use(path, rules.key)
    sentence = f"Hints in {rules} now come from {entry['name']}."
    report(json or context.obj, {**entry, "in_use": True}, sentence)


@app.command()
def export(
    context: Context,
    model: ModelName,
    file: Annotated[Path, Argument(metavar="FILE", help="The new .safetensors file.")],
    step: Annotated[
        float | None,
        Option(metavar="X", help="Round weights to multiples of this: coarser is smaller."),
    ] = None,
    json: options.Json = False,
    coarsen: Annotated[
        float,
        Option(metavar="X", help="Round a weight more coarsely if it changed by less than this."),
    ] = 0,
) -> None:
    """Write a small copy of a model, for play and to share.

    Example: tui2048 models export ntuple-1 mine.safetensors --step 0.5
    """
    from tui2048.agents.models.file import ModelFile
    from tui2048.agents.models.packing import pack
    from tui2048.storage import catalogue

    if tables.is_meant(model):
        tables.export(context, model, file, json)
        return
    options.require_new_copy(file, MODELS.suffix)
    with ModelFile(catalogue.find(model)) as source:
        pack(source, file, step, coarsen)
    entry = _describe(file.absolute())
    report(json or context.obj, entry, f"Wrote {file} ({entry['bytes'] / 1e6:.1f} MB).")


@app.command("import")
def import_model(
    context: Context,
    file: Annotated[str, Argument(metavar="FILE", help="A model file, or a model to copy.")],
    name: Annotated[str | None, Option(metavar="NAME", help="Default: the file's name.")] = None,
    json: options.Json = False,
    state: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="For another program's weights: they value the board after (default) or "
            "before the slide.",
        ),
    ] = None,
) -> None:
    """Check a model file, and add a copy to your models.

    It may also hold the weights of TDL2048+ or of TDL2048-Demo.

    Example: tui2048 models import friend.safetensors
    """
    from tui2048.agents.models.file import ModelFile
    from tui2048.agents.ntuple import foreign
    from tui2048.storage import catalogue

    if tables.is_meant(file):
        tables.import_table(context, file, name, json)
        return
    found = MODELS.locate(file)
    if (kind := foreign.format_of(found)) is not None:
        stem = Path(found.name.removesuffix(".xz")).stem
        with MODELS.claim(name or stem) as claimed:
            foreign.convert(found, kind, path := claimed.path, state or "after")
    else:
        with ModelFile(catalogue.find(file)) as source:
            source.verify()
        if state is not None:
            raise InputError("--state is for another program's weights. Our models say their own.")
        path = MODELS.add(found, name or found.stem)
    report(json or context.obj, _describe(path), f"Imported {path.stem}.")


@app.command()
def remove(
    context: Context,
    name: Annotated[str, Argument(metavar="NAME", help="One of your own models.")],
    yes: options.Yes = False,
    json: options.Json = False,
) -> None:
    """Delete one of your models.

    Example: tui2048 models remove ntuple-1
    """
    from tui2048.storage import catalogue

    if tables.is_meant(name):
        tables.remove(context, name, yes, json)
        return
    with catalogue.claim_existing(name) as claim:
        ask_before_deleting(name, yes)
        catalogue.remove(claim)
    report(json or context.obj, {"name": name, "path": str(claim.path)}, f"Removed {name}.")


def _describe(path: Path) -> dict[str, Any]:
    from tui2048.agents.models.file import read_info

    info = read_info(path)
    return {
        "name": path.stem,
        "agent": info.recipe.agent,
        **info.recipe.rules.to_json(),
        "network": info.recipe.network_name,
        "bundled": is_bundled(path),
        "total_games": info.total_games,
        "total_moves": info.total_moves,
        "bytes": path.stat().st_size,
        "path": str(path),
    }
