"""What a study refuses, and so does a sweep of one."""

from collections.abc import Collection, Iterable

import numpy as np

from mwrc.model.parameters import PARAMETERS, REQUIRED
from mwrc.model.quantities import Choice
from mwrc.model.schemes import SCHEMES
from mwrc.model.system import Setup
from mwrc.settings.fields import Fault
from mwrc.settings.systems import check_honoured, overriding
from mwrc.settings.typed import Switches
from mwrc.solvers.methods import ASYMMETRIC_METHODS

CHOOSE_DECODERS = [name for name, scheme in SCHEMES.items() if scheme.chooses_decoders]


def check_study(setup: Setup, switches: Switches, schemes: list[str], methods: list[str]) -> None:
    """For a study, and for all points of a sweep of one."""
    _check_circuits(setup, schemes)
    take_turns = [scheme for scheme in schemes if SCHEMES[scheme].always_takes_turns]
    if setup.sleeps and not switches.release_idle_receivers and take_turns != schemes:
        key = "p_saved_when_silent" if "p_saved_when_silent" in setup.given else "sleep_share"
        problem = "lets idle receivers sleep. Set release_idle_receivers or time_sharing to true."
        raise Fault(key, None, problem)
    chosen = {name: ASYMMETRIC_METHODS[name] for name in methods}
    check_honoured(chosen, _options_in_use(setup, switches), "global")
    for name, method in chosen.items():
        if take_turns and "time_sharing" not in method.honours:
            problem = f"{name} cannot honour {take_turns[0]}. Write methods: [global]."
            raise Fault("methods", methods, problem)
        radio_keys = ["duplex"] if np.any(setup.duplex) else setup.impairments
        if radio_keys and "half_duplex" not in method.honours:
            problem = f"{name} cannot honour {radio_keys[0]}. Write methods: [global]."
            raise Fault("methods", methods, problem)


def _options_in_use(setup: Setup, switches: Switches) -> list[str]:
    switched_on = {
        "min_rate": setup.has_floor,
        **vars(switches),
        "p_saved_when_silent": setup.sleeps,
        "p_per_decoded_rate": np.any(setup.p_per_decoded_rate) or np.any(setup.decoder_energy),
    }
    return [option for option, is_on in switched_on.items() if is_on]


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


def check_effect(
    key: str, setup: Setup, schemes: Collection[str], *, modelled: bool, or_switched: bool = False
) -> None:
    """Refuse a key of a study that would change nothing. `modelled` gains follow from the link.

    With `or_switched`, an effect in the other duplex mode or off mains is enough. So a child study
    can switch those, and keep its parent's keys.
    """
    if rival := overriding(key, setup):
        fix = "Remove one of the two."
        if key.startswith("hardware.") and rival == "p_circuit":
            fix = "Remove p_circuit, or give phi and psi in place of hardware."
        raise Fault(key, None, f"has no effect while {rival} is set. {fix}")
    if not modelled and key in ("link.frequency", "link.antenna_gain_db"):
        raise Fault(key, None, "has no effect on typed or stored gains, which are the whole gain.")
    is_required = key.startswith("hardware.") and PARAMETERS[key].default is REQUIRED
    setups = [setup]
    if or_switched:
        setups += [setup.changed({"duplex": mode, "relay.on_mains": None}) for mode in (0.0, 1.0)]
    if not (is_required or any(has_effect(key, own, schemes, modelled=modelled) for own in setups)):
        why = "none of the schemes here depends on it"
        if setup.is_half_duplex and key.endswith(("cancellation_db", "canceller")):
            why = "no node hears itself in half duplex"
        if key == "link.gain_db":
            why = "typed and stored gains are the whole gain"
        raise Fault(key, None, f"has no effect: {why}. Remove it.")


def has_effect(key: str, setup: Setup, schemes: Collection[str], *, modelled: bool) -> bool:
    """Whether two values of `key` give the solver different numbers."""

    def numbers(value: float) -> list[object]:
        changed = setup.changed({key: value})
        systems = [changed.system(scheme).changed(circuits=None) for scheme in schemes]
        if setup.has_fixed_limits:  # then the gain only labels the one SNR
            systems = [system.changed(gain=None) for system in systems]
        found = [number for system in systems for number in vars(system).values()]
        if modelled:
            found.append(changed.mean_gain)
        return [np.asarray(number).tolist() for number in found]

    quantity = PARAMETERS[key].quantity
    if isinstance(quantity, Choice):
        return numbers(0.0) != numbers(1.0)
    least = max(quantity.low, 0)
    return numbers(least + 0.25) != numbers(least + 0.5)  # two that every parameter can take
