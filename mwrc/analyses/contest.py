"""Which schemes are best, as far as their bounds can tell."""

from collections.abc import Iterable

import numpy as np

from mwrc.model.arrays import Flags, Floats
from mwrc.model.schemes import competes


def competing(schemes: Iterable[str]) -> Flags:
    return np.array([competes(scheme) for scheme in schemes])


def leaders(schemes: Iterable[str], gee: Floats, upper_bound: Floats, rtol: float) -> Flags:
    """Along the last axis, the schemes that carry data and that no other is proven to beat.

    Where the method proves no bound, its tolerance stands in.
    """
    running = competing(schemes) & (gee > 0)
    reach = np.where(np.isnan(upper_bound), gee * (1 + rtol), upper_bound)
    return running & (reach >= np.max(gee * running, axis=-1, keepdims=True))
