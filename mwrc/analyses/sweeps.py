"""Some points of a sweep: every scheme's optimum at each, and which scheme wins."""

from collections.abc import Iterator

import numpy as np

from mwrc.analyses.case import Case, solve, systems_of
from mwrc.analyses.columns import per_joule
from mwrc.contest.summary import summarise
from mwrc.contest.winners import (
    AMONG_BEST_OVERALL,
    among_best_columns,
    as_cell,
    competing,
    lead_columns,
    leader,
)
from mwrc.model.arrays import Flags, Floats
from mwrc.model.grids import product_values
from mwrc.model.places import POSITION_COLUMNS, RELAY_PLACE, in_space
from mwrc.model.schemes import Lineup
from mwrc.model.setup import Setup
from mwrc.model.system import system_of
from mwrc.settings.gains import as_gains, correlation_of, draw_in_runs
from mwrc.settings.typed import Variation
from mwrc.solvers.maximize import maximize_gee
from mwrc.table import Batches, Column, Table

INSTANCES_AT_ONCE = 5000  # points times channels; it bounds the memory, and changes no result
_CHOOSE_THE_SOLVE = ("duplex", "hardware.pa_rolloff", "relay.hardware.pa_rolloff")


def solve_points(variation: Variation, rows: list[int], channels: Batches = ()) -> Table:
    """The points from `rows[0]` up to `rows[1]`. In a study's sweep, each is over `channels`."""
    places = np.arange(*rows)
    if variation.switches is None:
        return _of_scenario(variation, Table(product_values(variation.vary, places)))
    at_once = INSTANCES_AT_ONCE
    if variation.horizon.lets_traffic_wait:  # a point takes all its channels in one run
        channels = [Table.stack(channels)]
        at_once = max(INSTANCES_AT_ONCE // len(channels[0]), 1)
    groups = np.split(places, range(at_once, len(places), at_once))
    return Table.stack(
        _by_kind(variation, Table(product_values(variation.vary, group)), channels)
        for group in groups
    )


def _of_scenario(variation: Variation, points: Table) -> Table:
    setup, snr_db = _setup_at(variation, points.columns)
    schemes = variation.schemes
    optima = [
        maximize_gee(system_of(setup, s).network_at(snr_db), s, **vars(variation.solver))
        for s in schemes
    ]

    def field(name: str) -> Column:
        by_scheme = [np.broadcast_to(getattr(best, name), len(points)) for best in optima]
        return np.stack(by_scheme, axis=1)

    gee, feasible = field("gee"), field("feasible")
    first = leader(schemes, gee)
    is_first = first == np.arange(len(schemes))
    return _with_lead(variation, points, gee).with_columns(
        p_user=np.take_along_axis(field("p_user"), first, axis=1)[:, 0],
        p_relay=np.take_along_axis(field("p_relay"), first, axis=1)[:, 0],
        converged=field("converged").all(axis=1),
        feasible=(feasible & competing(schemes)).any(axis=1),
        **_by_scheme("feasible", schemes, feasible),
        **among_best_columns(schemes.names, is_first & (gee > 0)),
    )


def _by_kind(variation: Variation, points: Table, channels: Batches) -> Table:
    """One solve has one duplex mode and one search, so the points of each are solved apart."""
    keys = [key for key in _CHOOSE_THE_SOLVE if key in points]
    if not keys:
        return _of_study(variation, points, channels)
    kinds = np.sum([2**at * (points[key] > 0) for at, key in enumerate(keys)], axis=0)
    solved = Table.stack(
        _of_study(variation, points.take(kinds == kind), channels) for kind in np.unique(kinds)
    )
    return solved.take(np.argsort(np.argsort(kinds, kind="stable")))


def _of_study(variation: Variation, points: Table, channels: Batches) -> Table:
    schemes = variation.schemes
    runs = (solve(case).outcomes for case in _cases(variation, points, channels))
    summary = summarise(runs, schemes, variation.solver.rtol, variation.horizon)

    def field(name: str) -> Column:
        return summary[name].reshape(len(points), len(schemes))

    def names(chosen: Flags) -> list[str]:
        return [as_cell(np.compress(row, schemes.names)) for row in chosen]

    feasible, first = field("served") > 0, leader(schemes, field("gee"))
    return _with_lead(variation, points, field("gee")).with_columns(
        winners=names(field("among_best")),
        converged=(field("not_converged") == 0).all(axis=1),
        feasible=(feasible & competing(schemes)).any(axis=1),
        **_by_scheme("feasible", schemes, feasible),
        **_by_scheme("outage", schemes, field("outage")),
        **_by_scheme("starved", schemes, field("starved")),
        **_by_scheme("gee_overall", schemes, field("gee_overall")),
        winners_overall=names(field("among_best_overall")),
        channels=summary.channels[0],
        **_by_scheme("sum_rate", schemes, field("sum_rate")),
        **_by_scheme("p_drawn", schemes, field("p_drawn")),
        **_positions(variation),
        **(_by_scheme("beats_cut_set", schemes, field("beats_cut_set")) if schemes.written else {}),
        independent_channels=summary.independent_channels[0],
        carrying_channels=np.take_along_axis(field("carrying_channels"), first, axis=1)[:, 0],
        **among_best_columns(schemes.names, field("among_best")),
        **among_best_columns(schemes.names, field("among_best_overall"), AMONG_BEST_OVERALL),
    )


def _positions(variation: Variation) -> dict[str, float]:
    if variation.vary.keys().isdisjoint(RELAY_PLACE):
        return {}
    on_the_map = in_space(variation.setup["channels.positions"])[:, :2]
    return dict(zip(POSITION_COLUMNS, on_the_map.ravel(), strict=True))


def _cases(variation: Variation, points: Table, channels: Batches) -> Iterator[Case]:
    """All of `points` on one run of the channels after another."""
    assert variation.switches is not None
    by_point_and_user = {key: values[:, None] for key, values in points.columns.items()}
    if "duplex" in points:
        by_point_and_user["duplex"] = points.duplex[0]
    setup, snr_db = _setup_at(variation, by_point_and_user)
    systems = systems_of(setup, variation.schemes)
    run_length = INSTANCES_AT_ONCE // len(points)
    if variation.horizon.lets_traffic_wait:
        run_length = sum(map(len, channels))
    if variation.fading:  # the gains follow the varied keys
        runs = draw_in_runs(variation.fading.following(setup), run_length)
    else:
        runs = _stored_in_runs(channels, run_length)
    alike = {} if variation.fading else correlation_of(next(iter(channels)))
    for gains in runs:
        at_every_point = np.broadcast_to(gains, (len(gains), len(points), gains.shape[-1]))
        yield Case(systems, at_every_point, snr_db, variation.solver, variation.switches, **alike)


def _stored_in_runs(channels: Batches, run_length: int) -> Iterator[Floats]:
    for batch in channels:
        gains = as_gains(batch)
        for first in range(0, len(gains), run_length):
            yield gains[first : first + run_length, None]


def _setup_at(variation: Variation, varied: dict[str, Floats]) -> tuple[Setup, Floats | float]:
    others = {key: values for key, values in varied.items() if key != "snr_db"}
    return variation.at(others), varied.get("snr_db", variation.snr_db or 0.0)


def _with_lead(variation: Variation, points: Table, gee: Floats) -> Table:
    """The columns that all sweeps have."""
    lead = lead_columns(variation.schemes, gee)
    bandwidth = points.columns.get("link.bandwidth", variation.setup.bandwidth)
    return points.with_columns(
        **_by_scheme("gee", variation.schemes, gee), **lead, **per_joule(lead["gee"], bandwidth)
    )


def _by_scheme(name: str, schemes: Lineup, values: Column) -> dict[str, Column]:
    return {f"{name}_{scheme}": own for scheme, own in zip(schemes.names, values.T, strict=True)}
