"""A flag of `tui2048 train` for each setting of a recipe."""

from typing import Annotated, Any

from typer import Option
from typer.core import TyperCommand

from tui2048.engine.errors import InputError, excerpt

from . import options

_METAVARS: dict[type, str] = {int: "N", float: "X", str: "NAME"}


#: The key, in a context's `meta`, of the words that followed its command.
WORDS = "tui2048.words"


def _flag(
    kind: type, help: str, *names: str, metavar: str | None = None, hidden: bool = False
) -> Any:
    """Those that serve only to build the bundled coach are hidden from the help."""
    metavar = metavar or _METAVARS.get(kind)
    option = Option(*names, metavar=metavar, help=help, show_default=False, hidden=hidden)
    return Annotated[kind | None, option]


SETTINGS: dict[str, Any] = {
    "agent": _flag(str, "What to train: ntuple (default), dqn, or your own FILE.py:CLASS."),
    **options.RULES,
    "games": _flag(int, "Stop after this many games."),
    "minutes": _flag(float, "Stop after this long."),
    "steps": _flag(int, "DQN: stop after this many steps."),
    "cap": _flag(int, "How many tile codes the network tells apart."),
    "state": _flag(str, "Value the board after or before the slide."),
    "discount": _flag(float, "The weight of the next move's value."),
    "rate": _flag(float, "The learning rate."),
    "schedule": _flag(str, "When the rate steps: '10% 60%', 'every 5000'.", metavar="TEXT"),
    "decay": _flag(float, "What each step multiplies the rate by."),
    "horizon": _flag(int, "The moves in a λ-return, or in a DQN's n-step return."),
    "keep_best": _flag(bool, "Play from the best checkpoint: by wins, then by score."),
    "simulations": _flag(int, "MCTS: have a tree search of this size play the games."),
    **options.SEARCH_STYLE,
    "rule": _flag(
        str, "Own: a file with an n-tuple network's td_error or gain.", metavar="FILE.py"
    ),
    "set": _flag(
        list[str], "Own: a setting of your learner. It may be repeated.", metavar="NAME=VALUE"
    ),
    "level": _flag(int, "Amateur: the tile that it makes in half of its games.", hidden=True),
    "random_moves": _flag(
        float, "Amateur: the share of the moves in training that are random.", hidden=True
    ),
    "network": _flag(str, "N-tuple: such as 4x6, or '0123 rank:4567'.", metavar="TEXT"),
    "large": _flag(int, "N-tuple: the first code that views count as large."),
    "objective": _flag(str, "N-tuple: predict the score or the moves."),
    "shared": _flag(bool, "N-tuple: one table for a pattern's 8 symmetries."),
    "squash": _flag(bool, "N-tuple: bend the sum of the weights into the range of values."),
    "optimism": _flag(float, "N-tuple: the value of every board at first."),
    "order": _flag(str, "N-tuple: learn forward, backward or by replay."),
    "target": _flag(str, "N-tuple: learn from the sampled spawn, or the expected one of them all."),
    "value_lost": _flag(bool, "N-tuple: in choosing a move, ask about lost before-states too."),
    "stages": _flag(str, "N-tuple: new weights from each of these tiles on.", metavar="TILES"),
    "coherence": _flag(bool, "N-tuple: temporal coherence, a rate for each weight."),
    "lam": _flag(float, "N-tuple: the λ of TD(λ).", "--lambda", "--lam"),
    "thinning": _flag(float, "N-tuple: skip errors below X times the usual one, at random."),
    "restarts": _flag(int, "N-tuple: how often a lost game is sent back."),
    "rewind": _flag(int, "N-tuple: the most moves that a restart goes back."),
    "openings": _flag(float, "N-tuple: the share of the moves that practise the opening."),
    "drills": _flag(
        float, "N-tuple: the share of moves played from late boards of every style.", hidden=True
    ),
    "endgames": _flag(
        str, "N-tuple: pruned tables that play where they can.", metavar="NAMES", hidden=True
    ),
    "snake_toll": _flag(
        float, "N-tuple: the cost of a move while large tiles fill an edge.", hidden=True
    ),
    "memory": _flag(int, "Replay: the moves that the memory holds."),
    "side_by_side": _flag(int, "Replay: the games that each make a move in a step."),
    "batch": _flag(int, "Replay: the moves in one update."),
    "updates": _flag(int, "Replay: the updates after each step."),
    "channels": _flag(int, "DQN: the channels of each convolution; 0 for none."),
    "dense": _flag(str, "DQN: the widths of the dense layers, such as '256 32'.", metavar="TEXT"),
    "extra_layer": _flag(bool, "DQN: a dense layer of 128 before the others."),
    "outputs": _flag(int, "DQN: value 3 moves or 4."),
    "symmetry": _flag(bool, "DQN: turn each board into one standard position."),
    "relations": _flag(bool, "DQN: inputs that compare tiles with each other."),
    "illegal": _flag(str, "DQN: in place of an illegal move, play the next in turn or next-best."),
    "double": _flag(bool, "DQN: Double DQN targets."),
    "dropout": _flag(float, "DQN: the dropout rate in the dense layers."),
    "warm_up": _flag(bool, "DQN: play at random until the memory is full."),
    "eviction": _flag(str, "DQN: forget the oldest, a random one, or the lowest reward."),
    "exploration": _flag(str, "DQN: none, constant, linear or exponential."),
    "epsilon": _flag(float, "DQN: the chance of a random move at first."),
    "explore_steps": _flag(int, "DQN: the steps over which that chance decays."),
    "explore_for": _flag(str, "DQN: or in their place '10000 games' or '100%'.", metavar="TEXT"),
    "optimiser": _flag(str, "DQN: adam or adamw."),
    "reward": _flag(str, "DQN: score, shaped or moves."),
    "step_size": _flag(str, "DQN: fixed, or scaled by tanh of the reward."),
    "target_every": _flag(int, "DQN: the steps between copies to the target network."),
    "device": _flag(str, "DQN: auto (default), cpu, cuda, cuda:1, mps or xpu."),
}


