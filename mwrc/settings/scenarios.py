"""The schema of a scenario: a symmetric system, and what to solve for it."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator

from mwrc.model.catalog import CATALOG, SCENARIO_SCHEMES, SYMMETRIC_SCHEMES
from mwrc.model.schemes import Lineup
from mwrc.model.setup import Setup
from mwrc.settings.config import Scenario
from mwrc.settings.fields import Fault, only_in_a_study, parameter_keys, some_of
from mwrc.settings.systems import check_honoured, check_setup, overriding, snr_axis
from mwrc.settings.typed import Solver
from mwrc.solvers.methods import SYMMETRIC_METHODS
from mwrc.user_input import one_from

SchemeList = Annotated[list[str] | None, BeforeValidator(some_of(SCENARIO_SCHEMES.names))]
_PARTS = ("link", "hardware", "decoder_estimate")


class ScenarioKeys(parameter_keys("", *_PARTS)):  # type: ignore[misc]
    relay: Annotated[None, BeforeValidator(only_in_a_study)] = None
    time_sharing: Annotated[None, BeforeValidator(only_in_a_study)] = None
    long_term: Annotated[None, BeforeValidator(only_in_a_study)] = None
    outer_hardware: Annotated[
        str, BeforeValidator(one_from(["cheapest", *SYMMETRIC_SCHEMES.rivals.names]))
    ] = "cheapest"
    schemes: SchemeList = None
    methods: Annotated[list[str], BeforeValidator(some_of(SYMMETRIC_METHODS))] = ["exact"]  # noqa: RUF012

    @classmethod
    def known_keys(cls) -> list[str]:
        return ["extends", *super().known_keys()]  # `load` has applied it by now

    def typed(self, name: str, solvers: Mapping[str, Solver]) -> Scenario:
        charged_as = None if self.outer_hardware == "cheapest" else CATALOG[self.outer_hardware]
        setup = Setup({}, charged_as).changed(self.parameters())
        check_setup(setup)
        if (figure := setup["link.noise_figure_db"]) and overriding("link.noise_figure_db", setup):
            problem = (
                "has no effect beside a given noise, which includes it. Remove one of the two."
            )
            raise Fault("link.noise_figure_db", figure, problem)
        estimate = self.decoder_estimate
        if estimate and not (setup["link.temperature"] and setup.hardware):
            problem = "needs hardware and link.temperature. Set it to null."
            raise Fault("decoder_estimate", None, problem)
        methods = {name: SYMMETRIC_METHODS[name] for name in self.methods}
        check_honoured(methods, ["min_rate"] if setup.has_floor else [], "exact")
        lineup = CATALOG.pick(self.schemes) if self.schemes else solvable_with(setup)
        by_scheme = {
            scheme.name: [solvers[key] for key in methods if methods[key].fits(scheme)]
            for scheme in lineup
        }
        if lacking := [name for name in lineup.names if name not in solvable_with(setup).names]:
            raise Fault("schemes", self.schemes, f"{lacking[0]} needs hardware. Leave it out.")
        for scheme in (scheme for scheme, fitting in by_scheme.items() if not fitting):
            problem = f"none of these solves {scheme}. Add exact, or list schemes without it."
            raise Fault("methods", self.methods, problem)
        return Scenario(
            name=name,
            setup=setup,
            snr_db=snr_axis(setup, self.snr_db),
            schemes=lineup.names,
            solvers=by_scheme,
            decoder_estimate=estimate and estimate.given(),
        )


def solvable_with(setup: Setup) -> Lineup:
    """All schemes of a scenario. A variant differs in its hardware alone, so it needs some."""
    return SCENARIO_SCHEMES if setup.hardware else SYMMETRIC_SCHEMES
