"""The settings as the rest of mwrc takes them: checked, in SI units, and linked to each other."""

from dataclasses import dataclass, field

from mwrc.model.grids import Grid
from mwrc.model.system import Setup, System


@dataclass(frozen=True)
class Solver:
    method: str
    rtol: float
    max_iterations: int


@dataclass(frozen=True, kw_only=True)
class DecoderEstimate:
    """The arguments of `decoder_power`, but the temperature."""

    edge_energy_kt: float
    bit_rate: float
    code_rate: float
    node_degree: float
    iterations: float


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
class GainsFile:
    path: str
    uplink: str | list[str] | None = None
    downlink: str | list[str] | None = None
    values: str | None = None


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


@dataclass(frozen=True, kw_only=True)
class ChannelSummary:
    source: str
    count: int
    median_gain_db: str
    warnings: list[str]


@dataclass(frozen=True, kw_only=True)
class Fairness:
    equal_rates: bool = False
    release_idle_receivers: bool = False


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
class Variation:
    """What a sweep solves: `setup` at `snr_db`, with every combination of the values in `vary`."""

    setup: Setup
    snr_db: float | None  # None if it is varied, or both power limits are given
    vary: dict[str, Grid]
    units: dict[str, str]  # of the varied keys
    schemes: list[str]
    solver: Solver
    fairness: Fairness | None = None  # for a sweep of a study
    drawn_at_gain: float | None = None  # drawn channels rise and fall with the reference gain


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
class Players:
    """The circuit powers in the utilities (19)."""

    p_circuit_users: float
    p_circuit_relay: float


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
class Style:
    width: float = 0.12  # in m, of a figure with one panel
    total_width: float | None = None  # in m, of every figure whatever its panels
    font_size: float = 9.0
    dpi: int = 200
    colors: dict[str, str] = field(default_factory=dict)  # by scheme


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
