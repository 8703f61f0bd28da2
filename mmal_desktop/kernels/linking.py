"""Optimises a kernel once, as a whole.

numba optimises each function twice and makes machine code of it, and does all that again in each caller, and in the
callers' callers. Only a kernel's machine code is ever run, so here its parts stay as they were written until it links
them.
"""

import copy
import functools
from typing import Any

from llvmlite import binding
from numba import types
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import PassManager

_LEVEL = 2
"""Of LLVM's optimisation. Level 3 and unrolled loops take a quarter longer to compile, and search no faster."""
_UNPACKS_ARGUMENTS = "_ZN7cpython"
"""How numba names the function that Python calls. It is long, and runs once a call."""
_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.AnnotateTypes,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
)
"""numba's others are for closures, comprehensions, array expressions and freeing memory, of which kernels have none."""


class _Kernel(JITCodeLibrary):  # type: ignore[misc]
    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.name.startswith(_UNPACKS_ARGUMENTS):
                function.attributes |= {"optnone", "noinline"}
        super().add_ir_module(module)

    def add_linking_library(self, library: Any) -> None:
        super().add_linking_library(library)
        if isinstance(library, _Part):
            self._linking_libraries += library.calls

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        options = binding.create_pipeline_tuning_options(speed_level=_LEVEL)
        options.loop_vectorization, options.slp_vectorization = True, False
        options.loop_unrolling = options.loop_interleaving = False
        builder = binding.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _Part(_Kernel):
    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(copy.copy(codegen), name)
        self._codegen.set_env = lambda *_: None  # It would write to the machine code's data.

    def finalize(self) -> None:
        self.calls, self._finalized = list(dict.fromkeys(self._linking_libraries)), True


@functools.cache
def _remembering(typing: Any) -> Any:
    """A typing context that works out what `+` or `min` gives for the same types only once."""
    own, resolve = copy.copy(typing), typing.resolve_function_type
    known = functools.cache(lambda function, arguments: resolve(function, arguments, {}))

    def remember(function: Any, arguments: Any, keywords: Any) -> Any:
        is_builtin = isinstance(function, types.Function) and not keywords
        return known(function, tuple(arguments)) if is_builtin else resolve(function, arguments, keywords)

    own.resolve_function_type = remember
    return own


class KernelCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        state = self.state
        kind = _Part if state.flags.no_cpython_wrapper else _Kernel
        state.library = kind(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        state.typingctx = _remembering(state.typingctx)
        pipeline = PassManager("kernel")
        for one in _PASSES:
            pipeline.add_pass(one)
        pipeline.finalize()
        return [pipeline]
