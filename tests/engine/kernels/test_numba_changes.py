"""A numba whose private parts have changed costs speed, or gives a clear message."""

import subprocess
import sys

from tui2048.engine.kernels import inlining, store

#: numba keeps its own references to the name, and so only our import of it fails.
SCRIPT = """
import sys
import numba, numba.extending, numba.core.compiler
numba.njit(lambda: 0)()
for name in sys.argv[1:]:
    module, _, own = name.rpartition(".")
    delattr(sys.modules[module], own)
from tui2048.cli import main
sys.exit(main(["eval", "--agent", "random", "--games", "2"]))
"""


def without(*names):
    return subprocess.run([sys.executable, "-Ic", SCRIPT, *names], capture_output=True, text=True)


def test_kernels_run_without_the_parts_that_only_save_time(monkeypatch):
    monkeypatch.delattr("numba.core.codegen.JITCodeLibrary")
    assert inlining.step_pipeline() == {}
    monkeypatch.setitem(sys.modules, "numba.core.compiler_lock", None)
    store.save(None, "a kernel")
    assert not store.load(None, "a kernel")


def test_the_lack_of_a_needed_part_is_said_in_plain_words():
    result = without("numba.core.typing.templates.infer_getattr")
    assert (result.returncode, "Traceback" in result.stderr) == (1, False)
    assert "can't compile its kernels with numba" in result.stderr
