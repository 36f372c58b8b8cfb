"""The schema of a sweep: a scenario or a study with some of its numbers varied."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator

from mwrc.model.grids import Grid, grid_values, product_size
from mwrc.model.parameters import PARAMETERS, RELAY
from mwrc.model.quantities import COUNT, Quantity
from mwrc.model.schemes import SCHEMES, STUDY_SCHEMES, competes
from mwrc.model.system import Setup
from mwrc.settings.config import Scenario, Study, Sweep
from mwrc.settings.fields import Fault, Section, inside, parsed, some_of
from mwrc.settings.floors import FloorPerHz, parse_floor, split_floors
from mwrc.settings.misconceptions import answer_to
from mwrc.settings.ranges import MAX_SWEEP_POINTS, GridOf, unit_of_last
from mwrc.settings.study_checks import CHOOSE_DECODERS, check_effect, check_study
from mwrc.settings.systems import check_setup, overriding
from mwrc.settings.typed import Fading, Solver, Variation
from mwrc.user_input import likely_fix

_PARTS = ("link", "hardware", "channels", "relay", "relay.hardware")
_OF_CHANNELS = ("channels.k_factor_db", "channels.path_loss_exponent")
# Whether these have an effect depends on the study.
_MAY_BE_IDLE = {
    "link.frequency",
    "link.antenna_gain_db",
    "cancellation_db",
    "relay.cancellation_db",
}
SWEEPABLE: dict[str, Quantity] = {
    key: parameter.quantity
    for key, parameter in PARAMETERS.items()
    if key in _OF_CHANNELS or key.rpartition(".")[0] in {"", *_PARTS} - {"channels"}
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
    """The relay's own are no likely fix for a key that does not name it."""
    return [known for known in SWEEPABLE if key.startswith("relay") or not known.startswith(RELAY)]


def _varied(key: str, given: Any) -> _Varied:
    grid = given if key == "min_rate" else GridOf(SWEEPABLE[key], MAX_SWEEP_POINTS)(given)
    return _Varied(grid, unit_of_last(given))


def _fixed(key: str, given: Any) -> Any:
    return parse_floor(given) if key == "min_rate" else SWEEPABLE[key](given)


