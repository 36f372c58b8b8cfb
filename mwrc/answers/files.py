"""The files of an answer, as the rules write them."""

from dataclasses import replace

from mwrc.answers import details, sweep_words, tables
from mwrc.answers.assumptions import assumptions_block
from mwrc.answers.facts import Result, Sensitivity
from mwrc.answers.result import describe_top, verdict_block
from mwrc.answers.study import words_of
from mwrc.answers.sweep_facts import SweepResult
from mwrc.answers.written import written_blocks
from mwrc.settings.typed import AboutStudy, Handicap, Origin, Variation
from mwrc.table import Batches, Table
from mwrc.wording.study import describe_starving
from mwrc.wording.verdict import CELL_TITLES, cells

# What `of_study` reads of those that `analyses.sample.examine` gives.
STUDY_TABLES = ("nodes", "break_even", "changes", "duplex", "common_rates", "what_if", "schedule")


def of_study(
    *,
    study: AboutStudy,
    inherited: dict[str, Origin],
    means: Table,
    nodes: Table,
    break_even: Table,
    changes: Table,
    duplex: Table,
    common_rates: Table,
    what_if: Table,
    schedule: Table,
) -> tuple[str, str, str]:
    """Its words as JSON, with all that its page shows, and its table as CSV and LaTeX."""
    result = Result.of(study, inherited, means, nodes)
    words = words_of(
        result, Sensitivity.of(result.schemes, break_even, changes, duplex, common_rates)
    )
    starving = describe_starving(result.means, study) if means.starved_though_able.any() else ""
    on_page = replace(
        words,
        conditions=f"{words.conditions} {starving}".strip(),
        details={
            "what_if": [details.what_if_block(result, what_if, changes)],
            "nodes": details.all_nodes_blocks(result),
            "written": written_blocks(result, schedule),
            "links": [details.links_block(result)],
            "inherited": details.inherited_blocks(result),
        },
        summary=_summary(result),
    )
    top, bandwidth = result.top, study.setup.bandwidth
    return (
        on_page.as_json(),
        tables.as_csv(top, bandwidth),
        tables.as_latex(top, bandwidth, result.schemes),
    )


def _summary(result: Result) -> dict[str, str]:
    """The cells name a winner, but do not say why there is none."""
    verdict = verdict_block(result)
    remarks = [*([] if result.verdict.best else verdict.sentences), *verdict.items]
    return dict(zip(CELL_TITLES, cells(result.verdict), strict=True)) | {
        "at": describe_top(result),
        "remark": " ".join([*remarks, *assumptions_block(result).items]),
    }


def of_sweep(
    *, name: str, points: Batches, variation: Variation, handicap: Handicap | None, channels: int
) -> str:
    """Its words as JSON."""
    result = SweepResult.of(points, variation, handicap, channels)
    return sweep_words.words_of(name, result).as_json()
