"""What each node of a solved case sends and draws."""

from typing import NamedTuple

import numpy as np

from mwrc.analyses.case import Solved
from mwrc.formulas.slots import activity_of, slots_of
from mwrc.formulas.unrolling import unroll
from mwrc.model.activity import Activity
from mwrc.model.arrays import Floats, Integers
from mwrc.model.catalog import region_of
from mwrc.model.power import Drawn, Fields, power_drawn
from mwrc.model.schemes import Scheme
from mwrc.solvers.results import Slots, activity_in


class InUse(NamedTuple):
    """The slots that have a share of the time, one after the other."""

    channel: Integers  # the place of each one's channel in the case
    slots: Slots
    drawn: Drawn

    @property
    def sent(self) -> Floats:
        """By node, while it sends."""
        return np.column_stack([self.slots.p_user, self.slots.p_relay])

    @property
    def drawn_by_node(self) -> Floats:
        by_node = np.zeros((len(self.channel), 4))
        for part in self.drawn.parts.values():
            by_node[:, :3] += part.users
            by_node[:, 3] += part.relay
        return by_node


def written_activity(scheme: Scheme, slots: Slots, network: Fields) -> Activity:
    assert scheme.formulas is not None
    assert slots.phase is not None
    assert slots.decoded is not None
    written = slots_of(unroll(scheme.formulas), half_duplex=slots.uplink_share is not None)
    places = {slot.name: at for at, slot in enumerate(written)}
    which = np.array([places.get(name, 0) for name in slots.phase.tolist()], dtype=np.int64)
    powers = slots.p_user, slots.p_relay
    activity = activity_of(written, which, network, powers, slots.uplink_share, scheme.is_bound)
    return activity._replace(
        decoded_by_users=slots.decoded[:, :3], decoded_by_relay=slots.decoded[:, 3]
    )


def slots_in_use(solved: Solved, scheme: Scheme) -> InUse:
    """For a case without points."""
    every, system = solved.optima[scheme.name].slots, solved.case.systems[scheme.name]
    used = np.nonzero(every.share)
    slots = Slots(**{name: own[used] for name, own in vars(every).items() if own is not None})
    if scheme.formulas:
        activity = written_activity(scheme, slots, vars(system))
    else:
        activity = activity_in(slots, region_of(scheme), solved.case.releases_receivers(scheme))
    return InUse(used[0], slots, power_drawn(vars(system), activity, system.circuits))
