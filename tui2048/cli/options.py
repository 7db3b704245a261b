"""The options that several commands share, and reading them."""

import os
import re
import sys
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from tui2048.agents.registry import AGENTS
from tui2048.engine import notation
from tui2048.engine.board import Board
from tui2048.engine.game import Game
from tui2048.engine.notation import AS_USUAL, Reading, wrappers
from tui2048.engine.rules.variant import USUAL, RuleChoice, Variant, get_variant
from tui2048.engine.support.errors import InputError, describe, excerpt
from tui2048.engine.support.text import decode
from tui2048.roster.choice import AgentChoice
from tui2048.roster.resolving import rules_for, warn_of_idle_limit
from tui2048.storage import settings
from tui2048.storage.guard import reporting

from .splice import spliced

MAX_BOARDS_BYTES = 16 << 20
_OTHERS_WEIGHTS = (".pt", ".pth", ".onnx", ".npy", ".npz", ".pkl", ".w", ".xz")


def _option(kind: type, name: str, help: str, metavar: str = "") -> Any:
    metavar = metavar or ("N" if kind is int else "NAME")
    return Annotated[kind | None, Option(name, metavar=metavar, help=help)]


SEARCH_STYLE = {
    "rollout": _option(int, "--rollout", "MCTS: the moves of a rollout. Default: 0 with a model."),
    "backup": _option(str, "--backup", "MCTS: carry up the max (default with a model) or mean."),
    "pick": _option(str, "--pick", "MCTS: play the move with the most visits (default) or uct."),
    "uct_c": _option(float, "--uct-c", "MCTS: the weight of exploration. Default: √2.", "X"),
}
#: Gives a command the agent options, as its parameter `choice`.
agent_options = spliced(
    "choice",
    {
        "agent": _option(str, "--agent", f"{', '.join(AGENTS)}, or your own FILE.py:CLASS."),
        "model": _option(
            str, "--model", "The model to play by. Default: the one in use.", "NAME|PATH"
        ),
        "depth": _option(int, "--depth", "Look this many moves ahead, 1 to 12."),
        "think_ms": _option(int, "--think-ms", "Search for this long a move."),
        "simulations": _option(int, "--simulations", "MCTS: the simulations for each move."),
        "guide": _option(str, "--guide", "MCTS: value leaves by ntuple, dqn, heuristic or random."),
        **SEARCH_STYLE,
        "level": _option(
            str, "--level", "Your level, or the amateur's: a tile from 512 to 16384, or best.", "N"
        ),
    },
    AgentChoice.of,
)
VariantName = Annotated[
    str | None, Option("--variant", metavar="NAME", help="2048 (default) or 2584.")
]
RULES = {
    "variant": VariantName,
    "size": _option(str, "--size", "Rows by columns, from 2x2 to 8x8. Default: 4x4.", "RxC"),
    "large_spawn": _option(
        float, "--large-spawn", "The chance that a spawn is the larger tile. Default: 0.1.", "P"
    ),
    "goal": _option(int, "--goal", "The tile that wins. Default: one to suit the size.", "TILE"),
}
#: Gives a command the options of the rules, as its parameter `asked`.
rule_options = spliced("asked", RULES, RuleChoice)
#: Gives a command the options that say how a board is written, as its parameter `reading`.
reading_options = spliced(
    "reading",
    {
        "codes": Annotated[
            bool | None, Option("--codes", help="The board's numbers are exponents.")
        ],
        "last_first": Annotated[
            bool | None, Option("--last-first", help="Its cells run from the bottom right.")
        ],
    },
    Reading,
)
Seed = Annotated[int | None, Option("--seed", metavar="N", help="Seed the spawns.")]
Threads = Annotated[
    int | None, Option("--threads", metavar="N", help="Threads to use. Default: one a core.")
]
StartBoard = Annotated[
    str | None,
    Option("--board", metavar="BOARD", help="Start from this position: text, a file, or '-'."),
]
StartBoards = Annotated[
    Path | None, Option("--boards", metavar="FILE", help="Start from these boards, one a line.")
]
Yes = Annotated[bool, Option("--yes", "-y", help="Don't ask first at a terminal.")]
PresetFile = Annotated[
    Path | None, Option("--presets", metavar="FILE", help="A TOML file of your own presets.")
]
Csv = Annotated[bool, Option("--csv", help="Print CSV.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object, and nothing else.")]


def one_format(json: bool, csv: bool) -> None:
    if json and csv:
        raise InputError("Choose --json or --csv, not both.")


def require_new_file(file: Path) -> None:
    if os.path.lexists(file):
        raise InputError(f"{file} exists already. Choose another name, or remove it first.")
    if not file.parent.is_dir():
        raise InputError(f"There is no folder {file.parent}.")


