"""`Lanes`: WIDTH real or complex numbers that a kernel adds and multiplies as if they were one.

LLVM gives up on vectorising the fused loops by itself, since it cannot rule out that their many
arrays overlap. These operations are vectors from the start, on any processor. A kernel reads

    for j in columns(0, n):
        store(y, j, load(y, j) + weight * load(x, j))

`load` and `store` take a vector and a column, or a matrix and (row, column). Either may be real,
complex or split. Indices are not checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from schrodinger_tbc.compiled.arrays import WIDTH, SplitVector
from schrodinger_tbc.compiled.jit import inline

DOUBLE = ir.DoubleType()
VECTOR = ir.VectorType(DOUBLE, WIDTH)
ZERO = VECTOR([0.0] * WIDTH)


class Lanes(types.Type):
    """In LLVM, a vector of real parts and one of imaginary parts, which a real type ignores."""

    def __init__(self, is_complex: bool) -> None:
        self.is_complex = is_complex
        super().__init__(f"Lanes({'complex' if is_complex else 'real'})")


@register_model(Lanes)
class LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.ArrayType(VECTOR, 2))


def is_complex(kind: Any) -> bool:
    return kind.is_complex if isinstance(kind, Lanes) else isinstance(kind, types.Complex)


def shuffle(builder: Any, first: Any, second: Any, order: Any) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), WIDTH)(list(order)))


def parts(builder: Any, kind: Any, value: Any) -> list[Any]:
    """The real and imaginary vectors of lanes, or of a number repeated in every lane."""
    if isinstance(kind, Lanes):
        return cgutils.unpack_tuple(builder, value, 2)
    numbers = cgutils.unpack_tuple(builder, value, 2) if is_complex(kind) else [value, DOUBLE(0)]
    firsts = [builder.insert_element(ZERO, number, ir.IntType(32)(0)) for number in numbers]
    return [shuffle(builder, first, first, [0] * WIDTH) for first in firsts]


def multiply(builder: Any, x: list[Any], y: list[Any], kinds: Any) -> list[Any]:
    if not all(map(is_complex, kinds)):
        other, real = (x, y[0]) if is_complex(kinds[0]) else (y, x[0])
        return [builder.fmul(real, part) for part in other]
    return [
        builder.fsub(builder.fmul(x[0], y[0]), builder.fmul(x[1], y[1])),
        builder.fadd(builder.fmul(x[0], y[1]), builder.fmul(x[1], y[0])),
    ]


def define(operators: list[Any], rule: Callable[..., list[Any]]) -> None:
    """Teach Numba an operator whose left operand is lanes or a number, and whose right is lanes."""

    def result_type(left: Any, right: Any) -> Lanes | None:
        if isinstance(right, Lanes) and isinstance(left, Lanes | types.Float | types.Complex):
            return Lanes(is_complex(left) or is_complex(right))
        return None

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        x, y = (parts(builder, *pair) for pair in zip(signature.args, values, strict=True))
        result = rule(builder, x, y, signature.args)
        return cgutils.pack_array(
            builder, [result[0], result[1] if signature.return_type.is_complex else ZERO]
        )

    for symbol in operators:
        type_callable(symbol)(lambda context: result_type)
        for left in (Lanes, types.Float, types.Complex):
            lower_builtin(symbol, left, Lanes)(emit)


define([operator.add, operator.iadd], lambda builder, x, y, _: list(map(builder.fadd, x, y)))
define([operator.sub, operator.isub], lambda builder, x, y, _: list(map(builder.fsub, x, y)))
define([operator.mul], multiply)


def addresses(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """Where the one or two vectors lie, for the arguments (array, index)."""
    kind, at = signature.args[0], values[1]
    array = context.make_array(kind)(context, builder, values[0])
    *row, column = [at] if signature.args[1] == types.intp else cgutils.unpack_tuple(builder, at)
    halves = [[column.type(0)], [column.type(1)]] if kind.ndim > len(row) + 1 else [[]]
    places = [[*row, *half, column] for half in halves]
    items = [cgutils.get_item_pointer(context, builder, kind, array, place) for place in places]
    vectors = [builder.bitcast(item, VECTOR.as_pointer()) for item in items]
    return [*vectors, cgutils.gep(builder, vectors[0], 1)] if is_complex(kind.dtype) else vectors


def access(array: Any, index: Any) -> tuple[Any, Lanes]:
    """The types of the index and of the lanes. A split array has a dimension more than indices."""
    count = len(index) if isinstance(index, types.BaseTuple) else 1
    lanes = Lanes(array.ndim > count or is_complex(array.dtype))
    return types.intp if count == 1 else types.UniTuple(types.intp, count), lanes


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vectors = [
            builder.load(at, align=8) for at in addresses(context, builder, signature, values)
        ]
        if is_complex(array.dtype):
            low, high = vectors
            vectors = [shuffle(builder, low, high, range(part, 2 * WIDTH, 2)) for part in (0, 1)]
        return cgutils.pack_array(builder, [*vectors, ZERO][:2])

    place, lanes = access(array, index)
    return lanes(array, place), emit


@intrinsic
def store(typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vectors = parts(builder, lanes, values[2])
        if is_complex(array.dtype):
            real, imag = vectors
            order = [lane + part for lane in range(WIDTH) for part in (0, WIDTH)]
            vectors = [
                shuffle(builder, real, imag, half) for half in (order[:WIDTH], order[WIDTH:])
            ]
        for vector, at in zip(
            vectors, addresses(context, builder, signature, values), strict=False
        ):
            builder.store(vector, at, align=8)

    return types.void(array, *access(array, index)), emit


@intrinsic
def zero(typing: Any) -> Any:
    return Lanes(True)(), lambda context, builder, *_: cgutils.pack_array(builder, [ZERO, ZERO])


@intrinsic
def squares(typing: Any, lanes: Any) -> Any:
    """(Re z)² + i (Im z)², whose two parts sum to |z|²."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return cgutils.pack_array(
            builder, [builder.fmul(x, x) for x in parts(builder, lanes, *values)]
        )

    return lanes(lanes), emit


