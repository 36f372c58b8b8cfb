"""The pages: results/index.html with everything, and one for each name. None needs a network."""

import base64
import csv
import io
import json
import platform
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from typing import Literal

from mwrc.answers.markup import TEMPLATES
from mwrc.answers.words import Words
from mwrc.claims.tally import tally
from mwrc.contest.outcomes import OUTCOME_COLUMNS
from mwrc.contest.summary import summarise
from mwrc.contest.verdict import Verdict
from mwrc.model.catalog import CATALOG
from mwrc.model.horizons import EACH_CHANNEL
from mwrc.settings.typed import ChannelSummary
from mwrc.table import Table
from mwrc.wording.numbers import quantity
from mwrc.wording.verdict import CELL_TITLES, along_the_axis, cells

_TABLE_TITLES = {
    "table1": "Table I: The schemes' parameters",
    "table2": "Table II: The components",
    "table3": "Table III: The power model",
}
_PACKAGES = "mwrc snakemake numpy scipy pandas pyarrow matplotlib cvxpy clarabel numba pydantic"


@dataclass(frozen=True)
class Part:
    """A section of a page."""

    kind: Literal["paper", "beyond", "scenario", "study", "sweep"]
    name: str = ""  # of the scenario, study or sweep

    @property
    def title(self) -> str:
        of_the_paper = {"paper": "The paper's figures", "beyond": "Beyond the paper"}
        return of_the_paper.get(self.kind, f"{self.kind.capitalize()} {self.name}")


@dataclass(frozen=True)
class Listed:
    """A figure, the part of the page that it is in, and the names of its data files."""

    name: str
    part: Part
    data: list[str]


def render(
    *,
    figures: list[Listed],
    images: dict[str, bytes],
    captions: dict[str, bytes],
    answers: dict[str, bytes],
    optima: Table | None,
    tables: dict[str, bytes],
    findings: Table | None,
    not_converged: dict[str, int],
    settings: list[tuple[str, str, str]],
    warnings: list[str],
    files_read: dict[str, ChannelSummary],
    versions: dict[str, str],
    pages: dict[str, bytes] = {},  # noqa: B006 (never changed)
    name: str = "",
    paper: str = "",
) -> str:
    """The page of `name`, or else the index.

    `answers` are the studies' and the sweeps', `files_read` the studies', and `optima` the
    scenarios'. `tables` holds CSV by name, `claims` too. `paper` is the scenario that has the
    paper's own result, and `pages` are those that the index links to.
    """
    parts: dict[Part, list[dict[str, object]]] = {}
    for figure in figures:
        caption, shown = json.loads(captions[figure.name]), parts.setdefault(figure.part, [])
        if not caption["is_empty"]:
            image = base64.b64encode(images[figure.name]).decode()
            shown.append(vars(figure) | caption | {"image": image})
    rows = {key: list(csv.reader(io.StringIO(text.decode()))) for key, text in tables.items()}
    header, *claims = rows.pop("claims", [[]])
    scenarios = optima.groups("scenario") if optima else {}
    return TEMPLATES.get_template("report/page.html").render(
        name=name,
        paper=paper,
        pages=list(pages),
        root="../" if name else "",
        parts=parts,
        studies=_answers_of("study", answers),
        sweeps=_answers_of("sweep", answers),
        scenarios={key: _scenario_answer(own) for key, own in scenarios.items()},
        tally=tally(findings) if findings else "",
        claims=[dict(zip(header, claim, strict=True)) for claim in claims],
        missed={path: count for path, count in not_converged.items() if count},
        tables=[(key, _TABLE_TITLES.get(key.split("_")[0], key), rows[key]) for key in rows],
        settings=settings,
        warnings=warnings,
        files_read=files_read,
        versions=versions.items(),
    )


def _answers_of(kind: str, answers: dict[str, bytes]) -> dict[str, Words]:
    files = [file for file in answers if file.startswith(f"{kind}_")]
    return {file.removeprefix(f"{kind}_"): Words.from_json(answers[file]) for file in files}


def _scenario_answer(optima: Table) -> dict[str, str]:
    """`optima` has one method for each scheme. They are judged as a study's on one channel."""
    schemes = CATALOG.pick(optima.groups("scheme"))
    rows = optima.sorted_by("snr_db")
    known = [name for name in OUTCOME_COLUMNS if name in rows]
    outcomes = {name: rows[name].reshape(1, -1, len(schemes)) for name in known}
    rows = rows.with_columns(**summarise([outcomes], schemes, 0, EACH_CHANNEL).columns)
    top = Verdict.of(rows.where(snr_db=rows.snr_db.max()), schemes)
    return {
        "along": along_the_axis(rows, schemes),
        "at": f"at an SNR limit of {quantity(rows.snr_db.max(), 'dB')}",
        **dict(zip(CELL_TITLES, cells(top), strict=True)),
    }


def versions() -> dict[str, str]:
    found = {"Python": platform.python_version()}
    for package in _PACKAGES.split():
        try:
            found[package] = version(package)
        except PackageNotFoundError:
            found[package] = "not installed"
    return found
