"""This module gives Numba kernels fixed-width SIMD vectors.

Numba widens every scalar integer to 64 bits, which keeps its own vectoriser from the narrow lanes
that make our kernels fast. The functions here emit LLVM's generic vector instructions, which LLVM
maps to SSE, AVX2, AVX-512 or NEON. Only `byte_products` and `look_up_bytes` name an x86
instruction, and both have a generic form too.

A vector is a fixed number of lanes, each with one number of the same type. It exists only inside
compiled code. The operators +, -, *, & and >> act lane by lane, with a vector of the same type or
a scalar on their right; >> shifts in zeros, even in signed lanes. Integers wrap around, and floats
round alike on every CPU. Loads and stores take flat offsets into C-ordered arrays, counted in
items, and check no bounds.

Each public function is a Numba intrinsic. A kernel calls it without the first argument, which is
Numba's typing context. The Python body runs at compile time, and sees the arguments' types. It
returns the signature and a function `emit`, which writes the LLVM instructions for the values in
`args`. It returns None to refuse the types. Calling a Numba type, as in `result_type(left, right)`,
makes a signature with that type as its result.

In `emit` and the `_emit_...` helpers, `builder` is llvmlite's writer of instructions, `context` is
Numba's target context, and `signature.args` holds the Numba types of `args`. To "emit" a vector is
to write the instructions that compute it. The helpers take and return LLVM values.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

_LLVM_FLOATS = {types.float32: ir.FloatType(), types.float64: ir.DoubleType()}


class Vector(types.Type):
    """Describes to Numba the type of a vector with `lanes` numbers of the type `dtype`."""

    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


def _llvm_type(vector_type: Vector) -> Any:
    """Returns the LLVM type that stands for a Numba vector type."""
    lane_type = _LLVM_FLOATS.get(vector_type.dtype) or ir.IntType(vector_type.dtype.bitwidth)
    return ir.VectorType(lane_type, vector_type.lanes)


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    """Tells Numba to hold a vector as one LLVM value."""

    def __init__(self, manager: Any, vector_type: Vector) -> None:
        super().__init__(manager, vector_type, _llvm_type(vector_type))


def _emit_shuffle(builder: Any, left: Any, right: Any, order: list[int]) -> Any:
    """Emits a vector of the lanes listed in `order`, which numbers `left`'s and then `right`'s."""
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(left, right, mask)


def _emit_lanes(builder: Any, vector: Any, lanes: Iterable[int]) -> Any:
    """Emits a vector of the listed lanes of `vector`, in that order. A lane may be repeated."""
    return _emit_shuffle(builder, vector, vector, list(lanes))


def _emit_halves(builder: Any, vector: Any) -> tuple[Any, Any]:
    """Emits the lower and the upper half of a vector's lanes, as two vectors."""
    half = vector.type.count // 2
    lower = _emit_lanes(builder, vector, range(half))
    upper = _emit_lanes(builder, vector, range(half, 2 * half))
    return lower, upper


def _emit_pair_sums(builder: Any, vector: Any) -> Any:
    """Emits a vector half as long, whose lane k is the sum of the lanes 2 k and 2 k + 1."""
    even = _emit_lanes(builder, vector, range(0, vector.type.count, 2))
    odd = _emit_lanes(builder, vector, range(1, vector.type.count, 2))
    return builder.add(even, odd)


def _emit_broadcast(
    context: Any, builder: Any, scalar: Any, scalar_type: Any, vector_type: Vector
) -> Any:
    """Emits a vector that has `scalar`, cast from the Numba type `scalar_type`, in every lane."""
    lane = context.cast(builder, scalar, scalar_type, vector_type.dtype)
    all_zero = ir.Constant(_llvm_type(vector_type), None)
    in_first_lane = builder.insert_element(all_zero, lane, ir.IntType(32)(0))
    return _emit_lanes(builder, in_first_lane, [0] * vector_type.lanes)


def _emit_address(
    context: Any, builder: Any, signature: Any, args: Any, vector_type: Vector
) -> Any:
    """Emits a pointer to a vector that begins in the array `args[0]` at the offset `args[1]`."""
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    offset = context.cast(builder, args[1], signature.args[1], types.intp)
    return builder.bitcast(builder.gep(data, [offset]), _llvm_type(vector_type).as_pointer())


