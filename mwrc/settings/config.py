"""A whole config and its entries, linked to each other. Jobs get only the pieces in `typed`."""

import warnings
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mwrc.channels import read_gains
from mwrc.model.arrays import Numbers, one_of
from mwrc.model.catalog import CATALOG
from mwrc.model.grids import Grid, grid_size, grid_values
from mwrc.model.network import AsymmetricNetwork
from mwrc.model.schemes import Lineup, Scheme
from mwrc.model.setup import Setup
from mwrc.model.switches import Switches
from mwrc.model.system import System, system_of
from mwrc.settings.gains import as_gains, as_log, make_channels
from mwrc.settings.link_physics import gains_above_one
from mwrc.settings.typed import (
    AboutStudy,
    Fading,
    GainsFile,
    Handicap,
    Origin,
    Players,
    Slip,
    Solver,
    Style,
    TypedGains,
    Variation,
    solver_options,
)
from mwrc.settings.written import lineup_of
from mwrc.table import Table


@dataclass(frozen=True, kw_only=True)
class _Entry:
    name: str
    setup: Setup
    snr_db: Grid
    schemes: list[str]
    defined: Lineup = field(default=CATALOG, kw_only=True, repr=False)  # what those names mean

    @property
    def lineup(self) -> Lineup:
        return lineup_of(self.defined, self.schemes)

    @property
    def systems(self) -> dict[str, System]:
        return {scheme.name: system_of(self.setup, scheme) for scheme in self.lineup}


@dataclass(frozen=True, kw_only=True)
class Scenario(_Entry):
    """Three equal users along an SNR axis."""

    solvers: dict[str, list[Solver]]  # by scheme; the most accurate comes first
    decoder_estimate: dict[str, float] | None = None  # for `decoder_power`


@dataclass(frozen=True, kw_only=True)
class Study(_Entry):
    """Three different users over many channels, along an SNR axis."""

    channels: GainsFile | TypedGains | Fading
    solvers: list[Solver]  # the most accurate comes first
    switches: Switches
    unset: list[str]  # the keys of `switches` that the user did not choose
    chunk_size: int
    inherited: dict[str, Origin] = field(default_factory=dict)  # by the key of the parameter
    left_out: Lineup = field(default_factory=Lineup)  # that it lists, but cannot solve

    @property
    def about(self) -> AboutStudy:
        modelled = isinstance(self.channels, Fading)
        return AboutStudy(
            self.name,
            self.setup,
            self.lineup,
            self.switches,
            self.handicap,
            modelled,
            self.left_out,
            [solver.method for solver in self.solvers],
        )

    def network(self, scheme: str | Scheme) -> AsymmetricNetwork:
        """The network on which this study solves `scheme`.

        Its batch is (channels, SNR points). With `long_term`, it is (SNR points, channels).
        """
        name = scheme.name if isinstance(scheme, Scheme) else scheme
        one_of(f"a scheme of study {self.name}", name, self.schemes)
        system, axis = self.systems[name], grid_values(self.snr_db)
        gains = as_gains(channels_of(self))
        if self.switches.horizon.lets_traffic_wait:
            return system.network_over(gains, axis[:, None, None])
        return system.network_over(gains[:, None], axis[:, None])

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `maximize_gee` and `evaluate` that give this study's own numbers."""
        half_duplex = self.setup.is_half_duplex
        return solver_options(self.solvers[0], self.switches, half_duplex, self.lineup)

    def pieces(self, channels: int) -> int:
        """How many pieces of work the study has. Its horizon says what a piece is."""
        per_snr = self.switches.horizon.pieces_per_snr(channels, len(self.schemes))
        return grid_size(self.snr_db) * per_snr

    @property
    def pieces_per_chunk(self) -> int:
        """It does not depend on the channels, as a job on a node must not read their file."""
        return self.switches.horizon.pieces_per_chunk(self.chunk_size)

    @property
    def handicap(self) -> Handicap | None:
        return self.handicap_with(self.setup.has_floor, self.lineup)

    def handicap_with(self, floors: bool, schemes: Lineup) -> Handicap | None:
        """The one default that matters most here, if any does."""
        if all(scheme.always_takes_turns for scheme in schemes):
            return None
        if self.switches.time_sharing:
            return None
        if "time_sharing" in self.unset and (floors or self.switches.equal_rates):
            return Handicap.NO_TURNS  # turns would release the receivers too
        is_held_back = any(scheme.gains_by_release for scheme in schemes)
        if "release_idle_receivers" in self.unset and is_held_back:
            return Handicap.HELD_RECEIVERS
        return None


@dataclass(frozen=True, kw_only=True)
class Sweep:
    name: str
    variation: Variation
    base: Scenario | Study
    chunk_size: int | None  # in points
    typed_units: dict[str, str]  # in which the user wrote each varied key
    handicap: Handicap | None = None
    own_keys: list[str] = field(default_factory=list)  # those that it sets in place of its base

    def points_per_chunk(self, channels: int = 1) -> int:
        """By default, a chunk of a study's sweep has as many instances as a chunk of the study."""
        usual = self.base.chunk_size // channels if isinstance(self.base, Study) else 250_000
        return self.chunk_size or max(usual, 1)


@dataclass(frozen=True, kw_only=True)
class Game:
    scenario: Scenario
    players: Players
    starts: list[float]  # ascending shares of the relay's limit
    comparison_start: float
    start_schemes: list[str]
    paths_snr_db: float


@dataclass(frozen=True, kw_only=True)
class Config:
    """A whole config. `scenarios`, `sweeps` and `asymmetric` hold their entries by name."""

    rates_snr_db: Grid | None
    scenarios: dict[str, Scenario]
    game: Game | None
    convergence: Scenario | None  # at one SNR, with every method that fits
    sweeps: dict[str, Sweep]
    asymmetric: dict[str, Study]
    figures: Style
    slips: list[Slip]
    # Each key, its value and its unit: by entry, such as scenarios.mine, or else by section.
    rows: dict[str, list[tuple[str, str, str]]] = field(repr=False)
    schemes: dict[str, Scheme] = field(default_factory=dict)  # all that a study can list

    def style_of(self, study: str | None, sweep: str | None) -> Style:
        """Only its own figures know its written schemes, so an edit there redraws no other."""
        listed = self.asymmetric[study].lineup if study in self.asymmetric else Lineup()
        if sweep in self.sweeps:
            listed = self.sweeps[sweep].variation.schemes
        return replace(self.figures, schemes=Lineup([*CATALOG, *listed.rivals.written]))

    @property
    def listing(self) -> list[tuple[str, str, str]]:
        return [row for rows in self.rows.values() for row in rows]

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(map(str, self.slips)))


def warnings_of_stored(study: Study, highest_gains: Numbers) -> list[str]:
    """What is odd in a channel file only beside the study's link."""
    assert isinstance(study.channels, GainsFile)
    return [f"{study.channels.path} {own}" for own in gains_above_one(highest_gains, study.setup)]


def channels_of(study: Study) -> Table:
    """It warns of what is odd in a channel file."""
    origin = study.channels
    if not isinstance(origin, GainsFile):
        return make_channels(origin)
    found = read_gains(Path(origin.path), **origin.keys)
    for warning in (*found.warnings, *warnings_of_stored(study, found.gains.max(axis=0))):
        warnings.warn(warning, stacklevel=3)
    return as_log(found.gains)
