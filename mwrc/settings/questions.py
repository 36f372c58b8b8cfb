"""What a study asks, with the numbers that an engineer is unsure of."""

import numpy as np

from mwrc.model.geometry import ground_distances, relay_distances
from mwrc.model.grids import grid_values
from mwrc.model.parameters import IMPAIRMENTS, OF_ONE_SCHEME, PARAMETERS
from mwrc.settings.config import Study
from mwrc.settings.study_checks import has_effect
from mwrc.settings.typed import Question
from mwrc.solvers.methods import ASYMMETRIC_METHODS


def question_of(study: Study) -> Question:
    return Question(
        setup=study.setup.for_solver(),
        schemes=study.lineup,
        snr_db=float(grid_values(study.snr_db)[-1]),
        solver=study.solvers[0],
        switches=study.switches,
        modelled=study.about.modelled,
        uncertain=uncertain_keys(study),
    )


def uncertain_keys(study: Study) -> list[str]:
    """Those that have a value and an effect. With `duplex`, the two modes are compared too."""
    setup, keys = study.setup, []
    rivals = study.lineup.rivals or study.lineup
    knows_radios = "half_duplex" in ASYMMETRIC_METHODS[study.solvers[0].method].honours
    in_use = {*setup.given, *_defaults_in_use(study), setup.floor_key}
    if not knows_radios:
        in_use -= IMPAIRMENTS.keys()
    if not (study.switches.release_idle_receivers or setup.sleeps):  # then no chain may sleep
        in_use.discard("sleep_share")
    for key, parameter in PARAMETERS.items():
        if not (parameter.uncertain and key in in_use):
            continue
        value = setup.as_solved(key)
        has_multiples = parameter.quantity.unit == "dB" or np.any(value)
        if isinstance(value, dict):
            keys += [OF_ONE_SCHEME + scheme.name for scheme in rivals]
        elif key == "channels.positions":
            keys += [key] if ground_distances(setup).any() else []
        elif has_multiples and has_effect(key, setup, rivals, modelled=study.about.modelled):
            keys.append(key)
    if knows_radios and rivals.with_relay:
        keys.append("duplex")
    return keys


def _defaults_in_use(study: Study) -> list[str]:
    setup = study.setup
    keys = [] if setup.hardware else ["phi", "psi"]
    if setup.link:
        keys.append("link.noise_figure_db")
    if relay_distances(setup) is not None:
        keys.append("channels.path_loss_exponent")
    if study.lineup.without_relay:
        keys.append("channels.direct_loss_db")
    return keys
