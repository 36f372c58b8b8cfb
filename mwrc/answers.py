"""A study's answer without the workflow, by the functions that its rules call."""

import json
from functools import cached_property
from typing import TYPE_CHECKING

from mwrc.analyses.sample import for_the_answer, solve_sample
from mwrc.analyses.study_means import average
from mwrc.analyses.whole import as_frame, channels_of, optima_of, require
from mwrc.contest.verdict import Verdict
from mwrc.model.grids import grid_values
from mwrc.report.answer import state, top_rows
from mwrc.report.comparison import compare
from mwrc.report.terminal import as_text
from mwrc.settings.config import Study
from mwrc.settings.typed import Fading
from mwrc.settings.uncertain import uncertain_keys
from mwrc.table import Table
from mwrc.wording.study import AboutStudy, Sample

if TYPE_CHECKING:
    import pandas as pd


class Answer:
    """What `answer` returns. It prints as in the terminal, and shows as HTML in a notebook.

    winners     The names of the schemes that are among the best: one, or all that are too close to
                call, with the leader first. It is empty if no scheme works.
    table       The rows of means.parquet at the top of the SNR axis, by falling GEE.
    what_if     The rows of what_if.parquet.
    break_even  The rows of break_even.parquet.
    """

    def __init__(self, study: Study, channels: Table) -> None:
        setup, top_snr_db = study.setup, grid_values(study.snr_db)[-1]
        means = means_of(study, channels)
        problem = setup, study.schemes, top_snr_db, study.solvers[0], study.switches
        chosen, as_given = solve_sample([channels], *problem)
        modelled = isinstance(study.channels, Fading)
        self._name, self._top = study.name, top_rows(means)
        self._found = for_the_answer(setup, as_given, chosen, modelled, uncertain_keys(study))
        words, *_ = state(
            means=means,
            **self._found,
            study=AboutStudy(study.name, setup, study.switches, study.handicap),
            sample=Sample(
                len(chosen), len(channels), None if setup.has_fixed_limits else top_snr_db
            ),
            modelled=modelled,
            inherited=study.inherited,
        )
        self._words = json.loads(words)
        self.winners: list[str] = Verdict.of(self._top).names

    @cached_property
    def table(self) -> "pd.DataFrame":
        return as_frame([self._top])

    @cached_property
    def what_if(self) -> "pd.DataFrame":
        return as_frame([self._found["what_if"]])

    @cached_property
    def break_even(self) -> "pd.DataFrame":
        return as_frame([self._found["break_even"]])

    def __repr__(self) -> str:
        return as_text(self._name, self._words).rstrip()

    def _repr_html_(self) -> str:
        from mwrc.report.fragments import as_html  # jinja2 is slow to load

        return as_html(self._name, self._words)


def answer(study: Study) -> Answer:
    """Which scheme wins one of a config's `asymmetric` studies, and what would change that.

    It has the numbers and the words of the study's page, and writes no file. See `Answer`.
    """
    require(study, Study, "asymmetric")
    return Answer(study, channels_of(study))


def means_of(study: Study, channels: Table) -> Table:
    """By its most accurate method."""
    solvers = study.solvers[:1]
    optima = optima_of(study, channels, solvers)
    return average([optima], solvers, study.snr_db, study.schemes, study.setup.bandwidth)


def beside(changed: Answer, label: str, means_before: Table) -> str:
    """`changed` as text under the name `label`, with its efficiencies beside those before."""
    return as_text(label, changed._words, compare(top_rows(means_before), changed._top))
