"""Fixed-width integer vectors for Numba kernels.

Numba widens every scalar integer to 64 bits, which keeps its own vectoriser from the narrow
lanes that these kernels live on. The functions here emit LLVM's generic vector instructions, so
they name no instruction set: LLVM maps them to SSE, AVX2, AVX-512 or NEON. Arithmetic wraps,
and loads and stores are unchecked, at flat offsets into C-ordered arrays.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


def _llvm(vector: Vector) -> Any:
    return ir.VectorType(ir.IntType(vector.dtype.bitwidth), vector.lanes)


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, _llvm(vector))


def _pick(builder: Any, vector: Any, lanes: Any) -> Any:
    indices = list(lanes)
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(indices)), indices)
    return builder.shuffle_vector(vector, vector, mask)


def _splat(context: Any, builder: Any, value: Any, kind: Any, vector: Vector) -> Any:
    lane = context.cast(builder, value, kind, vector.dtype)
    first = builder.insert_element(ir.Constant(_llvm(vector), None), lane, ir.IntType(32)(0))
    return _pick(builder, first, [0] * vector.lanes)


def _address(context: Any, builder: Any, signature: Any, args: Any, vector: Vector) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    offset = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset]), _llvm(vector).as_pointer())


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, offset: Any, lanes: Any) -> Any:
    vector = Vector(array.dtype, lanes.literal_value)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args, vector), align=1)

    return (vector(array, offset, lanes), emit) if array.layout == "C" else None


@intrinsic
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args, vector), align=1)

    fits = array.layout == "C" and array.dtype == vector.dtype
    return (types.void(array, offset, vector), emit) if fits else None


@intrinsic(prefer_literal=True)
def zeros(_: Any, dtype: Any, lanes: Any) -> Any:
    vector = Vector(dtype.instance_type, lanes.literal_value)
    return vector(dtype, lanes), lambda *_: ir.Constant(_llvm(vector), None)


@intrinsic
def convert(_: Any, vector: Any, dtype: Any) -> Any:
    """The same lanes in another integer type."""
    result = Vector(dtype.dtype, vector.lanes)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if result.dtype.bitwidth < vector.dtype.bitwidth:
            return builder.trunc(args[0], _llvm(result))
        return (builder.sext if vector.dtype.signed else builder.zext)(args[0], _llvm(result))

    return result(vector, dtype), emit


@intrinsic
def pair_products(_: Any, left: Any, right: Any) -> Any:
    """Multiplies 16-bit lanes and adds neighbours, into half as many 32-bit lanes."""
    wide = _llvm(Vector(types.int32, left.lanes))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        products = builder.mul(builder.sext(args[0], wide), builder.sext(args[1], wide))
        even, odd = (_pick(builder, products, range(first, left.lanes, 2)) for first in (0, 1))
        return builder.add(even, odd)

    return Vector(types.int32, left.lanes // 2)(left, right), emit


@intrinsic
def totals(_: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """The sums of four vectors of eight lanes, as a tuple. Together they need fewer shuffles."""
    result = types.UniTuple(first.dtype, 4)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def fold(left: Any, right: Any) -> Any:
            index = ir.VectorType(ir.IntType(32), 8)
            even = [0, 2, 8, 10, 4, 6, 12, 14]
            masks = ir.Constant(index, even), ir.Constant(index, [lane + 1 for lane in even])
            return builder.add(*(builder.shuffle_vector(left, right, mask) for mask in masks))

        halves = fold(fold(args[0], args[1]), fold(args[2], args[3]))
        sums = builder.add(_pick(builder, halves, range(4)), _pick(builder, halves, range(4, 8)))
        lanes = [builder.extract_element(sums, ir.IntType(32)(lane)) for lane in range(4)]
        return context.make_tuple(builder, result, lanes)

    return (result(first, second, third, fourth), emit) if first.lanes == 8 else None


@intrinsic
def largest_size(_: Any, vector: Any) -> Any:
    """The largest absolute value among the lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def larger(left: Any, right: Any) -> Any:
            return builder.select(builder.icmp_signed(">", left, right), left, right)

        sizes, lanes = larger(args[0], builder.sub(args[0].type(None), args[0])), vector.lanes
        while (lanes := lanes // 2) > 0:
            sizes = larger(*(_pick(builder, sizes, range(k, k + lanes)) for k in (0, lanes)))
        return builder.extract_element(sizes, ir.IntType(32)(0))

    return vector.dtype(vector), emit


def _define(instruction: str, *operators: Callable[..., Any]) -> None:
    """Lets an operator join a vector with a vector of its type, or with a scalar."""

    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            other = args[1] if right == left else _splat(context, builder, args[1], right, left)
            return getattr(builder, instruction)(args[0], other)

        return left(left, right), emit

    def choose(left: Any, right: Any) -> Any:
        def implementation(left: Any, right: Any) -> Any:
            return apply(left, right)

        fits = isinstance(left, Vector) and (right == left or isinstance(right, types.Integer))
        return implementation if fits else None

    for symbol in operators:
        overload(symbol, jit_options={"forceinline": True})(choose)


_define("add", operator.add, operator.iadd)
_define("sub", operator.sub)
_define("mul", operator.mul)
_define("and_", operator.and_)
_define("lshr", operator.rshift)
