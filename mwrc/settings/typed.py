"""The pieces of the settings that analyses, plots and claims take: checked, and in SI units."""

from dataclasses import dataclass, field
from enum import StrEnum, auto
from itertools import product
from typing import Literal

import numpy as np

from mwrc.model.grids import Grid, grid_size, grid_values
from mwrc.model.system import Setup


class Handicap(StrEnum):
    """A default that a study did not choose, and that can understate some of its schemes."""

    HELD_RECEIVERS = auto()
    NO_TURNS = auto()


@dataclass(frozen=True)
class Source:
    """Where a value comes from that a study did not give: a study, a scenario, or the default."""

    kind: Literal["study", "scenario", "default"]
    name: str = ""


DEFAULT = Source("default")


@dataclass(frozen=True)
class Slip:
    """A value that is legal, but almost surely not what was meant."""

    key: str  # in full, such as scenarios.mine.noise
    problem: str

    def __str__(self) -> str:
        return f"{self.key} {self.problem}"


@dataclass(frozen=True)
class Solver:
    method: str
    rtol: float
    max_iterations: int


@dataclass(frozen=True)
class GainsFile:
    path: str
    keys: dict[str, object] = field(default_factory=dict)  # the others of `FileKeys`


@dataclass(frozen=True)
class TypedGains:
    rows: list[list[float]]  # linear; the uplinks, then the downlinks


@dataclass(frozen=True, kw_only=True)
class Fading:
    mean_gain: list[float]  # of each user
    k_factor_db: float | None = None  # None is Rayleigh fading
    draws: int
    seed: int
    reciprocal: bool
    fades: bool = True  # or else its one channel has the mean gains


@dataclass(frozen=True, kw_only=True)
class ChannelSummary:
    source: str
    count: int
    median_gain_db: str
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class Switches:
    """The keys of a study that are true or false. `maximize_gee` takes them by these names."""

    equal_rates: bool = False
    release_idle_receivers: bool = False
    time_sharing: bool = False


@dataclass(frozen=True, kw_only=True)
class Variation:
    """What a sweep solves: `setup` at `snr_db`, with every combination of the values in `vary`."""

    setup: Setup
    snr_db: float | None  # None if it is varied, or both power limits are given
    vary: dict[str, Grid]
    units: dict[str, str]  # of the varied keys
    schemes: list[str]
    solver: Solver
    switches: Switches | None = None  # for a sweep of a study
    fading: Fading | None = None  # drawn channels follow the varied keys

    def at_corners(self) -> Setup:
        """The system at each combination of the grids' ends, on an axis before the users'."""
        ends = {key: grid_values(grid, [0, grid_size(grid) - 1]) for key, grid in self.vary.items()}
        corners = np.array(list(product(*map(np.unique, ends.values())))).T[..., None]
        return self.setup.changed(dict(zip(ends, corners, strict=True)))


@dataclass(frozen=True, kw_only=True)
class Players:
    """The circuit power that each player of the game counts in its own bits per joule."""

    p_circuit_users: float
    p_circuit_relay: float


@dataclass(frozen=True, kw_only=True)
class Style:
    width: float = 0.12  # in m, of a figure with one panel
    total_width: float | None = None  # in m, of every figure whatever its panels
    font_size: float = 9.0
    dpi: int = 200
    colors: dict[str, str] = field(default_factory=dict)  # by scheme
