"""Run one of the studies in `studies.toml`, and write its report.

python examples/studies/run.py patterns --share 0.01
"""

import argparse
import sys
import tomllib
from pathlib import Path
from typing import Any

from tui2048 import InputError, compare

STUDIES = tomllib.loads(Path(__file__).with_name("studies.toml").read_text("utf-8"))


def run(name: str, report: Path, **changes: Any) -> list[dict[str, Any]]:
    """The rows of a study. Any keyword of `compare` changes it."""
    study = {key: value for key, value in STUDIES[name].items() if key != "about"}
    return compare(study.pop("presets"), report=report, **(study | changes))


def main() -> None:
    parser = argparse.ArgumentParser(description="Run a study, and write its report.")
    parser.add_argument("study", nargs="?", choices=list(STUDIES))
    parser.add_argument("--share", type=float, default=1, help="of each preset's budget")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--report", type=Path, help="the folder; by default, the study's name")
    asked = parser.parse_args()
    if asked.study is None:
        for name, study in STUDIES.items():
            print(f"{name:10} {study['about']}")
        return
    report = asked.report or Path(asked.study)
    try:
        run(
            asked.study,
            report,
            share=asked.share,
            seeds=asked.seeds,
            on_progress=lambda ended: print(f"{ended.done} of {ended.total}: {ended.preset}"),
            on_waiting=print,
        )
    except InputError as error:
        sys.exit(str(error))
    print(f"Wrote {report / 'report.md'}")


if __name__ == "__main__":
    main()
