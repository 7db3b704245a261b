"""The person's own files that a study needs, which its report holds copies of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from tui2048.agents.custom.source import Source
from tui2048.engine.support.text import decode

from .plan import Baseline, Entrant

FOLDER = "inputs"


@dataclass
class Inputs:
    """The copies, by their paths in the report's folder."""

    files: dict[str, bytes] = field(default_factory=dict)
    #: For each file that a command may name: the path of its copy.
    _copy_of: dict[Path, str] = field(default_factory=dict)

    @classmethod
    def of(cls, entrants: Sequence[Entrant], presets: Path | None) -> "Inputs":
        """The source of each learner, rule and agent, and the file of presets."""
        inputs = cls()
        for source in dict.fromkeys(filter(None, map(_source_of, entrants))):
            inputs._add(Path(source.path), {name: text.encode() for name, text in source.files})
        if presets is not None:
            text = inputs._with_copies_quoted(decode(presets.read_bytes()))
            inputs._add(presets, {presets.name: text.encode()})
        return inputs

    def with_copy(self, word: str) -> str:
        """A word of a command, with the path of a copy in place of any file that it names.

        The file may stand alone, or as in `--rule=FILE`, `rule=FILE,FILE` or `FILE:CLASS depth=2`.
        """
        return re.sub(r"[^=,]+?\.\w+(?=:\w|,|$)", lambda found: self._moved(found[0]), word)

    def _moved(self, file: str) -> str:
        path = Path.home() / file[2:] if file.startswith("~/") else Path(file)
        return self._copy_of.get(path.absolute(), file)

    def _with_copies_quoted(self, text: str) -> str:
        return re.sub(r"""(?<=["'])[^"'\n]+(?=["'])""", lambda it: self.with_copy(it[0]), text)

    def _add(self, path: Path, files: dict[str, bytes]) -> None:
        """Copy some files. Where a name is taken by a different file, they get another folder."""
        for number in count(1):
            folder = FOLDER if number == 1 else f"{FOLDER}-{number}"
            placed = {f"{folder}/{name}": data for name, data in files.items()}
            if all(self.files.get(name, data) == data for name, data in placed.items()):
                self.files |= placed
                self._copy_of[path.absolute()] = f"{folder}/{path.name}"
                return


def _source_of(entrant: Entrant) -> Source | None:
    run = entrant.runs[0]
    if not isinstance(run, Baseline):
        recipe = run.recipe
        return Source.of(recipe.code_path, recipe.source) if recipe.source else None
    file = (run.choice.name or "").rpartition(":")[0]
    return Source.read(file) if file.endswith(".py") else None