def gathered(**given: Any) -> dict[str, Any]:
    """The flags that were given, as settings. Each `--set NAME=VALUE` goes into one table."""
    for word in given.get("set", ()):
        if "=" not in word:
            raise InputError(f"Write --set as NAME=VALUE, such as hidden=64, not {excerpt(word)}.")
    pairs = (word.split("=", 1) for word in given.pop("set", ()))
    own = {name.strip().replace("-", "_"): value for name, value in pairs}
    return given | ({"set": own} if own else {})


#: What a beginner needs, in the order that the help gives it.
_FIRST = (
    "preset",
    "list_presets",
    "minutes",
    "games",
    "name",
    "resume",
    "agent",
    "seed",
    "threads",
    "variant",
    "size",
)
#: The start of a flag's help, and the group that it then stands in.
_GROUPS = {
    "Own: ": "Your own code",
    "N-tuple: ": "N-tuple settings",
    "Replay: ": "Replay settings (DQN, or --order replay)",
    "DQN: ": "DQN settings",
    "MCTS: ": "Settings of a search that plays the training games",
}
#: The presets whose values the help of `train` gives: each flag's is that of the first to have it.
_USUAL_PRESETS = ("default", "dqn-best")
#: But `default` has no replay memory, so these are given as the DQN has them.
_REPLAY = ("memory", "side_by_side", "batch", "updates")


class GroupedHelp(TyperCommand):
    """Lists a beginner's flags first, and each learner's under its name."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta[WORDS] = list(args)
        return super().parse_args(ctx, args)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        first, other, shared = "Common options", "Other options", "Settings of any learner"
        groups: dict[str, list[tuple[str, str]]] = {first: [], other: [], shared: []}
        groups |= {title: [] for title in _GROUPS.values()}
        is_train = self.name == "train"
        usual = _usual_values() if is_train else {}
        for parameter in sorted(self.get_params(ctx), key=_place if is_train else lambda _: 0):
            if (record := parameter.get_help_record(ctx)) is None:
                continue
            (flag, text), name = record, parameter.name or ""
            title = shared if name in SETTINGS else other if is_train else first
            for prefix in filter(text.startswith, _GROUPS):
                title, rest = _GROUPS[prefix], text.removeprefix(prefix)
                text = rest[0].upper() + rest[1:]
            if name in usual and "efault" not in text:
                text += f" Default: {usual[name]}."
            groups[first if name in _FIRST else title].append((flag, text))
        for title, rows in groups.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)


def _place(parameter: Any) -> int:
    return _FIRST.index(parameter.name) if parameter.name in _FIRST else len(_FIRST)


def _usual_values() -> dict[str, str]:
    """The value that each setting has in the usual preset of its learner, in words."""
    from tui2048.agents.training.presets import Presets

    values: dict[str, str] = {}
    for preset in reversed(_USUAL_PRESETS):
        for name, value in Presets().recipe(preset, {}).settings.items():
            if value not in (None, "") and not (name in _REPLAY and preset == "default"):
                values[name] = ("on" if value else "off") if type(value) is bool else str(value)
    return values
