"""`mwrc.answer`: a study's answer without the workflow, by the stages that its rules call."""

from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from mwrc.analyses.case import solve
from mwrc.analyses.operating_point import nodes
from mwrc.analyses.sample import sample_of
from mwrc.analyses.search import Findings, search
from mwrc.analyses.study_means import average
from mwrc.analyses.what_if import what_if
from mwrc.analyses.whole import as_frame, optima_of, require
from mwrc.answers.comparison import comparison_block
from mwrc.answers.facts import Result, Sensitivity
from mwrc.answers.study import blocks_of, words_of
from mwrc.answers.text import as_text, in_pieces
from mwrc.answers.words import Words
from mwrc.contest.verdict import top_rows
from mwrc.model.schemes import Lineup
from mwrc.settings.config import Study, channels_of
from mwrc.settings.gains import as_gains
from mwrc.settings.questions import question_of
from mwrc.table import Table

if TYPE_CHECKING:
    import pandas as pd


class Answer:
    """What `answer` returns. It prints as in the terminal, and shows as HTML in a notebook.

    winners     The names of the schemes that are among the best: one, or all that are too close to
                call, with the leader first. It is empty if no scheme works.
    table       The rows of means.parquet at the top of the SNR axis, by falling GEE.
    what_if     The rows of what_if.parquet.
    break_even  The rows of break_even.parquet.

    The last two are computed when they are first needed.
    """

    def __init__(self, study: Study, channels: Table) -> None:
        self._question, self._channels = question_of(study), channels
        means, of_nodes = means_of(study, channels), nodes(self._question, as_gains(channels))
        self._result = Result.of(study.about, study.inherited, means, of_nodes)
        self.winners: list[str] = self._result.verdict.names

    @cached_property
    def _findings(self) -> Findings:
        return search(self._question, as_gains(self._channels), self._result.means)

    @cached_property
    def _sensitivity(self) -> Sensitivity:
        return Sensitivity.of(self._result.schemes, *self._findings)

    @cached_property
    def _words(self) -> Words:
        return words_of(self._result, self._sensitivity)

    @cached_property
    def table(self) -> "pd.DataFrame":
        return as_frame([self._result.top])

    @cached_property
    def what_if(self) -> "pd.DataFrame":
        _, case = sample_of(self._question, self._channels)
        return as_frame([what_if(self._question, solve(case), self._result.top)])

    @cached_property
    def break_even(self) -> "pd.DataFrame":
        return as_frame([self._findings.break_even])

    def __repr__(self) -> str:
        return as_text(self._words.title, self._words.blocks).rstrip()

    def _repr_html_(self) -> str:
        from mwrc.answers.markup import as_html  # jinja2 is slow to load

        return as_html(self._words)


def answer(study: Study) -> Answer:
    """Which scheme wins one of a config's `asymmetric` studies, and what would change that.

    It has the numbers and the words of the study's page, and writes no file. See `Answer`.
    """
    require(study, Study, "asymmetric")
    return Answer(study, channels_of(study))


def means_of(study: Study, channels: Table) -> Table:
    """By its most accurate method."""
    solvers, setup = study.solvers[:1], study.setup
    optima = optima_of(study, channels, solvers)
    horizon = study.switches.horizon
    return average(
        [optima], solvers, study.snr_db, study.lineup, horizon, setup.bandwidth, setup.batteries
    )


def text_in_pieces(
    title: str, study: Study, channels: Table, before: tuple[Lineup, Table] | None = None
) -> Iterator[str]:
    """The result comes before the search starts. `before` is what to compare it with."""
    found = Answer(study, channels)
    blocks = blocks_of(found._result, lambda: found._sensitivity)
    if before is not None:
        schemes, means = before
        compared = comparison_block(
            top_rows(means), found._result.top, Lineup([*study.lineup, *schemes])
        )
        blocks = chain([next(blocks), compared], blocks)
    return in_pieces(title, blocks)
