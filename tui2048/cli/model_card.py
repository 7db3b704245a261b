"""What `tui2048 models show` prints for a person."""

import shlex
from pathlib import Path
from textwrap import wrap

from tui2048.agents.models.info import ModelInfo
from tui2048.agents.recipes.recipe import Recipe
from tui2048.display import formats
from tui2048.engine.support.errors import counted

from .output import print_table

_WIDTH = 66
#: Keeps a flag beside its value while lines are wrapped.
_GLUE = "\N{NO-BREAK SPACE}"


def print_card(path: Path, info: ModelInfo, is_bundled: bool) -> None:
    recipe, best = info.recipe, info.best
    spent = [counted(info.total_games, "game"), counted(info.total_moves, "move")]
    spent += [counted(info.total_steps, "step")] if info.total_steps else []
    rows = [
        ("Model", f"{path.stem}, bundled" if is_bundled else path.stem),
        ("Plays", str(recipe.rules)),
        ("Network", f"{recipe.agent}, {recipe.network_name}"),
        ("Training", f"{', '.join(spent)}, in {formats.clock(info.total_seconds)}"),
    ]
    if info.history:
        last = info.history[-1]
        rates = formats.tile_rates(last.top_rates(recipe.rules, 3))
        rows += [("Lately", f"mean {last.mean:,.0f} in {counted(last.games, 'game')}"), ("", rates)]
    if best is not None:
        games, wins = counted(best.games, "game"), formats.percent(best.wins)
        rows.append(("Plays from", f"its checkpoint after {games}, which won {wins}"))
    lines = wrap(" ".join(_flags(recipe)), _WIDTH, break_long_words=False, break_on_hyphens=False)
    rows += [("" if at else "Settings", line.replace(_GLUE, " ")) for at, line in enumerate(lines)]
    print_table([*rows, ("File", f"{path.stat().st_size / 1e6:.1f} MB, {path}")], "<<")


def _flags(recipe: Recipe) -> list[str]:
    """The settings that differ from those of the plain method."""
    plain, flags = type(recipe)().settings, []
    for name, value in recipe.settings.items():
        if value != plain[name] and value is not None and name != "digest":
            flag = "agent" if name == "learner" else name.replace("_", "-")
            if isinstance(value, bool):
                flags.append(f"--{flag}" if value else f"--no-{flag}")
            elif isinstance(value, dict):
                flags += [f"--set{_GLUE}{shlex.quote(f'{key}={value[key]}')}" for key in value]
            else:
                flags.append(f"--{flag}{_GLUE}{shlex.quote(str(value))}")
    return flags
