"""The schema of a sweep: a scenario or a study with some of its numbers varied."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from mwrc.model.grids import Grid, grid_values, product_size
from mwrc.model.parameters import FLOOR_KEYS, OF_ONE_USER, PARAMETERS, RELAY, shared_key
from mwrc.model.places import RELAY_COORDINATES
from mwrc.model.quantities import COUNT, Quantity
from mwrc.model.schemes import Lineup
from mwrc.model.setup import NEED_NO_HARDWARE, Setup
from mwrc.settings.config import Scenario, Study, Sweep
from mwrc.settings.fields import Fault, Section, inside, parsed, some_of
from mwrc.settings.floors import FloorPerHz, parse_floor, split_floors
from mwrc.settings.misconceptions import answer_to
from mwrc.settings.ranges import MAX_SWEEP_POINTS, GridOf, unit_of_last
from mwrc.settings.scenarios import solvable_with
from mwrc.settings.study_checks import (
    CHOOSE_DECODERS,
    LONG_TERM_REFUSES,
    NEEDS_DIRECT,
    check_effect,
    check_relay_place,
    check_study,
    choose_decoders,
)
from mwrc.settings.systems import check_setup, overriding
from mwrc.settings.typed import Fading, Solver, Variation
from mwrc.settings.written import by_defined, for_studies, lineup_of
from mwrc.user_input import likely_fix

_PARTS = ("link", "hardware", "channels", "relay", "relay.hardware")
# The keys of channels that can be swept. The study needs one of the keys beside each.
_OF_CHANNELS = {
    "channels.k_factor_db": ("k_factor_db",),
    "channels.path_loss_exponent": ("distances", "positions"),
    "channels.absorption_db_per_km": ("distances", "positions"),
    "channels.distances": ("distances",),
    "channels.relay_x": ("positions",),
    "channels.relay_y": ("positions",),
    "channels.relay_z": ("positions",),
    "channels.direct_loss_db": ("positions",),
    "channels.shadowing_db": ("shadowing_db", "fading"),
}
# Whether these have an effect depends on the study.
_MAY_BE_IDLE = {
    "link.frequency",
    "link.antenna_gain_db",
    "relay.antenna_gain_db",
    *(
        key
        for key, each in PARAMETERS.items()
        if each.impairment and not each.impairment.in_half_duplex
    ),
}
SWEEPABLE: dict[str, Quantity] = {
    key: parameter.quantity
    for key, parameter in PARAMETERS.items()
    if parameter.reaches_solver
    if shared_key(key) in _OF_CHANNELS
    or shared_key(key).rpartition(".")[0] in {"", *_PARTS} - {"channels"}
}


class _Varied(NamedTuple):
    grid: Any  # that of `min_rate` is as it was typed, since it waits for the bandwidth
    typed_unit: str


def _by_parameter(parse_one: Callable[[str, Any], Any]) -> BeforeValidator:
    def parse(given: Any) -> dict[str, Any]:
        if not isinstance(given, dict) or (parse_one is _varied and not given):
            raise ValueError("must name parameters, such as hardware.adc: [100 mW, 400 mW].")
        found = {}
        for key, value in _with_dotted_keys(given):
            if key not in SWEEPABLE:
                fix = answer_to(key) or likely_fix(key, _keys_like(key))
                raise Fault(key, value, f"cannot be swept. {fix}")
            if key in found:
                raise Fault(key, value, "is repeated. Keep one.")
            found[key] = parsed(key, value, partial(parse_one, key))
        return dict(sorted(found.items()))

    return BeforeValidator(parse)


def _with_dotted_keys(given: dict[str, Any], owner: str = "") -> Iterator[tuple[str, Any]]:
    """Keys may be nested, as in a scenario or a study."""
    for name, value in given.items():
        if owner + name in _PARTS and isinstance(value, dict):
            yield from _with_dotted_keys(value, f"{owner}{name}.")
        else:
            yield owner + name, value


def _keys_like(key: str) -> list[str]:
    """The relay's own are no likely fix for a key that does not name it, nor are one user's."""
    shared = (known for known in SWEEPABLE if known not in OF_ONE_USER)
    return [known for known in shared if key.startswith("relay") or not known.startswith(RELAY)]


def _varied(key: str, given: Any) -> _Varied:
    grid = given if _is_floor(key) else GridOf(SWEEPABLE[key], MAX_SWEEP_POINTS)(given)
    return _Varied(grid, unit_of_last(given))


def _fixed(key: str, given: Any) -> Any:
    return parse_floor(given) if _is_floor(key) else SWEEPABLE[key](given)


def _is_floor(key: str) -> bool:
    return shared_key(key) in FLOOR_KEYS


def _check_channels(place: str, key: str, base: Scenario | Study) -> None:
    """Refuse one of `_OF_CHANNELS` that would have nothing to act on."""
    has = set(base.setup.part("channels"))
    if isinstance(base, Study) and isinstance(base.channels, Fading) and base.channels.fades:
        has.add("fading")
    if not has & set(_OF_CHANNELS[key]):
        needed = " or ".join(_OF_CHANNELS[key]).replace("k_factor_db", "rician fading")
        raise Fault(place, None, f"needs a study whose channels have {needed}.")


class SweepKeys(Section):
    scenario: str | None = None
    study: str | None = None
    vary: Annotated[dict[str, Any], _by_parameter(_varied)]
    fixed: Annotated[dict[str, Any], _by_parameter(_fixed)] = {}  # noqa: RUF012
    schemes: Annotated[
        list[str] | None, BeforeValidator(by_defined(lambda defined: some_of(defined.names)))
    ] = None
    chunk_size: Annotated[int | None, BeforeValidator(COUNT)] = None

    def typed(self, name: str, base: Scenario | Study, top_snr_db: float, exact: Solver) -> Sweep:
        self._check_keys(base)
        fixed = split_floors({k: v for k, v in self.fixed.items() if k not in OF_ONE_USER})
        snr_db = fixed.pop("snr_db", top_snr_db)
        setup = base.setup.for_solver().changed(fixed)
        vary = self._grids(setup)
        # At their lowest values, so that an edit of a varied key in the scenario reruns nothing.
        lowest = {key: float(grid_values(grid, [0])[0]) for key, grid in vary.items()}
        lowest.pop("snr_db", None)
        for key in lowest.keys() & OF_ONE_USER.keys():
            if shared_key(key) not in setup.given:  # the others' may follow a varied key
                del lowest[key]
        setup = setup.changed(lowest)
        check_setup(setup)
        variation = Variation(
            setup=setup,
            snr_db=None if "snr_db" in vary or setup.has_fixed_limits else snr_db,
            vary=vary,
            units={key: SWEEPABLE[key].unit for key in vary},
            schemes=self._schemes(base),
            solver=exact,
            of_one_user=self._fixed_for_one_user(setup),
        )
        handicap = None
        if isinstance(base, Study):
            variation = self._of_study(variation, base)
            if not variation.setup.has_traffic:
                handicap = base.handicap_with(variation.at_corners().has_floor, variation.schemes)
        return Sweep(
            name=name,
            variation=variation,
            base=base,
            chunk_size=self.chunk_size,
            typed_units={key: varied.typed_unit for key, varied in self.vary.items()},
            handicap=handicap,
            own_keys=[*self.vary, *self.fixed, *self.given("schemes")],
        )

    def _of_study(self, variation: Variation, study: Study) -> Variation:
        solver, schemes = study.solvers[0], variation.schemes
        fading, corners = None, variation.at_corners()
        if isinstance(study.channels, Fading):
            fading = study.channels.following(variation.setup)
        for key in variation.setup.given.keys() & {"sleep_share", "decoder_energy"}:
            if rival := overriding(key, corners):
                problem = (
                    f"would leave {key} of study {study.name} without effect. Use one of them."
                )
                is_varied = rival in map(shared_key, self.vary)
                raise Fault(f"{'vary' if is_varied else 'fixed'}.{rival}", None, problem)
        if isinstance(study.setup.p_circuit, dict) and "p_circuit" in {*self.vary, *self.fixed}:
            problem = (
                "would charge all schemes alike, where the study gives each its own p_circuit."
            )
            raise Fault("vary" if "p_circuit" in self.vary else "fixed", None, problem)
        check_setup(corners)
        if self.vary.keys().isdisjoint(RELAY_COORDINATES):
            check_relay_place(corners)
        switches = study.switches.with_traffic() if corners.has_traffic else study.switches
        check_study(corners, switches, schemes, [solver.method])
        for place, keys in (("vary", self.vary), ("fixed", self.fixed)):
            for key in sorted(_MAY_BE_IDLE & keys.keys()):
                with inside(place):
                    check_effect(key, corners, schemes, modelled=bool(fading))
        return replace(variation, solver=solver, switches=switches, fading=fading)

    def _grids(self, setup: Setup) -> dict[str, Grid]:
        vary = {key: varied.grid for key, varied in self.vary.items()}
        for key in filter(_is_floor, self.vary):
            grid_of = GridOf(self._floor_per_hz(setup), MAX_SWEEP_POINTS)
            vary[key] = parsed(f"vary.{key}", vary[key], grid_of)
        if (size := product_size(vary)) > MAX_SWEEP_POINTS:
            problem = f"has {size:,} points; the maximum is {MAX_SWEEP_POINTS:,}. Use fewer."
            raise Fault("vary", None, problem)
        return vary

    def _fixed_for_one_user(self, setup: Setup) -> dict[str, float]:
        fixed = {key: value for key, value in self.fixed.items() if key in OF_ONE_USER}
        for key in filter(_is_floor, list(fixed)):
            fixed[key] = parsed(f"fixed.{key}", str(fixed[key]), self._floor_per_hz(setup))
        return fixed

    def _floor_per_hz(self, setup: Setup) -> FloorPerHz:
        link = None if "link.bandwidth" in self.vary else setup.link
        return FloorPerHz(bandwidth=float(link.bandwidth) if link else None)

    def _check_keys(self, base: Scenario | Study) -> None:
        swept = [*self.vary, *self.fixed]
        with_swept_keys = base.setup.changed({key: 0 for key in swept if key not in OF_ONE_USER})
        for key in swept:
            place, part = f"{'vary' if key in self.vary else 'fixed'}.{key}", key.partition(".")[0]
            if key in self.vary and key in self.fixed:
                raise Fault(f"fixed.{key}", self.fixed[key], "is varied too. Keep one.")
            if shared_key(key) in _OF_CHANNELS:
                _check_channels(place, shared_key(key), base)
            has_part = {"link": bool(base.setup.link), "hardware": base.setup.has_hardware}
            if not has_part.get(part, True) and key.partition(".")[2] not in NEED_NO_HARDWARE:
                raise Fault(place, None, f"{base.name} has no {part}.")
            if PARAMETERS[key].study_only and not isinstance(base, Study):
                raise Fault(place, None, "is a key of a study, and this sweep varies a scenario.")
            is_stored = isinstance(base, Study) and not isinstance(base.channels, Fading)
            if is_stored and (key == "link.gain_db" or place == "vary.reference_gain_db"):
                problem = "has no effect on typed or stored gains. Vary snr_db or a power limit."
                raise Fault(place, None, problem)
            schemes = self._schemes(base)
            if key == "p_circuit_per_snd" and not choose_decoders(schemes):
                problem = f"has no effect without {' or '.join(CHOOSE_DECODERS)} among the schemes."
                raise Fault(place, None, problem)
            if key == "channels.direct_loss_db" and not schemes.without_relay:
                raise Fault(place, None, NEEDS_DIRECT)
            if key in RELAY_COORDINATES and not schemes.with_relay:
                raise Fault(place, None, "has no effect, as none of the schemes uses the relay.")
            if shared_key(key) == "p_user_max" and with_swept_keys.p_user_max is None:
                raise Fault(
                    place, None, "needs the other users' limits. Put p_user_max under fixed."
                )
            has_traffic = base.setup.has_traffic or "traffic" in swept
            if shared_key(key) == "min_rate" and has_traffic:
                raise Fault(place, None, "has no effect beside traffic, which replaces it.")
            if shared_key(key) == "traffic" and not has_traffic:
                raise Fault(place, None, "needs the other users' traffic. Put traffic under fixed.")
            if all(f"{key}.{user}" in swept for user in (1, 2, 3)):
                raise Fault(place, None, "has no effect while each user has its own value.")
            if rival := overriding(key, with_swept_keys):
                raise Fault(place, None, f"has no effect while {rival} is set.")

    def _schemes(self, base: Scenario | Study) -> Lineup:
        names = self.schemes or base.schemes
        known = for_studies(base.defined) if isinstance(base, Study) else solvable_with(base.setup)
        for name in (name for name in names if name not in known.names):
            problem = f"{base.name} has no {name}. Choose from: {', '.join(known.names)}."
            raise Fault("schemes", names, problem)
        schemes = lineup_of(known, names)
        if schemes.written and isinstance(base, Study) and base.switches.horizon.lets_traffic_wait:
            raise Fault(
                "schemes",
                names,
                f"{LONG_TERM_REFUSES} Leave out {schemes.rivals.written.first.name}.",
            )
        if not schemes.rivals:
            rivals = ", ".join(known.rivals.names)
            raise Fault("schemes", names, f"none can win. Add one of {rivals}.")
        return schemes
