"""The folder of a report. A file in it is replaced only if an earlier report wrote it."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path

from tui2048.engine.support.errors import InputError, describe
from tui2048.engine.support.files import read_json, replacing, write_json
from tui2048.storage.documents import table

#: Lists the files that reports have written in a folder, each with a digest of its content.
_LIST = ".tui2048-report.json"
FORMAT_VERSION = 1


class ReportFolder:
    """Knows which of a folder's files are ours, and unchanged since we wrote them."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def reserve(self, names: Iterable[str], copies: Mapping[str, bytes]) -> None:
        """Refuse now, before any training, if writing these files would lose a person's own.

        `copies` are files whose content is known already, and which may be there as they are.
        """
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            digests = self._digests()
            self._refuse_strangers(dict.fromkeys(names) | dict(copies), digests)
            self._note(digests)
        except OSError as error:
            raise InputError(f"Can't write a report in {self.path}: {describe(error)}") from None

    def write(self, files: Mapping[str, bytes]) -> None:
        """Write a report's files. None is written if any would replace a person's own."""
        digests = self._digests()
        self._refuse_strangers(files, digests)
        changed = {name: data for name, data in files.items() if self._read(name) != data}
        # The old and the new digests are both noted first, so that after a crash either content is
        # known as ours.
        fresh = {name: [_digest(data)] for name, data in changed.items()}
        self._note(digests | {name: digests.get(name, []) + fresh[name] for name in fresh})
        for name, data in changed.items():
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            with replacing(self.path / name) as file:
                file.write(data)
        self._note(digests | fresh)

    def _refuse_strangers(
        self, files: Mapping[str, bytes | None], digests: Mapping[str, list[str]]
    ) -> None:
        strangers = [
            name
            for name, wanted in files.items()
            if (found := self._read(name)) not in (None, wanted)
            and _digest(found or b"") not in digests.get(name, ())
        ]
        if strangers:
            raise InputError(
                f"A report in {self.path} would replace {', '.join(strangers)}, which you made or "
                "changed. Choose another folder, or move those files."
            )

    def _read(self, name: str) -> bytes | None:
        try:
            return (self.path / name).read_bytes()
        except FileNotFoundError:
            return None

    def _digests(self) -> dict[str, list[str]]:
        try:
            stored = read_json(self.path / _LIST, "report", FORMAT_VERSION)
        except FileNotFoundError:
            return {}
        try:
            return table(stored, "files", list[str])
        except InputError as error:
            raise InputError(f"{self.path / _LIST} is damaged: {error}") from None

    def _note(self, digests: Mapping[str, list[str]]) -> None:
        write_json(self.path / _LIST, "report", FORMAT_VERSION, {"files": digests})


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
