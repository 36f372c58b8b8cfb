# A scenario or a study with some of its numbers varied.

from mwrc.analyses import sweeps
from mwrc.cache.parquet import join
from mwrc.settings.config import Study

SWEEP_CHUNK = "results/.chunks/sweeps/{sweep}/{chunk}.parquet"
SWEEP = "results/data/sweeps/{sweep}.parquet"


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
        mem_mb=memory(lambda w: 220 + sweep_megabytes(w)),
        runtime=minutes(lambda w: 12 + sweep_seconds(w) * sweep_solves(w)),
    params:
        call=call(
            sweeps.solve_points,
            variation=lambda w: SWEEPS[w.sweep].variation,
            rows=sweep_rows,
            loads=lambda w: modules_of(
                sweep_method(w, SYMMETRIC_METHODS, ASYMMETRIC_METHODS),
                SWEEPS[w.sweep].variation.schemes,
                SWEEPS[w.sweep].variation.at_corners(),
            ),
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
