"""A whole config and its entries, linked to each other. Jobs get only the pieces in `typed`."""

from dataclasses import dataclass, field

from mwrc.model.grids import Grid
from mwrc.model.system import Setup, System
from mwrc.settings.typed import (
    Fading,
    Fairness,
    GainsFile,
    Players,
    Solver,
    Style,
    TypedGains,
    Variation,
)


@dataclass(frozen=True, kw_only=True)
class _Entry:
    name: str
    setup: Setup
    snr_db: Grid
    schemes: list[str]

    @property
    def systems(self) -> dict[str, System]:
        return {scheme: self.setup.system(scheme) for scheme in self.schemes}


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
    fairness: Fairness
    caveat: str  # what a reader of its results must know, if anything
    chunk_size: int


@dataclass(frozen=True, kw_only=True)
class Sweep:
    name: str
    variation: Variation
    base: Scenario | Study
    chunk_size: int | None  # in points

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
    warnings: list[str]  # about values that are legal, but almost surely slips
    listing: list[tuple[str, str, str]] = field(repr=False)  # each key, its value and its unit
