"""Eight numbers at once, for kernels: one from each of eight stretches of time.

`Lanes` add, subtract, multiply and divide like numbers, with each other and with plain ones. An array holds
them one after another. The operations are plain LLVM, and suit any processor. None checks its bounds.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
"""One line of the processor's cache."""
_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)
_INT = ir.IntType(32)
_operation: Any = intrinsic


def zeros(*shape: int) -> np.ndarray:
    """An array that starts on a line of the cache, so that no lanes straddle two."""
    size = int(np.prod(shape))
    memory = np.zeros(size + WIDTH)
    skip = -(memory.ctypes.data // memory.itemsize) % WIDTH
    return memory[skip : skip + size].reshape(shape)


class Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__("DiflexoEightLanes")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, _VECTOR)


def _operands(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments as vectors. A plain number is repeated in every lane."""
    vectors = []
    for kind, value in zip(signature.args, values, strict=True):
        if not isinstance(kind, Lanes):
            number = context.cast(builder, value, kind, types.float64)
            first = builder.insert_element(_VECTOR(None), number, _INT(0))
            value = builder.shuffle_vector(first, first, ir.VectorType(_INT, WIDTH)(None))
        vectors.append(value)
    return vectors


def _define(symbol: Any, instruction: str) -> None:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(
            *_operands(context, builder, signature, values), flags=["contract"]
        )

    type_callable(symbol)(lambda _: lambda left, right: Lanes() if Lanes() in (left, right) else None)
    for kinds in (Lanes, Lanes), (Lanes, types.Number), (types.Number, Lanes):
        lower_builtin(symbol, *kinds)(build)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _instruction)
    _define(getattr(operator, f"i{_name}"), _instruction)


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    place = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [place])


@_operation
def load(_: Any, array: Any, place: Any) -> Any:
    """The lanes at this place: array[8 * place : 8 * place + 8]."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return Lanes()(array, place), build


@_operation
def store(_: Any, array: Any, place: Any, lanes: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return types.void(array, place, Lanes()), build


@_operation
def add(_: Any, array: Any, place: Any, lanes: Any) -> Any:
    """Add to the lanes at this place."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = _address(context, builder, signature, values)
        builder.store(builder.fadd(builder.load(address, align=8), values[2], flags=["contract"]), address, 8)

    return types.void(array, place, Lanes()), build


@_operation
def prefetch(_: Any, array: Any, place: Any) -> Any:
    """Ask memory for these lanes now, as they will soon be needed. The place may be out of bounds."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        address = builder.bitcast(_address(context, builder, signature, values), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INT, _INT, _INT])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _INT(0), _INT(2), _INT(1)])  # To read, into the second cache, data.

    return types.void(array, place), build


@_operation
def repeat(_: Any, number: Any) -> Any:
    """The same number in every lane."""
    return Lanes()(number), lambda *call: _operands(*call)[0]


def _choice(comparison: str) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first, second = _operands(context, builder, signature, values)
        return builder.select(builder.fcmp_ordered(comparison, second, first), second, first)

    return build


@_operation
def larger(_: Any, first: Any, second: Any) -> Any:
    """Lane by lane. If either is not a number, it is the first."""
    return Lanes()(first, second), _choice(">")


@_operation
def smaller(_: Any, first: Any, second: Any) -> Any:
    return Lanes()(first, second), _choice("<")


@_operation
def root(_: Any, lanes: Any) -> Any:
    """The square root."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.sqrt.v{WIDTH}f64"), values
        )

    return Lanes()(lanes), build


@_operation
def count_bits(_: Any, word: Any) -> Any:
    """How many bits of a 64-bit word are set."""
    return types.int64(types.uint64), lambda context, builder, signature, values: builder.ctpop(values[0])


@_operation
def lowest_bit(_: Any, word: Any) -> Any:
    """The place of the lowest bit that is set."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(0))

    return types.int64(types.uint64), build
