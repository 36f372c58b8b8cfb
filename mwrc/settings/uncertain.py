"""The numbers of a study that an engineer is unsure of, and so gets break-even values for."""

import numpy as np

from mwrc.model.parameters import PARAMETERS, RELAY
from mwrc.settings.config import Study
from mwrc.settings.study_checks import has_effect
from mwrc.solvers.methods import ASYMMETRIC_METHODS

_COMPONENTS = "mixer lo_driver lna adc adc_energy dac dac_energy decoder canceller"
_OF_ALL_NODES = [
    *(f"hardware.{part}" for part in _COMPONENTS.split()),
    *("p_circuit", "sleep_share", "decoder_energy", "hardware.pa_efficiency", "phi", "psi"),
    *("link.noise_figure_db", "min_rate"),
    *("cancellation_db", "evm", "snr_gap_db", "hardware.adc_bits", "hardware.dac_bits"),
]
_KEYS = [*_OF_ALL_NODES, *(RELAY + key.removeprefix("link.") for key in _OF_ALL_NODES)]


def uncertain_keys(study: Study) -> list[str]:
    """Those that have a value and an effect. With `duplex`, the two modes are compared too."""
    setup = study.setup
    values = {} if setup.hardware else {"phi": setup.phi, "psi": setup.psi}
    if setup.link:
        values["link.noise_figure_db"] = setup["link.noise_figure_db"]
    values |= {**setup.given, "min_rate": setup.floor}
    knows_radios = "half_duplex" in ASYMMETRIC_METHODS[study.solvers[0].method].honours
    if not knows_radios:
        values.pop("snr_gap_db", None)
    if not (study.switches.release_idle_receivers or setup.sleeps):  # then no chain may sleep
        values.pop("sleep_share", None)
    keys = [
        key
        for key in _KEYS
        if key in values
        and not isinstance(values[key], dict)  # one for each scheme
        and (np.any(values[key]) or PARAMETERS[key].quantity.unit == "dB")  # 0 has no multiples
        and has_effect(key, setup, study.schemes, modelled=False)
    ]
    return [*keys, "duplex"] if knows_radios else keys
