"""A pack is sixteen single-precision numbers that a kernel treats as one, with + - * / and the functions here.

Where one side is a plain number, it counts in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_builtin
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import intrinsic, models, register_model

from mmal_desktop.kernels.vectors import DOUBLE, SINGLE, Lanes, Vector

LANES = 16
Pack = Any


class _PackType(types.Type):  # type: ignore[misc]
    pass


_PACK, _MACHINE_TYPE = _PackType("Pack"), ir.VectorType(SINGLE, LANES)
register_model(_PackType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _MACHINE_TYPE))


def _vectors(context: Any, builder: Any, kinds: Any, values: Any) -> list[Vector]:
    lanes = Lanes(builder, SINGLE, LANES, ("contract",))
    return [
        Vector(lanes, value) if kind == _PACK else lanes.spread(context.cast(builder, value, kind, types.float64))
        for kind, value in zip(kinds, values, strict=True)
    ]


def lanewise(formula: Callable[..., Any], results: int = 1) -> Callable[..., Pack]:
    """A formula on `Vector`s, for kernels to call with packs. With more results than one, it gives a tuple."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        found = formula(*_vectors(context, builder, signature.args[0], cgutils.unpack_tuple(builder, arguments[0])))
        if results == 1:
            return found.value
        return context.make_tuple(builder, signature.return_type, [vector.value for vector in found])

    def signature(_context: Any, *kinds: Any) -> Any:
        returned = _PACK if results == 1 else types.UniTuple(_PACK, results)
        return returned(types.StarArgTuple.from_types(kinds)), generate

    return intrinsic(signature)  # type: ignore[no-any-return]


def _teach(operation: Callable[[Vector, Vector], Vector]) -> None:
    @infer_global(operation)
    class _Typing(AbstractTemplate):  # type: ignore[misc]
        def generic(self, kinds: Any, _keywords: Any) -> Any:
            return _PACK(*kinds) if _PACK in kinds else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return operation(*_vectors(context, builder, signature.args, arguments)).value

    for kinds in (_PACK, _PACK), (_PACK, types.Number), (types.Number, _PACK):
        lower_builtin(operation, *kinds)(generate)


for _operation in operator.add, operator.sub, operator.mul, operator.truediv:
    _teach(_operation)

pack = lanewise(lambda number: number)
larger, smaller, if_above = lanewise(Vector.at_least), lanewise(Vector.at_most), lanewise(Vector.if_above)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    singles = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(builder.gep(singles.data, [arguments[1]]), _MACHINE_TYPE.as_pointer())


def _load(_context: Any, singles: Any, _first: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return (_PACK(singles, types.int64), generate) if singles.dtype == types.float32 else None


def _store(_context: Any, singles: Any, _first: Any, _pack: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return (types.void(singles, types.int64, _PACK), generate) if singles.dtype == types.float32 else None


def _total(_context: Any, _pack: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        value, index, half = arguments[0], ir.IntType(32), LANES
        while half := half // 2:  # In a fixed order, so that every processor gets the same sum.
            halves = (ir.Constant(ir.VectorType(index, half), list(range(at, at + half))) for at in (0, half))
            value = builder.fadd(*(builder.shuffle_vector(value, value, own) for own in halves))
        return builder.fpext(builder.extract_element(value, index(0)), DOUBLE)

    return types.float64(_PACK), generate


load: Callable[[Any, int], Pack] = intrinsic(_load)
"""From an array of singles, at a place that is counted through all its rows. Not even a bounds check sees this."""
store: Callable[[Any, int, Pack], None] = intrinsic(_store)
total: Callable[[Pack], float] = intrinsic(_total)


def _transpose(_context: Any, singles: Any, places: Any, _first: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        source, starts, _, to = (
            context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value
            for kind, value in zip(signature.args, arguments, strict=True)
        )
        index, pointer, half = ir.IntType(32), _MACHINE_TYPE.as_pointer(), LANES // 2
        offsets = (builder.add(builder.load(builder.gep(starts, [index(at)])), arguments[2]) for at in range(LANES))
        rows = [builder.load(builder.bitcast(builder.gep(source, [at]), pointer), align=4) for at in offsets]
        zips = [[first + at // 2 + at % 2 * LANES for at in range(LANES)] for first in (0, half)]
        masks = [ir.Constant(ir.VectorType(index, LANES), own) for own in zips]
        for _ in range(half.bit_length()):  # Four perfect shuffles of sixteen rows turn them into columns.
            rows = [builder.shuffle_vector(rows[at], rows[at + half], mask) for at in range(half) for mask in masks]
        for at, row in enumerate(rows):
            builder.store(row, builder.bitcast(builder.gep(to, [index(at * LANES)]), pointer), align=4)

    return types.void(singles, places, types.int64, target), generate


transpose: Callable[[Any, Any, int, Any], None] = intrinsic(_transpose)
"""(singles, places, first, target): the pack at `first` past each of sixteen places becomes a column of the target."""
