"""Fixed-width vectors for Numba kernels.

Numba widens every scalar integer to 64 bits, which keeps its own vectoriser from the narrow
lanes that these kernels live on. The functions here emit LLVM's generic vector instructions,
which it maps to SSE, AVX2, AVX-512 or NEON; only `byte_products` and `look_up` name one.
Integers wrap, floats round alike on every CPU, and loads and stores are unchecked, at flat
offsets into C-ordered arrays.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

_FLOATS = {types.float32: ir.FloatType(), types.float64: ir.DoubleType()}


class Vector(types.Type):
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


def _llvm(vector: Vector) -> Any:
    lane = _FLOATS.get(vector.dtype) or ir.IntType(vector.dtype.bitwidth)
    return ir.VectorType(lane, vector.lanes)


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, _llvm(vector))


def _shuffle(builder: Any, left: Any, right: Any, order: list[int]) -> Any:
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(left, right, mask)


def _pick(builder: Any, vector: Any, lanes: Any) -> Any:
    return _shuffle(builder, vector, vector, list(lanes))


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


@intrinsic
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Asks for a cache line ahead of its use. An offset past the end does no harm."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        line = _address(context, builder, signature, args, Vector(types.uint8, 64))
        to_read_data = [ir.IntType(32)(flag) for flag in (0, 2, 1)]
        arguments = [builder.bitcast(line, cgutils.voidptr_t), *to_read_data]
        kind = ir.FunctionType(ir.VoidType(), [argument.type for argument in arguments])
        name = "llvm.prefetch.p0"
        builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)

    return types.void(array, offset), emit


@intrinsic(prefer_literal=True)
def zeros(_: Any, dtype: Any, lanes: Any) -> Any:
    vector = Vector(dtype.instance_type, lanes.literal_value)
    return vector(dtype, lanes), lambda *_: ir.Constant(_llvm(vector), None)


@intrinsic
def convert(_: Any, vector: Any, dtype: Any) -> Any:
    """The same integer lanes in another integer type, or as floats."""
    result = Vector(dtype.dtype, vector.lanes)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if result.dtype in _FLOATS:
            return builder.sitofp(args[0], _llvm(result))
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


def _has_avx2(context: Any) -> bool:
    return "+avx2" in context.codegen().magic_tuple()[2].split(",")


@intrinsic
def look_up(_: Any, lookup: Any, places: Any) -> Any:
    """The items of a lookup of 16 bytes, at 32 places that are all below 16."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if _has_avx2(context):
            kind = ir.FunctionType(args[1].type, [args[1].type] * 2)
            shuffle = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.avx2.pshuf.b")
            return builder.call(shuffle, [_pick(builder, args[0], [*range(16)] * 2), args[1]])
        found = args[1].type(None)
        for k in range(16):
            is_here = builder.icmp_unsigned("==", args[1], args[1].type([k] * 32))
            found = builder.select(is_here, _pick(builder, args[0], [k] * 32), found)
        return found

    return (places(lookup, places), emit) if (lookup.lanes, places.lanes) == (16, 32) else None


@intrinsic
def as_words(_: Any, octets: Any) -> Any:
    """The same bits as half as many unsigned 16-bit lanes."""
    result = Vector(types.uint16, octets.lanes // 2)
    return result(octets), lambda _, builder, __, args: builder.bitcast(args[0], _llvm(result))


@intrinsic
def byte_products(_: Any, small: Any, signed: Any) -> Any:
    """Multiplies 32 bytes below 64 by 32 signed ones and adds neighbours, into 16-bit lanes."""
    result, wide = Vector(types.int16, 16), _llvm(Vector(types.int16, 32))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        # AVX2 has this in one instruction, which LLVM does not find by itself.
        if _has_avx2(context):
            kind = ir.FunctionType(_llvm(result), [argument.type for argument in args])
            name = "llvm.x86.avx2.pmadd.ub.sw"
            return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)
        products = builder.mul(builder.zext(args[0], wide), builder.sext(args[1], wide))
        return builder.add(*(_pick(builder, products, range(first, 32, 2)) for first in (0, 1)))

    return (result(small, signed), emit) if small.lanes == signed.lanes == 32 else None


@intrinsic
def join(_: Any, left: Any, right: Any) -> Any:
    """One after the other, in a vector twice as long."""
    order = list(range(2 * left.lanes))
    signature = Vector(left.dtype, len(order))(left, right)
    return signature, lambda _, builder, __, args: _shuffle(builder, args[0], args[1], order)


