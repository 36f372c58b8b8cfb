"""A study's channels as the states of one link, which has one schedule for all of them.

A study has its channels on the first axis, and the solver takes the states on the last.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from mwrc.model.network import AsymmetricNetwork, flat_fields
from mwrc.solvers.results import AsymmetricOptimum, Slots, States


def with_channels_last(network: AsymmetricNetwork) -> AsymmetricNetwork:
    shape, moved = network.shape, {}
    for name, flat in flat_fields(network, shape).items():
        moved[name] = np.moveaxis(flat.reshape(*shape, *flat.shape[1:]), 0, len(shape) - 1)
    return replace(network, **moved)


def by_channel(best: AsymmetricOptimum) -> AsymmetricOptimum:
    """Each channel's own slots, powers and rates, beside the GEE and the bound of all together."""
    assert best.influence is not None
    assert best.states is not None
    state_axis, count = np.ndim(best.gee), best.influence.shape[-1]

    def channels_first(record: Slots | States) -> dict[str, Any]:
        given = {name: own for name, own in vars(record).items() if own is not None}
        return {name: np.moveaxis(own, state_axis, 0) for name, own in given.items()}

    def for_each_channel(name: str) -> Any:
        of_all = getattr(best, name)
        return None if of_all is None else np.broadcast_to(of_all, (count, *np.shape(of_all)))

    shared = ("gee", "upper_bound", "iterations", "converged", "feasible", "quantization_noise")
    return AsymmetricOptimum(
        **{name: for_each_channel(name) for name in shared},
        **channels_first(best.states),
        slots=Slots(**channels_first(best.slots)),
        influence=np.moveaxis(best.influence, -1, 0),
    )
