"""A Numba type for eight numbers that the processor treats at once, so that an equation for arrays compiles to SIMD.

Each number is a lane. No lane reads another, so its result does not depend on what its neighbours hold. A comparison
gives 1 or 0 in each lane.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model, type_callable

LANES = 8
_DOUBLES, _BITS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(64), LANES)
_PLAIN = (types.Float, types.Integer, types.Boolean)
_MANTISSA_BITS = 52


class VectorType(types.Type):
    """A plain number becomes one by filling every lane."""

    bitwidth = 64 * LANES

    def unify(self, _: Any, other: Any) -> Any:
        return self if isinstance(other, _PLAIN) else None

    def can_convert_from(self, typing: Any, other: Any) -> Any:
        return typing.can_convert(types.float32, types.float64) if isinstance(other, _PLAIN) else None


vector = VectorType("vector")


@register_model(VectorType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _DOUBLES)


def _filled(context: Any, builder: Any, kind: Any, _: Any, value: Any) -> Any:
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_DOUBLES(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))


for _kind in _PLAIN:
    lower_cast(_kind, VectorType)(_filled)


def _define(function: Any, count: int, emit: Callable[..., Any]) -> None:
    """Makes `function` take `count` arguments of which one is a vector. `emit` writes its instructions."""

    def kind_of(*kinds: Any) -> Any:
        return vector if vector in kinds and all(isinstance(k, (VectorType, *_PLAIN)) for k in kinds) else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(context.cast(builder, value, kind, vector) for value, kind in pairs))

    typers = {1: lambda a: kind_of(a), 2: lambda a, b: kind_of(a, b)}
    type_callable(function)(lambda _: typers[count])
    mixed = [pair for kind in _PLAIN for pair in ((VectorType, kind), (kind, VectorType))]
    for kinds in [(VectorType,) * count, *(mixed if count == 2 else [])]:
        lower_builtin(function, *kinds)(lower)


def _is_set(builder: Any, flags: Any) -> Any:
    return builder.fcmp_ordered("!=", flags, _DOUBLES(0.0))


def _flags(builder: Any, mask: Any) -> Any:
    return builder.select(mask, _DOUBLES(1.0), _DOUBLES(0.0))


def _extreme(name: str) -> Callable[..., Any]:
    def emit(builder: Any, a: Any, b: Any) -> Any:
        whole, kind = f"llvm.{name}.v{LANES}f64", ir.FunctionType(_DOUBLES, [_DOUBLES] * 2)
        function = builder.module.globals.get(whole) or ir.Function(builder.module, kind, whole)
        return builder.call(function, [a, b], fastmath=("nnan", "nsz"))

    return emit


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: _flags(builder, builder.fcmp_ordered(sign, a, b))


for _name, _emit in {
    "add": ir.IRBuilder.fadd,
    "sub": ir.IRBuilder.fsub,
    "mul": ir.IRBuilder.fmul,
    "truediv": ir.IRBuilder.fdiv,
}.items():
    _define(getattr(operator, _name), 2, _emit)
    _define(getattr(operator, f"i{_name}"), 2, _emit)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(getattr(operator, _name), 2, _comparison(_sign))
_define(operator.and_, 2, lambda to, a, b: _flags(to, to.and_(_is_set(to, a), _is_set(to, b))))
_define(operator.or_, 2, lambda to, a, b: _flags(to, to.or_(_is_set(to, a), _is_set(to, b))))
_define(operator.neg, 1, lambda to, a: to.fsub(_DOUBLES(0.0), a))
_define(np.abs, 1, lambda to, a: _extreme("maxnum")(to, a, to.fsub(_DOUBLES(0.0), a)))
_define(np.minimum, 2, _extreme("minnum"))
_define(np.maximum, 2, _extreme("maxnum"))


@intrinsic
def select(_: Any, condition: Any, chosen: Any, otherwise: Any) -> Any:
    def lower(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.select(_is_set(builder, values[0]), *values[1:])

    return vector(vector, vector, vector), lower


@intrinsic
def anywhere(_: Any, condition: Any) -> Any:
    """Whether it holds in any lane. Use it only to skip work that would change nothing."""

    def lower(_: Any, builder: Any, __: Any, values: Any) -> Any:
        mask = builder.bitcast(_is_set(builder, values[0]), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return types.boolean(vector), lower


@intrinsic
def lane(_: Any, values: Any, number: Any) -> Any:
    return types.float64(vector, types.int64), lambda _, builder, __, values: builder.extract_element(*values)


@intrinsic
def doubled(_: Any, values: Any, times: Any) -> Any:
    """`values` times two to the power of the whole number that the last bits of `times` hold."""

    def lower(_: Any, builder: Any, __: Any, both: Any) -> Any:
        bits, exponent = (builder.bitcast(each, _BITS) for each in both)
        return builder.bitcast(builder.add(bits, builder.shl(exponent, _BITS(_MANTISSA_BITS))), _DOUBLES)

    return vector(vector, vector), lower


@intrinsic
def octaves(_: Any, values: Any, least: Any) -> Any:
    """How often each positive value can be halved before it falls below `least`."""

    def lower(_: Any, builder: Any, __: Any, both: Any) -> Any:
        gap = builder.sub(*(builder.bitcast(each, _BITS) for each in both))
        whole = builder.trunc(builder.ashr(gap, _BITS(_MANTISSA_BITS)), ir.VectorType(ir.IntType(32), LANES))
        return builder.sitofp(whole, _DOUBLES)

    return vector(vector, vector), lower
