"""Which idle robot fetches which pod."""

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python import linear_sum_assignment

RESOLUTION = 10  # the solver takes whole numbers: tenths of a second
NO_WAY = 1e6


def match(seconds: NDArray[np.float64]) -> list[tuple[int, int]]:
    """As many (row, column) pairs as possible, at the least total cost. An infinite cost rules a pair out."""
    if seconds.shape[0] > seconds.shape[1]:
        return [(row, column) for column, row in match(seconds.T)]
    rows = len(seconds)
    if rows <= 1:
        return [(0, int(row.argmin())) for row in seconds if row.min() < np.inf]
    # With n rows, each finds a partner among its own n best columns.
    columns = np.unique(np.argsort(seconds, axis=1, kind="stable")[:, :rows])
    chosen = _solve(np.minimum(seconds[:, columns], NO_WAY))
    return [(row, int(columns[choice])) for row, choice in enumerate(chosen) if seconds[row, columns[choice]] < np.inf]


def _solve(seconds: NDArray[np.float64]) -> list[int]:
    rows, size = seconds.shape
    costs = np.zeros((size, size), dtype=np.int64)  # the solver wants a square; the rows added cost nothing
    costs[:rows] = np.rint(RESOLUTION * seconds)
    solver = linear_sum_assignment.SimpleLinearSumAssignment()
    left, right = np.indices(costs.shape, dtype=np.int32)
    solver.add_arcs_with_cost(left.ravel(), right.ravel(), costs.ravel())
    if solver.solve() != solver.OPTIMAL:
        raise RuntimeError("the assignment solver found no matching in a complete graph")
    return [solver.right_mate(row) for row in range(rows)]
