"""A study's table at one SNR: each scheme's efficiency, outage, powers and rates."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from mwrc.contest.outcomes import DRAWN, POWERS, SENDING
from mwrc.contest.verdict import Verdict
from mwrc.model.arrays import Floats, Numbers
from mwrc.report import tables
from mwrc.table import Table
from mwrc.wording.numbers import number, prefixed, three_digits
from mwrc.wording.schemes import label
from mwrc.wording.table_note import marked

_NODES = ("1", "2", "3", "R")
_NO_RATE = 1e-9  # of the sum rate: less is rounding
_IN_A_NAME = {"bit/Hz/J": "_bit_per_hz_per_joule", "bit/J": "_bit_per_joule", "%": "_percent"}
_IN_A_NAME |= {"bit/s/Hz": "_bit_per_s_per_hz", "bit/s": "_bit_per_s", "dBm": "_dbm", "W": "_watt"}


class _Group(NamedTuple):
    """Columns of one unit. Each has a name for the CSV, a short heading, and its values."""

    title: str
    unit: str
    columns: list[tuple[str, str, Floats]]
    short_title: str = ""  # where the title is wider than the numbers

    def in_handy_unit(self) -> tuple[str, list[list[str]]]:
        """The unit, and each column's cells in it."""
        values = np.array([own for *_, own in self.columns])
        size, unit = prefixed(np.median(values[values > 0]) if (values > 0).any() else 1, self.unit)
        return unit, [[self._cell(value / size) for value in own] for own in values]

    def _cell(self, value: float) -> str:
        if not np.isfinite(value):
            return "–" if np.isnan(value) else "off"
        if self.unit == "dBm":
            return f"{value:.1f}".replace("-", "−")
        return (number if self.unit == "%" else three_digits)(value)


def shown(means: Table, verdict: Verdict, bandwidth: Numbers) -> dict[str, Any]:
    """For a page and the terminal: each column's title and unit, the rows, and which are best."""
    return _shown(means, verdict, _groups(means, bandwidth))


def shown_by_node(means: Table, verdict: Verdict) -> dict[str, Any] | None:
    """The same of what each node sends and draws, for the schemes that work."""
    served = means.take(means.gee > 0)
    return _shown(served, verdict, _node_groups(served)) if served else None


def _shown(means: Table, verdict: Verdict, groups: list[_Group]) -> dict[str, Any]:
    titles, units = ["Scheme"], [""]
    columns = [[marked(scheme, verdict) for scheme in means.scheme]]
    for group in groups:
        unit, cells = group.in_handy_unit()
        titles += [f"{group.title} {short}".strip() for _, short, _ in group.columns]
        units += [f"({unit})"] * len(cells)
        columns += cells
    rows = [list(row) for row in zip(*columns, strict=True)]
    header = [f"{title} {unit}".strip() for title, unit in zip(titles, units, strict=True)]
    return {
        "header": header,
        "titles": titles,
        "units": units,
        "rows": rows,
        "best": means.among_best.tolist(),
    }


def as_csv(means: Table, bandwidth: Numbers) -> str:
    """In SI units, which the header names. A node that is off has −inf dBm."""

    def of(groups: list[_Group]) -> Iterator[list[str]]:
        for group in groups:
            for name, _, values in group.columns:
                yield [name + _IN_A_NAME[group.unit], *(f"{value:.6g}" for value in values)]

    columns = [
        ["scheme", *means.scheme],
        *of(_groups(means, bandwidth)),
        ["among_best", *map(str, means.among_best)],
        *of(_node_groups(means)),
    ]
    return tables.as_csv(zip(*columns, strict=True))


def as_latex(means: Table, bandwidth: Numbers) -> str:
    """Two tables, one above the other."""
    both = _tabular(means, _groups(means, bandwidth)), _tabular(means, _node_groups(means))
    return "{\\scriptsize%\n" + "\n\\par\\smallskip\n".join(both).replace("µ", r"$\mu$") + "}\n"


def _tabular(means: Table, groups: list[_Group]) -> str:
    titles, units, shorts = ["Scheme"], [""], [""]
    columns = [list(map(_in_latex, means.scheme, means.among_best))]
    for group in groups:
        unit, cells = group.in_handy_unit()
        span = rf"\multicolumn{{{len(cells)}}}{{@{{}}c@{{}}}}"
        titles.append(f"{span}{{{group.short_title or group.title}}}")
        units.append(f"{span}{{({tables.escaped(unit)})}}")
        shorts += [short for _, short, _ in group.columns]
        columns += [[cell.replace("−", "$-$").replace("–", "--") for cell in own] for own in cells]
    # Small type and narrow gaps keep it within an IEEE column.
    alignment = "@{}l" + r"@{\hspace{4pt}}r" * (len(columns) - 1) + "@{}"
    body = [list(row) for row in zip(*columns, strict=True)]
    return tables.as_latex(alignment, [titles, units, shorts, *body], header_rows=3).rstrip()


def _in_latex(scheme: str, is_among_best: bool) -> str:
    name = tables.escaped(label(scheme).removesuffix(" decoders"))  # to fit the column
    return rf"\textbf{{{name}}}" if is_among_best else name


def _groups(means: Table, bandwidth: Numbers) -> list[_Group]:
    scale, per_hz = (bandwidth, "") if bandwidth else (1.0, "/Hz")
    efficiencies = [("gee", "", means.gee * scale)]
    outage = [_Group("Outage", "%", [("outage", "", 100 * means.outage)], short_title="Out.")]
    if means.long_term[0]:
        outage = []
    elif means.channels[0] > 1:
        overall = "gee_overall", "overall", means.gee_overall * scale
        efficiencies = [("gee", "mean", means.gee * scale), overall]
    total = means.rate_1 + means.rate_2 + means.rate_3
    rates = [(f"rate_{k}", k, means[f"rate_{k}"] * scale) for k in "123"]
    rates = [
        (name, k, np.where(rate <= _NO_RATE * total * scale, 0, rate)) for name, k, rate in rates
    ]
    return [
        _Group("GEE", f"bit{per_hz}/J", efficiencies),
        *outage,
        _Group("Power", "dBm", _in_dbm(means, POWERS)),
        _Group("Rate", f"bit/s{per_hz}", rates),
    ]


def _node_groups(means: Table) -> list[_Group]:
    groups = [_Group("Sending", "dBm", _in_dbm(means, SENDING))]
    if np.isfinite(means.p_drawn_relay).any():
        drawn = [(name, node, means[name]) for name, node in zip(DRAWN, _NODES, strict=True)]
        groups.append(_Group("Draws", "W", drawn))
    return groups


def _in_dbm(means: Table, names: tuple[str, ...]) -> list[tuple[str, str, Floats]]:
    with np.errstate(divide="ignore"):
        levels = [10 * np.log10(means[name]) + 30 for name in names]
    return list(zip(names, _NODES, levels, strict=True))
