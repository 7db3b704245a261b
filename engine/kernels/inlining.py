"""Compiling a step no further than its kernel needs.

numba optimises every function and makes machine code of it, and then does both again in each
caller. A step is only ever inlined, so here it stays as LLVM's input, and the kernel is optimised
once. The hooks are private to numba. Where a release lacks them, steps compile as usual.
"""

from types import SimpleNamespace
from typing import Any

_HOOKS = ("_optimize_functions", "_optimize_final_module", "_finalize_final_module")


def step_pipeline() -> dict[str, type]:
    """The option of `numba.njit` that compiles a step so; or none, if this numba has no hooks."""
    try:
        from numba.core.codegen import JITCodeLibrary
        from numba.core.compiler import Compiler
    except ImportError:
        return {}
    if not all(hasattr(JITCodeLibrary, hook) for hook in _HOOKS):
        return {}

    class Unfinished(JITCodeLibrary):  # type: ignore[misc]
        def _optimize_functions(self, module: Any) -> None:
            module.data_layout = self._final_module.data_layout

        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True

        def get_pointer_to_function(self, name: str) -> int:
            self._ensure_finalized()
            return 0

        @property
        def codegen(self) -> Any:
            """A stand-in. numba stores an environment in a library's machine code, and this library
            has none.
            """
            return SimpleNamespace(set_env=lambda *_: None)

    class StepCompiler(Compiler):  # type: ignore[misc]
        def define_pipelines(self) -> Any:
            self.state.library = Unfinished(self.state.targetctx.codegen(), "step")
            return super().define_pipelines()

    return {"pipeline_class": StepCompiler}
