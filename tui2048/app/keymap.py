"""From the keys that a person presses to those that the screens bind, and back for labels.

Screens know only the standard letters. So one table serves every screen, dialog and label.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from string import ascii_lowercase

#: For each keyboard, the standard letters that lie elsewhere, so that wasd keeps its shape.
_MOVED = {
    "qwerty": {},
    "azerty": {"w": "z", "a": "q", "q": "a"},
    "dvorak": {"w": ",", "s": "o", "d": "e", "o": "s", "e": "d"},
    "colemak": {"s": "r", "d": "s", "r": "d"},
}
_QWERTY = "qwertyuiopasdfghjklzxcvbnm"
#: A letter of another script counts as the one that has its place on a QWERTY keyboard.
_LATIN = {
    letter: latin
    for script in (
        "йцукенгшщзфывапролдячсмить",
        "йцукенгшщзфівапролдячсмить",
        " ςερτυθιοπασδφγηξκλζχψωβνμ",
        "  קראטוןםפשדגכעיחלךזסבהנמצ",
        "ضصثقفغعهخحشسيبلاتنمئءؤر ىة",
    )
    for letter, latin in zip(script, _QWERTY, strict=False)
    if letter.isalpha()
}
_AZERTY_DIGITS = dict(zip("&é\"'(-è_çà", "1234567890", strict=True))
#: Keys that can't be given another job, since every screen relies on them.
_FIXED = {"up", "down", "left", "right", "enter", "escape", "space", "tab", "backspace", "?", "/"}


@dataclass(frozen=True)
class Keymap:
    keyboard: str = "qwerty"
    #: The key that a person chose for a standard letter. A key is its character, or else its name.
    chosen: Mapping[str, str] = field(default_factory=dict)

    def pressed_for(self, letter: str) -> str:
        return self.chosen.get(letter) or _MOVED[self.keyboard].get(letter, letter)

    def meaning(self, pressed: str) -> str | None:
        """The standard key that a pressed key stands for; None if its job has moved elsewhere."""
        pressed = _plain(pressed)
        for letter in ascii_lowercase:
            if self.pressed_for(letter) == pressed:
                return letter
        if self.keyboard == "azerty" and pressed in _AZERTY_DIGITS:
            return _AZERTY_DIGITS[pressed]
        return None if pressed in set(ascii_lowercase) else pressed

    def rebound(self, letter: str, pressed: str) -> dict[str, str] | None:
        """The chosen keys after one is changed; None if that key can't be chosen. A key that is in
        use swaps jobs.
        """
        pressed, other = _plain(pressed), self.meaning(pressed)
        if pressed in _FIXED or pressed.startswith("ctrl+") or (other or "").isdecimal():
            return None
        swapped = {other: self.pressed_for(letter)} if other in set(ascii_lowercase) else {}
        return {**self.chosen, **swapped, letter: pressed}


def _plain(pressed: str) -> str:
    """A key as a lower-case Latin letter, whatever the state of Caps Lock and the keyboard's
    script.
    """
    return _LATIN.get(pressed.lower(), pressed.lower())


#: The keymap of the running app.
current = Keymap()


def label(name: str) -> str:
    """What to press for a standard key."""
    return current.pressed_for(name) if name in set(ascii_lowercase) else name
