"""Sums over channels that arrive in runs, in memory that does not grow with their number."""

import numpy as np

from mwrc.model.arrays import Floats, Numbers


def add_up(total: Numbers, values: Floats) -> Floats:
    """`total` plus `values` along their first axis.

    They are added strictly in order, so that the rounding does not depend on where the runs were
    cut. `np.sum` would choose its order by the shape.
    """
    running = values.astype(np.float64)
    running[0] += total
    return np.cumsum(running, axis=0, out=running)[-1].copy()


class Covariance:
    """The covariance of the means of some quantities, in one pass over the channels."""

    def __init__(self) -> None:
        self._count = 0

    def add(self, values: Floats) -> None:
        """`values` has the channels on its first axis, and the quantities on its last."""
        if self._count == 0:
            # Deviations from one channel lose fewer digits than the values' own squares would.
            self._origin = values[0].copy()
            self._sums = np.zeros_like(self._origin)
            self._products = np.zeros((*self._origin.shape, values.shape[-1]))
        self._count += len(values)
        deviations = values - self._origin
        self._sums = add_up(self._sums, deviations)
        for row in range(values.shape[-1]):
            products = deviations[..., row, None] * deviations
            self._products[..., row, :] = add_up(self._products[..., row, :], products)

    def of_means(self) -> Floats:
        """By quantity on both last axes. One channel gives 0."""
        count = self._count
        centred = self._products - outer(self._sums, self._sums) / count
        return centred / max(count - 1, 1) / count


def outer(rows: Floats, columns: Floats) -> Floats:
    """The outer product along the last axes."""
    return rows[..., :, None] * columns[..., None, :]
