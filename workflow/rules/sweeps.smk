# A scenario or a study with some of its numbers varied.

from mwrc.analyses import sweeps
from mwrc.cache.parquet import join
from mwrc.settings.typed import Study

SWEEP_CHUNK = "results/.chunks/sweeps/{sweep}/{chunk}.parquet"
SWEEP = "results/data/sweeps/{sweep}.parquet"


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


rule solve_sweep_chunk:
    """Every scheme at one run of a sweep's points."""
    input:
        reads(
            channels=lambda w: CHANNELS.format(study=swept_study(w).name) if swept_study(w) else []
        ),
    output:
        temp(SWEEP_CHUNK),
    log:
        "logs/.chunks/sweeps/{sweep}/{chunk}.log",
    resources:
        mem_mb=memory(lambda w: 220 + (1e-3 if swept_study(w) else 1e-4) * sweep_solves(w)),
        runtime=minutes(
            lambda w: 12 + sweep_method(w, SYMMETRIC_SECONDS, ASYMMETRIC_SECONDS) * sweep_solves(w)
        ),
    params:
        call=call(
            sweeps.solve_points,
            variation=lambda w: SWEEPS[w.sweep].variation,
            rows=sweep_rows,
            loads=lambda w: sweep_method(w, SYMMETRIC_METHODS, ASYMMETRIC_METHODS).module,
        ),
    shell:
        RUN


rule join_sweep:
    """A sweep's chunks as one file."""
    input:
        reads(chunks=lambda w: chunks(SWEEP_CHUNK, w, *sweep_split(w))),
    output:
        SWEEP,
    log:
        "logs/data/sweeps/{sweep}.log",
    localrule: True
    params:
        call=call(join, variation=lambda w: SWEEPS[w.sweep].variation),
    shell:
        RUN
