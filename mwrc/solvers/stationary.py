"""Stationary points of rate over cost in one variable, to machine precision."""

from collections.abc import Callable

import numpy as np

from mwrc.model.arrays import Floats, Integers
from mwrc.model.forms import Cascade

_LAST_STEP = 1e-7  # Newton's next step would be its square
_SERIES_BELOW = 1e-3
MAX_STEPS = 100


def excess(snr: Floats, log1p_snr: Floats) -> Floats:
    """(1 + snr)·log(1 + snr) − snr, without the cancellation at low SNR."""
    value = (1 + snr) * log1p_snr - snr
    if (snr < _SERIES_BELOW).any():
        low = np.minimum(snr, _SERIES_BELOW)
        series = low * low * (1 / 2 - low * (1 / 6 - low * (1 / 12 - low / 20)))
        return np.where(snr < _SERIES_BELOW, series, value)
    return value


def newton(
    balance: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    limit: Floats,
    max_steps: int | Integers = MAX_STEPS,
) -> tuple[Floats, Integers]:
    """Solve balance(x) = 1 on (0, limit], or stop at the limit, by Newton's method in log x.

    `balance` increases, and returns its value and its slope on log-log axes, where all equations
    here are nearly straight. Each element stops by itself, so none depends on its batch.
    """
    x = np.minimum(start, limit)
    steps = np.zeros(x.shape, dtype=np.int64)
    moving = steps < max_steps
    while moving.any():
        value, slope = balance(x)
        with np.errstate(divide="ignore", over="ignore"):  # free power: straight to the limit
            moved = np.minimum(x * np.exp(-np.log(value) / slope), limit)
        steps += moving
        x, before = np.where(moving, moved, x), x
        moving = (np.abs(x - before) > _LAST_STEP * before) & (steps < max_steps)
    return x, steps


def best_uplink(
    form: Cascade,
    downlink: Floats,
    price: Floats,
    limit: Floats,
    max_steps: int | Integers = MAX_STEPS,
    guess: Floats | None = None,
) -> tuple[Floats, Integers]:
    """The uplink SNR that maximises rate/(1 + price·uplink) at a fixed downlink: (23)."""
    ceiling, knee = form.along_uplink(downlink)
    weight = price * knee

    def balance(x: Floats) -> tuple[Floats, Floats]:
        grown = 1 + x
        sinr = ceiling * (x / grown)
        rate = np.log1p(sinr)
        left_side = excess(sinr, rate) / ceiling * grown * grown + x * x
        derivative = rate * (2 / ceiling * grown + 1 + 2 * x)
        return weight * left_side, x * derivative / left_side

    with np.errstate(divide="ignore"):
        start = np.sqrt(2 / (2 + ceiling) / weight) if guess is None else guess / knee
    top = limit / knee
    x, steps = newton(balance, start, top, max_steps)
    return np.where(x == top, limit, x * knee), steps


def best_snr(price: Floats, limit: Floats) -> Floats:
    """The SNR that maximises log(1 + snr)/(1 + price·snr): a single hop."""

    def balance(snr: Floats) -> tuple[Floats, Floats]:
        rate = np.log1p(snr)
        left_side = excess(snr, rate)
        return price * left_side, snr * rate / left_side

    return newton(balance, np.sqrt(2 / price), limit)[0]
