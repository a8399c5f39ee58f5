"""How numba compiles the search."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from rmfs_ros.assignment.lookahead.parameters import Parameters
from rmfs_ros.assignment.lookahead.pointers import follow

Function = TypeVar("Function", bound=Callable[..., Any])
# Kernels allocate nothing, so they can do without reference counts, which would take most of their time.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_SOURCES = {str(Path(__file__).with_name("pointers.py"))}


def kernel(function: Function) -> Function:
    """Lets compiled code call the function. Called from Python, it is not compiled."""
    _SOURCES.add(function.__code__.co_filename)
    return cast(Function, register_jitable(**_OPTIONS)(function))


def entry(function: Function) -> Function:
    """A kernel compiled for Python to call, and kept on disk. Other threads run meanwhile."""
    # numba watches only this file, but it keeps one version for each value of a closure.
    sources = b"".join(Path(name).read_bytes() for name in sorted(_SOURCES))
    version = hashlib.sha256(sources + " ".join(Parameters._fields).encode()).hexdigest()  # these are columns too

    def call(directory: Any, *arguments: Any) -> Any:
        _ = version
        return function(follow(directory), *arguments)  # type: ignore[call-arg]

    call.__qualname__ = function.__name__
    compiled = numba.njit(cache=True, nogil=True, error_model="numpy")(call)
    return cast(Function, lambda plan, *arguments: compiled(plan.directory, *arguments))
