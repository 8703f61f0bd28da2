"""The three ways in which a function is compiled.

All of them turn off numba's reference counting. That forbids allocating, and in return tuples of arrays and row
views cost nothing. Importing `references` makes a call cheap, and `linking` makes compiling quick.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import cgutils
from numba.extending import intrinsic

from mmal_desktop.kernels import references  # noqa: F401
from mmal_desktop.kernels.linking import KernelCompiler
from mmal_desktop.kernels.storing import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": {"nnan", "nsz"}}


def kernel(function: Function) -> Function:
    """Called from Python, and cached."""
    dispatcher = _compiled(function)
    cast(Any, dispatcher)._cache = KernelCache(function)
    return dispatcher


def step(function: Function) -> Function:
    """Called from compiled code only."""
    return _compiled(function, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """Called from compiled code only, and merged into its caller."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def for_python(part: Function) -> Function:
    """A step as a kernel, for a test or a benchmark. numba's own `njit` would not link the parts that it calls."""
    return _compiled(getattr(part, "py_func", part))


def _compiled(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(pipeline_class=KernelCompiler, **_OPTIONS, **options)(function)
    template = dispatcher.get_call_template
    # numba would compile the function again for each constant that a caller passes.
    dispatcher.get_call_template = lambda args, kws: template(tuple(map(numba.types.unliteral, args)), kws)
    return cast(Function, dispatcher)


@inline
def fill(target: Any, value: float) -> None:
    """`target[:] = value`."""
    for index in range(len(target)):
        target[index] = value


def address_of(function: Callable[..., None], *arguments: Any) -> int:
    """Where a kernel's machine code for such arguments is, for `call_at`."""
    dispatcher, kinds = cast(Any, function), tuple(map(numba.typeof, arguments))
    if kinds not in dispatcher.overloads:
        dispatcher.compile(kinds)
    compiled = dispatcher.overloads[kinds]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _indirect_call(_context: Any, address: Any, arguments: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> None:
        convention, nothing, kinds = context.call_conv, numba.types.none, list(arguments)
        callee = builder.inttoptr(values[0], convention.get_function_type(nothing, kinds).as_pointer())
        status, _ = convention.call_function(builder, callee, nothing, kinds, cgutils.unpack_tuple(builder, values[1]))
        with builder.if_then(status.is_error, likely=False):
            convention.return_status_propagate(builder, status)

    return numba.types.void(address, arguments), generate


call_at: Callable[[int, tuple[Any, ...]], None] = intrinsic(_indirect_call)
"""Calls a kernel that returns nothing by its address, so that another process can compile it meanwhile. The arguments
must have the very types that `address_of` was given."""


def _trailing_zeros(_context: Any, _word: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.types.boolean, False))

    return numba.types.int64(numba.types.int64), generate


lowest_bit: Callable[[int], int] = intrinsic(_trailing_zeros)
"""The place of a word's lowest set bit."""


def _move_memory(_context: Any, target: Any, source: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        to, of = (context.make_array(kind)(context, builder, arguments[i]) for i, kind in enumerate((target, source)))
        cgutils.raw_memmove(builder, to.data, of.data, of.nitems, of.itemsize)

    alike = target.dtype == source.dtype and target.layout == source.layout == "C"
    return (numba.types.void(target, source), generate) if alike else None


copy: Callable[[Any, Any], None] = intrinsic(_move_memory)
"""`target[:] = source`, which takes seconds to compile."""
