"""`tui2048 export`, and finding the game that a command is given."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer
from typer import Argument, Option

from tui2048.engine.game import Game
from tui2048.engine.rules.variant import RuleChoice
from tui2048.engine.support.errors import InputError
from tui2048.engine.support.text import printable

from . import options

GameName = Annotated[
    str | None,
    Argument(
        metavar="[GAME]",
        help="A game's name or file, or another program's replay: a file, its text, or '-'. "
        "Default: the last game played.",
    ),
]
Number = Annotated[
    int | None, Option(metavar="N", help="Which game, in a file of several. The first is 1.")
]
_MOST_LISTED = 20


def open_game(
    source: str | None, number: int | None, asked: RuleChoice
) -> tuple[Game, Path | None]:
    """A game, and its file if it has one. At a terminal, the person may choose among several."""
    from tui2048.engine import replay
    from tui2048.storage import records

    try:
        if source != "-":
            return records.open_game(source, number, asked)
        if (piped := replay.read(sys.stdin.buffer, "Standard input", number)) is None:
            raise InputError("Standard input takes only replays. Give a saved game as a file.")
        return Game.of(piped), None
    except replay.SeveralGamesError as several:
        lines, count = several.lines(_MOST_LISTED), len(several.games)
        listed = "\n".join([*lines, "   …"] if count > len(lines) else lines)
        if source == "-" or not (sys.stdin.isatty() and sys.stdout.isatty()):
            raise InputError(
                f"There are {count:,} games here. Choose one with --number:\n{listed}"
            ) from None
        print(listed)
        return open_game(source, typer.prompt(f"Which game (1 to {count})", type=int), asked)


class Listed(NamedTuple):
    """One of many games that a command is given."""

    source: str
    #: Which it is, in a file of several.
    number: int | None
    #: The game and any file of its own; or why it can't be read.
    opened: tuple[Game, Path | None] | InputError | OSError

    @property
    def label(self) -> str:
        return self.source if self.number is None else f"{self.source} #{self.number}"

    def open(self) -> tuple[Game, Path | None]:
        if isinstance(self.opened, Exception):
            raise self.opened
        return self.opened

    def to_json(self) -> dict[str, Any]:
        return {"file": self.source} | ({} if self.number is None else {"number": self.number})


def is_folder(source: str) -> bool:
    with suppress(OSError, RuntimeError):  # A replay's text is too long for a name.
        return bool(source) and Path(source).expanduser().is_dir()
    return False


def files_in(sources: Sequence[str]) -> list[str]:
    """Some sources of games, with each folder replaced by its files, but for hidden ones."""
    found = []
    for source in sources:
        if not is_folder(source):
            found.append(source)
            continue
        files = [path for path in sorted(Path(source).expanduser().iterdir()) if path.is_file()]
        found += [str(path) for path in files if path.name[0] != "." and path.suffix != ".journal"]
    if not found:
        raise InputError(f"There is no file in {', '.join(sources)}.")
    return found


def games_of(source: str) -> Iterator[Listed]:
    """Each game of a file, or of any other source."""
    from tui2048.engine import replay
    from tui2048.storage import records

    try:
        yield Listed(source, None, records.open_game(source))
    except replay.SeveralGamesError as several:
        for number, found in enumerate(several.games, 1):
            try:
                yield Listed(source, number, (Game.of(found.play()), None))
            except InputError as error:
                yield Listed(source, number, error)
    except (InputError, OSError) as error:
        yield Listed(source, None, error)


def export(
    game: GameName = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="A new file. Default: standard output."),
    ] = None,
    csv: Annotated[
        bool, Option("--csv", help="CSV with a row for each move. A .csv file gets that anyway.")
    ] = False,
    number: Number = None,
) -> None:
    """Write a game as a 2048verse replay (.vrs), as CSV, or in our own format (.json).

    Example: tui2048 export --output game.vrs
    """
    from tui2048.engine.replay.export import as_text, write

    if output is not None:
        options.require_new_file(output)
    played, _ = open_game(game, number, RuleChoice())
    if output is None:
        # It is written as bytes, since a terminal's encoding might lack a replay's letters, and
        # swap them for look-alikes.
        sys.stdout.buffer.write(as_text(played, csv).removesuffix("\n").encode() + b"\n")
    else:
        write(played, output, csv)
        print(printable(f"Wrote {output}."))
