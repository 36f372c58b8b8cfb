# How the rules look up their inputs and arguments in the config. `w` holds the wildcards.

from mwrc.plots.about import About
from mwrc.plots.about_sweep import AboutSweep


def charged_circuits(w):
    scenario = WITH_HARDWARE[w.scenario]
    return {scheme: scenario.setup.charged_as(scheme) for scheme in scenario.schemes}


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


def instances_in(w):
    return THIS_RUN.channels_in(STUDIES[w.study]) * grid_size(STUDIES[w.study].snr_db)


def solves_in_chunk(w):
    return min(instances_in(w), STUDIES[w.study].chunk_size) * len(STUDIES[w.study].schemes)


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


def sweep_method(w, symmetric, asymmetric):
    return (asymmetric if swept_study(w) else symmetric)[SWEEPS[w.sweep].variation.solver.method]


def sweep_seconds(w):
    method = SWEEPS[w.sweep].variation.solver.method
    return study_seconds(swept_study(w), method) if swept_study(w) else SYMMETRIC_SECONDS[method]


def study_seconds(study, method):
    takes_turns = study.fairness.time_sharing or "tdma" in study.schemes
    return SCHEDULE_SECONDS if takes_turns else ASYMMETRIC_SECONDS[method]


def seconds_to_examine(study):
    """It solves each channel for up to 14 variants, of which some may share time."""
    solves = 14 * min(THIS_RUN.channels_in(study), sample.MOST_CHANNELS) * len(study.schemes)
    return solves * max(SCHEDULE_SECONDS, ASYMMETRIC_SECONDS[study.solvers[0].method])


def systems_of(*scenarios):
    return {name: SCENARIOS[name].systems for name in scenarios}


def about_study(w):
    study = STUDIES[w.study]
    return About(w.study, study.setup, study.fairness, study.caveat)


def study_sample(w):
    """In words, the channels on which `examine_study` works."""
    count, top = THIS_RUN.channels_in(STUDIES[w.study]), grid_values(STUDIES[w.study].snr_db)[-1]
    return about_study(w).sample(min(count, sample.MOST_CHANNELS), count, top)


def about_sweep(w):
    sweep = SWEEPS[w.sweep]
    described = sweep.variation, sweep.typed_units, sweep.caveat, channels_per_point(w)
    return AboutSweep(w.sweep, sweep.base.name, *described)
