"""Which schemes are best, as far as their bounds can tell."""

from collections.abc import Iterable

import numpy as np

from mwrc.model.arrays import Flags, Floats
from mwrc.model.schemes import PESSIMISTIC_NNC, SCHEMES


def competes(schemes: Iterable[str]) -> Flags:
    """A bound cannot be built, and the pessimistic NNC is a second guess at a scheme that runs."""
    bounds = [name for name, scheme in SCHEMES.items() if scheme.is_bound]
    return np.array([scheme not in (*bounds, PESSIMISTIC_NNC) for scheme in schemes])


def leaders(schemes: Iterable[str], gee: Floats, upper_bound: Floats, rtol: float) -> Flags:
    """Along the last axis, the schemes that carry data and that no other is proven to beat.

    Where the method proves no bound, its tolerance stands in.
    """
    running = competes(schemes) & (gee > 0)
    reach = np.where(np.isnan(upper_bound), gee * (1 + rtol), upper_bound)
    return running & (reach >= np.max(gee * running, axis=-1, keepdims=True))
