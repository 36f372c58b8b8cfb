# The cooperative optima of three equal users (Section IV-A).

from mwrc.analyses import optima, ranking

OPTIMA = "results/data/gee/{scenario}/{scheme}.{method}.parquet"
RANKING = "results/data/power/{scenario}/ranking.parquet"
FLOORS = "results/data/floors/{scenario}.parquet"
CONVERGENCE = "results/data/convergence/{scheme}.{method}.parquet"


rule maximize_gee:
    """One scheme of one scenario along the SNR axis, by one method."""
    input:
        reads(),
    output:
        OPTIMA,
    log:
        "logs/data/gee/{scenario}/{scheme}.{method}.log",
    group:
        "optima"
    resources:
        mem_mb=memory(lambda w: 150 + 1e-3 * points_on_axis(w)),
        runtime=minutes(lambda w: 2 + SYMMETRIC_SECONDS[w.method] * points_on_axis(w)),
    params:
        call=call(
            optima.along_snr,
            system=lambda w: SCENARIOS[w.scenario].systems[w.scheme],
            snr_db=lambda w: SCENARIOS[w.scenario].snr_db,
            solver=lambda w: solver_of(SCENARIOS[w.scenario].solvers[w.scheme], w),
            loads=lambda w: SYMMETRIC_METHODS[w.method].module,
        ),
    shell:
        RUN


rule trace_floors:
    """Each scheme's optimum against the rate that every user is guaranteed."""
    input:
        reads(),
    output:
        FLOORS,
    log:
        "logs/data/floors/{scenario}.log",
    localrule: True
    params:
        call=call(
            optima.along_floor,
            systems=lambda w: WITH_HARDWARE[w.scenario].systems,
            snr_db=top_snr_db,
            loads=EXACT,
        ),
    shell:
        RUN


rule rank_components:
    """The gain in GEE when each component draws half the power."""
    input:
        reads(),
    output:
        RANKING,
    log:
        "logs/data/power/{scenario}/ranking.log",
    localrule: True
    params:
        call=call(
            ranking.rank_components,
            setup=lambda w: WITH_HARDWARE[w.scenario].setup,
            snr_db=top_snr_db,
            schemes=lambda w: SCENARIOS[w.scenario].lineup,
            loads=EXACT,
        ),
    shell:
        RUN


if CONFIG.convergence:

    rule trace_convergence:
        """One method's point and bound as its work budget rises."""
        input:
            reads(),
        output:
            CONVERGENCE,
        log:
            "logs/data/convergence/{scheme}.{method}.log",
        priority: 1  # the longest job of the paper must not be its last
        group:
            "optima"
        resources:
            mem_mb=memory(150),
            runtime=minutes(7),
        params:
            call=call(
                optima.convergence,
                system=lambda w: CONFIG.convergence.systems[w.scheme],
                snr_db=CONFIG.convergence.snr_db[0],
                solver=lambda w: solver_of(CONFIG.convergence.solvers[w.scheme], w),
                loads=lambda w: SYMMETRIC_METHODS[w.method].module,
            ),
        shell:
            RUN
