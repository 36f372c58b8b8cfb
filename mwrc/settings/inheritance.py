"""Which of a study's numbers it did not give itself, and where each comes from."""

from typing import Any

from mwrc.model.parameters import PARAMETERS
from mwrc.model.setup import Setup
from mwrc.settings.config import Study
from mwrc.settings.extending import typed_in
from mwrc.settings.studies import StudyKeys
from mwrc.settings.systems import overriding
from mwrc.settings.typed import DEFAULT, Origin


def inherited(study: Study, keys: StudyKeys, as_typed: dict[str, Any]) -> dict[str, Origin]:
    """The origin of each such key. `as_typed` has all studies, before `extends`."""
    own = keys.parameters().keys() | {f"channels.{key}" for key in keys.channels.model_fields_set}
    own |= keys.given("snr_db").keys()
    axis = [] if study.setup.has_fixed_limits else ["snr_db"]
    origins = {}
    for key in PARAMETERS.keys() & {*study.setup.given, *axis}:
        name = typed_in(as_typed, study.name, key) if key in own else study.name
        if name != study.name:
            origins[key] = Origin("study", name)
        elif key not in own and PARAMETERS[key].inherited:
            origins[key] = DEFAULT if "channels." in key else Origin("scenario", str(keys.scenario))
    defaults = _defaults_in_use(study.setup) - study.setup.given.keys()
    return dict(sorted((origins | dict.fromkeys(defaults, DEFAULT)).items()))


def _defaults_in_use(setup: Setup) -> set[str]:
    """Those that stand for ideal parts, which a user may not have meant."""
    keys = set() if setup.hardware else {"phi", "psi"}
    if setup["link.temperature"] and not overriding("link.noise_figure_db", setup):
        keys.add("link.noise_figure_db")
    if setup["link.frequency"]:
        keys.add("link.antenna_gain_db")
    return keys