def require_new_copy(file: Path, suffix: str) -> None:
    """Refuse a name for a copy of a model or a table, if the file exists or the name suggests
    another format.
    """
    import mimetypes

    kind = mimetypes.MimeTypes().guess_type(file.name)[0]
    if kind not in (None, "application/octet-stream") or file.suffix.lower() in _OTHERS_WEIGHTS:
        raise InputError(f"This can't be written as {file.suffix}. End the name in {suffix}.")
    require_new_file(file)


def usual_settings() -> settings.Settings:
    """What the person chose in the app."""
    with reporting("read the settings"):
        return settings.load()
    return settings.Settings()


def usual_rules() -> Variant:
    """The rules that the person chose in the app."""
    return usual_settings().rules


def parse_board(text: str, asked: RuleChoice, rules: Variant, reading: Reading = AS_USUAL) -> Board:
    """A board under these rules, or if it is square and no size was asked for, of its own size."""
    is_open = asked.size is None and rules.rows == rules.columns
    size = None if is_open else rules.size
    if notation.has_hex_locks(text, rules, size):
        raise InputError(
            "With three or more f digits, each f is a locked tile. Such a board is for "
            "`tui2048 solve BOARD --goal TILE`."
        )
    board = Board.parse(text, rules.name, size=size, **asdict(reading))
    return Board(board.codes, replace(asked, size=board.variant.size).over(rules))


def rules_and_board(
    asked: RuleChoice,
    choice: AgentChoice,
    source: str | None,
    usual: Variant = USUAL,
    reading: Reading = AS_USUAL,
) -> tuple[Variant, Board | None]:
    """The rules that the options, the model and the board, if there is one, agree on."""
    warn_of_idle_limit(choice, rules := rules_for(choice, asked, usual))
    if source is None:
        return rules, None
    usual = get_variant(usual, USUAL.size) if usual.rows != usual.columns else usual
    board = parse_board(board_text(source), asked, rules, reading)
    return rules_for(choice, board.variant), board


def read_boards(
    path: Path, asked: RuleChoice, rules: Variant, reading: Reading = AS_USUAL
) -> list[Board]:
    """The boards in a file, one on each line.

    Blank lines and those that start with # are skipped. The first board sets the size.
    """
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BOARDS_BYTES + 1)
    except OSError as error:
        raise InputError(f"Can't read the boards: {describe(error)}") from None
    if len(data) > MAX_BOARDS_BYTES:
        raise InputError(f"{path} is over the limit of {MAX_BOARDS_BYTES >> 20} MiB.")
    boards: list[Board] = []
    for number, line in enumerate(decode(data).splitlines(), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                board = (
                    Board.parse(line, boards[0].variant, **asdict(reading))
                    if boards
                    else parse_board(line, asked, rules, reading)
                )
                boards.append(Game(board=board, seed=0).board)
            except InputError as error:
                raise InputError(f"{path}, line {number}: {error}") from None
    if not boards:
        raise InputError(f"{path} holds no board. Write one on each line.")
    return boards


def board_text(source: str) -> str:
    """A board as it is written: in the argument, a file, or standard input for '-'."""
    most = notation.MAX_TEXT_BYTES + 1
    if source == "-":
        return notation.decode(sys.stdin.buffer.read(most))
    try:
        with Path(source).open("rb") as file:
            data = file.read(most)
    except (OSError, ValueError) as error:
        if isinstance(error, PermissionError | IsADirectoryError) and source.strip("./"):
            raise InputError(f"Can't read {excerpt(source, 80)}: {error.strerror}.") from None
        if re.fullmatch(r"--?[a-z][a-z-]*", source):
            raise InputError(f"No such option: {source}") from None
        if _looks_like_a_path(source):
            raise InputError(f"{excerpt(source, 80)} is neither a board nor a file.") from None
        return source
    return notation.decode(data)


def _looks_like_a_path(source: str) -> bool:
    """Whether some text is more likely a file's name than a board: it is one word, with a letter
    that no board has.
    """
    if wrappers.in_link(source) or re.match(r"""0x|['"]?[\[{]""", source):
        return False
    return not re.search(r"[\s,;|]", source) and bool(re.search("[ijl-wyz]", source.lower()))


def require_terminal(command: str, board_was_piped: bool = False) -> None:
    """Refuse to go on without a terminal.

    If a board was piped in, the keys are taken from the terminal itself.
    """
    if board_was_piped and sys.stdout.isatty():
        with (
            suppress(OSError),
            Path("CONIN$" if os.name == "nt" else "/dev/tty").open("rb") as keys,
        ):
            os.dup2(keys.fileno(), sys.stdin.fileno())
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise InputError(
            f"`tui2048 {command}` needs a terminal. `play --plain`, hint, eval and train do not."
        )
