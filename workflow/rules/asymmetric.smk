# Studies of three different users over many channels (Section V).

from mwrc.analyses import sample, studies, study_means
from mwrc.cache.parquet import join_with_slots
from mwrc.cache.stored_gains import stored_gains
from mwrc.settings.gains import make_channels
from mwrc.settings.questions import question_of
from mwrc.settings.typed import GainsFile
from mwrc.solvers.methods import modules_of

CHANNELS = "results/data/asymmetric/{study}/channels.parquet"
STUDY_CHUNK = "results/.chunks/asymmetric/{study}/{method}/{chunk}.parquet"
STUDY_OPTIMA = "results/data/asymmetric/{study}/optima.{method}.parquet"
SLOTS_CHUNK = "results/.chunks/slots/{study}/{method}/{chunk}.parquet"
STUDY_SLOTS = "results/data/asymmetric/{study}/slots.{method}.parquet"
EXAMINED = {
    name: f"results/data/asymmetric/{{study}}/{name}.parquet" for name in sample.Examined._fields
}
STUDY_MEANS = "results/data/asymmetric/{study}/means.parquet"
FROM_FILES = [name for name, study in STUDIES.items() if isinstance(study.channels, GainsFile)]
STUDY_PROBLEM = {
    "systems": lambda w: STUDIES[w.study].systems,
    "snr_db": lambda w: STUDIES[w.study].snr_db,
    "solver": lambda w: solver_of(STUDIES[w.study].solvers, w),
    "switches": lambda w: STUDIES[w.study].switches,
}


if FROM_FILES:

    rule read_channels:
        """The gains in a user's file. It is parsed at the start, to refuse a fault at once."""
        input:
            reads(),
        output:
            CHANNELS,
        log:
            "logs/data/asymmetric/{study}/channels.log",
        wildcard_constraints:
            study="|".join(map(re.escape, FROM_FILES)),
        localrule: True
        params:
            call=call(stored_gains, gains_sha256=lambda w: THIS_RUN.parsed(STUDIES[w.study])[0]),
        shell:
            RUN


rule make_channels:
    """A study's gains, typed in or drawn."""
    input:
        reads(),
    output:
        CHANNELS,
    log:
        "logs/data/asymmetric/{study}/channels.log",
    wildcard_constraints:
        study="|".join(re.escape(name) for name in STUDIES if name not in FROM_FILES) or "/",
    localrule: True
    params:
        call=call(make_channels, origin=lambda w: STUDIES[w.study].channels),
    shell:
        RUN


rule solve_study_chunk:
    """Every scheme at one run of a study's channels and SNRs."""
    input:
        reads(channels=CHANNELS),
    output:
        temp(STUDY_CHUNK),
        temp(SLOTS_CHUNK),
    log:
        "logs/.chunks/asymmetric/{study}/{method}/{chunk}.log",
    resources:
        mem_mb=memory(
            lambda w: 220 + 3e-3 * solves_in_chunk(w) + states_megabytes(STUDIES[w.study])
        ),
        runtime=minutes(
            lambda w: 12 + study_seconds(STUDIES[w.study], w.method) * solves_in_chunk(w)
        ),
    params:
        call=call(
            studies.solve_instances,
            **STUDY_PROBLEM,
            rows=study_rows,
            loads=lambda w: modules_of(
                ASYMMETRIC_METHODS[w.method], STUDIES[w.study].lineup, STUDIES[w.study].setup
            ),
        ),
    shell:
        RUN


rule join_study:
    """A study's chunks as one file of optima, and one of their slots."""
    input:
        reads(
            optima=lambda w: chunks(STUDY_CHUNK, w, *study_split(w)),
            slots=lambda w: chunks(SLOTS_CHUNK, w, *study_split(w)),
        ),
    output:
        STUDY_OPTIMA,
        STUDY_SLOTS,
    log:
        "logs/data/asymmetric/{study}/optima.{method}.log",
    localrule: True
    params:
        call=call(join_with_slots, **STUDY_PROBLEM, schemes=lambda w: STUDIES[w.study].schemes),
    shell:
        RUN


rule average_study:
    """Means, outage and wins over a study's channels."""
    input:
        reads(
            optima=lambda w: [
                STUDY_OPTIMA.format(study=w.study, method=solver.method)
                for solver in STUDIES[w.study].solvers
            ]
        ),
    output:
        STUDY_MEANS,
    log:
        "logs/data/asymmetric/{study}/means.log",
    localrule: True
    params:
        call=call(
            study_means.average,
            solvers=lambda w: STUDIES[w.study].solvers,
            snr_db=lambda w: STUDIES[w.study].snr_db,
            schemes=lambda w: STUDIES[w.study].lineup,
            horizon=lambda w: STUDIES[w.study].switches.horizon,
            bandwidth=lambda w: STUDIES[w.study].setup.bandwidth,
            batteries=lambda w: STUDIES[w.study].setup.batteries,
        ),
    shell:
        RUN


rule examine_study:
    """What would change the winner, where the power goes, and who sends when."""
    input:
        reads(channels=CHANNELS, means=STUDY_MEANS),
    output:
        *EXAMINED.values(),
    log:
        "logs/data/asymmetric/{study}/what_if.log",
    resources:
        mem_mb=memory(lambda w: 250 + megabytes_to_examine(STUDIES[w.study])),
        runtime=minutes(lambda w: 12 + seconds_to_examine(STUDIES[w.study])),
    params:
        call=call(
            sample.examine,
            question=lambda w: question_of(STUDIES[w.study]),
            loads=lambda w: modules_of(
                ASYMMETRIC_METHODS[STUDIES[w.study].solvers[0].method],
                STUDIES[w.study].lineup,
                STUDIES[w.study].setup,
            ),
        ),
    shell:
        RUN
