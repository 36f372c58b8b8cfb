"""Each physical parameter, once.

The config's schema, its warnings about slips, what a sweep can vary, the listing on the page, what
an answer says of the radios, and the checks of the library's arguments all follow from
`PARAMETERS`.
"""

from collections.abc import Set
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

from mwrc.model.arrays import Floats, Numbers, finite, non_negative, positive, require
from mwrc.model.quantities import (
    ABSORPTION,
    BIT_RATE,
    BITS,
    COORDINATE,
    COUNT,
    DECIBELS,
    ENERGY,
    ENERGY_PER_BIT,
    ENERGY_PER_STEP,
    EVM,
    FACTOR,
    FREQUENCY,
    INEFFICIENCY,
    LENGTH,
    POWER,
    SHARE,
    TEMPERATURE,
    VOLTAGE,
    Choice,
    Quantity,
)

REQUIRED: Any = ...
OF_ONE_SCHEME = "p_circuit."  # before a scheme's name, for its own circuit power
RELAY = "relay."  # before a key, for the relay's own value
FLOOR_KEYS = ("min_rate", "traffic")  # traffic is a floor beyond which a user has nothing to send
BATTERIES = ("battery", "relay.battery")
# Under `hardware`: a chip's data sheet gives the first two in place of the others.
CHAINS = ("transmitter", "receiver")
PARTS_OF_CHAINS = (
    "mixer",
    "lo_driver",
    "lna",
    "antennas",
    "adc",
    "dac",
    "adc_energy",
    "dac_energy",
)
PATH_LOSS_ABOVE_DB = 20  # normalised gains stay below it, and hardly any path loss does


class Usual(NamedTuple):
    """Outside this range a value other than 0 is legal, but almost surely a slip."""

    low: float
    high: float
    hint: str


class Impairment(NamedTuple):
    """What an answer says of a parameter that makes a radio worse than the paper's."""

    stated: str  # where it is given: a sentence with the places {node} and {value}
    ideal: str  # where it is not: what the model then assumes
    disturbs: bool = True  # it adds to the noise that a receiver hears
    in_half_duplex: bool = True  # it has an effect there too


class AtRelay(NamedTuple):
    """The relay may have a value of its own. This is where its record differs from the users'."""

    needs: str = ""
    overridden_by: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Parameter:
    meaning: str
    quantity: Quantity  # its unit, and the range outside which it is refused
    usual: Usual | None = None
    default: float | None = None  # where neither the user nor another parameter gives it
    per_user: bool = False  # in a study
    study_only: bool = False
    inherited: bool = True  # by a study that extends a scenario
    # It has no effect while all the keys of one of these groups are set.
    overridden_by: tuple[str, ...] = ()
    needs: str = ""  # the parts without which it has no meaning: link, hardware
    uncertain: bool = False  # an engineer is unsure of it, so it gets break-even values
    reaches_solver: bool = True  # otherwise it changes no optimum, and cannot be swept
    in_percent: bool = False  # as it is printed
    impairment: Impairment | None = None
    at_relay: AtRelay | None = None


_PREFIX = "A bare number is in W, MW is megawatts, and mW is milliwatts."
_FRONT_END = Usual(1e-9, 10, f"is far from any such component. {_PREFIX}")
_DIGITAL = _FRONT_END._replace(high=100)
_CIRCUITS = Usual(0, 1e5, f"is a power station's. {_PREFIX}")
_LIMIT = _CIRCUITS._replace(high=1e6)
_NOISE = Usual(0, 1e3, "is no receiver's noise. Did a dBm lose its minus?")
_AMPLIFIER = Usual(1, inf, "looks like an efficiency. Give its inverse: 4 for 25 %.")
_GAIN = Usual(0, 1e4, "looks like a path loss. Give its inverse, the gain.")
_GAIN_DB = Usual(
    -inf,
    PATH_LOSS_ABOVE_DB,
    "looks like a path loss. We take it as a gain: give a loss of 80 dB as -80.",
)
_RATE = Quantity("bit/s/Hz", "0.5 (in bit/s/Hz) or 2 Gbit/s")
_WITHIN_REACH = Usual(
    0, 100, "is out of any link's reach. A bare number is in bit/s/Hz: write 2 Gbit/s."
)
_BOTH_NOISES = "noise_relay noise_user"
_BELOW_ONE = replace(SHARE, below_high=True)
_LINEAR_GAIN = replace(FACTOR, example="1e-6")


