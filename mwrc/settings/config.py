"""A whole config and its entries, linked to each other. Jobs get only the pieces in `typed`."""

from dataclasses import dataclass, field

from mwrc.model.grids import Grid
from mwrc.model.system import Setup, System
from mwrc.settings.typed import (
    DecoderEstimate,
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
class Scenario:
    """Three equal users along an SNR axis."""

    name: str
    setup: Setup
    snr_db: Grid
    solvers: dict[str, list[Solver]]  # by scheme; the most accurate comes first
    decoder_estimate: DecoderEstimate | None = None

    @property
    def schemes(self) -> list[str]:
        return list(self.solvers)

    @property
    def systems(self) -> dict[str, System]:
        return {scheme: self.setup.system(scheme) for scheme in self.solvers}


@dataclass(frozen=True, kw_only=True)
class Study:
    """Three different users over many channels, along an SNR axis."""

    name: str
    setup: Setup
    channels: GainsFile | TypedGains | Fading
    snr_db: Grid
    schemes: list[str]
    solvers: list[Solver]  # the most accurate comes first
    fairness: Fairness
    caveat: str  # what a reader of its results must know, if anything
    chunk_size: int

    @property
    def systems(self) -> dict[str, System]:
        return {scheme: self.setup.system(scheme) for scheme in self.schemes}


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
class Convergence:
    scenario: Scenario
    snr_db: float
    solvers: dict[str, list[Solver]]  # by scheme


@dataclass(frozen=True, kw_only=True)
class Config:
    """A whole config. `scenarios`, `sweeps` and `asymmetric` hold their entries by name."""

    rates_snr_db: Grid | None
    scenarios: dict[str, Scenario]
    game: Game | None
    convergence: Convergence | None
    sweeps: dict[str, Sweep]
    asymmetric: dict[str, Study]
    figures: Style
    warnings: list[str]  # about values that are legal, but almost surely slips
    listing: list[tuple[str, str, str]] = field(repr=False)  # each key, its value and its unit
