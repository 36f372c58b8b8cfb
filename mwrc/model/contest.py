"""Which schemes are best, as far as their bounds can tell."""

from collections.abc import Iterable

import numpy as np

from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.schemes import competes


def competing(schemes: Iterable[str]) -> Flags:
    return np.array([competes(scheme) for scheme in schemes])


def leaders(schemes: Iterable[str], gee: Floats, upper_bound: Floats, rtol: float) -> Flags:
    """Along the last axis, the schemes that no other is proven to beat, if any carries data.

    Where the method proves no bound, its tolerance stands in.
    """
    running = competing(schemes)
    best = np.max(gee * running, axis=-1, keepdims=True)
    reach = np.where(np.isnan(upper_bound), gee * (1 + rtol), upper_bound)
    return running & (reach >= best) & (best > 0)


def winner_and_margin(schemes: Iterable[str], gee: Floats) -> tuple[Integers, Floats, Floats]:
    """For each row: the best competitor's column, its GEE, and that over the second's, minus 1."""
    rivals = np.flatnonzero(competing(schemes))
    second, best = np.sort(np.pad(gee[:, rivals], ((0, 0), (1, 0))), axis=1)[:, -2:].T
    margin = np.divide(best, second, out=np.full(len(gee), np.nan), where=second > 0) - 1
    return rivals[gee[:, rivals].argmax(axis=1)], best, margin
