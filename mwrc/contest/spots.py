"""The best of the places at which a sweep has tried the relay."""

from dataclasses import dataclass

import numpy as np

from mwrc.contest.winners import names_in
from mwrc.model.arrays import Floats
from mwrc.model.places import RELAY_PLACE
from mwrc.model.schemes import competes, without_relay
from mwrc.table import Batches, Table

NEARLY = 0.01  # a spot within this share of the best GEE is nearly as good


@dataclass(frozen=True)
class Spot:
    """Where a relaying scheme has its highest GEE. Those without a relay are the same anywhere."""

    place: dict[str, float]  # by the varied keys of `RELAY_PLACE`
    scheme: str
    gee: float
    winners: list[str]  # among the best there, of all schemes
    nearly_as_good: int  # other spots
    without_relay: dict[str, float]  # the GEE of each such scheme

    @property
    def beaten_by(self) -> str | None:
        """A scheme without the relay that no spot beats."""
        return next((name for name, gee in self.without_relay.items() if gee >= self.gee), None)


def relayed_gee(points: Table, schemes: list[str]) -> Floats:
    """At each point, that of the best relaying scheme that competes."""
    by_scheme = [points[f"gee_{scheme}"] for scheme in _relaying(schemes)]
    return np.max([np.zeros(len(points)), *by_scheme], axis=0)


def best_spot(points: Batches, schemes: list[str]) -> Spot | None:
    """None if no relaying scheme carries data at any."""
    tops = Table.stack(own.take(np.array([relayed_gee(own, schemes).argmax()])) for own in points)
    at = relayed_gee(tops, schemes).argmax()
    gee = float(relayed_gee(tops, schemes)[at])
    if gee == 0:
        return None
    near = sum(np.sum(relayed_gee(batch, schemes) >= (1 - NEARLY) * gee) for batch in points)
    return Spot(
        place={key: float(tops[key][at]) for key in RELAY_PLACE if key in tops},
        scheme=max(_relaying(schemes), key=lambda scheme: tops[f"gee_{scheme}"][at]),
        gee=gee,
        winners=list(names_in(tops.winners[at])),
        nearly_as_good=int(near) - 1,
        without_relay={name: float(tops[f"gee_{name}"][at]) for name in without_relay(schemes)},
    )


def _relaying(schemes: list[str]) -> list[str]:
    return [name for name in schemes if competes(name) and name not in without_relay(schemes)]
