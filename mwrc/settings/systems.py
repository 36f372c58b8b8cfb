"""The checks and the SNR axis that scenarios, studies and sweeps share."""

from collections.abc import Iterable

import numpy as np

from mwrc.model.catalog import SYMMETRIC_SCHEMES
from mwrc.model.grids import Grid
from mwrc.model.network import AsymmetricNetwork
from mwrc.model.parameters import BATTERIES, CHAINS, PARAMETERS, PARTS_OF_CHAINS, RELAY
from mwrc.model.quantities import rounded
from mwrc.model.setup import Setup
from mwrc.settings.fields import Fault
from mwrc.solvers.methods import Method


def overriding(key: str, setup: Setup) -> str:
    """The keys of `setup` beside which `key` has no effect, if any."""
    groups = (group.split() for group in PARAMETERS[key].overridden_by)
    return next((" with ".join(keys) for keys in groups if set(keys) <= set(setup.given)), "")


def check_setup(setup: Setup) -> None:
    """Refuse a system that lacks a value, or has two that contradict each other."""
    for key in sorted(setup.given.keys() & PARAMETERS.keys()):
        needs = PARAMETERS[key].needs.split()
        if "link" in needs and not setup.part("link"):
            raise Fault(key, setup[key], "needs a link's bandwidth.")
        if "hardware" in needs and not setup.has_hardware:
            raise Fault(key, None if key in BATTERIES else setup[key], "needs hardware.")
    _check_chains(setup)
    _check_converters(setup)
    if np.any(setup["relay.on_mains"]) and "p_circuit" in setup.given:
        problem = "needs hardware in place of p_circuit, which does not say what the relay draws."
        raise Fault("relay.on_mains", None, f"{problem} Or leave it out there, and give psi: 0.")
    for key in ("p_circuit", "phi", "psi") if setup.hardware and not setup.per_user else ():
        if key in setup.given:
            raise Fault(key, setup[key], "follows from hardware. Set one of the two to null.")
    if setup.p_relay_max is not None and np.any(setup.relay_power_ratio != 1):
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
        if any(
            np.any(setup.hardware.p_circuit(scheme) <= 0) for scheme in SYMMETRIC_SCHEMES.rivals
        ):
            raise Fault("hardware", None, "consumes no power. Give some component a power above 0.")
    if np.any(setup.min_bit_rate) and not setup.link:
        raise Fault(
            setup.floor_key, None, "in bit/s needs a link's bandwidth. Give it in bit/s/Hz."
        )
    if setup.has_traffic and not np.all(np.any(setup.floor * np.ones(3), axis=-1)):
        raise Fault(
            "traffic", None, "is 0 for all three users. Give one of them something to send."
        )
    for key in setup.given.keys() & BATTERIES:
        if not setup.has_components:
            problem = "needs hardware in place of p_circuit and p_saved_when_silent"
            raise Fault(key, None, f"{problem}, which do not say what each node consumes.")


def _check_chains(setup: Setup) -> None:
    """A node has its two chains whole, or all their parts. The relay may take the users' way."""
    users_have_chains = bool(setup.part("hardware").keys() & CHAINS)
    for owner in ("hardware", "relay.hardware"):
        own = setup.part(owner)
        chains, parts = ([key for key in way if key in own] for way in (CHAINS, PARTS_OF_CHAINS))
        if chains and parts:
            problem = f"is a whole chain, and {owner}.{parts[0]} is a part. Give chains or parts."
            raise Fault(f"{owner}.{chains[0]}", None, problem)
        needed: list[str] = []
        if chains and (owner == "hardware" or not users_have_chains):
            needed = list(CHAINS)
        elif parts and users_have_chains:
            needed = [key for key in PARTS_OF_CHAINS if not key.endswith("_energy")]
        if lacking := [key for key in needed if not {key, f"{key}_energy"} & own.keys()]:
            problem = f"lacks {', '.join(lacking)}, beside its {(chains or parts)[0]}."
            raise Fault(owner, None, f"{problem} A node needs both chains, or all of their parts.")


def _check_converters(setup: Setup) -> None:
    for key in ("hardware.adc", "hardware.dac"):
        for owner, bits in (("", setup[f"{key}_bits"]), (RELAY, setup.at_relay(f"{key}_bits"))):
            if (energy := f"{owner}{key}_energy") in setup.given and bits is None:
                problem = f"needs {key}_bits, as a converter draws energy·2^bits·bandwidth."
                raise Fault(energy, setup[energy], problem)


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
