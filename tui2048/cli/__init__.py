"""The `tui2048` command. Each command imports what it needs as it runs, so `--help` is quick."""

import logging
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from tui2048.engine.support.errors import InputError, RunError, describe
from tui2048.engine.support.windows import is_closed_pipe

from . import (
    compare,
    evaluate,
    games,
    hint,
    models,
    play,
    plot,
    review,
    solve,
    stats,
    tables,
    train,
    watch,
)
from .output import WarningPrinter, say
from .train_settings import SettingsCommand

app = typer.Typer(
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(play.play)
app.command()(watch.watch)
# A board may begin with '-', an empty cell.
app.command(context_settings={"ignore_unknown_options": True})(hint.hint)
app.command()(review.review)
app.command()(games.export)
app.command(context_settings={"ignore_unknown_options": True})(solve.solve)
app.command()(stats.stats)
app.command(cls=SettingsCommand)(train.train)
app.command("eval")(evaluate.evaluate)
app.command(cls=SettingsCommand)(compare.compare)
app.command()(plot.plot)
app.add_typer(models.app, name="models")
app.add_typer(tables.app, name="tables")


_OWN_OPTIONS = ("-h", "--help", "--version", "--install-completion", "--show-completion")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"tui2048 {version('tui2048')}")
        raise typer.Exit


@app.callback()
def _own_options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """2048 in the terminal, with a strong coach and a fast trainer. With no command: play.

    Example: tui2048 watch --agent ntuple
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and give its exit status: 2 for bad input, 1 for any other failure."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("-") and words[0] not in _OWN_OPTIONS):
        words.insert(0, "play")
    logging.getLogger("tui2048").handlers = [WarningPrinter()]
    try:
        return int(app(words, prog_name="tui2048", standalone_mode=False) or 0)
    except typer.TyperException as error:
        say(error.format_message())
        return error.exit_code
    except typer.Abort:
        say("Nothing was changed.")
        return 1
    except InputError as error:
        from tui2048.storage.guard import explain

        say(explain(error))
        return 2
    except (RunError, OSError, MemoryError) as error:
        if not is_closed_pipe(error):
            say(describe(error))
        return 1