def _component(
    meaning: str, quantity: Quantity, usual: Usual | None = None, default: float = REQUIRED
) -> Parameter:
    """A part of every node, of which the relay may have its own."""
    return Parameter(
        meaning,
        quantity,
        usual,
        default,
        overridden_by=("p_circuit",),
        uncertain=quantity is POWER,
        at_relay=AtRelay(needs="hardware"),
    )


def _in_decoders(meaning: str, default: float, inherited: bool = True) -> Parameter:
    return Parameter(
        meaning, FACTOR, default=default, overridden_by=("p_circuit",), inherited=inherited
    )


def _one_way(component: Parameter, *others: str) -> Parameter:
    """A component that the keys `others` of the same node's hardware give in another way."""
    return replace(
        component,
        overridden_by=("p_circuit", *(f"hardware.{name}" for name in others)),
        at_relay=AtRelay(
            component.at_relay.needs if component.at_relay else "",
            overridden_by=("p_circuit", *(f"{RELAY}hardware.{name}" for name in others)),
        ),
    )


def _part_of_a_chain(meaning: str, quantity: Quantity, usual: Usual | None = None) -> Parameter:
    return _one_way(_component(meaning, quantity, usual), *CHAINS)


def _chain(meaning: str) -> Parameter:
    chain = replace(_component(meaning, POWER, _DIGITAL), default=None, study_only=True)
    return _one_way(chain, *PARTS_OF_CHAINS)


def _converter(name: str) -> dict[str, Parameter]:
    """The three keys of an ADC or a DAC."""
    key, label = f"hardware.{name}", name.upper()
    power = _component(f"Power of one {label}", POWER, _DIGITAL)
    return {
        key: _one_way(power, f"{name}_energy", *CHAINS),
        f"{key}_bits": Parameter(
            f"Effective {label} resolution",
            BITS,
            Usual(1, 20, "is no radio converter's. Give the effective bits, not the levels."),
            study_only=True,
            uncertain=True,
            impairment=Impairment(f"{{node}} has {{value}} {label}s.", f"ideal {label}s"),
            at_relay=AtRelay(),
        ),
        f"{key}_energy": Parameter(
            f"{label} energy per conversion step",
            ENERGY_PER_STEP,
            Usual(1e-17, 1e-11, "is no converter's. Usual ones take 10 to 500 fJ/step."),
            study_only=True,
            overridden_by=("p_circuit",),
            needs="link",
            uncertain=True,
            at_relay=AtRelay(needs="hardware link"),
        ),
    }


