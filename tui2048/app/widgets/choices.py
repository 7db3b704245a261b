"""A list of settings, each changed with the arrows; and the rows that choose the rules."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.message import Message
from textual.widgets import OptionList

from tui2048.engine.rules.size import LONGEST_SIDE, SHORTEST_SIDE
from tui2048.engine.rules.variant import LARGE_SPAWN_CHANCE, VARIANTS, RuleChoice, Variant

_SIDES = range(SHORTEST_SIDE, LONGEST_SIDE + 1)
_LARGE_SPAWNS = (0.0, 0.05, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.75, 1.0)


class Row(NamedTuple):
    label: str
    value: Any
    choices: Sequence[Any]
    about: str
    show: Callable[[Any], str] = str


def rule_rows(rules: Variant) -> dict[str, Row]:
    playable = [odds for odds in _LARGE_SPAWNS if odds < 1 or rules.merge(2, 2)]
    spawns, large = sorted({*playable, rules.large_spawn}), rules.tiles[2]
    apart = "Each set of rules keeps its own game and records."
    return {
        "variant": Row("Variant", rules.name, list(VARIANTS), "2584 joins Fibonacci neighbours."),
        "rows": Row("Rows", rules.rows, _SIDES, apart),
        "columns": Row("Columns", rules.columns, _SIDES, apart),
        "large_spawn": Row(
            "Large spawns",
            rules.large_spawn,
            spawns,
            f"How often a new tile is a {large}.",
            lambda share: f"{100 * share:g}%",
        ),
        "goal": Row("Goal", rules.goal, rules.goals, "The tile that wins. You can play on."),
    }


def changed_rules(rules: Variant, name: str, value: Any) -> Variant:
    """The rules after one of their `rule_rows` has changed."""
    if name in rules.size._fields:
        name, value = "size", rules.size._replace(**{name: value})
    # Some spawn odds can't be played in the other variant.
    if name == "variant" and rules.large_spawn == 1:
        return RuleChoice(value, large_spawn=LARGE_SPAWN_CHANCE).over(rules)
    return RuleChoice(**{name: value}).over(rules)


class Choices(OptionList):
    """A list of settings. `rows` gives them as they stand, and `change` takes a row's name and its
    new value.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,a,h", "change(-1)"),
        Binding("right,d,l,space", "change(1)"),
    ]

    @dataclass
    class Explained(Message):
        about: str

    def __init__(
        self, rows: Callable[[], Mapping[str, Row]], change: Callable[[str, Any], None]
    ) -> None:
        super().__init__(*map(_line, rows().values()), compact=True)
        self._rows, self._change = rows, change

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self.post_message(self.Explained(list(self._rows().values())[event.option_index].about))

    def action_change(self, by: int) -> None:
        name, (_, value, choices, *_) = list(self._rows().items())[self.highlighted or 0]
        at = choices.index(value) if value in choices else 0
        self._change(name, choices[(at + by) % len(choices)])
        self.show_values()

    def show_values(self) -> None:
        for number, row in enumerate(self._rows().values()):
            self.replace_option_prompt_at_index(number, _line(row))


def _line(row: Row) -> Content:
    shown = ("on" if row.value else "off") if isinstance(row.value, bool) else row.show(row.value)
    return Content(f" {row.label:<16}‹ {shown:^14} ›")
