"""Vector code written in Python.

A function marked `@intrinsic` runs once, at compile time. Its arguments are `Value`s, whose
operators emit portable LLVM vector instructions; LLVM then picks AVX-512, AVX2, SSE or NEON.
Python loops in such a function are unrolled, and static arguments arrive as the objects they are.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import extending, types

from .compiler import StaticType, get_or_insert_function, global_constant

U8, U16, U32, U64 = (ir.IntType(bits) for bits in (8, 16, 32, 64))
I1, F32, F64 = ir.IntType(1), ir.FloatType(), ir.DoubleType()


class VectorType(types.Type):  # type: ignore[misc]
    """The numba type of a value that lives in a vector register."""

    def __init__(self, element: Any, slots: int) -> None:
        self.element, self.slots = element, slots
        super().__init__(f"vector({element}x{slots})")


@extending.register_model(VectorType)
class _VectorModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, typ: VectorType) -> None:
        element = manager.lookup(typ.element).get_value_type()
        super().__init__(manager, typ, ir.VectorType(element, typ.slots))


def _binary(integer: str, real: str = "") -> Callable[[Value, Operand], Value]:
    def operate(self: Value, other: Operand) -> Value:
        emit = getattr(self.builder, real if self.element in (F32, F64) else integer)
        return self._wrap(emit(self.ir, self.like(other).ir))

    return operate


def _comparison(symbol: str) -> Callable[[Value, Operand], Value]:
    def compare(self: Value, other: Operand) -> Value:
        emit = self.builder.fcmp_ordered if self.element == F32 else self.builder.icmp_unsigned
        return self._wrap(emit(symbol, self.ir, self.like(other).ir))

    return compare


class Value:
    """A vector or a scalar in the code being generated. Integers are unsigned."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.ir = builder, value
        is_vector = isinstance(value.type, ir.VectorType)
        self.slots: int = value.type.count if is_vector else 0
        self.element: Any = value.type.element if is_vector else value.type

    __add__, __sub__ = _binary("add", "fadd"), _binary("sub", "fsub")
    __mul__, __truediv__ = _binary("mul", "fmul"), _binary("", "fdiv")
    __floordiv__, __mod__ = _binary("udiv"), _binary("urem")
    __and__, __or__, __xor__ = _binary("and_"), _binary("or_"), _binary("xor")
    __lshift__, __rshift__ = _binary("shl"), _binary("lshr")
    __lt__, __gt__, __ge__ = _comparison("<"), _comparison(">"), _comparison(">=")
    equals, differs = _comparison("=="), _comparison("!=")

    def __invert__(self) -> Value:
        return self ^ -1

    def __getitem__(self, slot: int) -> Value:
        return self._wrap(self.builder.extract_element(self.ir, U32(slot)))

    def _wrap(self, value: Any) -> Value:
        return Value(self.builder, value)

    def _of(self, element: Any) -> Any:
        return ir.VectorType(element, self.slots) if self.slots else element

    def like(self, other: Operand) -> Value:
        """A number, a list of numbers or a scalar, as a value of this one's shape."""
        if isinstance(other, Value):
            return other.repeat(self.slots) if self.slots and not other.slots else other
        if self.slots and not isinstance(other, Sequence):
            other = [other] * self.slots
        return self._wrap(ir.Constant(self.ir.type, other))

    def repeat(self, slots: int) -> Value:
        """This scalar in every slot."""
        return pack([self]).shuffle([0] * slots)

    def shuffle(self, slots: Sequence[int], other: Operand = 0) -> Value:
        """Pick slots by number. Numbers past this vector's end go on into `other`."""
        mask = ir.Constant(ir.VectorType(U32, len(slots)), list(slots))
        return self._wrap(self.builder.shuffle_vector(self.ir, self.like(other).ir, mask))

    def join(self, other: Value) -> Value:
        return self.shuffle(range(2 * self.slots), other)

    def select(self, then: Value, otherwise: Operand) -> Value:
        """`then` in the slots where this condition holds."""
        return self._wrap(self.builder.select(self.ir, then.ir, then.like(otherwise).ir))

    def min(self, other: Operand) -> Value:
        return (self < other).select(self, other)

    def max(self, other: Operand) -> Value:
        return (self > other).select(self, other)

    def to(self, element: Any, *, signed: bool = False) -> Value:
        """Convert each slot. Only integers below 2³¹ may become floats."""
        if element == self.element:
            return self
        if element == F32:
            emit = self.builder.sitofp
        elif element.width < self.element.width:
            emit = self.builder.trunc
        else:
            emit = self.builder.sext if signed else self.builder.zext
        return self._wrap(emit(self.ir, self._of(element)))

    def view(self, element: Any, slots: int = 0) -> Value:
        """The same bits as another type, little-endian."""
        target = ir.VectorType(element, slots) if slots else element
        return self._wrap(self.builder.bitcast(self.ir, target))

    def bits(self) -> Value:
        """A vector of conditions as one integer, slot 0 lowest."""
        return self.view(ir.IntType(self.slots)).to(U64)

    def any(self) -> Value:
        """Whether a condition holds in any slot."""
        return self.view(ir.IntType(self.slots)).differs(0)

    def fold(self, combine: Callable[[Value, Value], Value], into: int = 1) -> Value:
        """Combine the halves of this vector until `into` slots are left."""
        value = self
        while value.slots > into:
            half = value.slots // 2
            value = combine(value.shuffle(range(half)), value.shuffle(range(half, 2 * half)))
        return value

    def popcount(self) -> Value:
        return self._call("ctpop", self.ir)

    def trailing_zeros(self) -> Value:
        return self._call("cttz", self.ir, I1(0))

    def abs(self) -> Value:
        return self._call("fabs", self.ir)

    def sqrt(self) -> Value:
        return self._call("sqrt", self.ir)

    def _call(self, name: str, *args: Any) -> Value:
        suffix = (f"v{self.slots}" if self.slots else "") + self.element.intrinsic_name
        return self._wrap(call_llvm(self.builder, f"{name}.{suffix}", self.ir.type, args))