# By the key in a scenario or a study. Two have the same last part only if one is the relay's.
PARAMETERS = {
    "reference_gain_db": Parameter("Reference gain", DECIBELS, _GAIN_DB, study_only=True),
    "noise": Parameter(
        "Noise power", POWER.positive(), _NOISE, overridden_by=(_BOTH_NOISES,), uncertain=True
    ),
    "noise_user": Parameter(
        "Noise power at a user", POWER.positive(), _NOISE, 1.0, per_user=True, uncertain=True
    ),
    "noise_relay": Parameter(
        "Noise power at the relay", POWER.positive(), _NOISE, 1.0, uncertain=True
    ),
    "link.bandwidth": Parameter(
        "Bandwidth",
        FREQUENCY,
        Usual(1e3, 1e13, "is no radio's. A bare number is in Hz: write 25 GHz."),
        REQUIRED,
    ),
    "link.gain_db": Parameter(
        "Link gain",
        DECIBELS,
        _GAIN_DB,
        REQUIRED,
        overridden_by=("reference_gain_db", "link.frequency"),
    ),
    "link.frequency": Parameter(
        "Carrier frequency",
        replace(FREQUENCY, example="28 GHz"),
        Usual(1e5, 1e15, "is no radio's. A bare number is in Hz: write 28 GHz."),
        study_only=True,
        overridden_by=("reference_gain_db",),
    ),
    "link.antenna_gain_db": Parameter(
        "Gain of both antennas together",
        replace(DECIBELS, example="20 dB"),
        Usual(-30, 130, "is no pair of antennas'. Give it in dB, without the path loss."),
        default=0.0,
        study_only=True,
        overridden_by=("reference_gain_db", "link.gain_db"),
    ),
    "link.temperature": Parameter(
        "Temperature",
        TEMPERATURE,
        Usual(60, 1e5, "is an unusual one. A bare number is in K: write 25 °C."),
        overridden_by=("noise", _BOTH_NOISES),
    ),
    "link.noise_figure_db": Parameter(
        "Noise figure",
        replace(DECIBELS, low=0, example="7 dB"),
        Usual(0, 40, "is no receiver's. Give it in dB, such as 7."),
        default=0.0,
        overridden_by=("noise", _BOTH_NOISES),
        uncertain=True,
        at_relay=AtRelay("link", overridden_by=("noise", "noise_relay")),
    ),
    "p_circuit": Parameter(
        "Circuit power of all nodes", POWER.positive(), _CIRCUITS, 1.0, uncertain=True
    ),
    "p_circuit_per_snd": Parameter(
        "Power of an SND decoder over an IAN one",
        POWER,
        _DIGITAL,
        0.0,
        study_only=True,
        uncertain=True,
    ),
    "p_saved_when_silent": Parameter(
        "Power saved while a user is silent",
        POWER,
        _CIRCUITS,
        0.0,
        per_user=True,
        study_only=True,
        uncertain=True,
    ),
    "p_per_decoded_rate": Parameter(
        "Power of a decoder per bit/s/Hz", POWER, _DIGITAL, 0.0, study_only=True, uncertain=True
    ),
    "sleep_share": Parameter(
        "Share of its power that an idle chain consumes",
        replace(SHARE, example="0.1 or 10 %"),
        default=1.0,
        study_only=True,
        overridden_by=("p_circuit", "p_saved_when_silent"),
        needs="hardware",
        uncertain=True,
        in_percent=True,
    ),
    "decoder_energy": Parameter(
        "Energy per decoded bit",
        ENERGY_PER_BIT,
        Usual(1e-18, 1e-5, "is no decoder's. A bare number is in J/bit: write 5 pJ/bit."),
        default=0.0,
        study_only=True,
        overridden_by=("p_per_decoded_rate",),
        needs="link",
        uncertain=True,
    ),
    # The default is one user's. In a scenario, `phi` is that of all three together.
    "phi": Parameter(
        "Users' watts consumed per watt sent",
        INEFFICIENCY.positive(),
        _AMPLIFIER,
        1.0,
        per_user=True,
        uncertain=True,
    ),
    "psi": Parameter(
        "Relay's watts consumed per watt sent", INEFFICIENCY, _AMPLIFIER, 1.0, uncertain=True
    ),
    "hardware.mixer": _part_of_a_chain("Power of one mixer", POWER, _FRONT_END),
    "hardware.lo_driver": _part_of_a_chain("Power of one LO driver", POWER, _FRONT_END),
    "hardware.lna": _part_of_a_chain("Power of one LNA", POWER, _FRONT_END),
    "hardware.antennas": _part_of_a_chain("Antennas per node", COUNT),
    **_converter("adc"),
    **_converter("dac"),
    "hardware.transmitter": _chain("Power of a transmit chain"),
    "hardware.receiver": _chain("Power of a receive chain"),
    "hardware.supply": Parameter(
        "Supply voltage",
        VOLTAGE,
        Usual(0.3, 60, "is no radio's. A bare number is in V."),
        study_only=True,
        needs="hardware",
        reaches_solver=False,
        at_relay=AtRelay("hardware"),
    ),
    "hardware.canceller": replace(
        _component("Power of a node's canceller", POWER, _DIGITAL, default=0.0), study_only=True
    ),
    "hardware.decoder": _component("Power of one decoder", POWER, _DIGITAL),
    "hardware.pa_efficiency": Parameter(
        "Amplifier efficiency",
        SHARE.positive(),
        Usual(1e-3, 1, "is no amplifier's. Write 6.2 % or 0.062."),
        REQUIRED,
        overridden_by=("phi psi",),
        uncertain=True,
        in_percent=True,
        at_relay=AtRelay("hardware", overridden_by=("psi",)),
    ),
    "hardware.pa_rolloff": Parameter(
        "Roll-off of the amplifier efficiency",
        replace(_BELOW_ONE, example="0.5 for class B"),
        default=0.0,
        study_only=True,
        uncertain=True,
        at_relay=AtRelay(),
    ),
    "hardware.encoder_share": _in_decoders("NNC relay's encoder, in decoders", 0.1),
    "hardware.pessimistic_user_decoders": _in_decoders(
        "Decoders per user of the pessimistic NNC", 3.0, inherited=False
    ),
    "hardware.pessimistic_relay_decoders": _in_decoders(
        "Relay's decoders of the pessimistic NNC", 4.0, inherited=False
    ),
    "duplex": Parameter(
        "Duplex", Choice("", "half", names=("full", "half")), default=0.0, study_only=True
    ),
    "cancellation_db": Parameter(
        "Cancellation of a node's own signal",
        replace(DECIBELS, low=0, example="100 dB"),
        Usual(20, 200, "is no radio's. Give all stages together, in dB, such as 100."),
        study_only=True,
        uncertain=True,
        impairment=Impairment(
            "{node} cancels {value} of its own signal.",
            "perfect cancellation",
            in_half_duplex=False,
        ),
        at_relay=AtRelay(),
    ),
    "evm": Parameter(
        "EVM of a transmitter",
        EVM,
        Usual(0, 0.5, "is no transmitter's. A bare number is a share: write 8 % or -22 dB."),
        default=0.0,
        study_only=True,
        uncertain=True,
        in_percent=True,
        impairment=Impairment(
            "{node} sends with an EVM of {value}.", "transmitters without distortion"
        ),
        at_relay=AtRelay(),
    ),
    "snr_gap_db": Parameter(
        "SNR gap to capacity",
        replace(DECIBELS, low=0, example="2 dB"),
        Usual(0, 15, "is more than uncoded QAM needs. Give the gap, not the SNR."),
        default=0.0,
        study_only=True,
        uncertain=True,
        impairment=Impairment(
            "Codes need {value} more SNR than capacity.", "codes at capacity", disturbs=False
        ),
    ),
    "relay.on_mains": Parameter(
        "Relay on mains", Choice("", "true", names=("false", "true")), default=0.0, study_only=True
    ),
    "relay.antenna_gain_db": Parameter(
        "Further gain of the relay's antenna",
        replace(DECIBELS, example="6 dB"),
        Usual(-30, 70, "is no antenna's. Give what it adds to link.antenna_gain_db."),
        default=0.0,
        study_only=True,
    ),
    "battery": Parameter(
        "Battery of a user",
        ENERGY,
        per_user=True,
        study_only=True,
        needs="hardware",
        reaches_solver=False,
    ),
    "relay.battery": Parameter(
        "Battery of the relay", ENERGY, study_only=True, needs="hardware", reaches_solver=False
    ),
    "snr_db": Parameter("SNR limit", DECIBELS, overridden_by=("p_relay_max p_user_max",)),
    "p_user_max": Parameter("Users' power limit", POWER, _LIMIT, per_user=True, uncertain=True),
    "p_relay_max": Parameter("Relay's power limit", POWER, _LIMIT, uncertain=True),
    "relay_power_ratio": Parameter(
        "Relay's limit over the users'", FACTOR, default=1.0, overridden_by=("p_relay_max",)
    ),
    "min_rate": Parameter(
        "Rate guaranteed to each user",
        _RATE,
        _WITHIN_REACH,
        default=0.0,
        per_user=True,
        uncertain=True,
    ),
    "traffic": Parameter(
        "Traffic of each user", _RATE, _WITHIN_REACH, per_user=True, study_only=True, uncertain=True
    ),
    "channels.uplink_gain": Parameter("Uplink gain", _LINEAR_GAIN, _GAIN, per_user=True),
    "channels.downlink_gain": Parameter("Downlink gain", _LINEAR_GAIN, _GAIN, per_user=True),
    "channels.uplink_gain_db": Parameter("Uplink gain", DECIBELS, _GAIN_DB, per_user=True),
    "channels.downlink_gain_db": Parameter("Downlink gain", DECIBELS, _GAIN_DB, per_user=True),
    "channels.k_factor_db": Parameter("Rician K-factor", DECIBELS),
    "channels.distances": Parameter("Distance to the relay", LENGTH, per_user=True, uncertain=True),
    "channels.reference_distance": Parameter("Reference distance", LENGTH, default=1.0),
    "channels.path_loss_exponent": Parameter(
        "Path loss exponent", replace(FACTOR, high=10), default=2.0, uncertain=True
    ),
    "channels.positions": Parameter(
        "Places of the users", COORDINATE, study_only=True, uncertain=True
    ),
    "channels.relay_x": Parameter("Relay's x", COORDINATE, default=0.0, study_only=True),
    "channels.relay_y": Parameter("Relay's y", COORDINATE, default=0.0, study_only=True),
    "channels.relay_z": Parameter("Relay's height", COORDINATE, default=0.0, study_only=True),
    "channels.absorption_db_per_km": Parameter(
        "Absorption by the air", ABSORPTION, default=0.0, study_only=True
    ),
    "channels.shadowing_db": Parameter(
        "Deviation of the shadowing",
        replace(DECIBELS, low=0, high=100, example="6 dB"),
        Usual(0, 20, "is more than any site's. Give the standard deviation, such as 6."),
        default=0.0,
        study_only=True,
    ),
    "channels.direct_loss_db": Parameter(
        "Further loss between two users",
        replace(DECIBELS, low=0, example="20 dB"),
        default=0.0,
        study_only=True,
        uncertain=True,
    ),
    # Footnote 11's estimate of a decoder's power, and the utilities (19) of the game.
    "decoder_estimate.edge_energy_kt": Parameter("Energy per edge", FACTOR, default=REQUIRED),
    "decoder_estimate.bit_rate": Parameter(
        "Decoder's bit rate",
        BIT_RATE,
        Usual(1e3, 1e15, "is no decoder's. A bare number is in bit/s: write 50 Gbit/s."),
        REQUIRED,
    ),
    "decoder_estimate.code_rate": Parameter("Code rate", SHARE.positive(), default=REQUIRED),
    "decoder_estimate.node_degree": Parameter("Node degree", FACTOR.positive(), default=REQUIRED),
    "decoder_estimate.iterations": Parameter("Iterations", FACTOR.positive(), default=REQUIRED),
    "game.p_circuit_users": Parameter("Users' circuits", POWER.positive(), _CIRCUITS, REQUIRED),
    "game.p_circuit_relay": Parameter("Relay's circuits", POWER.positive(), _CIRCUITS, REQUIRED),
}


