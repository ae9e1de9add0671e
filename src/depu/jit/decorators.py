"""Three ways to compile a function.

Compiled code allocates nothing: Python owns every array. That lets reference counting be turned
off, which would otherwise cost more than the simulation.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock

from depu.jit import cache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _HelperLibrary(JITCodeLibrary):
    """A helper runs only inside a kernel, so it needs no optimising or machine code of its own."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class _HelperCompiler(Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _HelperLibrary(target.codegen(), "helper"), *rest)


_HELPER_OPTIONS: dict[str, Any] = {
    **_OPTIONS,
    "no_cpython_wrapper": True,
    "pipeline_class": _HelperCompiler,
}


@contextmanager
def _compiling() -> Iterator[None]:
    """Numba's settings for this code alone. It uses machine operations, and so cannot run as
    Python: `NUMBA_DISABLE_JIT` is left to apply to the user's own functions."""
    config: Any = numba.config
    with global_compiler_lock:
        previous = config.CACHE_DIR, config.DISABLE_JIT
        config.CACHE_DIR, config.DISABLE_JIT = str(cache.folder()), False
        try:
            yield
        finally:
            config.CACHE_DIR, config.DISABLE_JIT = previous


@_compiling()
def inline(function: Function) -> Function:
    """A helper that melts into its compiled caller. Python cannot call it."""
    return cast(Function, numba.njit(forceinline=True, **_HELPER_OPTIONS)(function))


@_compiling()
def routine(function: Function) -> Function:
    """A helper too large or too rarely called to inline. Python cannot call it."""
    # Left unsaid, `forceinline` would be inherited from the caller.
    return cast(Function, numba.njit(forceinline=False, **_HELPER_OPTIONS)(function))


class _QuickCache(FunctionCache):
    """Loads machine code without first setting up the compiler, which takes ten times as long."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # a damaged file can fail in any way, and is simply compiled anew
            self.flush()
            return None


@_compiling()
def kernel(function: Function) -> Function:
    """A function that Python calls. It is compiled once, by one process, and kept on disk."""
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    compiled._cache, compiled.compile = _QuickCache(function), _compiling()(compiled.compile)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if not compiled.overloads:
            # On a full disk the code is compiled but not saved, which is no reason to stop.
            with suppress(OSError), FileLock(cache.folder() / f"{function.__name__}.lock"):
                compiled.compile(tuple(numba.typeof(argument) for argument in arguments))
        return compiled(*arguments)

    return cast(Function, call)
