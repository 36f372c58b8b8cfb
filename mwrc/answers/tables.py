"""A study's table at one SNR: each scheme's efficiency, outage, powers and rates."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mwrc.contest.outcomes import DRAWN, LIFETIMES, POWERS, SENDING, sum_rate_of
from mwrc.model.arrays import Floats, Numbers
from mwrc.model.horizons import horizon_of
from mwrc.model.schemes import Lineup, Scheme
from mwrc.table import Table
from mwrc.wording import tabular
from mwrc.wording.numbers import number, prefixed, three_digits

_NODES = ("1", "2", "3", "R")
_NO_RATE = 1e-9  # of the sum rate: less is rounding
_IN_A_NAME = {"bit/Hz/J": "_bit_per_hz_per_joule", "bit/J": "_bit_per_joule", "%": "_percent"}
_IN_A_NAME |= {"bit/s/Hz": "_bit_per_s_per_hz", "bit/s": "_bit_per_s", "dBm": "_dbm", "W": "_watt"}
_IN_A_NAME |= {"s": "_seconds"}


class Group(NamedTuple):
    """Columns of one unit. Each has a name for the CSV, a short heading, and its values."""

    title: str
    unit: str
    columns: list[tuple[str, str, Floats]]
    short_title: str = ""  # where the title is wider than the numbers

    def in_handy_unit(self, for_value: float = 0) -> tuple[str, list[list[str]]]:
        """The unit that suits `for_value` or else the median, and each column's cells in it."""
        values = np.array([own for *_, own in self.columns])
        median = np.median(values[values > 0]) if (values > 0).any() else 1
        size, unit = prefixed(for_value or median, self.unit)
        return unit, [[self._cell(value / size) for value in own] for own in values]

    def _cell(self, value: float) -> str:
        if not np.isfinite(value):
            return "–" if np.isnan(value) else "off"
        if self.unit == "dBm":
            return f"{value:.1f}".replace("-", "−")
        return (number if self.unit == "%" else three_digits)(value)


def as_csv(means: Table, bandwidth: Numbers) -> str:
    """In SI units, which the header names. A node that is off has −inf dBm."""

    def of(groups: list[Group]) -> Iterator[list[str]]:
        for group in groups:
            for name, _, values in group.columns:
                yield [name + _IN_A_NAME[group.unit], *(f"{value:.6g}" for value in values)]

    columns = [
        ["scheme", *means.scheme],
        *of(_groups(means, bandwidth)),
        ["among_best", *map(str, means.among_best)],
        *of(node_groups(means)),
    ]
    if "beats_cut_set" in means:
        columns.append(["beats_cut_set", *map(str, means.beats_cut_set)])
    return tabular.as_csv(zip(*columns, strict=True))


def as_latex(means: Table, bandwidth: Numbers, schemes: Lineup) -> str:
    """Tables one above the other, as a journal's column is narrow."""
    parts = _groups(means, bandwidth), *in_narrow_tables(node_groups(means))
    tabulars = [_tabular(means, groups, schemes) for groups in parts]
    return "{\\scriptsize%\n" + "\n\\par\\smallskip\n".join(tabulars).replace("µ", r"$\mu$") + "}\n"


def _tabular(means: Table, groups: list[Group], schemes: Lineup) -> str:
    titles, units, shorts = ["Scheme"], [""], [""]
    are_wrong = np.broadcast_to(means.columns.get("beats_cut_set", False), len(means))
    columns = [list(map(_in_latex, schemes.pick(means.scheme), means.among_best, are_wrong))]
    for group in groups:
        unit, cells = group.in_handy_unit()
        span = rf"\multicolumn{{{len(cells)}}}{{@{{}}c@{{}}}}"
        titles.append(f"{span}{{{group.short_title or group.title}}}")
        units.append(f"{span}{{({tabular.escaped(unit)})}}")
        shorts += [short for _, short, _ in group.columns]
        columns += [[cell.replace("−", "$-$").replace("–", "--") for cell in own] for own in cells]
    # Small type and narrow gaps keep it within an IEEE column.
    alignment = "@{}l" + r"@{\hspace{4pt}}r" * (len(columns) - 1) + "@{}"
    body = [list(row) for row in zip(*columns, strict=True)]
    return tabular.as_latex(alignment, [titles, units, shorts, *body], header_rows=3).rstrip()


def _in_latex(scheme: Scheme, is_among_best: bool, is_wrong: bool) -> str:
    name = tabular.escaped(scheme.label_in_column or scheme.label)
    if is_wrong:
        return f"{name} (beats the cut-set bound)"
    return rf"\textbf{{{name}}}" if is_among_best else name


def _groups(means: Table, bandwidth: Numbers) -> list[Group]:
    mean_power = Group("Mean power", "dBm", _in_dbm(means, POWERS))
    return [*efficiency_groups(means, bandwidth), mean_power, rate_group(means, bandwidth)]


def efficiency_groups(means: Table, bandwidth: Numbers) -> list[Group]:
    """The GEE, and the outage unless all channels share one schedule."""
    scale, unit = (bandwidth, "bit/J") if bandwidth else (1.0, "bit/Hz/J")
    efficiencies = [("gee", "", means.gee * scale)]
    if horizon_of(means).lets_traffic_wait:
        return [Group("GEE", unit, efficiencies)]
    if means.channels[0] > 1:
        overall = "gee_overall", "overall", means.gee_overall * scale
        efficiencies = [("gee", "mean", means.gee * scale), overall]
    outage = Group("Outage", "%", [("outage", "", 100 * means.outage)], short_title="Out.")
    return [Group("GEE", unit, efficiencies), outage]


def rate_group(means: Table, bandwidth: Numbers) -> Group:
    scale, unit = (bandwidth, "bit/s") if bandwidth else (1.0, "bit/s/Hz")
    total, columns = sum_rate_of(means), []
    for user in "123":
        rate = means[f"rate_{user}"]
        columns.append((f"rate_{user}", user, np.where(rate <= _NO_RATE * total, 0, rate * scale)))
    return Group("Rate", unit, columns)


def node_groups(means: Table) -> list[Group]:
    groups = [Group("Send at", "dBm", _in_dbm(means, SENDING))]
    if np.isfinite(means.p_drawn_relay).any():
        drawn = [(name, node, means[name]) for name, node in zip(DRAWN, _NODES, strict=True)]
        groups.append(Group("Consumes", "W", drawn))
    if LIFETIMES[0] in means:
        lives = [(name, node, means[name]) for name, node in zip(LIFETIMES, _NODES, strict=True)]
        groups.append(Group("Battery life", "s", lives))
    return groups


def in_narrow_tables(groups: list[Group]) -> list[list[Group]]:
    """Two groups of the nodes fill a page's width."""
    return [groups[first : first + 2] for first in range(0, len(groups), 2)]


def _in_dbm(means: Table, names: tuple[str, ...]) -> list[tuple[str, str, Floats]]:
    with np.errstate(divide="ignore"):
        levels = [10 * np.log10(means[name]) + 30 for name in names]
    return list(zip(names, _NODES, levels, strict=True))
