"""The power model of Section VI-A: each scheme's circuit power, and the values behind it."""

from mwrc.model.hardware import Hardware, Link, decoder_power
from mwrc.model.parameters import BY_NAME
from mwrc.model.schemes import Scheme
from mwrc.table import Table

_DERIVED = ("p_rx", "p_tx", "p_adc", "p_dac", "phi", "psi")


def tabulate(
    hardware: Hardware,
    link: Link | None,
    decoder_estimate: dict[str, float] | None,
    schemes: dict[str, Scheme],
) -> tuple[Table, Table]:
    """The budget and the components. `schemes` maps each to the one whose circuits it pays for."""
    rows = [
        (scheme, part, power)
        for scheme, charged_as in sorted(schemes.items())
        for part, power in hardware.budget(charged_as).items()
    ]
    budget = Table.from_rows(("scheme", "part", "p_drawn"), rows)
    return budget, components(hardware, link, decoder_estimate)


def components(
    hardware: Hardware, link: Link | None, decoder_estimate: dict[str, float] | None
) -> Table:
    values = dict(sorted(vars(hardware).items()))
    values |= {name: getattr(hardware, name) for name in _DERIVED}
    if link and link.temperature is not None:
        values |= {"thermal_noise": link.thermal_noise, "thermal_noise_over_gain": link.noise}
        if decoder_estimate:
            estimate = decoder_power(temperature=link.temperature, **decoder_estimate)
            values["decoder_estimate"] = estimate
    rows = [
        (name, float(value), BY_NAME[name].quantity.unit if name in BY_NAME else "W")
        for name, value in values.items()
    ]
    return Table.from_rows(("quantity", "value", "unit"), rows)
