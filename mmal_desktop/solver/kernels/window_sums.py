"""Sixteen windows of a ratio rule at once. numba's own vectorising does not start on loops as short as these."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 16
_SHORT = ir.IntType(16)
_SHORTS = ir.VectorType(_SHORT, LANES)


def _excess_in_lanes(_context: Any, counts: Any, _start: Any, _end: Any, _offset: Any, _lanes: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        data = context.make_array(counts)(context, builder, arguments[0]).data

        def load(index: Any) -> Any:
            return builder.load(builder.bitcast(builder.gep(data, [index]), _SHORTS.as_pointer()), align=2)

        def spread(value: Any) -> Any:
            empty, index = ir.Constant(_SHORTS, None), ir.IntType(32)
            first = builder.insert_element(empty, builder.trunc(value, _SHORT), index(0))
            return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(index, LANES), None))

        start, end, offset, lanes = arguments[1:]
        zero, excess = ir.Constant(_SHORTS, None), builder.add(builder.sub(load(end), load(start)), spread(offset))
        is_used = builder.icmp_signed("<", ir.Constant(_SHORTS, list(range(LANES))), spread(lanes))
        excess = builder.select(builder.and_(is_used, builder.icmp_signed(">", excess, zero)), excess, zero)
        kind = ir.FunctionType(_SHORT, [_SHORTS])
        total = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.add.v{LANES}i16")
        return builder.zext(builder.call(total, [excess]), start.type)

    whole = numba.types.int64
    return whole(counts, whole, whole, whole, whole), generate


excess_in_lanes: Callable[[Any, int, int, int, int], int] = intrinsic(_excess_in_lanes)
"""Of (counts, start, end, offset, lanes): the sum of `max(0, counts[end + k] - counts[start + k] + offset)` for each k
below both `lanes` and LANES. It reads LANES values in any case."""
