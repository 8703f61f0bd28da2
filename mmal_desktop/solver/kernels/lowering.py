"""Writes an array's entry as a few of LLVM's instructions.

numba's general code for an index takes dozens, which are slow to write and which LLVM must then take out again.
"""

from typing import Any

from numba import types
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


class _Lower(Lower):  # type: ignore[misc]
    def _entry(self, array: Any, index: Any) -> Any:
        """Its address, or None for a row, a slice or a run with bounds checks, which are left to numba."""
        kind, key = self.typeof(array.name), self.typeof(index.name)
        keys = list(key) if isinstance(key, types.BaseTuple) else [key]
        is_plain = isinstance(kind, types.Array) and kind.layout == "C" and not self.context.enable_boundscheck
        if not is_plain or len(keys) != kind.ndim or not all(isinstance(one, types.Integer) for one in keys):
            return None
        builder, model, header = self.builder, self.context.data_model_manager[kind], self.loadvar(array.name)
        shape, given, offset = model.get(builder, header, "shape"), self.loadvar(index.name), None
        for axis, one in enumerate(keys):
            value = given if one is key else builder.extract_value(given, axis)
            place, length = self.context.cast(builder, value, one, types.intp), builder.extract_value(shape, axis)
            if one.signed:  # As in Python, an index below 0 counts from the end.
                place = builder.select(
                    builder.icmp_signed("<", place, place.type(0)), builder.add(place, length), place
                )
            offset = place if offset is None else builder.add(builder.mul(offset, length), place)
        return builder.gep(model.get(builder, header, "data"), [offset])

    def lower_getitem(self, result: Any, expression: Any, array: Any, index: Any, signature: Any) -> Any:
        if (entry := self._entry(array, index)) is None:
            return super().lower_getitem(result, expression, array, index, signature)
        element = self.typeof(array.name).dtype
        return self.context.cast(self.builder, self.context.unpack_value(self.builder, element, entry), element, result)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if (entry := self._entry(array, index)) is None:
            return super().lower_setitem(array, index, value, signature)
        element = self.typeof(array.name).dtype
        stored = self.context.cast(self.builder, self.loadvar(value.name), self.typeof(value.name), element)
        return self.context.pack_value(self.builder, element, stored, entry)


class KernelLowering(NativeLowering):  # type: ignore[misc]
    _name = "kernel_lowering"
    lowering_class = _Lower


register_pass(mutates_CFG=True, analysis_only=False)(KernelLowering)
