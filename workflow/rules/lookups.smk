# How the rules look up their inputs and arguments in the config. `w` holds the wildcards.

from mwrc.analyses import work
from mwrc.model.system import charged_as
from mwrc.plots.sweep.about import AboutSweep
from mwrc.model.horizons import MAX_STATES
from mwrc.wording.study import Sample


def charged_circuits(w):
    scenario = WITH_HARDWARE[w.scenario]
    return {scheme.name: charged_as(scenario.setup, scheme) for scheme in scenario.lineup}


def optima_of(*scenarios, best_only=False):
    """The scenarios' files of optima; with `best_only`, those of each scheme's best method."""
    return [
        OPTIMA.format(scenario=name, scheme=scheme, method=solver.method)
        for name in scenarios
        for scheme, solvers in SCENARIOS[name].solvers.items()
        for solver in (solvers[:1] if best_only else solvers)
    ]


def solver_of(solvers, w):
    return {solver.method: solver for solver in solvers}[w.method]


def top_snr_db(w):
    return grid_values(SCENARIOS[w.scenario].snr_db)[-1]


def points_on_axis(w):
    return grid_size(SCENARIOS[w.scenario].snr_db)


def start_names(starts):
    """Each start by its name in a path, the highest first."""
    return {f"{start:.13g}": start for start in starts[::-1]}


def study_split(w):
    study = STUDIES[w.study]
    return study.pieces(THIS_RUN.channels_in(study)), study.pieces_per_chunk


def study_rows(w):
    return [(int(w.chunk) + end) * STUDIES[w.study].pieces_per_chunk for end in (0, 1)]


def solves_in_chunk(w):
    study = STUDIES[w.study]
    per_piece = study.switches.horizon.solves_per_piece(
        THIS_RUN.channels_in(study), len(study.schemes)
    )
    return min(study_split(w)) * per_piece


def states_megabytes(study):
    """What the solver holds of all channels at once."""
    return (
        MEGABYTES_PER_STATE * THIS_RUN.channels_in(study)
        if study.switches.horizon.lets_traffic_wait
        else 0
    )


def swept_study(w):
    base = SWEEPS[w.sweep].base
    return base if isinstance(base, Study) else None


def channels_per_point(w):
    return THIS_RUN.channels_in(swept_study(w)) if swept_study(w) else 1


def sweep_split(w):
    """The number of points, and how many of them a chunk has."""
    sweep = SWEEPS[w.sweep]
    return product_size(sweep.variation.vary), sweep.points_per_chunk(channels_per_point(w))


def sweep_rows(w):
    size, per_chunk = sweep_split(w)
    return [min((int(w.chunk) + end) * per_chunk, size) for end in (0, 1)]


def sweep_solves(w):
    return min(sweep_split(w)) * channels_per_point(w) * len(SWEEPS[w.sweep].variation.schemes)


def sweep_megabytes(w):
    """A study's points are solved a few channels at a time."""
    if not swept_study(w):
        return 1e-4 * sweep_solves(w)
    at_once = sweeps.INSTANCES_AT_ONCE * len(SWEEPS[w.sweep].variation.schemes)
    per_run = 3e-3 * min(sweep_solves(w), at_once) + states_megabytes(swept_study(w))
    return per_run + 1e-3 * min(sweep_split(w))


def sweep_method(w, symmetric, asymmetric):
    return (asymmetric if swept_study(w) else symmetric)[SWEEPS[w.sweep].variation.solver.method]


def sweep_seconds(w):
    own = SWEEPS[w.sweep].variation
    if not swept_study(w):
        return SYMMETRIC_SECONDS[own.solver.method]
    return seconds_per_solve(own.schemes, own.at_corners(), own.switches, own.solver.method)


def study_seconds(study, method):
    return seconds_per_solve(study.lineup, study.setup, study.switches, method)


def seconds_per_solve(schemes, setup, switches, method):
    if schemes.written or setup.rolls_off:
        return WRITTEN_SECONDS
    takes_turns = switches.time_sharing or schemes.taking_turns
    return SCHEDULE_SECONDS if takes_turns else ASYMMETRIC_SECONDS[method]


def seconds_to_examine(study):
    """It solves the sample up to 20 times, and its search may take a multiple of the study."""
    count = THIS_RUN.channels_in(study)
    per_channel = len(study.schemes) * max(
        SCHEDULE_SECONDS,
        study_seconds(study, study.solvers[0].method),
        ASYMMETRIC_SECONDS[study.solvers[0].method],
    )
    searching = work.TIMES_ITS_OWN * count * grid_size(study.snr_db) * per_channel
    most = work.MOST_BOXES * work.SECONDS_PER_BOX
    return 20 * min(count, sample.MOST_CHANNELS) * per_channel + min(searching, most)


def megabytes_to_examine(study):
    """It holds all channels, and may try them as the states of one link."""
    count = THIS_RUN.channels_in(study)
    return 3e-4 * count + (MEGABYTES_PER_STATE * count if count <= MAX_STATES else 0)


def systems_of(*scenarios):
    return {name: SCENARIOS[name].systems for name in scenarios}


def about_study(w):
    return STUDIES[w.study].about


def study_sample(w):
    """The channels on which `examine_study` works."""
    study = STUDIES[w.study]
    count = THIS_RUN.channels_in(study)
    return Sample.of(
        min(count, sample.MOST_CHANNELS), count, study.setup, grid_values(study.snr_db)[-1]
    )


def about_sweep(w):
    sweep = SWEEPS[w.sweep]
    described = sweep.variation, sweep.typed_units, sweep.handicap, channels_per_point(w)
    return AboutSweep(w.sweep, sweep.base.name, *described)
