"""Kernels take this package's named tuples of arrays by reference.

numba passes a tuple as all its fields, and an array as seven words, so one call of a step would copy hundreds of words.
Writing and optimising those copies would take half of the compiler's time. Here such a tuple is unpacked once, when
Python calls a kernel, and compiled code hands on its address. It is read like any tuple, but not by a variable index.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_builtin, lower_getattr_generic
from numba.extending import NativeValue, models, register_model, typeof_impl, unbox

_PACKAGE = __name__.partition(".")[0]


class Reference(types.NamedTuple):  # type: ignore[misc]
    def __init__(self, members: Any, cls: type) -> None:
        super().__init__(members, cls)
        self.name = cls.__name__

    @property
    def by_value(self) -> Any:
        return types.NamedTuple(self.types, self.instance_class)


@register_model(Reference)
class _Address(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.by_value).get_value_type().as_pointer())


_typeof_tuple = typeof_impl.dispatch(tuple)


def _typeof(value: tuple[Any, ...], context: Any) -> Any:
    kind = _typeof_tuple(value, context)
    is_ours = kind is not None and type(value).__module__.partition(".")[0] == _PACKAGE
    if is_ours and any(isinstance(member, (types.Array, Reference)) for member in kind):
        return Reference(kind.types, type(value))
    return kind


def _unbox(kind: Reference, value: Any, boxing: Any) -> Any:
    """The fields are kept on the stack for as long as the call from Python lasts."""
    native = boxing.unbox(kind.by_value, value)
    return NativeValue(cgutils.alloca_once_value(boxing.builder, native.value), native.is_error, native.cleanup)


def field(builder: Any, address: Any, index: int) -> Any:
    value = builder.load(cgutils.gep_inbounds(builder, address, 0, index))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))  # So that it can be read before a loop.
    return value


def _by_name(_context: Any, builder: Any, kind: Reference, address: Any, name: str) -> Any:
    return field(builder, address, kind.fields.index(name))


def _by_place(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address, place = arguments
    indices = range(len(signature.args[0]))[place]
    if isinstance(indices, int):
        return field(builder, address, indices)
    return context.make_tuple(builder, signature.return_type, [field(builder, address, index) for index in indices])


typeof_impl.register(tuple)(_typeof)
unbox(Reference)(_unbox)
lower_getattr_generic(Reference)(_by_name)
for _place in types.IntegerLiteral, types.SliceLiteral:
    lower_builtin("static_getitem", Reference, _place)(_by_place)
