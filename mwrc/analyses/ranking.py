"""How much each component holds the GEE back: the gain if it alone drew half the power."""

from mwrc.model.hardware import PARTS
from mwrc.model.schemes import rate_scheme
from mwrc.model.system import Setup
from mwrc.solvers.maximize import maximize_gee
from mwrc.solvers.results import Optimum
from mwrc.table import Table


def rank_components(setup: Setup, snr_db: float, schemes: list[str]) -> Table:
    values = setup.part("hardware")
    changes = {part: {f"hardware.{part}": values[part] / 2} for part in PARTS}
    changes["amplifier"] = {"hardware.pa_efficiency": min(2 * values["pa_efficiency"], 1)}

    def optimum(scheme: str, change: dict[str, float]) -> Optimum:
        network = setup.changed(change).system(scheme).network_at(snr_db)
        return maximize_gee(network, rate_scheme(scheme))

    rows = []
    for scheme in schemes:
        now = optimum(scheme, {})
        for part, change in changes.items():
            then = optimum(scheme, change)
            gain = then.gee / now.gee - 1 if now.gee else 0.0
            converged = now.converged & then.converged
            rows.append((scheme, part, now.gee, then.gee, gain, converged, now.feasible))
    names = ("scheme", "part", "gee", "gee_if_halved", "relative_gain", "converged", "feasible")
    return Table.from_rows(names, rows)