Operand = Value | float | Sequence[float]


def pack(scalars: Sequence[Value]) -> Value:
    """Scalars as the slots of a vector."""
    builder = scalars[0].builder
    vector = ir.Constant(ir.VectorType(scalars[0].element, len(scalars)), ir.Undefined)
    for slot, scalar in enumerate(scalars):
        vector = builder.insert_element(vector, scalar.ir, U32(slot))
    return Value(builder, vector)


def total(values: Sequence[Value]) -> Value:
    return reduce(Value.__add__, values)


def call_llvm(builder: Any, name: str, returns: Any, args: Sequence[Any]) -> Any:
    signature = ir.FunctionType(returns, [arg.type for arg in args])
    function = get_or_insert_function(builder.module, signature, f"llvm.{name}")
    return builder.call(function, args)


class Memory:
    """An array argument, as a flat run of its elements. Nothing checks the bounds."""

    def __init__(self, builder: Any, pointer: Any, element: Any) -> None:
        self.builder, self._pointer, self.element = builder, pointer, element

    @classmethod
    def constant(cls, builder: Any, name: str, element: Any, items: Sequence[int]) -> Memory:
        """A read-only table in the generated code."""
        data = ir.Constant(ir.ArrayType(element, len(items)), list(items))
        table = builder.module.globals.get(name) or global_constant(builder, name, data)
        return cls(builder, builder.bitcast(table, element.as_pointer()), element)

    def __add__(self, index: Value | int) -> Memory:
        offset = index.to(U64).ir if isinstance(index, Value) else U64(index)
        return Memory(self.builder, self.builder.gep(self._pointer, [offset]), self.element)

    def __getitem__(self, index: Value | int) -> Value:
        return Value(self.builder, self.builder.load((self + index)._pointer))

    def __setitem__(self, index: Value | int, value: Value) -> None:
        self.builder.store(value.ir, (self + index)._as(value.ir.type), align=1)

    def vector(self, index: Value | int, slots: int) -> Value:
        pointer = (self + index)._as(ir.VectorType(self.element, slots))
        return Value(self.builder, self.builder.load(pointer, align=1))

    def shared(self, index: Value | int) -> Value:
        """Read an integer that another thread may write."""
        pointer = (self + index)._pointer
        load = self.builder.load_atomic(pointer, "monotonic", self.element.width // 8)
        return Value(self.builder, load)

    def fetch_add(self, index: Value | int, amount: int) -> Value:
        """Add to an integer that other threads add to, and give its old value."""
        pointer = (self + index)._pointer
        old = self.builder.atomic_rmw("add", pointer, self.element(amount), "monotonic")
        return Value(self.builder, old)

    def prefetch(self, index: Value | int, *, nearest: bool = False) -> None:
        """Start fetching an element into the cache, without waiting for it.

        It is asked into the second level, which can have more fetches under way than the first.
        `nearest` asks it into the first, which is faster where there are few to fetch.
        """
        read, locality, data = U32(0), U32(3 if nearest else 2), U32(1)
        arguments = [(self + index)._as(U8), read, locality, data]
        call_llvm(self.builder, "prefetch.p0", ir.VoidType(), arguments)

    def _as(self, kind: Any) -> Any:
        return self.builder.bitcast(self._pointer, kind.as_pointer())


def intrinsic(returns: Any = types.void) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Make a function over `Value`, `Memory` and static objects callable from kernels.

    A static last argument may have a default. Where the type returned depends on that argument,
    `returns` is a function of it. A number stands for the type of that argument.
    """

    def decorate(generate: Callable[..., Any]) -> Callable[..., Any]:
        parameters = list(inspect.signature(generate).parameters.values())

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            pairs = zip(signature.args, args, strict=True)
            given = (_argument(context, builder, *pair) for pair in pairs if pair[0] != types.none)
            result = generate(*given)
            if isinstance(result, tuple):
                return context.make_tuple(builder, returns, [value.ir for value in result])
            return context.get_dummy_value() if result is None else result.ir

        def resolve(_: Any, *arg_types: Any) -> Any:
            kinds = [*map(types.unliteral, arg_types), types.none][: len(parameters)]
            if isinstance(returns, types.Type):
                return returns(*kinds), emit
            if isinstance(returns, int):
                return kinds[returns](*kinds), emit
            return returns(getattr(kinds[-1], "value", parameters[-1].default))(*kinds), emit

        plain = inspect.Parameter.POSITIONAL_OR_KEYWORD
        resolve.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
            [inspect.Parameter("typing_context", plain)]
            + [
                parameter
                if parameter.default is parameter.empty
                else parameter.replace(default=None)
                for parameter in parameters
            ]
        )
        resolve.__name__ = resolve.__qualname__ = generate.__name__
        resolve.__doc__ = generate.__doc__
        compiled: Callable[..., Any] = extending.intrinsic(resolve)
        return compiled

    return decorate


def _argument(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, StaticType):
        return kind.value
    if isinstance(kind, types.Array):
        pointer = context.make_array(kind)(context, builder, value).data
        return Memory(builder, pointer, context.get_data_type(kind.dtype))
    if isinstance(kind, types.Integer):
        # Rows and indices are 64 bits wide, whatever kind of array they were read from.
        return Value(builder, value).to(U64, signed=kind.signed)
    return Value(builder, value)


@intrinsic(types.int64)
def pick(condition: Value, then: Value, otherwise: Value) -> Value:
    """A choice between integers without a branch, for conditions that can't be predicted."""
    return condition.select(then, otherwise)


@intrinsic(types.int64)
def take_ticket(counter: Memory) -> Value:
    """Count up by one, safely among threads, and give the old count."""
    return counter.fetch_add(0, 1)
