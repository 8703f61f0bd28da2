"""What this package changes in numba's compiler gives the same results as Python."""

import inspect

import numba
import pytest
from numba.core import caching

from mmal_desktop.kernels import jit, linking, storing
from mmal_desktop.solver.engine.encoding import Encoding
from tests.lines import random_line


def total(problem, task):
    _, work, counts = problem[:3]
    return work[task] + counts[0] + problem.takt + problem[-1]


def through_a_step(problem, task):
    return total_step(problem, task)


total_step = jit.step(total)
compiled_total = jit.for_python(through_a_step)


def test_a_tuple_of_arrays_is_passed_as_one_address_and_read_by_name_or_place():
    for seed in range(2):
        problem = Encoding(random_line(seed).instance).problem
        assert compiled_total(problem, 5) == total(problem, 5)
    assert [type(kinds[0]).__name__ for kinds in total_step.signatures] == ["Reference"]


@pytest.mark.parametrize(
    "own",
    [linking._Kernel, linking._Part, linking.KernelCompiler, storing._Locator, storing._Files, storing.KernelCache],
)
def test_numba_still_has_each_name_that_a_subclass_replaces(own):
    """Otherwise the override would silently never be called."""
    names = {name for name in vars(own) if not name.startswith("__") and name != "_abc_impl"}
    numbas = next(base for base in own.__mro__ if base.__module__.startswith("numba."))
    assert names and not {name for name in names if not hasattr(numbas, name)}


def test_numba_still_has_each_attribute_that_is_set_on_its_objects():
    """A name that it no longer reads could be set all the same."""
    dispatcher = numba.njit(lambda: 0)
    codegen = dispatcher.targetctx.codegen()
    replaced = {
        dispatcher: ("_cache", "get_call_template"),
        dispatcher.typingctx: ("resolve_function_type",),
        codegen: ("set_env",),
        codegen.create_library("probe"): ("_finalized", "_linking_libraries", "_codegen"),
        numba.config: ("CPU_NAME", "CPU_FEATURES"),
    }
    assert not [name for owner, names in replaced.items() for name in names if not hasattr(owner, name)]
    assert "_py_file" in inspect.getsource(caching)


def test_numba_still_names_the_function_that_python_calls_as_the_linking_expects():
    compiled = numba.njit(lambda: 0)
    compiled()
    [result] = compiled.overloads.values()
    assert result.fndesc.llvm_cpython_wrapper_name.startswith(linking._UNPACKS_ARGUMENTS)
