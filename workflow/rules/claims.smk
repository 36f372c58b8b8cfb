# The paper's statements, each beside what we compute.

from importlib import import_module

from mwrc.claims.arguments import arguments_by_topic
from mwrc.report import tables

FINDINGS = "results/data/claims/{topic}.parquet"
ARGUMENTS = arguments_by_topic(CONFIG)
TOPICS = expand(FINDINGS, topic=ARGUMENTS)
PAPER_OPTIMA = optima_of(*ARGUMENTS["methods"]["systems"])
EVIDENCE = {
    "methods": {"optima": [path for path in PAPER_OPTIMA if ".monotonic." in path]},
    "board_to_board": {
        "components": COMPONENTS.format(scenario=FIG7) if FIG7 in WITH_HARDWARE else []
    },
}

for topic, arguments in ARGUMENTS.items():
    loads = () if topic in ("rates", "methods") else EXACT

    rule:
        """The statements on one topic: a module of mwrc/claims."""
        name:
            f"check_{topic}"
        input:
            reads(**EVIDENCE.get(topic, {})),
        output:
            FINDINGS.format(topic=topic),
        log:
            f"logs/data/claims/{topic}.log",
        localrule: True
        params:
            call=call(import_module(f"mwrc.claims.{topic}").check, loads=loads, **arguments),
        shell:
            RUN


rule collect_claims:
    """All topics as one table."""
    input:
        reads(findings=TOPICS),
    output:
        report("results/claims.csv", category="Claims"),
    log:
        "logs/claims.log",
    localrule: True
    params:
        call=call(tables.claims),
    shell:
        RUN
