"""How kernels are compiled, specialised and cached.

A `kernel` is called from Python; a `step` is inlined into the kernels that use it. Neither may
allocate, and so neither counts references. An argument of a `static` class (a variant, a
network) is known at compile time, so each gets machine code of its own.
"""

import threading
import weakref
from collections.abc import Callable
from functools import cache
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from ..support import compiling
from ..support.errors import unfit_numba

try:
    import numba
    from llvmlite import binding
    from numba import types
    from numba.core.cgutils import get_or_insert_function as get_or_insert_function
    from numba.core.cgutils import global_constant as global_constant
    from numba.core.typing.templates import AttributeTemplate, infer_getattr
    from numba.extending import (
        NativeValue,
        lower_getattr_generic,
        models,
        overload,
        register_model,
        typeof_impl,
        unbox,
    )
except ImportError as error:
    raise unfit_numba(error) from error

from . import store
from .fingerprint import fingerprint
from .inlining import step_pipeline

P = ParamSpec("P")
R = TypeVar("R")

Array = np.ndarray[Any, Any]
#: One element of a structured array, whose fields are its attributes.
Struct = Any
#: A board, or other value, in a vector register.
Vector = Any

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
STEP_OPTIONS = {"forceinline": True, "no_cpython_wrapper": True, **_OPTIONS}
_STEP_PIPELINE = step_pipeline()
_LONGEST_LOAD_SECONDS = 0.5
_dispatcher_lock = threading.Lock()


class StaticType(types.Dummy):  # type: ignore[misc]
    """The numba type of one particular frozen object."""

    def __init__(self, value: Any) -> None:
        self.value = value
        super().__init__(f"{type(value).__name__}_{store.digest(repr(value).encode())}")


#: The type of each static object, by its `id`, since hashing a whole network would slow every call.
_static_types: dict[int, StaticType] = {}

register_model(StaticType)(models.OpaqueModel)
unbox(StaticType)(lambda typ, obj, c: NativeValue(c.context.get_dummy_value()))


@infer_getattr
class _StaticAttributes(AttributeTemplate):  # type: ignore[misc]
    key = StaticType

    def generic_resolve(self, typ: StaticType, name: str) -> Any:
        return numba.typeof(getattr(typ.value, name))


@lower_getattr_generic(StaticType)  # type: ignore[untyped-decorator]
def _static_attribute(context: Any, builder: Any, typ: StaticType, _: Any, name: str) -> Any:
    value = getattr(typ.value, name)
    return context.get_constant_generic(builder, numba.typeof(value), value)


def static(cls: type) -> None:
    """Make a frozen class a compile-time constant. Its repr must identify each instance."""
    type_by_value = cache(StaticType)

    def type_of(value: Any, _: Any) -> StaticType:
        if (known := _static_types.get(id(value))) is None:
            known = _static_types[id(value)] = type_by_value(value)
            weakref.finalize(value, _static_types.pop, id(value), None)
        return known

    typeof_impl.register(cls)(type_of)


def cache_aligned(*fields: tuple[Any, ...]) -> np.dtype[np.void]:
    """A record type padded to whole cache lines, so that every element of an array starts one."""
    size = np.dtype(list(fields), align=True).itemsize
    return np.dtype([*fields, ("padding", np.uint8, (64 - size % 64,))], align=True)


def step(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function for use inside kernels."""
    compiled: Callable[P, R] = numba.njit(function, **_STEP_PIPELINE, **STEP_OPTIONS)
    return compiled


def chooses_body_of(function: Callable[..., Any]) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Make a plain function a step, whose body the decorated function picks at compile time.

    That is called with the arguments' types, and may pick the plain function itself.
    """

    def register(choose: Callable[P, R]) -> Callable[P, R]:
        vars(function)["choose_body"] = choose  # This is how `fingerprint` finds it.
        overload(function, jit_options=STEP_OPTIONS, strict=False)(choose)
        return choose

    return register


class kernel(Generic[P, R]):
    """A compiled function that releases the GIL, and whose code is kept between runs."""

    def __init__(self, function: Callable[P, R]) -> None:
        self._function = function
        self._dispatchers: dict[tuple[Any, ...], Callable[P, R]] = {}
        self._by_types: dict[tuple[Any, ...], Callable[P, R]] = {}
        self.__doc__ = function.__doc__

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        key = tuple(map(_quick_type, args))
        if (code := self._by_types.get(key)) is None:
            code = self._by_types[key] = self.specialise(*args, **kwargs)
        return code(*args, **kwargs)

    def specialise(self, *args: P.args, **kwargs: P.kwargs) -> Callable[P, R]:
        """Compile or load the code for arguments like these, without running it."""
        signature = tuple(numba.typeof(arg) for arg in args)
        if _dispatcher_lock.acquire(timeout=_LONGEST_LOAD_SECONDS):
            _dispatcher_lock.release()
        else:
            compiling.begin()  # Another thread is compiling, and this one waits for it.
        with _dispatcher_lock:
            if signature not in self._dispatchers:
                self._dispatchers[signature] = self._compile(signature)
            return self._dispatchers[signature]

    def _compile(self, signature: tuple[Any, ...]) -> Any:
        dispatcher = numba.njit(self._function, nogil=True, **_OPTIONS)
        cpu = numba.config.CPU_NAME or binding.get_host_cpu_name()
        features = numba.config.CPU_FEATURES or binding.get_host_cpu_features().flatten()
        constants = [kind.value for kind in signature if isinstance(kind, StaticType)]
        name = f"{fingerprint(self._function, constants)}{signature}{cpu}{features}"
        if not store.load(dispatcher, name):
            compiling.begin()
            try:
                dispatcher.compile(signature)
            except (numba.NumbaError, AttributeError, KeyError, TypeError) as error:
                raise unfit_numba(error) from error
            store.save(dispatcher, name)
        return dispatcher


def _quick_type(argument: Any) -> Any:
    """Tells types apart as `numba.typeof` does, in a tenth of its time."""
    if type(argument) is np.ndarray:
        return argument.dtype, argument.ndim, argument.flags.carray
    if type(argument) in (int, float, bool):
        return type(argument)
    return _static_types.get(id(argument), argument)
