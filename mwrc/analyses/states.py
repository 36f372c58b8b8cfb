"""A study's channels as the states of one link, for `long_term`.

A study has its channels on the first axis, and the solver takes the states on the last.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from mwrc.model.network import AsymmetricNetwork, flat_fields
from mwrc.solvers.results import AsymmetricOptimum, Slots


def with_channels_last(network: AsymmetricNetwork) -> AsymmetricNetwork:
    shape, moved = network.shape, {}
    for name, flat in flat_fields(network, shape).items():
        moved[name] = np.moveaxis(flat.reshape(*shape, *flat.shape[1:]), 0, len(shape) - 1)
    return replace(network, **moved)


def by_channel(best: AsymmetricOptimum) -> AsymmetricOptimum:
    """Each channel's own slots, powers and rates, beside the GEE and the bound of all together."""
    assert best.influence is not None
    state_axis, count = np.ndim(best.gee), best.influence.shape[-1]
    by_state = {name: own for name, own in vars(best.slots).items() if own is not None}
    slots = Slots(**{name: np.moveaxis(own, state_axis, 0) for name, own in by_state.items()})
    assert slots.p_drawn is not None
    users_time = relay_time = slots.share
    if slots.uplink_share is not None:
        users_time = slots.share * slots.uplink_share
        relay_time = slots.share - users_time

    def for_each_channel(name: str) -> Any:
        of_all = getattr(best, name)
        return None if of_all is None else np.broadcast_to(of_all, (count, *np.shape(of_all)))

    shared = ("gee", "upper_bound", "iterations", "converged", "feasible", "quantization_noise")
    return AsymmetricOptimum(
        **{name: for_each_channel(name) for name in shared},
        p_user=np.sum(users_time[..., None] * slots.p_user, axis=-2),
        p_relay=np.sum(relay_time * slots.p_relay, axis=-1),
        rates=np.sum(slots.share[..., None] * slots.rates, axis=-2),
        p_drawn=np.where(best.feasible, np.sum(slots.share * slots.p_drawn, axis=-1), best.p_drawn),
        uses_snd=None if slots.uses_snd is None else np.logical_or.reduce(slots.uses_snd, -2),
        slots=slots,
        influence=np.moveaxis(best.influence, -1, 0),
    )
