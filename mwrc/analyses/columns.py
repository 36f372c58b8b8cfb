"""The column that every table of efficiencies gains where there is a bandwidth."""

from mwrc.model.arrays import Floats, Numbers


def per_joule(gee: Floats, bandwidth: Numbers) -> dict[str, Floats]:
    return {} if bandwidth is None else {"gee_bit_per_joule": gee * bandwidth}
