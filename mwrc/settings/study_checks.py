"""What a study refuses, and so does a sweep of one."""

import numpy as np

from mwrc.model.catalog import STUDY_SCHEMES
from mwrc.model.geometry import direct_gain, least_distance, mean_gain
from mwrc.model.parameters import PARAMETERS, REQUIRED, relay_key
from mwrc.model.quantities import Choice
from mwrc.model.radios import impairments
from mwrc.model.schemes import Lineup, Scheme
from mwrc.model.setup import Setup
from mwrc.model.switches import Switches
from mwrc.model.system import system_of
from mwrc.settings.fields import Fault
from mwrc.settings.places import users_at_receiver, users_at_relay
from mwrc.settings.systems import check_honoured, overriding
from mwrc.solvers.methods import ASYMMETRIC_METHODS

CHOOSE_DECODERS = STUDY_SCHEMES.where(lambda scheme: scheme.chooses_decoders).names
LONG_TERM_REFUSES = "long_term cannot take a written scheme."
NEEDS_DIRECT = (
    f"has no effect without {' or '.join(STUDY_SCHEMES.without_relay.names)} among the schemes."
)
_TOO_NEAR = (
    "Positions are in metres, and not in degrees. Move one of the two or, for links that short, "
    "give a smaller reference_distance."
)


def choose_decoders(schemes: Lineup) -> bool:
    return any(scheme.chooses_decoders for scheme in schemes)


def check_study(setup: Setup, switches: Switches, schemes: Lineup, methods: list[str]) -> None:
    """For a study, and for all points of a sweep of one."""
    for scheme in schemes.without_relay:
        _check_direct(setup, scheme, schemes)
    _check_circuits(setup, schemes)
    if setup.rolls_off:
        _check_rolloff(setup, switches, schemes)
    take_turns = schemes.taking_turns
    if setup.sleeps and not switches.release_idle_receivers and take_turns != schemes:
        key = "p_saved_when_silent" if "p_saved_when_silent" in setup.given else "sleep_share"
        problem = "lets idle receivers sleep. Set release_idle_receivers or time_sharing to true."
        raise Fault(key, None, problem)
    chosen = {name: ASYMMETRIC_METHODS[name] for name in methods}
    check_honoured(chosen, _options_in_use(setup, switches), "global")
    for name, method in chosen.items():
        if take_turns and not method.finds_schedules:
            problem = f"{name} cannot honour {take_turns.first.name}. Write methods: [global]."
            raise Fault("methods", methods, problem)
        radio_keys = ["duplex"] if np.any(setup.duplex) else impairments(setup)
        if radio_keys and "half_duplex" not in method.honours:
            problem = f"{name} cannot honour {radio_keys[0]}. Write methods: [global]."
            raise Fault("methods", methods, problem)


def _check_rolloff(setup: Setup, switches: Switches, schemes: Lineup) -> None:
    key = "hardware.pa_rolloff"
    key = key if np.any(setup[key]) else relay_key(key)
    if switches.horizon.lets_traffic_wait:
        raise Fault(key, None, "cannot be solved with long_term. Remove one of the two.")
    if not switches.time_sharing and schemes.taking_turns != schemes:
        raise Fault(key, None, "needs time_sharing: true.")


def check_relay_place(setup: Setup) -> None:
    """For a relay that stays in one place."""
    if setup.has_positions and (users := users_at_relay(setup)):
        place = f"relay_x = {setup['channels.relay_x']:g}, relay_y = {setup['channels.relay_y']:g}"
        problem = f"user {users[0]} stands on the relay ({place}), or {_within(setup)}. {_TOO_NEAR}"
        raise Fault("channels.positions", None, problem)