class SweepKeys(Section):
    scenario: str | None = None
    study: str | None = None
    vary: Annotated[dict[str, Any], _by_parameter(_varied)]
    fixed: Annotated[dict[str, Any], _by_parameter(_fixed)] = {}  # noqa: RUF012
    schemes: Annotated[list[str] | None, BeforeValidator(some_of(SCHEMES))] = None
    chunk_size: Annotated[int | None, BeforeValidator(COUNT)] = None

    def typed(self, name: str, base: Scenario | Study, top_snr_db: float, exact: Solver) -> Sweep:
        self._check_keys(base)
        fixed = split_floors(dict(self.fixed))
        snr_db = fixed.pop("snr_db", top_snr_db)
        setup = base.setup.changed(fixed)
        vary = self._grids(setup)
        # At their lowest values, so that an edit of a varied key in the scenario reruns nothing.
        lowest = {key: float(grid_values(grid, [0])[0]) for key, grid in vary.items()}
        setup = setup.changed({key: value for key, value in lowest.items() if key != "snr_db"})
        check_setup(setup)
        variation = Variation(
            setup=setup,
            snr_db=None if "snr_db" in vary or setup.has_fixed_limits else snr_db,
            vary=vary,
            units={key: SWEEPABLE[key].unit for key in vary},
            schemes=self._schemes(base),
            solver=exact,
        )
        handicap = None
        if isinstance(base, Study):
            variation = self._of_study(variation, base)
            handicap = base.handicap_with(variation.at_corners().has_floor)
        return Sweep(
            name=name,
            variation=variation,
            base=base,
            chunk_size=self.chunk_size,
            typed_units={key: varied.typed_unit for key, varied in self.vary.items()},
            handicap=handicap,
        )

    def _of_study(self, variation: Variation, study: Study) -> Variation:
        solver, schemes = study.solvers[0], variation.schemes
        fading = study.channels if isinstance(study.channels, Fading) else None
        for key in variation.setup.given.keys() & {"sleep_share", "decoder_energy"}:
            if rival := overriding(key, variation.setup):
                problem = (
                    f"would leave {key} of study {study.name} without effect. Use one of them."
                )
                raise Fault(f"{'vary' if rival in self.vary else 'fixed'}.{rival}", None, problem)
        if isinstance(study.setup.p_circuit, dict) and "p_circuit" in {*self.vary, *self.fixed}:
            problem = (
                "would charge all schemes alike, where the study gives each its own p_circuit."
            )
            raise Fault("vary" if "p_circuit" in self.vary else "fixed", None, problem)
        corners = variation.at_corners()
        check_setup(corners)
        check_study(corners, study.switches, schemes, [solver.method])
        for place, keys in (("vary", self.vary), ("fixed", self.fixed)):
            for key in sorted(_MAY_BE_IDLE & keys.keys()):
                with inside(place):
                    check_effect(key, corners, schemes, modelled=bool(fading))
        return replace(variation, solver=solver, switches=study.switches, fading=fading)

    def _grids(self, setup: Setup) -> dict[str, Grid]:
        vary = {key: varied.grid for key, varied in self.vary.items()}
        if "min_rate" in vary:
            link = None if "link.bandwidth" in vary else setup.link
            floor = FloorPerHz(bandwidth=float(link.bandwidth) if link else None)
            grid_of = GridOf(floor, MAX_SWEEP_POINTS)
            vary["min_rate"] = parsed("vary.min_rate", vary["min_rate"], grid_of)
        if (size := product_size(vary)) > MAX_SWEEP_POINTS:
            problem = f"has {size:,} points; the maximum is {MAX_SWEEP_POINTS:,}. Use fewer."
            raise Fault("vary", None, problem)
        return vary

    def _check_keys(self, base: Scenario | Study) -> None:
        with_swept_keys = base.setup.changed(dict.fromkeys([*self.vary, *self.fixed], 0))
        for key in (*self.vary, *self.fixed):
            place, part = f"{'vary' if key in self.vary else 'fixed'}.{key}", key.partition(".")[0]
            if key in self.vary and key in self.fixed:
                raise Fault(f"fixed.{key}", self.fixed[key], "is varied too. Keep one.")
            if key in _OF_CHANNELS and key not in base.setup.given:
                needed = "rician fading" if "k_factor" in key else "distances"
                raise Fault(place, None, f"needs a study whose channels have {needed}.")
            has_part = {"link": bool(base.setup.link), "hardware": base.setup.has_hardware}
            if not has_part.get(part, True) and not key.endswith("_bits"):
                raise Fault(place, None, f"{base.name} has no {part}.")
            if PARAMETERS[key].study_only and not isinstance(base, Study):
                raise Fault(place, None, "is a key of a study, and this sweep varies a scenario.")
            is_stored = isinstance(base, Study) and not isinstance(base.channels, Fading)
            if is_stored and (key == "link.gain_db" or place == "vary.reference_gain_db"):
                problem = "has no effect on typed or stored gains. Vary snr_db or a power limit."
                raise Fault(place, None, problem)
            schemes = self.schemes or base.schemes
            if key == "p_circuit_per_snd" and not set(CHOOSE_DECODERS) & set(schemes):
                problem = f"has no effect without {' or '.join(CHOOSE_DECODERS)} among the schemes."
                raise Fault(place, None, problem)
            if rival := overriding(key, with_swept_keys):
                raise Fault(place, None, f"has no effect while {rival} is set.")

    def _schemes(self, base: Scenario | Study) -> list[str]:
        schemes = self.schemes or base.schemes
        known = STUDY_SCHEMES if isinstance(base, Study) else base.setup.symmetric_schemes
        for scheme in (scheme for scheme in schemes if scheme not in known):
            problem = f"{base.name} has no {scheme}. Choose from: {', '.join(known)}."
            raise Fault("schemes", schemes, problem)
        rivals = [scheme for scheme in known if competes(scheme)]
        if not set(schemes) & set(rivals):
            raise Fault("schemes", schemes, f"none can win. Add one of {', '.join(rivals)}.")
        return schemes
