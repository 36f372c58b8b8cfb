"""`monotonic` on the points of Figs. 4 and 7, beside SCIP at the same gap on every fourth."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import process_time

import numpy as np

from benchmarks.rows import Row, agreement, first_points, timed
from benchmarks.scip import solve_symmetric
from mwrc import maximize_gee
from mwrc.model.catalog import SYMMETRIC_SCHEMES
from mwrc.model.forms import Cascade
from mwrc.model.grids import grid_values
from mwrc.settings.load import load_layers

RTOL, STRIDE = 1e-4, 4
FORMS = {s.name: s.form for s in SYMMETRIC_SCHEMES if isinstance(s.form, Cascade)}


def measure() -> Iterator[Row]:
    scenarios = load_layers([Path(__file__).parents[1] / "config/config.yaml"]).scenarios
    for name, scenario in scenarios.items():
        seconds, optima, peers = 0.0, [], []
        for scheme, form in FORMS.items():
            network = scenario.systems[scheme].network_at(grid_values(scenario.snr_db))
            took, best = timed(
                partial(maximize_gee, network, scheme, "monotonic", rtol=RTOL), clock=process_time
            )
            seconds += took
            optima.append(best)
            peers += [
                solve_symmetric(form, point, RTOL) for point in first_points(network)[::STRIDE]
            ]
        gee, beside, reached = np.array(peers).T
        converged = [best.converged for best in optima]
        check, agrees = agreement(
            np.hstack([b.gee[::STRIDE] for b in optima]), gee, 5 * RTOL, converged
        )
        check += f"; SCIP timed out on {np.sum(reached == 0)}" * (not reached.all())
        work = f"`monotonic` {name} beside SCIP, per point"
        yield Row(work, seconds / np.size(converged), beside.mean(), check, agrees, faster_by=10)

    system = scenarios["unit_noise"].systems["nnc"]
    (low, near), (high, far) = (
        timed(partial(maximize_gee, system.network_at(np.full(100, snr_db)), "nnc", "monotonic"))
        for snr_db in (10, 100)
    )
    work = "`monotonic` at a limit of 100 dB beside 10 dB, per point"
    yield Row(work, high / 100, low / 100, *agreement(far.gee, near.gee, RTOL))
