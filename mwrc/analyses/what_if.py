"""What would change a study's answer: some changed cases, and each component at half its power."""

from dataclasses import replace

import numpy as np

from mwrc.analyses.case import Case, Solved, solve, systems_of
from mwrc.analyses.columns import per_joule
from mwrc.analyses.ranking import halved_systems, ranking_table
from mwrc.contest.summary import summarise
from mwrc.model.arrays import from_db
from mwrc.model.gains import GAIN_COLUMNS
from mwrc.model.schemes import SCHEMES, without_relay
from mwrc.model.system import Setup
from mwrc.solvers.methods import ASYMMETRIC_METHODS
from mwrc.solvers.progress import progress
from mwrc.table import Table

_AS_GIVEN = "as given"
_GAIN_STEP_DB, _IDLE_SHARE, _CANCELLATION_DB = 3, 0.1, 100.0


def summary_of(solved: Solved) -> Table:
    return summarise([solved.outcomes], solved.case.schemes, solved.case.solver.rtol)


def solve_changes(setup: Setup, as_given: Solved) -> dict[str, Solved]:
    """By the names of the changes. The first is none."""
    changes, solved = _changes(setup, as_given), {_AS_GIVEN: as_given}
    with progress(len(changes)) as advance:
        for name, case in changes.items():
            solved[name] = solve(case)
            advance(1)
    return solved


def what_if(setup: Setup, changes: dict[str, Solved]) -> Table:
    """A row for each change and scheme."""
    summaries = {name: summary_of(solved) for name, solved in changes.items()}
    return Table.stack(
        Table(
            {
                "change": name,
                **summary.select("scheme", "gee", "outage").columns,
                **per_joule(summary.gee, setup.bandwidth),
                **summary.select(
                    "behind", "behind_half_width_95", "among_best", "channels"
                ).columns,
                "converged": summary.not_converged == 0,
                "not_converged": summary.not_converged,
                "long_term": summary.long_term,
            }
        )
        for name, summary in summaries.items()
    )


def _changes(setup: Setup, as_given: Solved) -> dict[str, Case]:
    """Each change that applies, by its name in what_if.parquet, which follows the word "with"."""
    case, switches = as_given.case, as_given.case.switches
    changes = {
        f"every gain {_GAIN_STEP_DB} dB {way}": replace(case, gains=case.gains * from_db(step))
        for way, step in (("lower", -_GAIN_STEP_DB), ("higher", _GAIN_STEP_DB))
    }
    if without_relay(case.schemes):  # their walls are a guess, and decide whether a relay helps
        step = np.where(np.arange(case.gains.shape[-1]) < len(GAIN_COLUMNS), 0, _GAIN_STEP_DB)
        changes[f"the direct links {_GAIN_STEP_DB} dB higher"] = replace(
            case, gains=case.gains * from_db(step)
        )
    if setup.has_floor:
        doubled = systems_of(setup.changed({"min_rate": 2 * setup.floor}), case.schemes)
        changes["the floors doubled"] = replace(case, systems=doubled)
    released = replace(switches, release_idle_receivers=True)
    if (setup.has_floor or switches.equal_rates) and not switches.long_term:
        switched = replace(released, time_sharing=not switches.time_sharing)
        name = "time sharing on" if switched.time_sharing else _turns_off(case.schemes)
        changes[name] = replace(case, switches=switched)
    elif switches != released:
        changes["idle receivers released"] = replace(case, switches=released)
    honoured = ASYMMETRIC_METHODS[case.solver.method].honours
    has_outages = not as_given.outcomes["feasible"].all()
    if has_outages and len(case.gains) > 1 and "long_term" in honoured and not switches.long_term:
        waiting = replace(released, time_sharing=True, long_term=True)
        changes["floors on the long-term means (long_term)"] = replace(case, switches=waiting)
    can_sleep = setup.has_components and "p_saved_when_silent" in honoured
    if can_sleep and setup.sleep_share != _IDLE_SHARE:
        asleep = systems_of(setup.changed({"sleep_share": _IDLE_SHARE}), case.schemes)
        name = f"idle chains at {100 * _IDLE_SHARE:g} %"
        changes[name] = replace(case, systems=asleep, switches=released)
    if "half_duplex" in honoured:
        for name, values in _other_duplex(setup).items():
            changes[name] = replace(case, systems=systems_of(setup.changed(values), case.schemes))
    return changes


def _other_duplex(setup: Setup) -> dict[str, dict[str, float | None]]:
    """Changes by their names. They ask whether full duplex pays, with a canceller that exists."""
    cancelled = {"cancellation_db": _CANCELLATION_DB, "relay.cancellation_db": None}
    if setup.is_half_duplex:
        return {f"full duplex at {_CANCELLATION_DB:g} dB": {"duplex": 0.0, **cancelled}}
    changes: dict[str, dict[str, float | None]] = {"half duplex": {"duplex": 1.0}}
    if setup.cancellation_db is None:
        changes[f"{_CANCELLATION_DB:g} dB of cancellation"] = {"cancellation_db": _CANCELLATION_DB}
    return changes


def _turns_off(schemes: list[str]) -> str:
    keepers = [SCHEMES[name].label for name in schemes if SCHEMES[name].always_takes_turns]
    if not keepers:
        return "time sharing off"
    verb = "keeps" if len(keepers) == 1 else "keep"
    return f"time sharing off ({' and '.join(keepers)} {verb} it)"


def rank_components(setup: Setup, as_given: Solved) -> Table:
    """How much each scheme's mean GEE rises when one kind of component draws half its power."""
    case, now = as_given.case, summary_of(as_given)
    halved = {scheme: halved_systems(setup, scheme) for scheme in case.schemes}
    by_part = {}
    for part in halved[case.schemes[0]]:
        systems = {scheme: own[part] for scheme, own in halved.items()}
        then = solve(replace(case, systems=systems)).outcomes
        # The old point is still feasible, so a loss could only be the solver's gap.
        no_worse = {**then, "gee": np.maximum(then["gee"], as_given.outcomes["gee"])}
        by_part[part] = summarise([no_worse], case.schemes, case.solver.rtol)
    rows = []
    for at, scheme in enumerate(case.schemes):
        for part, after in by_part.items():
            converged = now.not_converged[at] == after.not_converged[at] == 0
            rows.append((scheme, part, now.gee[at], after.gee[at], converged, now.served[at] > 0))
    return ranking_table(rows)
