"""The methods as data: what each solves, where it lives and its default stopping rule."""

from collections.abc import Iterable
from dataclasses import dataclass

from mwrc.model.arrays import one_of
from mwrc.model.catalog import SYMMETRIC_SCHEMES
from mwrc.model.forms import Bottleneck, Cascade
from mwrc.model.regions import Region
from mwrc.model.schemes import Lineup, Scheme
from mwrc.model.setup import Setup
from mwrc.model.switches import Switches


@dataclass(frozen=True)
class Method:
    module: str
    rtol: float
    max_iterations: int
    counts: str  # what one iteration is
    forms: tuple[type, ...] = (Bottleneck, Cascade)
    # Equal users have equal rates and no idle receiver, so these hold in every symmetric method.
    honours: frozenset[str] = frozenset({"equal_rates", "release_idle_receivers"})

    def fits(self, scheme: Scheme) -> bool:
        return isinstance(scheme.form, self.forms)

    @property
    def finds_schedules(self) -> bool:
        return "time_sharing" in self.honours


@dataclass(frozen=True)
class Goal:
    """A checked call of `maximize_gee` or `maximize_rate`, as a method receives it."""

    objective: str  # the field of the result to maximise: gee or sum_rate
    scheme: Scheme
    rtol: float
    max_iterations: int
    equal_rates: bool
    release_idle_receivers: bool
    time_sharing: bool
    half_duplex: bool
    has_traffic: bool  # the floors are all that there is to send
    may_be_silent: bool  # for some of the time; the block then has `p_silent`
    at_limits: bool  # for `evaluate`: all else is chosen, but each power is its limit

    @property
    def region(self) -> Region:
        assert self.scheme.region is not None
        return self.scheme.region


_SYMMETRIC, _ASYMMETRIC = "mwrc.solvers.symmetric", "mwrc.solvers.asymmetric"
SYMMETRIC_METHODS = {
    "exact": Method(
        f"{_SYMMETRIC}.exact", 1e-9, 100, "Newton steps", honours=Method.honours | {"min_rate"}
    ),
    "dinkelbach": Method(f"{_SYMMETRIC}.dinkelbach", 1e-6, 200, "convex problems", (Bottleneck,)),
    "alternating": Method(f"{_SYMMETRIC}.alternating", 1e-6, 1000, "rounds", (Cascade,)),
    "monotonic": Method(f"{_SYMMETRIC}.monotonic", 1e-4, 200_000, "boxes", (Cascade,)),
    "polyblock": Method(f"{_SYMMETRIC}.polyblock", 1e-3, 5000, "vertex cuts", (Cascade,)),
}
# What a method may be asked to honour: arguments of the call, and fields of the network.
SWITCHES = (*vars(Switches()), "half_duplex")
OPTIONAL_FIELDS = (
    "min_rate",
    "p_circuit_per_snd",
    "p_saved_when_silent",
    "p_per_decoded_rate",
    "uplink_distortion",
    "downlink_distortion",
    "self_interference_user",
    "self_interference_relay",
    "snr_gap",
    "traffic",
    "pa_rolloff",
    "pa_rolloff_relay",
)
_MODES = frozenset({"release_idle_receivers", "p_circuit_per_snd"})
_ALL = frozenset({*SWITCHES, *OPTIONAL_FIELDS})
ASYMMETRIC_METHODS = {
    "global": Method(f"{_ASYMMETRIC}.global_search", 1e-3, 1_000_000, "boxes", honours=_ALL),
    "alternating": Method(f"{_ASYMMETRIC}.alternating", 1e-4, 2000, "rounds", honours=_MODES),
}


GENERAL_SEARCH = "mwrc.solvers.general.method"  # what `global` runs for formulas


def modules_of(method: Method, schemes: Lineup, setup: Setup) -> list[str]:
    """Those that a call loads by name, for these schemes."""
    return (
        [method.module, GENERAL_SEARCH] if schemes.written or setup.rolls_off else [method.module]
    )


def symmetric_method(method: str, scheme: Scheme, options: Iterable[str] = ()) -> Method:
    """The method of that name, if it solves `scheme` and honours all the named `options`."""
    chosen = _honouring(SYMMETRIC_METHODS, method, options)
    if not chosen.fits(scheme):
        fitting = ", ".join(SYMMETRIC_SCHEMES.where(chosen.fits).names)
        raise ValueError(
            f"method {method!r} does not fit scheme {scheme.name!r}; it solves {fitting}"
        )
    return chosen


def asymmetric_method(method: str, scheme: Scheme, options: Iterable[str] = ()) -> Method:
    """The same for unequal users."""
    chosen = _honouring(ASYMMETRIC_METHODS, method, options)
    if not chosen.finds_schedules and scheme.always_takes_turns:
        raise ValueError(f"method {method!r} cannot honour {scheme.name}; use 'global'")
    return chosen


def _honouring(methods: dict[str, Method], method: str, options: Iterable[str]) -> Method:
    one_of("method", method, methods)
    if refused := sorted(set(options) - methods[method].honours):
        able = [name for name, other in methods.items() if other.honours.issuperset(refused)]
        advice = f"; use {able[0]!r}" if able else "; that needs an AsymmetricNetwork"
        raise ValueError(f"method {method!r} cannot honour {' or '.join(refused)}{advice}")
    return methods[method]
