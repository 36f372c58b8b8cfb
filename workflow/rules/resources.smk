# What a job asks of a cluster. docs/clusters.md says how the figures were measured.

import math

# For one scheme at one point; the slowest scheme counts.
SYMMETRIC_SECONDS = {
    "exact": 2e-6,
    "dinkelbach": 0.005,
    "alternating": 1e-4,
    "monotonic": 1e-3,
    "polyblock": 5.0,
}
ASYMMETRIC_SECONDS = {"global": 2e-3, "alternating": 0.04}
SCHEDULE_SECONDS = 0.02
WRITTEN_SECONDS = 0.5
MEGABYTES_PER_STATE = 0.02  # where one schedule serves all channels
# What compiling the global search adds to a rule's own figures. Any node may lack the build.
COMPILING_MEGABYTES, COMPILING_SECONDS = 270, 16


def memory(megabytes):
    """The measured peak, or a function of the wildcards that gives it, plus room.

    On a cluster, up to two Snakemake processes share the job's memory. A retried job gets more,
    in case it was killed for needing more.
    """
    peak = partial(cost, megabytes, COMPILING_MEGABYTES)
    return lambda w, attempt: math.ceil(400 + 1.3 * peak(w)) * attempt


def minutes(seconds):
    """Likewise for the run time, with room for a node that is four times slower."""
    duration = partial(cost, seconds, COMPILING_SECONDS)
    return lambda w, attempt: math.ceil(1 + duration(w) / 15) * attempt


def cost(given, of_compiling, w):
    if not THIS_RUN.workflow.is_main_process:
        return 0  # a node asks for nothing
    solves_study = w.get("study") or (w.get("sweep") and swept_study(w))
    return (given(w) if callable(given) else given) + (of_compiling if solves_study else 0)
