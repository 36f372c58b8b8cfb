"""The pieces of the settings that analyses, plots and claims take: checked, and in SI units."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from itertools import product
from typing import Any, Literal

import numpy as np

from mwrc.model.arrays import Numbers
from mwrc.model.catalog import CATALOG
from mwrc.model.geometry import direct_gain, mean_gain
from mwrc.model.grids import Grid, grid_size, grid_values
from mwrc.model.horizons import EACH_CHANNEL, Horizon
from mwrc.model.parameters import FLOOR_KEYS, shared_key
from mwrc.model.schemes import Lineup, must_take_turns
from mwrc.model.setup import Setup
from mwrc.model.switches import Switches


class Handicap(StrEnum):
    """A default that a study did not choose, and that can understate some of its schemes."""

    HELD_RECEIVERS = auto()
    NO_TURNS = auto()


@dataclass(frozen=True)
class Origin:
    """Where a value comes from that a study did not give: a study, a scenario, or the default."""

    kind: Literal["study", "scenario", "default"]
    name: str = ""


DEFAULT = Origin("default")


@dataclass(frozen=True)
class Slip:
    """A value that is legal, but almost surely not what was meant."""

    key: str  # in full, such as scenarios.mine.noise
    problem: str
    entry: str = ""  # whose result it concerns, such as scenarios.mine. A name may have dots.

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
    """Channels from a model. In a sweep, its numbers have an axis of points before the users'."""

    mean_gain: Numbers = 1.0  # of each user, without its shadow
    direct_gain: Numbers = None  # the same from each user to the next; None without positions
    k_factor_db: Numbers = None  # None is Rayleigh fading
    shadowing_db: Numbers = None
    draws: int
    seed: int
    reciprocal: bool
    fades: bool = True

    def following(self, setup: Setup) -> "Fading":
        """The same draws, with the numbers of `setup`."""
        return replace(
            self,
            mean_gain=mean_gain(setup).tolist(),
            direct_gain=None if (direct := direct_gain(setup)) is None else direct.tolist(),
            k_factor_db=setup["channels.k_factor_db"],
            shadowing_db=setup.given.get("channels.shadowing_db"),
        )


@dataclass(frozen=True, kw_only=True)
class ChannelSummary:
    origin: str
    count: int
    median_gain_db: str
    highest_gains: list[float]  # by link
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class Question:
    """A study at the top of its SNR axis, where its answer is. It holds all but the channels."""

    setup: Setup
    schemes: Lineup
    snr_db: float
    solver: Solver  # the most accurate
    switches: Switches
    modelled: bool  # whether the gains follow from the link
    left_out: Lineup = field(default_factory=Lineup)  # that it lists, but cannot solve
    uncertain: list[str]  # the keys that get break-even values


@dataclass(frozen=True)
class AboutStudy:
    """What the words about a study need, beside its results."""

    name: str
    setup: Setup
    schemes: Lineup
    switches: Switches
    handicap: Handicap | None
    modelled: bool = True  # whether the gains follow from the link
    left_out: Lineup = field(default_factory=Lineup)  # that it lists, but cannot solve
    methods: list[str] = field(default_factory=list)


def solver_options(
    solver: Solver, switches: Switches, half_duplex: bool, schemes: Lineup
) -> dict[str, Any]:
    """The keywords of `maximize_gee` for each of `schemes`, which are solved side by side."""
    options = vars(solver) | vars(switches) | {"half_duplex": half_duplex}
    rivals = schemes.rivals
    takes_turns = not switches.time_sharing and any(must_take_turns(own, rivals) for own in schemes)
    if takes_turns or (schemes.has_bound and rivals.written):
        options["bound_for"] = [own if own.formulas else own.name for own in rivals]
    return options


@dataclass(frozen=True, kw_only=True)
class Variation:
    """What a sweep solves: `setup` at `snr_db`, with every combination of the values in `vary`."""

    setup: Setup
    snr_db: float | None  # None if it is varied, or both power limits are given
    vary: dict[str, Grid]
    units: dict[str, str]  # of the varied keys
    schemes: Lineup
    solver: Solver
    switches: Switches | None = None  # for a sweep of a study
    fading: Fading | None = None  # drawn channels follow the varied keys
    # Fixed values such as `phi.1`. They are not in `setup`, as the others' may follow a varied key.
    of_one_user: dict[str, float] = field(default_factory=dict)

    @property
    def horizon(self) -> Horizon:
        """A scenario has no switches, and one channel."""
        return self.switches.horizon if self.switches else EACH_CHANNEL

    @property
    def varied_floors(self) -> list[str]:
        return [key for key in self.vary if shared_key(key) in FLOOR_KEYS]

    def at(self, values: Mapping[str, Numbers]) -> Setup:
        """The system with these values of the varied keys."""
        return self.setup.changed({**self.of_one_user, **values})

    def at_corners(self) -> Setup:
        """The system at each combination of the grids' ends, on an axis before the users'."""
        ends = {key: grid_values(grid, [0, grid_size(grid) - 1]) for key, grid in self.vary.items()}
        corners = np.array(list(product(*map(np.unique, ends.values())))).T[..., None]
        return self.at(dict(zip(ends, corners, strict=True)))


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
    schemes: Lineup = CATALOG  # all that a figure may show; their order sets their looks
