"""The schema of a scenario: a symmetric system, and what to solve for it."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator

from mwrc.model.schemes import PESSIMISTIC_NNC, SYMMETRIC_RIVALS, SYMMETRIC_SCHEMES, rate_scheme
from mwrc.model.setup import Setup
from mwrc.settings.config import Scenario
from mwrc.settings.fields import Fault, only_in_a_study, parameter_keys, some_of
from mwrc.settings.systems import check_honoured, check_setup, overriding, snr_axis
from mwrc.settings.typed import Solver
from mwrc.solvers.methods import SYMMETRIC_METHODS
from mwrc.user_input import one_from

SchemeList = Annotated[
    list[str] | None, BeforeValidator(some_of([*SYMMETRIC_SCHEMES, PESSIMISTIC_NNC]))
]
_PARTS = ("link", "hardware", "decoder_estimate")


class ScenarioKeys(parameter_keys("", *_PARTS)):  # type: ignore[misc]
    relay: Annotated[None, BeforeValidator(only_in_a_study)] = None
    time_sharing: Annotated[None, BeforeValidator(only_in_a_study)] = None
    long_term: Annotated[None, BeforeValidator(only_in_a_study)] = None
    outer_hardware: Annotated[str, BeforeValidator(one_from(["cheapest", *SYMMETRIC_RIVALS]))] = (
        "cheapest"
    )
    schemes: SchemeList = None
    methods: Annotated[list[str], BeforeValidator(some_of(SYMMETRIC_METHODS))] = ["exact"]  # noqa: RUF012

    @classmethod
    def known_keys(cls) -> list[str]:
        return ["extends", *super().known_keys()]  # `load` has applied it by now

    def typed(self, name: str, solvers: Mapping[str, Solver]) -> Scenario:
        setup = Setup({}, self.outer_hardware).changed(self.parameters())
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
        by_scheme = {
            scheme: [solvers[key] for key in methods if methods[key].fits(rate_scheme(scheme))]
            for scheme in self.schemes or setup.symmetric_schemes
        }
        if PESSIMISTIC_NNC in by_scheme and not self.hardware:
            raise Fault("schemes", self.schemes, f"{PESSIMISTIC_NNC} needs hardware. Leave it out.")
        for scheme in (scheme for scheme, fitting in by_scheme.items() if not fitting):
            problem = f"none of these solves {scheme}. Add exact, or list schemes without it."
            raise Fault("methods", self.methods, problem)
        return Scenario(
            name=name,
            setup=setup,
            snr_db=snr_axis(setup, self.snr_db),
            schemes=list(by_scheme),
            solvers=by_scheme,
            decoder_estimate=estimate and estimate.given(),
        )
