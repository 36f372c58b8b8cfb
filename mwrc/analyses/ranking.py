"""How much each component holds the GEE back: the gain if it alone drew half the power."""

from collections.abc import Callable

import numpy as np

from mwrc.model.arrays import Numbers
from mwrc.model.hardware import PARTS
from mwrc.model.schemes import rate_scheme
from mwrc.model.system import Setup, System
from mwrc.solvers.maximize import maximize_gee
from mwrc.solvers.results import Optimum
from mwrc.table import Table


def rank_components(setup: Setup, snr_db: float, schemes: list[str]) -> Table:
    """Of a scenario."""
    return ranked(
        setup, schemes, lambda s, own: maximize_gee(own.network_at(snr_db), rate_scheme(s))
    )


def ranked(setup: Setup, schemes: list[str], solve: Callable[[str, System], Optimum]) -> Table:
    """`solve` gives a scheme's optimum, or those on several channels, whose mean then counts."""
    rows = []
    for scheme in schemes:
        now = solve(scheme, setup.system(scheme))
        for part, system in _halved(setup, scheme).items():
            then = solve(scheme, system)
            # The old point is still feasible, so a loss could only be the solver's gap.
            before, after = np.mean(now.gee), np.mean(np.maximum(then.gee, now.gee))
            gain = after / before - 1 if before else 0.0
            converged = np.all(now.converged & then.converged)
            rows.append((scheme, part, before, after, gain, converged, np.any(now.feasible)))
    names = ("scheme", "part", "gee", "gee_if_halved", "relative_gain", "converged", "feasible")
    return Table.from_rows(names, rows)


def _halved(setup: Setup, scheme: str) -> dict[str, System]:
    system = setup.system(scheme)

    def halve(start: System, *names: str) -> System:
        return start.changed(**{name: np.divide(getattr(system, name), 2) for name in names})

    if setup.has_components:
        keys = {part: f"hardware.{part}" for part in PARTS}
        halved = {p: setup.changed({k: setup[k] / 2}).system(scheme) for p, k in keys.items()}
        halved["decoder"] = halve(halved["decoder"], "p_circuit_per_snd", "p_per_decoded_rate")
    else:
        halved = {"circuits": halve(system, "p_circuit", "p_saved_when_silent")}
        if system.p_per_decoded_rate or setup.p_circuit_per_snd:  # the same for all schemes
            halved["decoder"] = halve(system, "p_circuit_per_snd", "p_per_decoded_rate")

    def better(inefficiency: Numbers, lossless: float) -> Numbers:
        return np.maximum(np.divide(inefficiency, 2), np.minimum(inefficiency, lossless))

    phi, psi = better(system.phi, 1 if setup.per_user else 3), better(system.psi, 1)
    return halved | {"amplifier": system.changed(phi=phi, psi=psi)}
