"""What each node of a solved case sends and draws."""

from typing import NamedTuple

import numpy as np

from mwrc.analyses.case import Solved
from mwrc.model.arrays import Floats, Integers
from mwrc.model.catalog import region_of
from mwrc.model.power import Drawn, power_drawn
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


def slots_in_use(solved: Solved, scheme: Scheme) -> InUse:
    """For a case without points."""
    every, system = solved.optima[scheme.name].slots, solved.case.systems[scheme.name]
    used = np.nonzero(every.share)
    slots = Slots(**{name: own[used] for name, own in vars(every).items() if own is not None})
    activity = activity_in(slots, region_of(scheme), solved.case.releases_receivers(scheme))
    return InUse(used[0], slots, power_drawn(vars(system), activity, system.circuits))