def relay_key(key: str) -> str:
    """The key of the relay's own value."""
    return RELAY + key.removeprefix("link.")


def _of_relay(shared: Parameter, own: AtRelay) -> Parameter:
    return replace(
        shared,
        meaning=f"{shared.meaning}, at the relay",
        default=None,
        study_only=True,
        needs=own.needs,
        overridden_by=own.overridden_by or shared.overridden_by,
        at_relay=None,
    )


# In the order in which an answer names them: the radio's own keys, its parts', and then the code's.
IMPAIRMENTS = dict(
    sorted(
        ((key, each.impairment) for key, each in PARAMETERS.items() if each.impairment),
        key=lambda item: (not item[1].disturbs, "." in item[0]),
    )
)
PARAMETERS |= {
    relay_key(key): _of_relay(shared, shared.at_relay)
    for key, shared in PARAMETERS.items()
    if shared.at_relay
}
# Fields of an `AsymmetricNetwork` that are no keys of a study, which derives them from its own.
DERIVED = {
    "uplink_distortion": Parameter("Uplink distortion", _BELOW_ONE, default=0.0, per_user=True),
    "downlink_distortion": Parameter("Downlink distortion", _BELOW_ONE, default=0.0, per_user=True),
    "self_interference_user": Parameter("At a user", FACTOR, default=0.0, per_user=True),
    "self_interference_relay": Parameter("At the relay", FACTOR, default=0.0),
    "snr_gap": Parameter("SNR gap", replace(FACTOR, low=1), default=1.0),
    "relay_decoding_share": Parameter("Of a user's energy per bit", FACTOR, default=1.0),
    "p_saved_receiver_user": Parameter("Asleep in the uplink", POWER, default=0.0, per_user=True),
    "p_saved_transmitter_relay": Parameter("Asleep in the uplink", POWER, default=0.0),
    "p_saved_transmitter_user": Parameter(
        "Asleep in the downlink", POWER, default=0.0, per_user=True
    ),
    "p_saved_receiver_relay": Parameter("Asleep in the downlink", POWER, default=0.0),
    "p_silent": Parameter("While nobody sends", POWER.positive()),
    "pa_rolloff": PARAMETERS["hardware.pa_rolloff"],
    "pa_rolloff_relay": Parameter("Of the relay's amplifier", _BELOW_ONE),
}
BY_NAME: dict[str, Parameter] = {}
for _key, _parameter in (PARAMETERS | DERIVED).items():
    BY_NAME.setdefault(_key.rpartition(".")[2], _parameter)
