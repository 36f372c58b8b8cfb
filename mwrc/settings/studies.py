"""The schema of a study: an asymmetric system over many channels."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator, PrivateAttr

from mwrc.model.catalog import CATALOG, DEFAULT_STUDY_SCHEMES
from mwrc.model.parameters import CHAINS, PARAMETERS, PARTS_OF_CHAINS, REQUIRED, chip_replaces_parts
from mwrc.model.quantities import COUNT, TOLERANCE
from mwrc.model.schemes import Lineup
from mwrc.model.setup import Setup
from mwrc.model.switches import Switches, contradictions
from mwrc.settings.channels import ChannelKeys
from mwrc.settings.config import Study
from mwrc.settings.extending import has_key
from mwrc.settings.fields import Count, Fault, parameter_keys, some_of
from mwrc.settings.study_checks import (
    CHOOSE_DECODERS,
    LONG_TERM_REFUSES,
    NEEDS_DIRECT,
    check_effect,
    check_relay_place,
    check_study,
    choose_decoders,
)
from mwrc.settings.systems import check_setup, overriding, snr_axis
from mwrc.settings.typed import Solver
from mwrc.settings.written import by_defined, for_studies, lineup_of
from mwrc.solvers.methods import ASYMMETRIC_METHODS

_Schemes = Annotated[
    list[str], BeforeValidator(by_defined(lambda defined: some_of(for_studies(defined).names)))
]
_PARTS = ("link", "hardware", "relay", "relay.hardware")
_GIVES_A_GAIN = {"link.gain_db", "link.frequency", "reference_gain_db"}


def _file_or_section(given: Any) -> Any:
    return {"file": given} if isinstance(given, str) else given


class StudyKeys(parameter_keys("", *_PARTS, study=True)):  # type: ignore[misc]
    scenario: str | None = None
    channels: Annotated[ChannelKeys, BeforeValidator(_file_or_section)]
    equal_rates: bool = False
    release_idle_receivers: bool | None = None
    time_sharing: bool | None = None
    long_term: bool = False
    schemes: _Schemes = DEFAULT_STUDY_SCHEMES.names
    methods: Annotated[list[str], BeforeValidator(some_of(ASYMMETRIC_METHODS))] = ["global"]  # noqa: RUF012
    rtol: Annotated[float | None, BeforeValidator(TOLERANCE)] = None
    max_iterations: Annotated[int | None, BeforeValidator(COUNT)] = None
    chunk_size: Count = 5000

    _defined: Lineup = PrivateAttr(default_factory=lambda: CATALOG)  # a default would be copied

    def model_post_init(self, context: Any) -> None:
        self._defined = context or CATALOG

    @property
    def left_out(self) -> Lineup:
        return self._defined.pick(self.schemes).written if self.long_term else Lineup()

    @property
    def lineup(self) -> Lineup:
        solved = [name for name in self.schemes if name not in self.left_out.names]
        return lineup_of(self._defined, solved)

    @classmethod
    def known_keys(cls) -> list[str]:
        return ["extends", *super().known_keys()]  # `load` has applied it by now

    def typed(self, name: str, scenario: Setup, scenario_axis: Any, as_typed: Any) -> Study:
        """`as_typed` is this entry before `extends`."""
        if self.traffic is not None and self.min_rate is not None:
            raise Fault("traffic", None, "replaces min_rate. Remove one of the two.")
        setup = self.setup_over(scenario)
        self._check_parts(setup)
        check_setup(setup)
        check_relay_place(setup)
        switches = self._switches()
        if self.left_out and not self.lineup.rivals:
            raise Fault("schemes", self.schemes, f"{LONG_TERM_REFUSES} Add one of the paper's.")
        check_study(setup, switches, self.lineup, self.methods)
        self._check_effects(setup, as_typed)
        methods = {name: ASYMMETRIC_METHODS[name] for name in self.methods}
        solvers = [Solver(key, known.rtol, known.max_iterations) for key, known in methods.items()]
        return Study(
            name=name,
            setup=setup,
            channels=self.channels.typed(setup),
            snr_db=snr_axis(setup, self.snr_db or scenario_axis),
            schemes=self.lineup.names,
            defined=self._defined,
            left_out=self.left_out,
            # The study's stopping rule is a gap, which only the global method has.
            solvers=[replace(solvers[0], **self.given("rtol", "max_iterations")), *solvers[1:]],
            switches=switches,
            unset=[key for key in vars(switches) if getattr(self, key) is None],
            chunk_size=self.chunk_size,
        )

    def inherits_its_gain(self, setup: Setup) -> bool:
        """Whether it describes a link of its own, but has the gain of its scenario's."""
        is_own = _GIVES_A_GAIN & self.parameters().keys()
        return bool(self.link and self.channels.are_modelled and setup.link and not is_own)

    def setup_over(self, inherited: Setup) -> Setup:
        """The scenario's numbers, but those that would override the study's own."""
        own = self.parameters()
        replacing = own.keys() & PARAMETERS.keys() - {"relay_power_ratio"}  # that one is refused
        groups = (PARAMETERS[key].overridden_by for key in replacing)
        changes: dict[str, Any] = {"phi": inherited.phi / 3} if "phi" in inherited.given else {}
        changes |= dict.fromkeys(" ".join(keys for group in groups for keys in group).split())
        if self.p_relay_max is not None:
            changes["relay_power_ratio"] = None
        if "link.frequency" in own:
            changes["link.gain_db"] = None
        for converter in ("hardware.adc", "hardware.dac"):
            if f"{converter}_energy" in own:
                changes[converter] = None
        own_hardware = Setup(own).part("hardware")
        if chip_replaces_parts(own_hardware.keys(), inherited.part("hardware").keys()):
            changes["hardware.decoder"] = None
        return replace(inherited.changed(changes | own | self.channels.parameters()), per_user=True)

    def _switches(self) -> Switches:
        for key, problem in contradictions(vars(self)):
            raise Fault(key, None, problem)
        switches = Switches(**{name: bool(getattr(self, name)) for name in vars(Switches())})
        return switches if self.traffic is None else switches.with_traffic()

    def _check_parts(self, setup: Setup) -> None:
        """With what it inherits, its link and its hardware must be whole."""
        needed = {key for key, parameter in PARAMETERS.items() if parameter.default is REQUIRED}
        if _GIVES_A_GAIN & setup.given.keys() or not self.channels.are_modelled:
            needed.remove("link.gain_db")
        if overriding("hardware.pa_efficiency", setup):
            needed.remove("hardware.pa_efficiency")
        needed -= {key for key in needed if f"{key}_energy" in setup.given}
        if setup.part("hardware").keys() & CHAINS:
            needed -= {f"hardware.{part}" for part in (*PARTS_OF_CHAINS, "decoder")}
        parts = self.given("link", "hardware")
        if not setup.has_hardware:
            parts.pop("hardware", None)
        for part in parts:
            lacking = sorted(k.partition(".")[2] for k in needed - {*setup.given} if part in k)
            if lacking:
                named = ", ".join(lacking).replace("gain_db", "frequency (or gain_db)")
                instead = ", or give p_circuit, phi and psi instead" if part == "hardware" else ""
                problem = f"lacks {named}. Add that, or name a scenario that has it{instead}."
                if part == "hardware":
                    problem += " A part and a whole chain, such as transmitter, replace each other."
                raise Fault(part, None, problem)

    def _check_effects(self, setup: Setup, as_typed: Any) -> None:
        if self.snr_db is not None and setup.has_fixed_limits:
            raise Fault("snr_db", None, "has no effect beside p_user_max and p_relay_max.")
        for key, value in self.given("rtol", "max_iterations").items():
            if "global" not in self.methods:
                raise Fault(key, value, "is for the method global. Add it to methods.")
        if self.p_circuit_per_snd is not None and not choose_decoders(self.lineup):
            problem = f"is for {' and '.join(CHOOSE_DECODERS)} alone, and for more_decoders."
            raise Fault("p_circuit_per_snd", self.p_circuit_per_snd, problem)
        if (loss := self.channels.direct_loss_db) is not None and not self.lineup.without_relay:
            raise Fault("channels.direct_loss_db", loss, NEEDS_DIRECT)
        by_scheme: Mapping[str, float] = self.p_circuit if isinstance(self.p_circuit, dict) else {}
        for scheme in sorted(by_scheme.keys() - self.schemes):
            problem = (
                f"has no effect, as schemes lacks {scheme}. Add it there, or set this to null."
            )
            raise Fault(f"p_circuit.{scheme}", None, problem)
        relaying = {
            name: power for name, power in by_scheme.items() if self._defined[name].uses_relay
        }
        for scheme, power in relaying.items():
            if self._defined[scheme].is_bound and power > min(relaying.values()):
                raise Fault(f"p_circuit.{scheme}", None, "must be the lowest, or it is no bound.")
        for key in self.parameters():
            if not has_key(as_typed, key):  # it has an effect in the study that this one extends
                continue
            # Released configs may repeat themselves in the other keys, and must keep working.
            if "." in key or key in ("sleep_share", "decoder_energy"):
                check_effect(
                    key, setup, self.lineup, modelled=self.channels.are_modelled, or_switched=True
                )