@intrinsic
def real_and_imag(typing: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        reals = [cgutils.pack_array(builder, [x, ZERO]) for x in parts(builder, lanes, *values)]
        return cgutils.pack_array(builder, reals)

    return types.UniTuple(Lanes(False), 2)(lanes), emit


@intrinsic
def flip(typing: Any, lanes: Any) -> Any:
    """The last lane first."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        order, vectors = range(WIDTH)[::-1], parts(builder, lanes, *values)
        return cgutils.pack_array(builder, [shuffle(builder, x, x, order) for x in vectors])

    return lanes(lanes), emit


@intrinsic
def total(typing: Any, lanes: Any) -> Any:
    """The sum over the lanes."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(DOUBLE, [DOUBLE, VECTOR])
        name = f"llvm.vector.reduce.fadd.v{WIDTH}f64"
        reduce = cgutils.get_or_insert_function(builder.module, kind, name)
        sums = [
            builder.call(reduce, [DOUBLE(0), x], fastmath=("reassoc", "nsz"))
            for x in parts(builder, lanes, *values)
        ]
        return cgutils.make_anonymous_struct(builder, sums)

    return types.complex128(lanes), emit


@inline
def columns(start: int, stop: int) -> range:
    if (stop - start) % WIDTH:
        raise ValueError("rows must be padded to whole vectors")
    return range(start, stop, WIDTH)


@inline
def entry(vector: SplitVector, j: int) -> complex:
    return complex(vector[0, j], vector[1, j])


@inline
def dot(first: Any, second: Any, own: range) -> complex:
    """Σ first_j second_j over some columns of two vectors, with no conjugation."""
    value = zero()
    for j in own:
        value += load(first, j) * load(second, j)
    return total(value)