def _emit_call(builder: Any, name: str, return_type: Any, arguments: Any) -> Any:
    """Emits a call of the built-in LLVM function `name`."""
    function_type = ir.FunctionType(return_type, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, function_type, name)
    return builder.call(function, arguments)


@intrinsic(prefer_literal=True)
def load(_: Any, array: Any, offset: Any, lanes: Any) -> Any:
    """Returns `array.flat[offset : offset + lanes]` as a vector. `lanes` must be a constant."""
    result_type = Vector(array.dtype, lanes.literal_value)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_emit_address(context, builder, signature, args, result_type), align=1)

    return (result_type(array, offset, lanes), emit) if array.layout == "C" else None


@intrinsic
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    """Writes a vector's lanes into an array of the same type, from `array.flat[offset]` on."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _emit_address(context, builder, signature, args, vector), align=1)

    types_fit = array.layout == "C" and array.dtype == vector.dtype
    return (types.void(array, offset, vector), emit) if types_fit else None


@intrinsic
def prefetch(_: Any, array: Any, offset: Any) -> Any:
    """Asks the CPU to cache `array.flat[offset]` ahead of its use. It may lie past the end."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        cache_line = _emit_address(context, builder, signature, args, Vector(types.uint8, 64))
        # The locality runs from 0 (drop the line soon) to 3 (keep it in the nearest cache).
        for_reading, locality, in_data_cache = map(ir.IntType(32), (0, 2, 1))
        pointer = builder.bitcast(cache_line, cgutils.voidptr_t)
        arguments = [pointer, for_reading, locality, in_data_cache]
        _emit_call(builder, "llvm.prefetch.p0", ir.VoidType(), arguments)

    return types.void(array, offset), emit


@intrinsic(prefer_literal=True)
def zeros(_: Any, dtype: Any, lanes: Any) -> Any:
    """Returns a vector of zeros. `lanes` must be a constant."""
    result_type = Vector(dtype.instance_type, lanes.literal_value)
    return result_type(dtype, lanes), lambda *_: ir.Constant(_llvm_type(result_type), None)


@intrinsic
def convert(_: Any, vector: Any, dtype: Any) -> Any:
    """Returns the integer lanes of `vector` in another type.

    A narrower integer type keeps the low bits. For a float type, the lanes are read as signed.
    """
    result_type = Vector(dtype.dtype, vector.lanes)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if result_type.dtype in _LLVM_FLOATS:
            return builder.sitofp(args[0], _llvm_type(result_type))
        if result_type.dtype.bitwidth < vector.dtype.bitwidth:
            return builder.trunc(args[0], _llvm_type(result_type))
        extend = builder.sext if vector.dtype.signed else builder.zext
        return extend(args[0], _llvm_type(result_type))

    return result_type(vector, dtype), emit


