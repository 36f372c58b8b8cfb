"""Section VI: alternating optimisation finds what monotonic optimisation finds."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from mwrc.claims.algorithm2 import CASCADES, alternate, gee_at
from mwrc.claims.claim import Claim, judge
from mwrc.claims.paper_systems import SETUPS, as_in_paper
from mwrc.claims.trials import STARTS
from mwrc.model.system import System
from mwrc.table import Table

_EPSILON = 1e-9
_EQUAL = 1e-4  # the default gap of `monotonic`
_LOOSEST = 1e-2  # a wider gap shows nothing
_TOP_DB = 60  # far above it, the GEE at a start is below epsilon, and the rule stops at once


def _largest_difference(systems: Mapping[str, System], monotonic: Table) -> float:
    differences = []
    for scheme, found in monotonic.groups("scheme").items():
        network = systems[scheme].network_at(found.snr_db)
        gee = gee_at(network, scheme, *alternate(network, scheme, _EPSILON))
        differences.append(np.abs(gee / found.gee - 1).max())
    return np.max(differences)


def _proven_gap(monotonic: Table) -> float:
    """Infinite if a scheme is missing or a run was cut short: then there is nothing to compare."""
    if set(monotonic.scheme) != set(CASCADES) or not monotonic.converged.all():
        return np.inf
    return np.max(monotonic.upper_bound / monotonic.gee - 1)


def _comparable(optima: Table, scenario: str) -> Table:
    own = optima.where(scenario=scenario, method="monotonic")
    return own.take(np.isin(own.scheme, CASCADES) & (own.snr_db <= _TOP_DB))


def _claim(scenario: str, systems: Mapping[str, System], optima: Table | None) -> Claim:
    monotonic = _comparable(optima, scenario) if optima else Table({"scheme": []})
    gap = _proven_gap(monotonic) if as_in_paper(scenario, systems, *CASCADES) else np.inf
    applies = gap <= _LOOSEST
    return Claim(
        f"alternating_equals_monotonic_{scenario}",
        f"Section VI: alternating and monotonic optimisation give the same GEE in {scenario}. "
        f"Largest relative difference up to {_TOP_DB} dB, with Algorithm 2 run from {len(STARTS)} "
        f"starts until the GEE changes by less than {_EPSILON:g}. We accept {_EQUAL:g}, or the gap "
        "that the monotonic search leaves.",
        "0",
        partial(_largest_difference, systems, monotonic),
        max(gap, _EQUAL) if applies else _EQUAL,
        applies,
        basis="our threshold",
    )


def check(optima: Table | None, systems: Mapping[str, Mapping[str, System]]) -> Table:
    """`systems` is by scenario, then by scheme."""
    return judge(_claim(name, systems.get(name, {}), optima) for name in SETUPS)
