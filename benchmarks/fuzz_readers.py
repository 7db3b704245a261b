"""Fuzz the readers of other programs' files. Each must give a result or a plain refusal.

It needs `pip install atheris`. CORPUS is a folder of sample files, to which the fuzzer adds.

python benchmarks/fuzz_readers.py CORPUS -max_total_time=300 -max_len=600 -timeout=5
"""

import json
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["tui2048.engine.replay", "tui2048.agents.ntuple.foreign"]):
    from tui2048 import Game, InputError
    from tui2048.agents.ntuple import foreign
    from tui2048.engine import replay
    from tui2048.engine.replay import export

FOLDER = tempfile.TemporaryDirectory()


def read(data: bytes) -> None:
    file = Path(FOLDER.name, "file")
    file.write_bytes(data)
    if (kind := foreign.format_of(file)) is not None:
        with suppress(InputError):
            foreign.convert(file, kind, file.with_name("model"))
    try:
        game = replay.load(file)
    except replay.SeveralGamesError as several:
        assert len(several.lines(20)) > 1
    except InputError as error:
        assert str(error).isprintable()
    else:
        if game is not None and game.move_count:  # What is read can be kept, and exported.
            stored = json.loads(json.dumps(game.record()))
            assert Game.from_record(stored, file).boards == game.boards
            export.as_text(game, is_csv=True)


if __name__ == "__main__":
    atheris.Setup(sys.argv, read)
    atheris.Fuzz()
