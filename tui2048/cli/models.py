"""`tui2048 models`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option, Typer

from tui2048.engine.errors import InputError
from tui2048.engine.rules import VARIANTS

from . import options
from .output import print_json, print_table, printable, say

app = Typer(rich_markup_mode=None)

ModelName = Annotated[str, Argument(metavar="NAME|PATH", help="A model's name, or its file.")]


@app.callback(invoke_without_command=True)
def models(context: Context, json: options.Json = False) -> None:
    """List the models, or choose or export one."""
    context.obj = json
    if context.invoked_subcommand is None:
        list_models(context)


@app.command("list")
def list_models(context: Context, json: options.Json = False) -> None:
    """List the bundled models and your own."""
    from tui2048.storage import catalogue

    in_use = [path for variant in VARIANTS if (path := catalogue.in_use(variant))]
    entries = []
    for path in dict.fromkeys([*catalogue.all_models(), *in_use]):
        try:
            entries.append({**_describe(path), "in_use": path in in_use})
        except InputError as error:
            say(str(error))
    if json or context.obj:
        print_json({"models": entries})
        return
    rows = [
        (
            *(entry[key] for key in ("name", "agent", "variant", "network")),
            f"{entry['total_games']:,}",
            f"{entry['bytes'] / 1e6:.1f} MB",
            ", ".join(["bundled"] * entry["bundled"] + ["gives hints"] * entry["in_use"]),
        )
        for entry in entries
    ]
    print_table([("name", "agent", "variant", "network", "games", "size", ""), *rows], "<<<<>><")


@app.command()
def use(context: Context, model: ModelName, json: options.Json = False) -> None:
    """Choose the model that gives hints in its variant.

    Example: tui2048 models use ntuple-1
    """
    from tui2048.storage import catalogue

    path = catalogue.find(model)
    entry = _describe(path)
    catalogue.use(path, entry["variant"])
    if json or context.obj:
        print_json({**entry, "in_use": True})
    else:
        print(printable(f"Hints in {entry['variant']} now come from {entry['name']}."))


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
) -> None:
    """Write a small copy of a model, for play and to share.

    Example: tui2048 models export ntuple-1 mine.safetensors --step 0.5
    """
    from tui2048.agents.models.file import ModelFile
    from tui2048.agents.ntuple.weights import pack
    from tui2048.storage import catalogue

    if file.exists():
        raise InputError(f"{file} exists already. Choose another name, or remove it first.")
    if not file.parent.is_dir():
        raise InputError(f"There is no folder {file.parent}.")
    with ModelFile(catalogue.find(model)) as source:
        pack(source, file, step)
    entry = _describe(file.absolute())
    if json or context.obj:
        print_json(entry)
    else:
        print(printable(f"Wrote {file} ({entry['bytes'] / 1e6:.1f} MB)."))


def _describe(path: Path) -> dict[str, Any]:
    from tui2048.agents.models.file import read_info
    from tui2048.storage import catalogue

    info = read_info(path)
    return {
        "name": path.stem,
        "agent": info.recipe.agent,
        "variant": info.recipe.variant,
        "network": str(info.recipe.build_network()),
        "bundled": catalogue.is_bundled(path),
        "total_games": info.total_games,
        "total_moves": info.total_moves,
        "bytes": path.stat().st_size,
        "path": str(path),
    }
