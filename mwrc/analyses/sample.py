"""A closer look at a study, on some of its channels and at the top of its SNR axis."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mwrc.analyses.channels import as_gains, as_table
from mwrc.analyses.operating_point import nodes, power_budget, typical_schedule
from mwrc.analyses.ranking import ranked
from mwrc.analyses.studies import solve_instances
from mwrc.analyses.study_means import average
from mwrc.model.arrays import Floats, from_db
from mwrc.model.grids import evenly_spread
from mwrc.model.schemes import competes
from mwrc.model.system import Setup, System
from mwrc.settings.typed import Fairness, Solver
from mwrc.solvers.maximize import maximize_gee, maximize_rate
from mwrc.solvers.methods import ASYMMETRIC_METHODS
from mwrc.solvers.results import Optimum
from mwrc.table import Batches, Table, rows_at

MOST_CHANNELS = 100
AS_GIVEN = "as given"
_GAIN_STEP_DB, _IDLE_SHARE = 3, 0.1


class Examined(NamedTuple):
    """The tables, by the names of their files."""

    what_if: Table
    ranking: Table
    budget: Table
    schedule: Table
    nodes: Table
    common_rates: Table


@dataclass(frozen=True)
class _Case:
    gains: Floats
    setup: Setup
    schemes: list[str]
    snr_db: float
    solver: Solver
    fairness: Fairness

    def instances(self) -> tuple[Table, Table]:
        systems = {scheme: self.setup.system(scheme) for scheme in self.schemes}
        problem = systems, [self.snr_db], self.solver, self.fairness
        return solve_instances([as_table(self.gains)], *problem, [0, len(self.gains)])

    def means(self, optima: Table) -> Table:
        return average([[optima]], [self.solver], [self.snr_db], self.schemes, self.setup.bandwidth)

    def solve(self, scheme: str, system: System) -> Optimum:
        network = system.network_over(self.gains, self.snr_db)
        return maximize_gee(network, scheme, **vars(self.solver), **vars(self.fairness))


def examine(
    channels: Batches,
    setup: Setup,
    schemes: list[str],
    snr_db: float,
    solver: Solver,
    fairness: Fairness,
    modelled: bool,
) -> Examined:
    """`modelled` is whether the gains follow from the link."""
    chosen = evenly_spread(sum(map(len, channels)), MOST_CHANNELS)
    case = _Case(as_gains(rows_at(channels, chosen)), setup, schemes, snr_db, solver, fairness)
    optima, slots = case.instances()
    means = {AS_GIVEN: case.means(optima)}
    means |= {name: other.means(other.instances()[0]) for name, other in _changes(case).items()}
    schedule = typical_schedule(optima, slots, means[AS_GIVEN])
    typical_gains = np.tile(setup.mean_gain, 2) if modelled else np.median(case.gains, axis=0)
    return Examined(
        Table.stack(_outcome(name, own) for name, own in means.items()),
        ranked(setup, schemes, case.solve),
        power_budget(setup, optima, slots),
        schedule.with_columns(channel=chosen[schedule.channel]),
        nodes(setup, setup.system(schemes[0]).network_over(typical_gains, snr_db)),
        _common_rates(case, optima),
    )


def _changes(case: _Case) -> dict[str, _Case]:
    """Each change that applies, by its name after the word "with"."""
    setup, fairness = case.setup, case.fairness
    honoured = ASYMMETRIC_METHODS[case.solver.method].honours
    changes = {
        f"every gain {_GAIN_STEP_DB} dB {way}": replace(case, gains=case.gains * from_db(step))
        for way, step in (("lower", -_GAIN_STEP_DB), ("higher", _GAIN_STEP_DB))
    }
    if setup.has_floor:
        doubled = setup.changed({"min_rate": 2 * setup.floor})
        changes["the floors doubled"] = replace(case, setup=doubled)
    released = replace(fairness, release_idle_receivers=True)
    if setup.has_floor or fairness.equal_rates:
        switched = replace(released, time_sharing=not fairness.time_sharing)
        off = "off" + " (TDMA keeps it)" * ("tdma" in case.schemes)
        name = f"time sharing {'on' if switched.time_sharing else off}"
        changes[name] = replace(case, fairness=switched)
    elif fairness != released:
        changes["idle receivers released"] = replace(case, fairness=released)
    can_sleep = setup.has_components and "p_saved_when_silent" in honoured
    if can_sleep and setup.sleep_share != _IDLE_SHARE:
        asleep = setup.changed({"sleep_share": _IDLE_SHARE})
        name = f"idle chains at {100 * _IDLE_SHARE:g} %"
        changes[name] = replace(case, setup=asleep, fairness=released)
    return changes


def _outcome(change: str, means: Table) -> Table:
    kept = ["scheme", "gee", "outage", "gee_bit_per_joule", "behind", "behind_half_width_95"]
    kept += ["among_best", "channels"]
    columns = {name: means[name] for name in kept if name in means}
    return Table({"change": change, **columns, "converged": means.not_converged == 0})


def _common_rates(case: _Case, optima: Table) -> Table:
    """The least and the most, over the channels, of the rate that all users can have at once.

    It is sought only where no scheme serves any channel, and is otherwise NaN.
    """
    is_needed = not any(competes(scheme) for scheme in optima.scheme[optima.feasible])
    options = vars(case.solver) | vars(replace(case.fairness, equal_rates=True))
    rows = []
    for scheme in case.schemes:
        rate, converged = np.full(1, np.nan), True
        if is_needed and case.setup.has_floor:
            system = case.setup.system(scheme).changed(min_rate=0.0)
            best = maximize_rate(system.network_over(case.gains, case.snr_db), scheme, **options)
            rate, converged = best.sum_rate / 3, bool(best.converged.all())
        rows.append((scheme, rate.min(), rate.max(), converged))
    return Table.from_rows(("scheme", "rate_lowest", "rate_highest", "converged"), rows)
