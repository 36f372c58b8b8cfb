"""`exact` on a million points, beside L-BFGS-B on the first 300 of them."""

from collections.abc import Iterator
from functools import partial
from math import exp, expm1, log, log1p
from typing import Any

from scipy.optimize import minimize

from benchmarks.rows import Row, agreement, first_points, random_network, timed
from mwrc import maximize_gee
from mwrc.model.catalog import SYMMETRIC_SCHEMES, form_of
from mwrc.model.forms import Cascade

SIZE, SAMPLE = 1_000_000, 300


def _by_lbfgsb(form: Any, point: dict[str, float]) -> float:
    """The peer gets a smooth, concave problem: logarithmic variables, and the rate for (14)."""
    up_price, down_price = point["phi"] * point["noise_relay"], point["psi"] * point["noise_user"]
    limits = point["p_user_max"] / point["noise_relay"], point["p_relay_max"] / point["noise_user"]
    is_cascade, p_circuit = isinstance(form, Cascade), point["p_circuit"]

    def loss(logs: Any) -> float:
        if is_cascade:
            up, down = exp(logs[0]), exp(logs[1])
            rate = form.alpha * log1p(up * down / (form.a * up + form.b * down + form.c))
        else:
            rate = exp(logs[0])
            up, down = expm1(rate / form.a2) / form.alpha2, expm1(rate / form.a1) / form.alpha1
        return log((up_price * up + down_price * down + p_circuit) / rate)

    tops = [log(top) for top in (limits if is_cascade else [form.rate(*limits)])]
    options = {"ftol": 1e-12, "gtol": 1e-6}
    found = minimize(
        loss, tops, method="L-BFGS-B", bounds=[(-20, t) for t in tops], options=options
    )
    return exp(-found.fun) / log(2)


def measure() -> Iterator[Row]:
    network = random_network(SIZE)
    sample = first_points(network, SAMPLE)
    for name in SYMMETRIC_SCHEMES.names:
        ours, best = timed(partial(maximize_gee, network, name))
        beside, found = timed(partial(_loop, form_of(name), sample))
        check = agreement(best.gee[:SAMPLE], found, 1e-9, best.converged)
        work = f"`exact` {name} beside L-BFGS-B, per point"
        yield Row(work, ours / SIZE, beside / SAMPLE, *check, faster_by=1000)


def _loop(form: Any, sample: list[dict[str, float]]) -> list[float]:
    return [_by_lbfgsb(form, point) for point in sample]
