"""The top bar: the game's name, and the places to go."""

from textual import events
from textual.content import Content
from textual.style import Style
from textual.widget import Widget

from ..shell import shell_of

#: By the name of the screen's module. The keys 1 to 9 go to them.
PLACES = {
    "play": ("Play", "The game in progress"),
    "review": ("Review", "Grade the moves of the last game"),
    "practice": ("Practice", "Solve your own blunders"),
    "analyse": ("Analyse", "Set up a position, or follow a game played elsewhere"),
    "records": ("Records", "Your games, best scores and accuracy"),
    "learn": ("Learn", "A course of lessons, and drills on each theme"),
    "watch": ("Watch", "See an agent play, or two race"),
    "train": ("Train", "Make a player of your own"),
    "settings": ("Settings", "Theme, animation, rules, hints and keys"),
}
_RAISED = "¹²³⁴⁵⁶⁷⁸⁹"


def digit_of(place: str) -> str:
    """The key that goes to a place."""
    return str(list(PLACES).index(place) + 1)


class TopBar(Widget):
    ALLOW_SELECT = False

    def __init__(self, place: str) -> None:
        super().__init__()
        self._place = place

    def render(self) -> Content:
        width = self.size.width
        gap = " " * (3 if width >= 100 else 1)
        parts = [Content.styled(f" {shell_of(self).variant.name} ", "bold $background on $primary")]
        for key, (place, (title, _)) in zip(_RAISED, PLACES.items(), strict=True):
            here = place == self._place
            shown = title if here or width >= 80 else title[: max(0, (width - 28) // len(PLACES))]
            tab = Content.assemble((key, "$muted"), (shown, "bold $primary" if here else "$muted"))
            parts.append(tab.stylize(Style.from_meta({"place": place})))
        return Content(gap).join(parts)

    async def on_click(self, event: events.Click) -> None:
        if (place := event.style.meta.get("place", self._place)) != self._place:
            await self.run_action(f"app.go({place!r})")
