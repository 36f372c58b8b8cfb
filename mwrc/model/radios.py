"""How the radios of a `Setup` are worse than the paper's."""

import numpy as np

from mwrc.model.arrays import Numbers, from_db
from mwrc.model.distortion import converter_distortion, evm_distortion, in_series
from mwrc.model.hardware import relay_has_converters
from mwrc.model.parameters import DEFAULTS, IMPAIRMENTS, relay_key
from mwrc.model.schemes import Scheme
from mwrc.model.setup import Setup


def is_impaired(setup: Setup, key: str) -> bool:
    """Whether the key of an impairment is set, to a value other than the ideal one."""
    ideal = DEFAULTS[key.rpartition(".")[2]]
    return key in setup.given and bool(np.any(setup.given[key] != ideal))


def impairments(setup: Setup) -> list[str]:
    """The keys that make its radios worse than the paper's."""
    keys = [own for key in IMPAIRMENTS for own in (key, relay_key(key))]
    return [key for key in keys if is_impaired(setup, key)]


def is_disturbed(setup: Setup) -> bool:
    """Whether a key is given by which a receiver can hear more than its noise."""
    keys = [key for key, impairment in IMPAIRMENTS.items() if impairment.disturbs]
    return any(key in setup.given or relay_key(key) in setup.given for key in keys)


def radio_fields(setup: Setup, scheme: Scheme) -> dict[str, Numbers]:
    """The distortions, the self-interference and the gap, as fields of an `AsymmetricNetwork`."""

    def of_converter(bits: Numbers, is_there: Numbers = True) -> Numbers:
        return 0.0 if bits is None else np.where(is_there, converter_distortion(bits), 0)

    def left_after(cancellation_db: Numbers) -> Numbers:
        if cancellation_db is None:
            return 0.0
        return np.where(setup.duplex, 0, from_db(-cancellation_db))

    user_sends = of_converter(setup["hardware.dac_bits"]), evm_distortion(setup.evm)
    user_hears = of_converter(setup["hardware.adc_bits"])
    if not scheme.uses_relay:
        distortion = in_series(*user_sends, user_hears)
        return {"uplink_distortion": distortion, "snr_gap": from_db(setup.snr_gap_db)}
    at_relay = relay_has_converters(scheme, setup.duplex) | scheme.is_bound
    return {
        "uplink_distortion": in_series(
            *user_sends, of_converter(setup.at_relay("hardware.adc_bits"), at_relay)
        ),
        "downlink_distortion": in_series(
            of_converter(setup.at_relay("hardware.dac_bits"), at_relay),
            evm_distortion(setup.at_relay("evm")),
            user_hears,
        ),
        "self_interference_user": left_after(setup.cancellation_db),
        "self_interference_relay": left_after(setup.at_relay("cancellation_db")),
        "snr_gap": from_db(setup.snr_gap_db),
    }
