"""100,000 equilibria, beside best responses by SciPy's bounded search on the first 200."""

from collections.abc import Iterator
from functools import partial
from math import exp, log, log1p
from typing import Any

from scipy.optimize import minimize_scalar

from benchmarks.rows import Row, agreement, first_points, random_network, timed
from mwrc import find_equilibrium
from mwrc.model.catalog import SYMMETRIC_SCHEMES, form_of
from mwrc.model.forms import Cascade

SIZE, SAMPLE = 100_000, 200
CIRCUITS: dict[str, Any] = {"p_circuit_users": 0.75, "p_circuit_relay": 0.25}


def _respond(form: Any, other_snr: float, noise: float, limit: float, p_circuit: float) -> float:
    is_cascade = isinstance(form, Cascade)
    other_hop = 0 if is_cascade else form.a1 * log1p(form.alpha1 * other_snr)

    def loss(log_power: float) -> float:
        power = exp(log_power)
        snr = power / noise
        if is_cascade:
            rate = log1p(snr * other_snr / (form.a * snr + form.b * other_snr + form.c))
        else:
            rate = min(other_hop, form.a2 * log1p(form.alpha2 * snr))
        return -rate / (power + p_circuit)

    bounds = log(limit) - 20, log(limit)
    return exp(minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 1e-6}).x)


def _play(form: Any, point: dict[str, float]) -> tuple[float, float]:
    users = point["noise_relay"], point["p_user_max"], CIRCUITS["p_circuit_users"]
    relay = point["noise_user"], point["p_relay_max"], CIRCUITS["p_circuit_relay"]
    p_relay, mirrored = point["p_relay_max"], form.mirrored()
    for _ in range(100):
        p_user = _respond(form, p_relay / point["noise_user"], *users)
        before, p_relay = p_relay, _respond(mirrored, p_user / point["noise_relay"], *relay)
        if abs(p_relay - before) <= 1e-5 * p_relay:
            break
    return p_user, p_relay


def _loop(form: Any, sample: list[dict[str, float]]) -> list[tuple[float, ...]]:
    return list(zip(*(_play(form, point) for point in sample), strict=True))


def measure() -> Iterator[Row]:
    network = random_network(SIZE)
    sample = first_points(network, SAMPLE)
    for name in SYMMETRIC_SCHEMES.names:
        ours, found = timed(partial(find_equilibrium, network, name, **CIRCUITS))
        beside, powers = timed(partial(_loop, form_of(name), sample))
        own_powers = found.p_user[:SAMPLE], found.p_relay[:SAMPLE]
        check = agreement(own_powers, powers, 1e-4, found.converged)
        work = f"Equilibria {name} beside bounded search, per game"
        yield Row(work, ours / SIZE, beside / SAMPLE, *check, faster_by=300)
