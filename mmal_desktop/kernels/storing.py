"""Has numba keep a kernel in `cache_folder`, under a name that is the same wherever the package is installed."""

from typing import Any

import numba
from numba.core import caching
from numba.core.runtime import rtsys

from mmal_desktop.kernels.cache import SHIPPED_LEVEL, cache_folder, uses_shipped

if uses_shipped():
    # numba loads only what was compiled for the very processor that it compiles for.
    numba.config.CPU_NAME, numba.config.CPU_FEATURES = SHIPPED_LEVEL, ""


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, function: Any) -> None:
        # Searches have modules of the same name, so each search gets a folder.
        self._folder = cache_folder() / function.__module__.split(".")[-3]
        self._py_file, self._first_line = function.__code__.co_filename, function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Any, _file: str) -> "_Locator":
        return cls(function)

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return cache_folder().name

    def get_disambiguator(self) -> str:
        return str(self._first_line)


class _Files(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    _impl_class = _Files

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """numba's own first imports all that it can compile, which takes longer than loading the kernels."""
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)
