"""A sweep's answer: who wins where, and between which points the lead changes."""

import json
from collections.abc import Iterator

import numpy as np

from mwrc.contest.spots import best_spot
from mwrc.contest.winners import NO_WINNER
from mwrc.model.places import RELAY_PLACE
from mwrc.settings.typed import Handicap, Variation
from mwrc.table import Batches, Column, Table
from mwrc.wording.places import describe_best_spot
from mwrc.wording.study import name_of_gee
from mwrc.wording.sweep import describe_fixed
from mwrc.wording.sweep_answer import UNDECIDED, Area, along_one_key, over_keys, remarks, summary


def state(
    *, points: Batches, variation: Variation, handicap: Handicap | None, channels: int
) -> str:
    """The answer as JSON. It holds few of the points at a time."""
    keys = list(variation.vary)
    areas: list[Area] = []
    missed = differing = 0
    for batch in points:
        missed += int(np.sum(~batch.converged))
        if "winners_overall" in batch:
            pairs = zip(batch.winners.tolist(), batch.winners_overall.tolist(), strict=True)
            differing += sum(set(mean.split()).isdisjoint(other.split()) for mean, other in pairs)
        if len(keys) == 1:
            for run in _runs(batch, keys):
                continues = bool(areas) and areas[-1].outcome == run.outcome
                areas.append(areas.pop().joined(run) if continues else run)
        else:
            areas = _by_outcome([*areas, *_areas(batch, keys)])
    whole = _by_outcome(areas)
    verdict = summary(whole, variation, channels)
    if set(keys) <= set(RELAY_PLACE):
        measure = name_of_gee(variation.switches) if channels > 1 else "GEE"
        spot = best_spot(points, variation.schemes)
        verdict = [*describe_best_spot(spot, variation, measure), *verdict]
    answer = {
        "verdict": verdict,
        "where": along_one_key(areas, variation) if len(keys) == 1 else over_keys(whole, variation),
        "remarks": remarks(variation, handicap, sum(a.points for a in whole), missed, differing),
        "conditions": " ".join(describe_fixed(variation, handicap, channels)),
    }
    return json.dumps(answer, ensure_ascii=False, indent=1) + "\n"


def _outcomes(points: Table) -> Column:
    names = points["winners" if "winners" in points else "winner"]
    return np.where((names == NO_WINNER) & ~points.converged, UNDECIDED, names)


def _runs(points: Table, keys: list[str]) -> Iterator[Area]:
    outcomes = _outcomes(points)
    starts = np.flatnonzero(np.append(True, outcomes[1:] != outcomes[:-1]))
    for first, end in zip(starts, [*starts[1:], len(points)], strict=True):
        yield _area(outcomes[first], points.select(*keys).take(slice(first, end)))


def _areas(points: Table, keys: list[str]) -> Iterator[Area]:
    outcomes = _outcomes(points)
    for outcome in np.unique(outcomes):
        yield _area(outcome, points.select(*keys).take(outcomes == outcome))


def _area(outcome: str, values: Table) -> Area:
    ends = {key: (float(own.min()), float(own.max())) for key, own in values.columns.items()}
    return Area(str(outcome), len(values), ends)


def _by_outcome(areas: list[Area]) -> list[Area]:
    """One for each outcome, the largest first."""
    joined: dict[str, Area] = {}
    for area in areas:
        joined[area.outcome] = joined[area.outcome].joined(area) if area.outcome in joined else area
    return sorted(joined.values(), key=lambda area: (-area.points, area.outcome))
