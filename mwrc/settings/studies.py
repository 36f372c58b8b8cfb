"""The schema of a study: an asymmetric system over many channels."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator

from mwrc.model.regions import REGIONS
from mwrc.model.system import Setup
from mwrc.settings.channels import ChannelKeys
from mwrc.settings.config import Scenario, Study
from mwrc.settings.fields import (
    Count,
    Fault,
    OptionalFactor,
    OptionalInefficiency,
    OptionalPositivePower,
    OptionalPower,
    PerUser,
    Section,
    SnrGrid,
    some_of,
)
from mwrc.settings.floors import Floor, parse_floor
from mwrc.settings.quantities import COUNT, DECIBELS, INEFFICIENCY, POWER, TOLERANCE
from mwrc.settings.systems import check_honoured, check_setup, has_fixed_limits, has_floor, snr_axis
from mwrc.settings.typed import Fairness, Solver
from mwrc.solvers.methods import ASYMMETRIC_METHODS

_HELD_RECEIVERS = (
    "Receivers are held to their limits even when their sender is silent, which can understate "
    "DF, NNC and AF-SND; release_idle_receivers: true lifts that."
)


def _file_or_section(given: Any) -> Any:
    return {"file": given} if isinstance(given, str) else given


class StudyKeys(Section):
    scenario: str | None = None
    channels: Annotated[ChannelKeys, BeforeValidator(_file_or_section)]
    reference_gain_db: Annotated[float | None, BeforeValidator(DECIBELS)] = None
    noise: OptionalPositivePower = None
    noise_user: Annotated[list[float] | None, BeforeValidator(PerUser(POWER.positive()))] = None
    noise_relay: OptionalPositivePower = None
    p_circuit: OptionalPositivePower = None
    p_circuit_per_snd: OptionalPower = None
    phi: Annotated[list[float] | None, BeforeValidator(PerUser(INEFFICIENCY.positive()))] = None
    psi: OptionalInefficiency = None
    snr_db: SnrGrid = None
    p_user_max: Annotated[list[float] | None, BeforeValidator(PerUser(POWER))] = None
    p_relay_max: OptionalPower = None
    relay_power_ratio: OptionalFactor = None
    min_rate: Annotated[list[Floor] | None, BeforeValidator(PerUser(parse_floor))] = None
    equal_rates: bool = False
    release_idle_receivers: bool | None = None
    schemes: Annotated[list[str], BeforeValidator(some_of(REGIONS))] = list(REGIONS)  # noqa: RUF012
    methods: Annotated[list[str], BeforeValidator(some_of(ASYMMETRIC_METHODS))] = ["global"]  # noqa: RUF012
    rtol: Annotated[float | None, BeforeValidator(TOLERANCE)] = None
    max_iterations: Annotated[int | None, BeforeValidator(COUNT)] = None
    chunk_size: Count = 5000

    def typed(self, name: str, scenario: Scenario | None, scenario_axis: Any) -> Study:
        setup = self._setup(scenario.setup if scenario else Setup())
        check_setup(setup)
        if self.snr_db is not None and has_fixed_limits(setup):
            raise Fault("snr_db", None, "has no effect beside p_user_max and p_relay_max.")
        for key in self.given().keys() & {"rtol", "max_iterations"}:
            if "global" not in self.methods:
                raise Fault(key, getattr(self, key), "is for the method global. Add it to methods.")
        if self.p_circuit_per_snd is not None and "af_best" not in self.schemes:
            raise Fault("p_circuit_per_snd", self.p_circuit_per_snd, "is for af_best alone.")
        methods = {name: ASYMMETRIC_METHODS[name] for name in self.methods}
        options = ["min_rate"] * has_floor(setup) + ["equal_rates"] * self.equal_rates
        check_honoured(methods, options, "global")
        solvers = [Solver(key, known.rtol, known.max_iterations) for key, known in methods.items()]
        release = self.release_idle_receivers
        return Study(
            name=name,
            setup=setup,
            channels=self.channels.typed(float(setup.system("outer").gain)),
            snr_db=snr_axis(setup, self.snr_db or scenario_axis),
            schemes=self.schemes,
            # The study's stopping rule is a gap, which only the global method has.
            solvers=[replace(solvers[0], **self.given(Solver)), *solvers[1:]],
            fairness=Fairness(equal_rates=self.equal_rates, release_idle_receivers=bool(release)),
            caveat=_HELD_RECEIVERS if release is None else "",
            chunk_size=self.chunk_size,
        )

    def _setup(self, inherited: Setup) -> Setup:
        """The scenario's numbers, with the study's own over them."""
        changes: dict[str, Any] = {"per_user": True}
        if self.noise is not None:
            changes |= {"noise_user": None, "noise_relay": None}
        if inherited.phi is not None:
            changes["phi"] = inherited.phi / 3
        if self.p_relay_max is not None:
            changes["relay_power_ratio"] = 1.0
        changes |= self.given(Setup)
        if self.min_rate:
            changes |= zip(Floor._fields, map(list, zip(*self.min_rate, strict=True)), strict=True)
        return replace(inherited, **changes)