@intrinsic
def pair_products(_: Any, left: Any, right: Any) -> Any:
    """Multiplies signed 16-bit lanes and adds neighbours, into half as many 32-bit lanes."""
    product_type = _llvm_type(Vector(types.int32, left.lanes))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide_left = builder.sext(args[0], product_type)
        wide_right = builder.sext(args[1], product_type)
        return _emit_pair_sums(builder, builder.mul(wide_left, wide_right))

    return Vector(types.int32, left.lanes // 2)(left, right), emit


def _has_avx2(context: Any) -> bool:
    """Returns whether the CPU that Numba compiles for has the AVX2 instructions."""
    _platform, _cpu_name, features = context.codegen().magic_tuple()
    return "+avx2" in features.split(",")


@intrinsic
def look_up_bytes(_: Any, table: Any, indices: Any) -> Any:
    """Returns `table[indices]`, for a vector of 16 bytes and 32 indices that are all below 16."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        """Emits one AVX2 byte shuffle, or without AVX2 a comparison for each item of the table."""
        table_value, index_value = args
        byte_vector = index_value.type
        if _has_avx2(context):
            # This instruction looks up each half of the indices in its own half of the table.
            doubled = _emit_lanes(builder, table_value, [*range(16)] * 2)
            return _emit_call(builder, "llvm.x86.avx2.pshuf.b", byte_vector, [doubled, index_value])
        result = byte_vector(None)
        for k in range(16):
            is_k = builder.icmp_unsigned("==", index_value, byte_vector([k] * 32))
            result = builder.select(is_k, _emit_lanes(builder, table_value, [k] * 32), result)
        return result

    return (indices(table, indices), emit) if (table.lanes, indices.lanes) == (16, 32) else None


@intrinsic
def view_as_uint16(_: Any, byte_vector: Any) -> Any:
    """Returns the bits of a vector of bytes as half as many unsigned 16-bit lanes."""
    result_type = Vector(types.uint16, byte_vector.lanes // 2)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], _llvm_type(result_type))

    return result_type(byte_vector), emit


@intrinsic
def byte_products(_: Any, unsigned: Any, signed: Any) -> Any:
    """Multiplies 32 bytes below 64 by 32 signed bytes and adds neighbours, into 16-bit lanes.

    Lane k of the result is the sum of the products in the lanes 2 k and 2 k + 1.
    """
    result_type = Vector(types.int16, 16)
    product_type = _llvm_type(Vector(types.int16, 32))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        # AVX2 has this in one instruction, which LLVM does not find by itself.
        if _has_avx2(context):
            return _emit_call(builder, "llvm.x86.avx2.pmadd.ub.sw", _llvm_type(result_type), args)
        wide_unsigned = builder.zext(args[0], product_type)
        wide_signed = builder.sext(args[1], product_type)
        return _emit_pair_sums(builder, builder.mul(wide_unsigned, wide_signed))

    return (result_type(unsigned, signed), emit) if unsigned.lanes == signed.lanes == 32 else None


@intrinsic
def concatenate(_: Any, left: Any, right: Any) -> Any:
    """Returns a vector twice as long, with the lanes of `left` and then those of `right`."""
    order = list(range(2 * left.lanes))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _emit_shuffle(builder, args[0], args[1], order)

    return Vector(left.dtype, len(order))(left, right), emit


@intrinsic
def interleave(_: Any, left: Any, right: Any) -> Any:
    """Returns a vector twice as long: left[0], right[0], left[1], right[1], and so on."""
    order = [lane + side for lane in range(left.lanes) for side in (0, left.lanes)]

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _emit_shuffle(builder, args[0], args[1], order)

    return Vector(left.dtype, len(order))(left, right), emit


def _emit_half_totals(builder: Any, vectors: Any) -> Any:
    """Emits the sums of the lower halves of four 8-lane vectors, then those of the upper halves."""

    def add_neighbours(left: Any, right: Any) -> Any:
        """Emits, in each half, two sums of neighbours from that half of `left`, then of `right`."""
        even_lanes = [0, 2, 8, 10, 4, 6, 12, 14]
        even = _emit_shuffle(builder, left, right, even_lanes)
        odd = _emit_shuffle(builder, left, right, [lane + 1 for lane in even_lanes])
        return builder.add(even, odd)

    first, second, third, fourth = vectors
    return add_neighbours(add_neighbours(first, second), add_neighbours(third, fourth))


@intrinsic
def half_totals(_: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """Returns the sums of the lower halves of four 8-lane vectors, then of their upper halves."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _emit_half_totals(builder, args)

    return first(first, second, third, fourth), emit


@intrinsic
def four_totals(_: Any, first: Any, second: Any, third: Any, fourth: Any) -> Any:
    """Returns the sums of four 8-lane integer vectors, as one vector of four lanes.

    That takes fewer shuffles than four separate sums.
    """
    result_type = Vector(first.dtype, 4)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.add(*_emit_halves(builder, _emit_half_totals(builder, args)))

    return (result_type(first, second, third, fourth), emit) if first.lanes == 8 else None


@intrinsic
def lanes_as_tuple(_: Any, vector: Any) -> Any:
    """Returns a vector's lanes as a tuple of scalars."""
    result_type = types.UniTuple(vector.dtype, vector.lanes)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes = [builder.extract_element(args[0], ir.IntType(32)(k)) for k in range(vector.lanes)]
        return context.make_tuple(builder, result_type, lanes)

    return result_type(vector), emit


@intrinsic
def nonzero_mask(_: Any, vector: Any) -> Any:
    """Returns a 64-bit integer whose bit k is set if lane k of a 64-lane vector is not zero."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        is_nonzero = builder.icmp_unsigned("!=", args[0], args[0].type(None))
        return builder.bitcast(is_nonzero, ir.IntType(64))

    return (types.uint64(vector), emit) if vector.lanes == 64 else None


@intrinsic
def lowest_set_bit(_: Any, mask: Any) -> Any:
    """Returns the position of the lowest set bit of a 64-bit integer, which must not be zero."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        is_never_zero = ir.IntType(1)(1)
        return builder.cttz(args[0], is_never_zero)

    return types.int64(mask), emit


@intrinsic
def max_abs(_: Any, vector: Any) -> Any:
    """Returns the largest absolute value among a vector's signed integer lanes."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def maximum(left: Any, right: Any) -> Any:
            return builder.select(builder.icmp_signed(">", left, right), left, right)

        negated = builder.sub(args[0].type(None), args[0])
        magnitudes = maximum(args[0], negated)
        while magnitudes.type.count > 1:
            magnitudes = maximum(*_emit_halves(builder, magnitudes))
        return builder.extract_element(magnitudes, ir.IntType(32)(0))

    return vector.dtype(vector), emit


@intrinsic
def where_greater(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """Returns `np.where(left > right, then, otherwise)` for vectors of signed integers."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left_value, right_value, then_value, otherwise_value = args
        is_greater = builder.icmp_signed(">", left_value, right_value)
        return builder.select(is_greater, then_value, otherwise_value)

    return then(left, right, then, otherwise), emit


@intrinsic
def ones_where_equal(_: Any, vector: Any, scalar: Any) -> Any:
    """Returns a vector with 1 in the lanes where `vector` equals `scalar`, and 0 in the others."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        broadcast = _emit_broadcast(context, builder, args[1], signature.args[1], vector)
        return builder.zext(builder.icmp_signed("==", args[0], broadcast), _llvm_type(vector))

    return vector(vector, scalar), emit


@intrinsic
def sum_of_lanes(_: Any, vector: Any) -> Any:
    """Returns the sum of a vector's signed integer lanes. That sum must fit in 32 bits."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        sums = builder.sext(args[0], _llvm_type(Vector(types.int32, vector.lanes)))
        while sums.type.count > 1:
            sums = builder.add(*_emit_halves(builder, sums))
        return builder.sext(builder.extract_element(sums, ir.IntType(32)(0)), ir.IntType(64))

    return types.int64(vector), emit


def _define_operator(instruction: str, *operators: Callable[..., Any]) -> None:
    """Makes Python `operators` apply an LLVM `instruction` to a vector, lane by lane.

    `instruction` names a method of the builder, such as "add". Float lanes use its float form,
    such as "fadd". The right operand may be a vector of the same type, or a scalar.
    """

    def result_type(left: Any, right: Any) -> Any:
        """Returns the Numba type of the result for these operand types, or None to refuse them."""
        types_fit = isinstance(left, Vector) and (right == left or isinstance(right, types.Number))
        return left if types_fit else None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left_type, right_type = signature.args
        left, right = args
        if right_type != left_type:
            right = _emit_broadcast(context, builder, right, right_type, left_type)
        prefix = "f" if left_type.dtype in _LLVM_FLOATS else ""
        return getattr(builder, prefix + instruction)(left, right)

    # Numba's simpler `overload` would compile a function for each pair of types.
    for python_operator in operators:
        type_callable(python_operator)(lambda _: result_type)
        for right_class in (Vector, types.Number):
            lower_builtin(python_operator, Vector, right_class)(emit)


_define_operator("add", operator.add, operator.iadd)
_define_operator("sub", operator.sub)
_define_operator("mul", operator.mul)
_define_operator("and_", operator.and_)
_define_operator("lshr", operator.rshift)
