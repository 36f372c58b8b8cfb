"""Some larger changes of a study, and each of its components at half its power."""

from dataclasses import replace

import numpy as np

from mwrc.analyses.case import Solved, solve, systems_of
from mwrc.analyses.columns import per_joule
from mwrc.analyses.ranking import halved_systems, ranking_table
from mwrc.analyses.rations import Variants
from mwrc.contest.changes import CANCELLATION_DB, GAIN_STEP_DB, IDLE_SHARE, Change
from mwrc.contest.summary import summarise
from mwrc.model.arrays import from_db
from mwrc.model.gains import DIRECT_GAIN_COLUMNS, GAIN_COLUMNS
from mwrc.model.horizons import MAX_STATES, horizon_column, horizon_of
from mwrc.model.setup import Setup
from mwrc.model.system import system_of
from mwrc.settings.typed import Question
from mwrc.solvers.methods import ASYMMETRIC_METHODS
from mwrc.solvers.progress import progress
from mwrc.table import Table


def changes_of(question: Question, top: Table) -> dict[Change, Variants]:
    """Each change that applies. `top` has the study's means at the question's SNR."""
    setup, switches = question.setup, question.switches
    released = replace(switches, release_idle_receivers=True)
    honoured = ASYMMETRIC_METHODS[question.solver.method].honours

    def with_gains(*steps_db: float) -> Variants:
        return Variants(setup, switches, gain_factors=from_db([steps_db]))

    changes = {
        Change.LOWER_GAINS: with_gains(-GAIN_STEP_DB),
        Change.HIGHER_GAINS: with_gains(GAIN_STEP_DB),
    }
    if question.schemes.without_relay:  # their walls are a guess, and decide whether a relay helps
        steps = [0] * len(GAIN_COLUMNS) + [GAIN_STEP_DB] * len(DIRECT_GAIN_COLUMNS)
        changes[Change.HIGHER_DIRECT_GAINS] = with_gains(*steps)
    if setup.has_floor:
        doubled = Variants(setup.changed({setup.floor_key: 2 * setup.floor}), switches)
        changes[Change.DOUBLED_TRAFFIC if setup.has_traffic else Change.DOUBLED_FLOORS] = doubled
    needs_turns = switches.horizon.lets_traffic_wait or setup.has_traffic or setup.rolls_off
    if (setup.has_floor or switches.equal_rates) and not needs_turns:
        switched = replace(released, time_sharing=not switches.time_sharing)
        changes[Change.TURNS if switched.time_sharing else Change.NO_TURNS] = Variants(
            setup, switched
        )
    elif switches != released:
        changes[Change.RELEASED_RECEIVERS] = Variants(setup, released)
    has_outages = np.any(top.served < top.channels)
    can_wait = honoured >= {*switches.waiting().turned_on} and 1 < top.channels[0] <= MAX_STATES
    if (
        has_outages
        and can_wait
        and not (question.schemes.written or setup.rolls_off)
        and not switches.horizon.lets_traffic_wait
    ):
        changes[Change.WAITING] = Variants(setup, switches.waiting())
    can_sleep = setup.has_components and "p_saved_when_silent" in honoured
    if can_sleep and setup.sleep_share != IDLE_SHARE:
        changes[Change.SLEEP] = Variants(setup.changed({"sleep_share": IDLE_SHARE}), released)
    if "half_duplex" in honoured:
        for change, values in _other_duplex(setup).items():
            changes[change] = Variants(setup.changed(values), switches)
    return {
        change: variant
        for change, variant in changes.items()
        if all(system_of(variant.setup, scheme).sleep_leaves_power for scheme in question.schemes)
    }


def _other_duplex(setup: Setup) -> dict[Change, dict[str, float | None]]:
    """They ask whether full duplex pays, with a canceller that exists."""
    if setup.is_half_duplex:
        cancelled = {"cancellation_db": CANCELLATION_DB, "relay.cancellation_db": None}
        return {Change.FULL_DUPLEX: {"duplex": 0.0, **cancelled}}
    changes: dict[Change, dict[str, float | None]] = {Change.HALF_DUPLEX: {"duplex": 1.0}}
    if setup.cancellation_db is None:
        changes[Change.CANCELLATION] = {"cancellation_db": CANCELLATION_DB}
    return changes


def summary_of(solved: Solved) -> Table:
    return summarise(
        [solved.outcomes], solved.case.schemes, solved.case.solver.rtol, solved.case.horizon
    )


def what_if(question: Question, as_given: Solved, top: Table) -> Table:
    """A row for each change and scheme, to the study's tolerance. The first change is none."""
    case, summaries = as_given.case, {Change.NONE: summary_of(as_given)}
    changes = changes_of(question, top)
    with progress(len(changes)) as advance:
        for change, variant in changes.items():
            systems = systems_of(variant.setup, case.schemes)
            gains = case.gains * variant.gain_factors
            changed = replace(case, systems=systems, gains=gains, switches=variant.switches)
            summaries[change] = summary_of(solve(changed))
            advance(1)
    return Table.stack(
        Table(
            {
                "change": change.value,
                **summary.select("scheme", "gee", "outage").columns,
                **per_joule(summary.gee, question.setup.bandwidth),
                **summary.select(
                    "behind", "behind_half_width_95", "among_best", "channels"
                ).columns,
                "converged": summary.not_converged == 0,
                "not_converged": summary.not_converged,
                **horizon_column(horizon_of(summary)),
                "carrying_channels": summary.carrying_channels,
            }
        )
        for change, summary in summaries.items()
    )


def rank_components(setup: Setup, as_given: Solved) -> Table:
    """How much each scheme's mean GEE rises when one kind of component draws half its power."""
    case, now = as_given.case, summary_of(as_given)
    halved = {scheme: halved_systems(setup, scheme) for scheme in case.schemes}
    by_part = {}
    for part in halved[case.schemes.first]:
        systems = {scheme.name: own[part] for scheme, own in halved.items()}
        then = solve(replace(case, systems=systems)).outcomes
        # The old point is still feasible, so a loss could only be the solver's gap.
        no_worse = {**then, "gee": np.maximum(then["gee"], as_given.outcomes["gee"])}
        by_part[part] = summarise([no_worse], case.schemes, case.solver.rtol, case.horizon)
    rows = []
    for at, scheme in enumerate(case.schemes):
        for part, after in by_part.items():
            converged = now.not_converged[at] == after.not_converged[at] == 0
            rows.append(
                (scheme.name, part, now.gee[at], after.gee[at], converged, now.served[at] > 0)
            )
    return ranking_table(rows)