@intrinsic
def interleave(_: Any, left: Any, right: Any) -> Any:
    """The lanes of the two in turn, in a vector twice as long."""
    order = [lane + side for lane in range(left.lanes) for side in (0, left.lanes)]
    signature = Vector(left.dtype, len(order))(left, right)
    return signature, lambda _, builder, __, args: _shuffle(builder, args[0], args[1], order)


def _half_totals(builder: Any, vectors: Any) -> Any:
    def fold(left: Any, right: Any) -> Any:
        even = [0, 2, 8, 10, 4, 6, 12, 14]
        odd = [lane + 1 for lane in even]
        return builder.add(*(_shuffle(builder, left, right, order) for order in (even, odd)))

    return fold(fold(vectors[0], vectors[1]), fold(vectors[2], vectors[3]))


@intrinsic
def half_totals(_: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """Of four vectors of eight lanes: the sums of their lower halves, then of their upper ones."""
    signature = first(first, second, third, fourth)
    return signature, lambda _, builder, __, args: _half_totals(builder, args)


@intrinsic
def four_totals(_: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """The sums of four vectors of eight lanes. Together they need fewer shuffles."""
    result = Vector(first.dtype, 4)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        halves = _half_totals(builder, args)
        return builder.add(_pick(builder, halves, range(4)), _pick(builder, halves, range(4, 8)))

    return (result(first, second, third, fourth), emit) if first.lanes == 8 else None


@intrinsic
def lanes_of(_: Any, vector: Any) -> Any:
    """The lanes as a tuple."""
    result = types.UniTuple(vector.dtype, vector.lanes)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = [builder.extract_element(args[0], ir.IntType(32)(k)) for k in range(vector.lanes)]
        return context.make_tuple(builder, result, lanes)

    return result(vector), emit


@intrinsic
def nonzero_lanes(_: Any, vector: Any) -> Any:
    """Of 64 lanes, as the bits of a word. The first lane is the lowest bit."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = builder.icmp_unsigned("!=", args[0], args[0].type(None))
        return builder.bitcast(flags, ir.IntType(64))

    return (types.uint64(vector), emit) if vector.lanes == 64 else None


@intrinsic
def lowest_bit(_: Any, word: Any) -> Any:
    """The place of the lowest bit that is set."""
    never_zero = ir.IntType(1)(1)
    return types.int64(word), lambda _, builder, __, args: builder.cttz(args[0], never_zero)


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


@intrinsic
def if_above(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """In each lane, `then` if left > right, else `otherwise`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.icmp_signed(">", *args[:2]), *args[2:])

    return then(left, right, then, otherwise), emit


@intrinsic
def ones_at(_: Any, vector: Any, value: Any) -> Any:
    """1 in the lanes that hold this number, and 0 in the others."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wanted = _splat(context, builder, args[1], signature.args[1], vector)
        return builder.zext(builder.icmp_signed("==", args[0], wanted), _llvm(vector))

    return vector(vector, value), emit


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of the integer lanes, which must fit in 32 bits."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        sums, lanes = builder.sext(args[0], _llvm(Vector(types.int32, vector.lanes))), vector.lanes
        while (lanes := lanes // 2) > 0:
            sums = builder.add(*(_pick(builder, sums, range(k, k + lanes)) for k in (0, lanes)))
        return builder.sext(builder.extract_element(sums, ir.IntType(32)(0)), ir.IntType(64))

    return types.int64(vector), emit


def _define(instruction: str, *operators: Callable[..., Any]) -> None:
    """Lets an operator join a vector with a vector of its type, or with a scalar."""

    def result(left: Any, right: Any) -> Any:
        fits = isinstance(left, Vector) and (right == left or isinstance(right, types.Number))
        return left if fits else None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = signature.args
        other = args[1] if right == left else _splat(context, builder, args[1], right, left)
        prefix = "f" if left.dtype in _FLOATS else ""
        return getattr(builder, prefix + instruction)(args[0], other)

    # An `overload` would compile a function for each pair of types.
    for symbol in operators:
        type_callable(symbol)(lambda _: result)
        for right in (Vector, types.Number):
            lower_builtin(symbol, Vector, right)(emit)


_define("add", operator.add, operator.iadd)
_define("sub", operator.sub)
_define("mul", operator.mul)
_define("and_", operator.and_)
_define("lshr", operator.rshift)
