"""Drop what an entry has from the one it extends, but leaves without effect by its own keys.

The parent is checked too, so such a key is no fault. Only the entry's own idle keys are refused.
"""

from collections.abc import Iterator
from typing import Any

from mwrc.model.parameters import PARAMETERS
from mwrc.model.setup import Setup
from mwrc.model.switches import contradictions
from mwrc.settings.extending import has_key
from mwrc.settings.scenarios import ScenarioKeys
from mwrc.settings.studies import StudyKeys
from mwrc.settings.study_checks import choose_decoders
from mwrc.settings.systems import overriding


def scenario_in_effect(keys: ScenarioKeys, as_typed: Any) -> ScenarioKeys:
    setup = Setup(keys.parameters())
    idle = [key for key in ("link.noise_figure_db", "relay_power_ratio") if _is_idle(key, setup)]
    if has_key(as_typed, "hardware"):
        idle += ["p_circuit", "phi", "psi"]
    inherited = [key for key in idle if not has_key(as_typed, key)]
    return keys.without(*inherited) if has_key(as_typed, "extends") else keys


def _is_idle(key: str, setup: Setup) -> bool:
    return key in setup.given and bool(overriding(key, setup))


def study_in_effect(keys: StudyKeys, scenario: Setup, as_typed: Any) -> StudyKeys:
    idle = _idle_in_study(keys, keys.setup_over(scenario))
    kept: StudyKeys = keys.without(*(key for key in idle if not has_key(as_typed, key)))
    if isinstance(keys.p_circuit, dict):
        own = as_typed.get("p_circuit")
        typed = map(str, own) if isinstance(own, dict) else ()
        wanted = {*keys.schemes, *(name.lower().replace("-", "_") for name in typed)}
        by_scheme = {name: power for name, power in keys.p_circuit.items() if name in wanted}
        kept = kept.model_copy(update={"p_circuit": by_scheme})
    return kept


def _idle_in_study(keys: StudyKeys, setup: Setup) -> Iterator[str]:
    for key in keys.parameters().keys() & PARAMETERS.keys():
        # These stay whole: the hardware also gives phi, and a gap would take the scenario's value.
        if not key.startswith(("hardware.", "link.")) and overriding(key, setup):
            yield key
    if setup.has_fixed_limits:
        yield "snr_db"
    if "global" not in keys.methods:
        yield from ("rtol", "max_iterations")
    if not choose_decoders(keys.lineup):
        yield "p_circuit_per_snd"
    if not keys.lineup.without_relay:
        yield "channels.direct_loss_db"
    yield from (key for key, _ in contradictions(vars(keys)))
