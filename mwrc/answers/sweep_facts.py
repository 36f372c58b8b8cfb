"""What is known of a sweep: who wins where, and between which points the lead changes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mwrc.contest.points import Outcome, Points, beating_the_cut_set, overall_winners_differ
from mwrc.contest.spots import Spot, best_spot
from mwrc.contest.verdict import has_too_few_channels
from mwrc.model.places import RELAY_PLACE
from mwrc.model.schemes import Lineup
from mwrc.settings.typed import Handicap, Variation
from mwrc.table import Batches, Table


@dataclass(frozen=True)
class Area:
    """Some points with one outcome."""

    outcome: Outcome
    points: int
    ends: dict[str, tuple[float, float]]  # each key's lowest and highest value among them

    @classmethod
    def of(cls, outcome: Outcome, values: Table) -> "Area":
        ends = {key: (float(own.min()), float(own.max())) for key, own in values.columns.items()}
        return cls(outcome, len(values), ends)

    def joined(self, other: "Area") -> "Area":
        both = {key: (*ends, *other.ends[key]) for key, ends in self.ends.items()}
        ends = {key: (min(values), max(values)) for key, values in both.items()}
        return Area(self.outcome, self.points + other.points, ends)


@dataclass(frozen=True)
class SweepResult:
    variation: Variation
    handicap: Handicap | None
    channels: int
    independent_channels: float
    areas: list[Area]  # one for each outcome, the largest first
    runs: list[Area]  # in their order, if one key is varied
    spot: Spot | None  # the best, if only the relay's place is
    # How many points
    missed: int  # did not converge,
    differing: int  # have another winner by all bits over all energy,
    rare: int  # and rest on too few channels.
    beat_cut_set: Lineup  # the schemes that do so at some point

    @classmethod
    def of(
        cls, points: Batches, variation: Variation, handicap: Handicap | None, channels: int
    ) -> "SweepResult":
        """It holds few of the points at a time."""
        keys, areas, runs = list(variation.vary), list[Area](), list[Area]()
        missed = differing = rare = 0
        independent = float(channels)
        for batch in points:
            outcomes, values = Points.of(batch), batch.select(*keys)
            areas = _by_outcome([*areas, *_areas(outcomes, values)])
            for run in _runs(outcomes, values) if len(keys) == 1 else ():
                continues = bool(runs) and runs[-1].outcome == run.outcome
                runs.append(runs.pop().joined(run) if continues else run)
            missed += int(np.sum(~batch.converged))
            if variation.switches:
                differing += int(overall_winners_differ(batch).sum())
                rare += int(has_too_few_channels(batch).sum())
                independent = float(batch.independent_channels[0])
        spot = best_spot(points, variation.schemes) if moves_only_the_relay(variation) else None
        return cls(
            variation,
            handicap,
            channels,
            independent,
            areas,
            runs,
            spot,
            missed,
            differing,
            rare,
            beating_the_cut_set(points, variation.schemes),
        )

    @property
    def size(self) -> int:
        return sum(area.points for area in self.areas)


def moves_only_the_relay(variation: Variation) -> bool:
    return set(variation.vary) <= set(RELAY_PLACE)


def _runs(points: Points, values: Table) -> Iterator[Area]:
    starts = np.flatnonzero(np.append(True, points.place[1:] != points.place[:-1]))
    for first, end in zip(starts, [*starts[1:], len(values)], strict=True):
        yield Area.of(points.outcomes[points.place[first]], values.take(slice(first, end)))


def _areas(points: Points, values: Table) -> Iterator[Area]:
    for place, outcome in enumerate(points.outcomes):
        yield Area.of(outcome, values.take(points.place == place))


def _by_outcome(areas: list[Area]) -> list[Area]:
    joined: dict[Outcome, Area] = {}
    for area in areas:
        joined[area.outcome] = joined[area.outcome].joined(area) if area.outcome in joined else area
    return sorted(joined.values(), key=lambda area: (-area.points, str(area.outcome)))
