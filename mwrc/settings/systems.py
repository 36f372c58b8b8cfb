"""The checks and the SNR axis that scenarios, studies and sweeps share."""

from collections.abc import Iterable

import numpy as np

from mwrc.model.grids import Grid
from mwrc.model.system import Setup
from mwrc.settings.fields import Fault
from mwrc.settings.quantities import rounded
from mwrc.solvers.methods import Method


def has_fixed_limits(setup: Setup) -> bool:
    return setup.p_user_max is not None and setup.p_relay_max is not None


def has_floor(setup: Setup) -> bool:
    return bool(np.any(setup.min_rate) or np.any(setup.min_bit_rate))


def check_setup(setup: Setup) -> None:
    """Refuse a system that lacks a value, or has two that contradict each other."""
    link, system = setup.link, setup.system("outer")
    for key in ("p_circuit", "phi", "psi") if setup.hardware and not setup.per_user else ():
        if (value := getattr(setup, key)) is not None:
            raise Fault(key, value, "follows from hardware. Set one of the two to null.")
    if setup.p_relay_max is not None and setup.relay_power_ratio != 1:
        problem = "has no effect beside p_relay_max. Remove one of the two."
        raise Fault("relay_power_ratio", setup.relay_power_ratio, problem)
    if system.noise_user is None or system.noise_relay is None:
        if link:
            problem = "is missing. Give it (a noise figure refers to 290 K), or give noise."
            raise Fault("link.temperature", None, problem)
        raise Fault("noise", None, "is missing. Give it, or noise_user and noise_relay, or link.")
    if system.p_circuit is None:
        raise Fault("p_circuit", None, "is missing. Give it, or hardware.")
    if system.p_circuit <= 0:
        raise Fault("hardware", None, "draws no power. Give some component a power above 0.")
    if np.any(setup.min_bit_rate) and not link:
        raise Fault("min_rate", None, "in bit/s needs a link's bandwidth. Give it in bit/s/Hz.")


def snr_axis(setup: Setup, grid: Grid | None) -> Grid:
    """With both limits fixed, the axis is the one SNR that the strongest limit gives."""
    if not has_fixed_limits(setup):
        if grid is None:
            raise Fault("snr_db", None, "is missing. Give a grid, or p_user_max and p_relay_max.")
        return grid
    if not np.any(setup.p_user_max):
        raise Fault("p_user_max", 0, "leaves no SNR to draw. Give a power above 0.")
    system = setup.system("outer")
    return [rounded(10 * np.log10(np.max(setup.p_user_max) * system.gain / system.noise_relay))]


def check_honoured(methods: dict[str, Method], options: Iterable[str], instead: str) -> None:
    for option in options:
        for name, method in methods.items():
            if option not in method.honours:
                problem = f"{name} cannot honour {option}. Write methods: [{instead}]."
                raise Fault("methods", list(methods), problem)