def _check_direct(setup: Setup, scheme: Scheme, schemes: Lineup) -> None:
    if not setup.has_positions:
        problem = (
            f"{scheme.name} needs channels.positions, for the distances between the users. "
            "Give an [x, y] for each user there, in place of distances, gains or a file."
        )
        raise Fault("schemes", None, problem)
    if users := users_at_receiver(setup):
        problem = f"user {users[0]} stands on user {users[0] % 3 + 1}, or {_within(setup)}."
        raise Fault("channels.positions", None, f"{problem} {_TOO_NEAR}")
    is_shared = "p_circuit" in setup.given and not isinstance(setup.p_circuit, dict)
    if is_shared and len(schemes) > 1:
        example = f"{{{schemes.first.name}: 4 W, {scheme.name}: 3 W}}"
        problem = (
            f"is that of all four nodes, so it would charge {scheme.name} for a relay. "
            f"Give each scheme's, such as {example}, or give hardware."
        )
        raise Fault("p_circuit", None, problem)


def _within(setup: Setup) -> str:
    return f"within {least_distance(setup):g} m of it"


def _options_in_use(setup: Setup, switches: Switches) -> list[str]:
    switched_on = {
        setup.floor_key: setup.has_floor,
        "pa_rolloff": setup.rolls_off,
        "p_saved_when_silent": setup.sleeps,
        "p_per_decoded_rate": np.any(setup.p_per_decoded_rate) or np.any(setup.decoder_energy),
    }
    in_use = switches.turned_on + [option for option, is_on in switched_on.items() if is_on]
    return sorted(in_use, key=lambda option: option != "traffic")  # before what it implies


def _check_circuits(setup: Setup, schemes: Lineup) -> None:
    """Each of a study's schemes needs a circuit power, of which sleep must leave some."""
    by_scheme = setup.p_circuit if isinstance(setup.p_circuit, dict) else None
    if by_scheme is not None and (lacking := [s for s in schemes.names if s not in by_scheme]):
        problem = f"lacks {', '.join(lacking)}. Give each scheme's, or list fewer under schemes."
        raise Fault("p_circuit", None, problem)
    for scheme in schemes:
        if not system_of(setup, scheme).sleep_leaves_power:
            key = "p_saved_when_silent" if "p_saved_when_silent" in setup.given else "sleep_share"
            problem = f"would leave {scheme.name} no circuit power when all users are silent."
            raise Fault(key, None, f"{problem} The three savings must sum to less than p_circuit.")


def check_effect(
    key: str, setup: Setup, schemes: Lineup, *, modelled: bool, or_switched: bool = False
) -> None:
    """Refuse a key of a study that would change nothing. `modelled` gains follow from the link.

    With `or_switched`, an effect in the other duplex mode or off mains is enough. So a child study
    can switch those, and keep its parent's keys.
    """
    if not PARAMETERS[key].reaches_solver:
        return
    if rival := overriding(key, setup):
        fix = "Remove one of the two."
        if key.startswith("hardware.") and rival == "p_circuit":
            fix = "Remove p_circuit, or give phi and psi in place of hardware."
        raise Fault(key, None, f"has no effect while {rival} is set. {fix}")
    if not modelled and key in ("link.frequency", "link.antenna_gain_db", "relay.antenna_gain_db"):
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


def has_effect(key: str, setup: Setup, schemes: Lineup, *, modelled: bool) -> bool:
    """Whether two values of `key` give the solver different numbers."""

    def numbers(changed: Setup, scheme: Scheme) -> list[object]:
        system = system_of(changed, scheme).changed(circuits=None)
        if setup.has_fixed_limits:  # then the gain only labels the one SNR
            system = system.changed(gain=None)
        found = list(vars(system).values())
        if modelled:
            found += [mean_gain(changed), direct_gain(changed)]
        return [np.asarray(number).tolist() for number in found]

    quantity = PARAMETERS[key].quantity
    least = max(quantity.low, 0)
    values = (0.0, 1.0) if isinstance(quantity, Choice) else (least + 0.25, least + 0.5)
    one, other = (setup.changed({key: value}) for value in values)  # any parameter can take them
    return any(numbers(one, scheme) != numbers(other, scheme) for scheme in schemes)
