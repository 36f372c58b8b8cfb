"""The schema of a scenario: a symmetric system, and what to solve for it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated

from pydantic import BeforeValidator

from mwrc.model.hardware import Hardware, Link
from mwrc.model.schemes import ACHIEVABLE, PESSIMISTIC_NNC, SCHEMES, rate_scheme
from mwrc.model.system import Setup
from mwrc.settings import quantities
from mwrc.settings.config import Scenario
from mwrc.settings.fields import (
    Decibels,
    Efficiency,
    Factor,
    Fault,
    OptionalInefficiency,
    OptionalPositivePower,
    OptionalPower,
    PositiveFactor,
    Power,
    Section,
    SnrGrid,
    some_of,
)
from mwrc.settings.floors import Floor, parse_floor
from mwrc.settings.systems import check_honoured, check_setup, has_floor, snr_axis
from mwrc.settings.typed import DecoderEstimate, Solver
from mwrc.solvers.methods import SYMMETRIC_METHODS
from mwrc.user_input import one_from

SchemeList = Annotated[list[str] | None, BeforeValidator(some_of([*SCHEMES, PESSIMISTIC_NNC]))]


class LinkKeys(Section):
    bandwidth: Annotated[float, BeforeValidator(quantities.FREQUENCY)]
    gain_db: Decibels
    temperature: Annotated[float | None, BeforeValidator(quantities.TEMPERATURE)] = None
    noise_figure_db: Annotated[
        float | None, BeforeValidator(replace(quantities.DECIBELS, low=0, example="7 dB"))
    ] = None


class HardwareKeys(Section):
    mixer: Power
    lo_driver: Power
    lna: Power
    antennas: Annotated[float, BeforeValidator(quantities.COUNT)]
    adc: Power
    dac: Power
    decoder: Power
    pa_efficiency: Efficiency
    encoder_share: Factor = Hardware.encoder_share
    pessimistic_user_decoders: Factor = float(Hardware.pessimistic_user_decoders)
    pessimistic_relay_decoders: Factor = float(Hardware.pessimistic_relay_decoders)


class DecoderKeys(Section):
    edge_energy_kt: Factor
    bit_rate: Annotated[float, BeforeValidator(quantities.BIT_RATE)]
    code_rate: Efficiency
    node_degree: PositiveFactor
    iterations: PositiveFactor


class ScenarioKeys(Section):
    noise: OptionalPositivePower = None
    noise_user: OptionalPositivePower = None
    noise_relay: OptionalPositivePower = None
    link: LinkKeys | None = None
    p_circuit: OptionalPositivePower = None
    phi: Annotated[float | None, BeforeValidator(quantities.INEFFICIENCY.positive())] = None
    psi: OptionalInefficiency = None
    hardware: HardwareKeys | None = None
    outer_hardware: Annotated[str, BeforeValidator(one_from(["cheapest", *ACHIEVABLE]))] = (
        "cheapest"
    )
    decoder_estimate: DecoderKeys | None = None
    snr_db: SnrGrid = None
    p_user_max: OptionalPower = None
    p_relay_max: OptionalPower = None
    relay_power_ratio: Factor = 1.0
    min_rate: Annotated[Floor | None, BeforeValidator(parse_floor)] = None
    schemes: SchemeList = None
    methods: Annotated[list[str], BeforeValidator(some_of(SYMMETRIC_METHODS))] = ["exact"]  # noqa: RUF012

    @classmethod
    def known_keys(cls) -> list[str]:
        return ["extends", *super().known_keys()]  # `load` has applied it by now

    def typed(self, name: str, solvers: Mapping[str, Solver]) -> Scenario:
        setup, link = self._setup(), self.link
        check_setup(setup)
        if link and link.noise_figure_db and (self.noise or (self.noise_user and self.noise_relay)):
            problem = (
                "has no effect beside a given noise, which includes it. Remove one of the two."
            )
            raise Fault("link.noise_figure_db", link.noise_figure_db, problem)
        estimate = self.decoder_estimate
        if estimate and not (link and link.temperature and self.hardware):
            problem = "needs hardware and link.temperature. Set it to null."
            raise Fault("decoder_estimate", None, problem)
        methods = {name: SYMMETRIC_METHODS[name] for name in self.methods}
        check_honoured(methods, ["min_rate"] * has_floor(setup), "exact")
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
            solvers=by_scheme,
            decoder_estimate=DecoderEstimate(**estimate.given()) if estimate else None,
        )

    def _setup(self) -> Setup:
        values = self.given(Setup)
        if self.link:
            values["link"] = Link(**self.link.given())
        if self.hardware:
            values["hardware"] = Hardware(**self.hardware.given())
        return Setup(**values | (self.min_rate._asdict() if self.min_rate else {}))
