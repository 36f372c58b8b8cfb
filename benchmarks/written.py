"""Written schemes beside a tuned schedule, and one point of one beside MAiNGO."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from math import log
from time import process_time
from typing import Any

import numpy as np

from benchmarks.rows import Row, agreement, first_points, rayleigh_network, timed
from mwrc import AsymmetricNetwork, define_scheme, maximize_gee

DRAWS, SNRS_DB, FLOOR, RTOL = 20, range(10, 31, 10), 0.3, 1e-3
_SAMPLE, _MOST_SECONDS = 6, 20
_SPREAD = {
    "send": [1, 2, 3],
    "listen": [1, 2, 3],
    "where": {"noise": "1 + (1 + x[1] + x[2] + x[3])/y[k+1]"},
    "constraints": ["R[k] <= C(1.5*x[k]/noise + 0.5*x[k]/(noise + 2*x[k+2])) / 2"],
}


def measure() -> Iterator[Row]:
    network = rayleigh_network(DRAWS, 4, SNRS_DB, FLOOR)
    two_symbols = define_scheme("two_symbols", extends="af_ian", phases={"spread": _SPREAD})
    tuned = partial(maximize_gee, network, "af_snd", rtol=RTOL, time_sharing=True)
    for scheme, at_most in (("xor", 5), ("df_xor", 20), ("lattice", 30), (two_symbols, 150)):
        solve = partial(maximize_gee, network, scheme, rtol=RTOL)
        solve(max_iterations=1)  # it reads the formulas once
        beside, (ours, best) = timed(tuned, clock=process_time)[0], timed(solve, 1, process_time)
        work = f"Schedule {getattr(scheme, 'name', scheme)} beside a tuned af_snd"
        check, size = f"{best.iterations.mean():,.0f} boxes", best.gee.size
        yield Row(
            work, ours / size, beside / size, check, bool(best.converged.all()), None, at_most
        )
    if find_spec("maingopy"):
        yield _beside_maingo()


def _beside_maingo() -> Row:
    """Without floors, the best schedule of one phase is one point."""
    scheme = define_scheme("spread", relay="amplifies", phases={"spread": _SPREAD})
    ours, theirs = [], []
    for point in first_points(rayleigh_network(DRAWS, 4, SNRS_DB), _SAMPLE):
        solve = partial(maximize_gee, AsymmetricNetwork(**point), scheme, rtol=RTOL)
        seconds, best = timed(solve, clock=process_time)
        ours.append((seconds, best.gee))
        theirs.append(timed(partial(_with_maingo, point), 1, process_time))
    (our_times, our_gees), (their_times, their_gees) = np.transpose(ours), np.transpose(theirs)
    times = float(np.median(our_times)), float(np.median(their_times))
    checked = agreement(our_gees, their_gees, 2 * RTOL)
    return Row("One point of two_symbols beside MAiNGO", *times, *checked, faster_by=30)


def _with_maingo(point: dict[str, Any]) -> float:
    import maingopy as m  # type: ignore[import-not-found]

    limits = [*point["p_user_max"], point["p_relay_max"]]

    class Model(m.MAiNGOmodel):  # type: ignore[misc]
        def get_variables(self) -> list[Any]:
            return [m.OptimizationVariable(m.Bounds(1e-9 * own, own)) for own in limits]

        def evaluate(self, powers: Any) -> Any:
            x = [float(point["uplink_gain"][k]) * powers[k] for k in range(3)]
            rate = 0.0
            for k in range(3):
                y = float(point["downlink_gain"][(k + 1) % 3]) * powers[3]
                noise = 1 + (1 + x[0] + x[1] + x[2]) / y
                sinr = 1.5 * x[k] / noise + 0.5 * x[k] / (noise + 2 * x[(k + 2) % 3])
                rate = rate + m.log(1 + sinr) / (2 * log(2))
            result = m.EvaluationContainer()
            result.objective = -rate / (1 + 4 * (powers[0] + powers[1] + powers[2] + powers[3]))
            return result

    model = Model()
    solver = m.MAiNGO(model)
    options = {
        "epsilonR": RTOL,
        "epsilonA": 1e-9,
        "maxTime": _MOST_SECONDS,
        "loggingDestination": 0,
    }
    for name, value in (options | {"writeResultFile": 0}).items():
        solver.set_option(name, value)
    solver.solve()
    return -solver.get_objective_value()
