"""The checks and the SNR axis that scenarios, studies and sweeps share."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from mwrc.model.grids import Grid, grid_size, grid_values
from mwrc.model.network import AsymmetricNetwork
from mwrc.model.parameters import PARAMETERS
from mwrc.model.quantities import rounded
from mwrc.model.schemes import SYMMETRIC_RIVALS
from mwrc.model.system import Setup
from mwrc.settings.fields import Fault
from mwrc.settings.typed import Variation
from mwrc.solvers.methods import Method


def overriding(key: str, setup: Setup) -> str:
    """The keys of `setup` beside which `key` has no effect, if any."""
    groups = (group.split() for group in PARAMETERS[key].overridden_by)
    return next((" with ".join(keys) for keys in groups if set(keys) <= set(setup.given)), "")


def check_setup(setup: Setup) -> None:
    """Refuse a system that lacks a value, or has two that contradict each other."""
    for key in setup.given.keys() & PARAMETERS.keys():
        if (part := PARAMETERS[key].needs) and not setup.part(part):
            what = {"link": "a link's bandwidth", "hardware": "hardware"}[part]
            raise Fault(key, setup[key], f"needs {what}.")
    for key in ("p_circuit", "phi", "psi") if setup.hardware and not setup.per_user else ():
        if key in setup.given:
            raise Fault(key, setup[key], "follows from hardware. Set one of the two to null.")
    if setup.p_relay_max is not None and setup.relay_power_ratio != 1:
        problem = "has no effect beside p_relay_max. Remove one of the two."
        raise Fault("relay_power_ratio", setup.relay_power_ratio, problem)
    if setup.noise_at("user") is None or setup.noise_at("relay") is None:
        if setup.link:
            problem = "is missing. Give it (a noise figure refers to 290 K), or give noise."
            raise Fault("link.temperature", None, problem)
        raise Fault("noise", None, "is missing. Give it, or noise_user and noise_relay, or link.")
    if "p_circuit" not in setup.given:
        if not setup.hardware:
            raise Fault("p_circuit", None, "is missing. Give it, or hardware.")
        if min(map(setup.hardware.p_circuit, SYMMETRIC_RIVALS)) <= 0:
            raise Fault("hardware", None, "draws no power. Give some component a power above 0.")
    if np.any(setup.min_bit_rate) and not setup.link:
        raise Fault("min_rate", None, "in bit/s needs a link's bandwidth. Give it in bit/s/Hz.")


def at_corners(variation: Variation) -> Setup:
    """A sweep's system at each combination of its grids' ends, on an axis before the users'."""
    ends = {
        key: grid_values(grid, [0, grid_size(grid) - 1]) for key, grid in variation.vary.items()
    }
    corners = np.array(list(product(*map(np.unique, ends.values())))).T[..., None]
    return variation.setup.changed(dict(zip(ends, corners, strict=True)))


def snr_axis(setup: Setup, grid: Grid | None) -> Grid:
    """With both limits fixed, the axis is the one SNR that the strongest limit gives."""
    if not setup.has_fixed_limits:
        if grid is None:
            raise Fault("snr_db", None, "is missing. Give a grid, or p_user_max and p_relay_max.")
        return grid
    if not np.any(setup.p_user_max):
        raise Fault("p_user_max", 0, "leaves no SNR to draw. Give a power above 0.")
    at_reference_gain = AsymmetricNetwork(
        uplink_gain=setup.gain,
        downlink_gain=setup.gain,
        p_user_max=setup.p_user_max,
        p_relay_max=setup.p_relay_max,
        noise_relay=setup.noise_at("relay"),
    )
    return [rounded(10 * np.log10(at_reference_gain.uplink_snr.max()))]


def check_honoured(methods: dict[str, Method], options: Iterable[str], instead: str) -> None:
    for option in options:
        for name, method in methods.items():
            if option not in method.honours:
                problem = f"{name} cannot honour {option}. Write methods: [{instead}]."
                raise Fault("methods", list(methods), problem)
