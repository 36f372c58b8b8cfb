"""What a study refuses, and so does a sweep of one."""

from collections.abc import Collection, Iterable

import numpy as np

from mwrc.model.parameters import PARAMETERS, REQUIRED
from mwrc.model.system import Setup
from mwrc.settings.fields import Fault
from mwrc.settings.systems import check_honoured, overriding
from mwrc.settings.typed import Fairness
from mwrc.solvers.methods import ASYMMETRIC_METHODS


def options_of(setup: Setup, fairness: Fairness, schemes: Collection[str]) -> list[str]:
    """What a study's method must honour."""
    switched_on = {
        "min_rate": setup.has_floor,
        **vars(fairness),
        "tdma": "tdma" in schemes,
        "p_saved_when_silent": setup.sleeps,
        "p_per_decoded_rate": np.any(setup.p_per_decoded_rate) or np.any(setup.decoder_energy),
    }
    return [option for option, is_on in switched_on.items() if is_on]


def check_study(setup: Setup, fairness: Fairness, schemes: list[str], methods: list[str]) -> None:
    """For a study, and for all points of a sweep of one."""
    _check_circuits(setup, schemes)
    if setup.sleeps and not fairness.release_idle_receivers and schemes != ["tdma"]:
        key = "p_saved_when_silent" if "p_saved_when_silent" in setup.given else "sleep_share"
        problem = "lets idle receivers sleep. Set release_idle_receivers or time_sharing to true."
        raise Fault(key, None, problem)
    chosen = {name: ASYMMETRIC_METHODS[name] for name in methods}
    check_honoured(chosen, options_of(setup, fairness, schemes), "global")


def _check_circuits(setup: Setup, schemes: Iterable[str]) -> None:
    """Each of a study's schemes needs a circuit power, of which sleep must leave some."""
    by_scheme = setup.p_circuit if isinstance(setup.p_circuit, dict) else None
    if by_scheme is not None and (lacking := [s for s in schemes if s not in by_scheme]):
        problem = f"lacks {', '.join(lacking)}. Give each scheme's, or list fewer under schemes."
        raise Fault("p_circuit", None, problem)
    for scheme in schemes:
        system = setup.system(scheme)
        saved = np.sum(system.p_saved_when_silent * np.ones(3), axis=-1, keepdims=True)
        if np.any(saved >= system.p_circuit):
            key = "p_saved_when_silent" if "p_saved_when_silent" in setup.given else "sleep_share"
            problem = f"would leave {scheme} no circuit power when all users are silent."
            raise Fault(key, None, f"{problem} The three savings must sum to less than p_circuit.")


def check_effect(key: str, setup: Setup, schemes: Collection[str], *, modelled: bool) -> None:
    """Refuse a key of a study that would change nothing. `modelled` gains follow from the link."""
    if rival := overriding(key, setup):
        fix = "Remove one of the two."
        if key.startswith("hardware.") and rival == "p_circuit":
            fix = "Remove p_circuit, or give phi and psi in place of hardware."
        raise Fault(key, None, f"has no effect while {rival} is set. {fix}")
    if not modelled and key in ("link.frequency", "link.antenna_gain_db"):
        raise Fault(key, None, "has no effect on typed or stored gains, which are the whole gain.")
    is_required = key.startswith("hardware.") and PARAMETERS[key].default is REQUIRED
    if not (is_required or has_effect(key, setup, schemes, modelled=modelled)):
        why = "none of the schemes here depends on it"
        if key == "link.gain_db":
            why = "typed and stored gains are the whole gain"
        raise Fault(key, None, f"has no effect: {why}. Remove it.")


def has_effect(key: str, setup: Setup, schemes: Collection[str], *, modelled: bool) -> bool:
    """Whether two values of `key` give the solver different numbers."""

    def numbers(value: float) -> list[object]:
        changed = setup.changed({key: value})
        systems = [changed.system(scheme) for scheme in schemes]
        if setup.has_fixed_limits:  # then the gain only labels the one SNR
            systems = [system.changed(gain=None) for system in systems]
        found = [number for system in systems for number in vars(system).values()]
        return [np.asarray(number).tolist() for number in found + [changed.mean_gain] * modelled]

    return numbers(0.25) != numbers(0.5)  # two that every parameter can take
