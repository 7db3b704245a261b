"""The top bar: the game's name, and the places to go."""

from typing import NamedTuple

from textual import events
from textual.content import Content
from textual.style import Style
from textual.widget import Widget

from ..shell import shell_of


class Place(NamedTuple):
    """A tab of the top bar."""

    #: The keys that open it, as a binding takes them. The first is shown.
    keys: str
    title: str
    about: str


#: The tabs, by the name of their folder in `screens/`.
PLACES = {
    "play": Place("1", "Play", "The game in progress"),
    "review": Place("2", "Review", "Grade the moves of the last game"),
    "learn": Place("3,6", "Learn", "Your puzzles, lessons, drills and endgames"),
    "analyse": Place("4", "Analyse", "Set up a position, or follow a game played elsewhere"),
    "records": Place("5", "Records", "What to work on; your games and best scores"),
    "watch": Place("7", "Watch AI", "See the computer play, or two programs race"),
    "train": Place("8", "Train AI", "Have the computer learn to play"),
    "settings": Place("9", "Settings", "Theme, animation, rules, hints and keys"),
}
_RAISED = str.maketrans("123456789", "¹²³⁴⁵⁶⁷⁸⁹")


def digit_of(place: str) -> str:
    """The key that goes to a place."""
    return PLACES[place].keys[0]


class TopBar(Widget):
    ALLOW_SELECT = False

    def __init__(self, place: str) -> None:
        super().__init__()
        self._place = place

    def render(self) -> Content:
        width = self.size.width
        gap = " " * (3 if width >= 100 else 1)
        parts = [Content.styled(f" {shell_of(self).variant.name} ", "bold $background on $primary")]
        for place, (_, title, _) in PLACES.items():
            key, here = digit_of(place).translate(_RAISED), place == self._place
            shown = title if here or width >= 76 else title[: max(0, (width - 28) // len(PLACES))]
            tab = Content.assemble((key, "$muted"), (shown, "bold $primary" if here else "$muted"))
            parts.append(tab.stylize(Style.from_meta({"place": place})))
        return Content(gap).join(parts)

    async def on_click(self, event: events.Click) -> None:
        if place := event.style.meta.get("place"):
            await self.run_action(f"screen.go({place!r})")
