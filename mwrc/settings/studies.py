"""The schema of a study: an asymmetric system over many channels."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator

from mwrc.model.quantities import COUNT, TOLERANCE
from mwrc.model.regions import REGIONS
from mwrc.model.system import Setup
from mwrc.settings.channels import ChannelKeys
from mwrc.settings.config import Scenario, Study
from mwrc.settings.fields import Count, Fault, parameter_keys, some_of
from mwrc.settings.systems import check_honoured, check_setup, snr_axis
from mwrc.settings.typed import Fairness, Solver
from mwrc.solvers.methods import ASYMMETRIC_METHODS

_HELD_RECEIVERS = (
    "Receivers are held to their limits even when their sender is silent, which can understate "
    "DF, NNC and AF-SND; release_idle_receivers: true lifts that."
)


def _file_or_section(given: Any) -> Any:
    return {"file": given} if isinstance(given, str) else given


class StudyKeys(parameter_keys(study=True)):  # type: ignore[misc]
    scenario: str | None = None
    channels: Annotated[ChannelKeys, BeforeValidator(_file_or_section)]
    equal_rates: bool = False
    release_idle_receivers: bool | None = None
    schemes: Annotated[list[str], BeforeValidator(some_of(REGIONS))] = list(REGIONS)  # noqa: RUF012
    methods: Annotated[list[str], BeforeValidator(some_of(ASYMMETRIC_METHODS))] = ["global"]  # noqa: RUF012
    rtol: Annotated[float | None, BeforeValidator(TOLERANCE)] = None
    max_iterations: Annotated[int | None, BeforeValidator(COUNT)] = None
    chunk_size: Count = 5000

    def typed(self, name: str, scenario: Scenario | None, scenario_axis: Any) -> Study:
        setup = self._setup(scenario.setup if scenario else Setup({}))
        check_setup(setup)
        if self.snr_db is not None and setup.has_fixed_limits:
            raise Fault("snr_db", None, "has no effect beside p_user_max and p_relay_max.")
        for key in (stopping_rule := self.given("rtol", "max_iterations")):
            if "global" not in self.methods:
                raise Fault(key, getattr(self, key), "is for the method global. Add it to methods.")
        if self.p_circuit_per_snd is not None and "af_best" not in self.schemes:
            raise Fault("p_circuit_per_snd", self.p_circuit_per_snd, "is for af_best alone.")
        methods = {name: ASYMMETRIC_METHODS[name] for name in self.methods}
        options = ["min_rate"] * setup.has_floor + ["equal_rates"] * self.equal_rates
        check_honoured(methods, options, "global")
        solvers = [Solver(key, known.rtol, known.max_iterations) for key, known in methods.items()]
        release = self.release_idle_receivers
        return Study(
            name=name,
            setup=setup,
            channels=self.channels.typed(float(setup.gain)),
            snr_db=snr_axis(setup, self.snr_db or scenario_axis),
            schemes=self.schemes,
            # The study's stopping rule is a gap, which only the global method has.
            solvers=[replace(solvers[0], **stopping_rule), *solvers[1:]],
            fairness=Fairness(equal_rates=self.equal_rates, release_idle_receivers=bool(release)),
            caveat=_HELD_RECEIVERS if release is None else "",
            chunk_size=self.chunk_size,
        )

    def _setup(self, inherited: Setup) -> Setup:
        """The scenario's numbers, with the study's own over them."""
        changes: dict[str, Any] = {}
        if self.noise is not None:
            changes |= {"noise_user": None, "noise_relay": None}
        if "phi" in inherited.given:
            changes["phi"] = inherited.phi / 3
        if self.p_relay_max is not None:
            changes["relay_power_ratio"] = None
        return replace(inherited.changed(changes | self.parameters()), per_user=True)
