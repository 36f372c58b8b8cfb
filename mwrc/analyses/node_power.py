"""What each node of a solved case sends and draws."""

from typing import NamedTuple

import numpy as np

from mwrc.analyses.case import Solved
from mwrc.formulas.from_regions import as_written
from mwrc.formulas.slots import activity_of, asleep_where, slots_of
from mwrc.formulas.unrolling import unroll
from mwrc.model.activity import Activity
from mwrc.model.arrays import Floats, Integers
from mwrc.model.catalog import region_of
from mwrc.model.network import flat_fields
from mwrc.model.power import CLASS_B, Drawn, Fields, power_drawn, silent_power
from mwrc.model.schemes import Scheme
from mwrc.solvers.results import Slots, activity_in


class InUse(NamedTuple):
    """The slots that have a share of the time, one after the other."""

    channel: Integers  # the place of each one's channel in the case
    slots: Slots
    drawn: Drawn
    with_class_b: Floats  # what all four nodes would draw with such amplifiers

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


def slots_in_use(solved: Solved, scheme: Scheme) -> InUse:
    """For a case without points."""
    every, system = solved.optima[scheme.name].slots, solved.case.systems[scheme.name]
    used = np.nonzero(every.share)
    slots = Slots(**{name: own[used] for name, own in vars(every).items() if own is not None})
    network = solved.networks[scheme.name]
    fields = {name: own[used[0]] for name, own in flat_fields(network, network.shape).items()}
    if slots.silent is not None:
        fields["p_silent"] = silent_power(fields, half_duplex=slots.uplink_share is not None)
    if slots.phase is None:
        activity = activity_in(slots, region_of(scheme), solved.case.releases_receivers(scheme))
    else:
        activity = _written_activity(as_written(scheme), slots, fields)
    class_b = fields | {"pa_rolloff": CLASS_B, "pa_rolloff_relay": CLASS_B}
    drawn = power_drawn(fields, activity, system.circuits)
    return InUse(used[0], slots, drawn, power_drawn(class_b, activity).total)


def _written_activity(scheme: Scheme, slots: Slots, network: Fields) -> Activity:
    assert scheme.formulas is not None
    assert slots.phase is not None
    assert slots.decoded is not None
    written = slots_of(unroll(scheme.formulas), half_duplex=slots.uplink_share is not None)
    places = {slot.name: at for at, slot in enumerate(written)}
    which = np.array([places.get(name, 0) for name in slots.phase.tolist()], dtype=np.int64)
    powers = slots.p_user, slots.p_relay
    activity = activity_of(written, which, network, powers, slots.uplink_share, scheme)
    return asleep_where(activity, slots.silent)._replace(
        decoded_by_users=slots.decoded[:, :3], decoded_by_relay=slots.decoded[:, 3]
    )
