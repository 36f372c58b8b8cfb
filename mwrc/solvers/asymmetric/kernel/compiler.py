"""How the kernel is compiled. All that relies on numba's internals is here."""

import os
import pickle
import sys
from collections.abc import Callable
from hashlib import sha256
from typing import Any, TypeVar, cast

import numba

from mwrc.solvers.asymmetric.kernel import caching

TESTED_NUMBA = "0.68.1"
Function = TypeVar("Function", bound=Callable[..., Any])

if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
    raise RuntimeError("the method 'global' runs only compiled: unset NUMBA_DISABLE_JIT")


def compiled(function: Function, inline: bool = True) -> Function:
    """For a function that only compiled code calls."""
    # No fastmath: the certificate counts on IEEE rounding. No wrappers: they double compile time.
    options: Any = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": inline}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


def compiled_once(function: Function) -> Function:
    """For a large one with several callers."""
    return compiled(function, inline=False)


def expanded(function: Function) -> Function:
    """For one that must be compiled with its caller.

    As a unit of its own, the caller of a large function would compile that one again.
    """
    return cast(Function, numba.njit(inline="always")(function))


def cached(function: Callable[..., None]) -> Callable[..., None]:
    """Compile `function` on its first call, unless an earlier process did. It frees the GIL."""
    dispatcher: Any = numba.njit(nogil=True, error_model="numpy")(function)
    sources, lookups = caching.sources_of(function), []

    def name(signature: Any, context: Any) -> str:
        flags = [os.environ.get(f"NUMBA_{flag}") for flag in ("OPT", "BOUNDSCHECK")]
        tools = sys.version, numba.__version__, flags, context.codegen().magic_tuple()
        key = sha256(sources + repr((tools, signature)).encode())
        return f"{function.__name__}-{key.hexdigest()[:32]}.nbc"

    def load(signature: Any, context: Any) -> Any:
        from numba.core.compiler import CompileResult
        from numba.core.runtime.nrt import rtsys

        lookups.append(signature)
        # All that loading needs. numba's own `refresh` would import scipy, and double the start.
        rtsys.initialize(context)
        build = caching.load(name(signature, context))
        return build and CompileResult._rebuild(context, *pickle.loads(build))

    def save(signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        caching.store(name(signature, result.target_context), dumps(result._reduce()))

    def call(*arguments: Any) -> None:
        try:
            dispatcher._cache.load_overload, dispatcher._cache.save_overload = load, save
            dispatcher(*arguments)
            if not lookups:  # each process would compile anew
                raise RuntimeError("numba did not ask for the stored build")
        except Exception as error:
            if numba.__version__ == TESTED_NUMBA:
                raise
            raise RuntimeError(
                f"mwrc's global search does not work with numba {numba.__version__}. "
                f"Install the tested version: pip install numba=={TESTED_NUMBA}"
            ) from error

    return call
