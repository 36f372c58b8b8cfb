"""The best of the places at which a sweep has tried the relay."""

from dataclasses import dataclass

import numpy as np

from mwrc.contest.winners import among_best_in
from mwrc.model.arrays import Floats
from mwrc.model.places import RELAY_PLACE
from mwrc.model.schemes import Lineup, Scheme
from mwrc.table import Batches, Table

NEARLY = 0.01  # a spot within this share of the best GEE is nearly as good


@dataclass(frozen=True)
class Spot:
    """Where a relaying scheme has its highest GEE. Those without a relay are the same anywhere."""

    place: dict[str, float]  # by the varied keys of `RELAY_PLACE`
    scheme: Scheme
    gee: float
    winners: Lineup  # among the best there, of all schemes
    nearly_as_good: int  # other spots
    without_relay: dict[Scheme, float]  # the GEE of each such scheme

    @property
    def beaten_by(self) -> Scheme | None:
        """A scheme without the relay that no spot beats."""
        return next((scheme for scheme, gee in self.without_relay.items() if gee >= self.gee), None)


def relayed_gee(points: Table, schemes: Lineup) -> Floats:
    """At each point, that of the best relaying scheme that competes."""
    by_scheme = [points[f"gee_{scheme.name}"] for scheme in schemes.rivals.with_relay]
    return np.max([np.zeros(len(points)), *by_scheme], axis=0)


def best_spot(points: Batches, schemes: Lineup) -> Spot | None:
    """None if no relaying scheme carries data at any."""
    tops = Table.stack(own.take(np.array([relayed_gee(own, schemes).argmax()])) for own in points)
    at = relayed_gee(tops, schemes).argmax()
    gee = float(relayed_gee(tops, schemes)[at])
    if gee == 0:
        return None
    near = sum(np.sum(relayed_gee(batch, schemes) >= (1 - NEARLY) * gee) for batch in points)
    return Spot(
        place={key: float(tops[key][at]) for key in RELAY_PLACE if key in tops},
        scheme=max(schemes.rivals.with_relay, key=lambda scheme: tops[f"gee_{scheme.name}"][at]),
        gee=gee,
        winners=among_best_in(tops.take(slice(at, at + 1)), schemes),
        nearly_as_good=int(near) - 1,
        without_relay={
            scheme: float(tops[f"gee_{scheme.name}"][at]) for scheme in schemes.without_relay
        },
    )
