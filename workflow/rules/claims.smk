# The paper's statements, each beside what we compute.

import mwrc.claims.board_to_board
import mwrc.claims.competition
import mwrc.claims.cooperation
import mwrc.claims.methods
import mwrc.claims.rates
import mwrc.claims.theory
from mwrc import claims
from mwrc.claims.arguments import arguments_by_topic
from mwrc.report import tables

FINDINGS = "results/data/claims/{topic}.parquet"
ARGUMENTS = arguments_by_topic(CONFIG)
TOPICS = expand(FINDINGS, topic=["rates", "theory", *ARGUMENTS])
OF_THE_PAPER = ARGUMENTS["methods"]["systems"]


rule check_rates:
    """Section III and Fig. 3."""
    input:
        reads(),
    output:
        FINDINGS.format(topic="rates"),
    log:
        "logs/data/claims/rates.log",
    localrule: True
    params:
        call=call(claims.rates.check),
    shell:
        RUN


rule check_theory:
    """The propositions of Section IV, and Section V."""
    input:
        reads(),
    output:
        FINDINGS.format(topic="theory"),
    log:
        "logs/data/claims/theory.log",
    localrule: True
    params:
        call=call(claims.theory.check, loads=EXACT),
    shell:
        RUN


rule check_cooperation:
    """Fig. 4."""
    input:
        reads(),
    output:
        FINDINGS.format(topic="cooperation"),
    log:
        "logs/data/claims/cooperation.log",
    localrule: True
    params:
        call=call(claims.cooperation.check, loads=EXACT, **ARGUMENTS["cooperation"]),
    shell:
        RUN


rule check_methods:
    """Alternating against monotonic optimisation."""
    input:
        reads(optima=[path for path in optima_of(*OF_THE_PAPER) if ".monotonic." in path]),
    output:
        FINDINGS.format(topic="methods"),
    log:
        "logs/data/claims/methods.log",
    localrule: True
    params:
        call=call(claims.methods.check, **ARGUMENTS["methods"]),
    shell:
        RUN


rule check_competition:
    """The game, and Figs. 5 and 6."""
    input:
        reads(),
    output:
        FINDINGS.format(topic="competition"),
    log:
        "logs/data/claims/competition.log",
    localrule: True
    params:
        call=call(claims.competition.check, loads=EXACT, **ARGUMENTS["competition"]),
    shell:
        RUN


rule check_board_to_board:
    """Table III, footnote 11 and Fig. 7."""
    input:
        reads(components=COMPONENTS.format(scenario=FIG7) if FIG7 in WITH_HARDWARE else []),
    output:
        FINDINGS.format(topic="board_to_board"),
    log:
        "logs/data/claims/board_to_board.log",
    localrule: True
    params:
        call=call(claims.board_to_board.check, loads=EXACT, **ARGUMENTS["board_to_board"]),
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