DEFAULTS: dict[str, Any] = {name: parameter.default for name, parameter in BY_NAME.items()}

# A sweep can set one user's value, as `min_rate.1`. By such a key: that of all users, and the user.
OF_ONE_USER = {
    f"{key}.{user}": (key, user)
    for key, parameter in PARAMETERS.items()
    for user in (1, 2, 3)
    if parameter.per_user and parameter.reaches_solver
}
_OF_A_USER = {
    "noise_user": "Noise power at user {}",
    "p_saved_when_silent": "Power saved while user {} is silent",
    "phi": "User {}'s watts consumed per watt sent",
    "p_user_max": "User {}'s power limit",
    "min_rate": "Rate guaranteed to user {}",
    "traffic": "Traffic of user {}",
}
for _key, (_shared, _user) in OF_ONE_USER.items():
    _parameter = PARAMETERS[_shared]
    _meaning = _OF_A_USER.get(_shared, f"User {{}}'s {_parameter.meaning.lower()}").format(_user)
    PARAMETERS[_key] = replace(_parameter, meaning=_meaning, per_user=False, study_only=True)


def shared_key(key: str) -> str:
    """`min_rate` for `min_rate.1`, and any other key as it is."""
    return OF_ONE_USER[key][0] if key in OF_ONE_USER else key


