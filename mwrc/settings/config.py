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

_HELD_RECEIVERS = (
    "Receivers are held to their limits even when their sender is silent, which can understate "
    "DF, NNC and AF-SND; release_idle_receivers: true lifts that."
)
_NO_TURNS = (
    "The users do not take turns, which can understate any scheme, and AF-IAN most; "
    "time_sharing: true lifts that."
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
    unset: list[str]  # the keys of `fairness` that the user did not choose
    chunk_size: int
    inherited: dict[str, str] = field(default_factory=dict)  # the source of each such parameter

    @property
    def caveat(self) -> str:
        return self.caveat_with(self.setup.has_floor)

    def caveat_with(self, floors: bool) -> str:
        """The one default that can handicap a scheme here, if any."""
        if self.schemes == ["tdma"]:
            return ""
        if "time_sharing" in self.unset and (floors or self.fairness.equal_rates):
            return _NO_TURNS  # it releases the receivers too
        is_held = "release_idle_receivers" in self.unset and not self.fairness.time_sharing
        return _HELD_RECEIVERS * is_held


@dataclass(frozen=True, kw_only=True)
class Sweep:
    name: str
    variation: Variation
    base: Scenario | Study
    chunk_size: int | None  # in points
    typed_units: dict[str, str]  # in which the user wrote each varied key
    caveat: str = ""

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
