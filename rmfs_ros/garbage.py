"""Spares work on large floors Python's sweeps for cycles, which would go over the same million objects many times."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_A_SWEEP = 100_000


@contextmanager
def rarely_collected() -> Iterator[None]:
    before = gc.get_threshold()
    gc.set_threshold(_OBJECTS_A_SWEEP, 1, 1)  # old objects still get their turn, or ended simulations would pile up
    try:
        yield
    finally:
        gc.set_threshold(*before)