def chip_replaces_parts(own: Set[str], inherited: Set[str]) -> bool:
    """By keys of `hardware`. The inherited `decoder` then goes too, as a `receiver` includes it."""
    return not own.isdisjoint(CHAINS) and not inherited.isdisjoint(PARTS_OF_CHAINS)


def parameter_of(key: str) -> Parameter:
    """Also of one scheme's value, such as `p_circuit.df`."""
    return PARAMETERS["p_circuit" if key.startswith(OF_ONE_SCHEME) else key]


def checked(name: str, value: Numbers) -> Floats:
    """An argument of the library as a read-only array. Unlike a config, it may be of any size."""
    if isinstance(value, float):
        return _checked_number(name, value + 0.0)  # the cache cannot tell -0.0 from 0.0
    return _checked(name, value)


@lru_cache(maxsize=1024)  # a study's systems check the same few numbers many times
def _checked_number(name: str, value: float) -> Floats:
    return _checked(name, value)


def _checked(name: str, value: Numbers) -> Floats:
    quantity = BY_NAME[name].quantity
    if quantity.low < 0:
        return finite(name, value)
    array = positive(name, value) if quantity.above_low else non_negative(name, value)
    if not quantity.whole:  # a count may be a mean
        require(name, array, array >= quantity.low, f"at least {quantity.low:g}")
    if quantity.below_high:
        require(name, array, array < quantity.high, f"below {quantity.high:g}")
    elif quantity.high == 1:
        require(name, array, array <= 1, "at most 1")
    return array
