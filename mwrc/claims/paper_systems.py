"""The paper's own parameters. A claim applies only while the config still has them."""

import math
from collections.abc import Mapping

from mwrc.model.arrays import Numbers
from mwrc.model.catalog import CATALOG
from mwrc.model.setup import Setup
from mwrc.model.system import System, system_of
from mwrc.settings.typed import Players

BOARD = Setup(
    {"link.bandwidth": 25e9, "link.gain_db": -65.8, "link.temperature": 323}
    | {"hardware.mixer": 0.017, "hardware.lo_driver": 0.024, "hardware.lna": 0.018}
    | {"hardware.antennas": 16, "hardware.pa_efficiency": 0.062}
    | {"hardware.adc": 0.406, "hardware.dac": 0.4, "hardware.decoder": 0.3}
)
SETUPS = {
    "unit_noise": Setup({"noise": 1.0, "p_circuit": 1.0}),
    "low_noise": Setup({"noise": 1e-4, "p_circuit": 1.0}),
    "board_to_board": BOARD,
}
DECODER = dict(edge_energy_kt=1e8, bit_rate=50e9, code_rate=0.5, node_degree=3, iterations=2)  # noqa: C408
PLAYERS = Players(p_circuit_users=0.75, p_circuit_relay=0.25)
STARTS = [0.01, 0.1, 0.5, 1.0]  # the paper prints none; see docs/differences.md


def close(given: Numbers, paper: Numbers) -> bool:
    """Equal, but for the rounding of a change of unit."""
    if given is None or paper is None:
        return given is paper
    return math.isclose(given, paper, rel_tol=1e-11)


def same(given: object, paper: object) -> bool:
    """Whether `given` is there, and has the paper's number in every field."""
    return given is not None and all(
        close(getattr(given, name), value)
        for name, value in vars(paper).items()
        if name != "scheme"
    )


def as_in_paper(scenario: str, systems: Mapping[str, System], *schemes: str) -> bool:
    return all(
        same(systems.get(scheme), system_of(SETUPS[scenario], CATALOG[scheme]))
        for scheme in schemes
    )
