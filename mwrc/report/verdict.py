"""Who wins, in words. The rows that these functions take are one SNR's, one for each scheme."""

from dataclasses import dataclass
from math import floor, log10

import numpy as np

from mwrc.model.arrays import Numbers
from mwrc.model.contest import competing, leaders
from mwrc.plots.wording import (
    counted,
    listed,
    named,
    number,
    prefixed,
    quantity,
    spans,
    three_digits,
)
from mwrc.table import Table

TOO_CLOSE = "too close to call"
_MOST_SPANS = 8


@dataclass(frozen=True)
class Verdict:
    """`best` has the schemes that cannot be told from the winner, and `others` the rest."""

    best: Table
    others: Table

    @classmethod
    def of(cls, rows: Table) -> "Verdict":
        rivals = rows.take(competing(rows.scheme))
        rivals = rivals.take(np.argsort(-rivals.gee, kind="stable"))
        return cls(rivals.where(among_best=True), rivals.where(among_best=False))

    @property
    def winner(self) -> str:
        names = [named(scheme) for scheme in self.best.scheme]
        return f"{TOO_CLOSE}: {listed(names)}" if names[1:] else "".join(names) or "none"

    @property
    def efficiency(self) -> str:
        return efficiency(self.best, 0) if self.best else ""

    @property
    def outage(self) -> str:
        return percent(self.best.outage[0]) if self.best else ""

    @property
    def lead(self) -> str:
        """That of the first of `best` over the first of `others`.

        Its interval is the one that set them apart, so the two cannot disagree.
        """
        if not (self.best and self.others and self.others.gee[0]):
            return ""
        lead = 100 * self.others.behind[0] / self.others.gee[0]
        whose = f" for {named(self.best.scheme[0])}" * (len(self.best) > 1)
        size = number(lead, 2 if lead < 10 else 3)
        return f"{size} %{_interval_behind(self.others)}{whose} over {named(self.others.scheme[0])}"

    def statement(self) -> str:
        """The answer as a sentence, without its capital and its full stop. It needs a winner."""
        best, count = self.best, len(self.best) + len(self.others)
        channels = int(best.channels[0])
        mean = f" on average over {counted(channels, 'channel')}" * (channels > 1)
        outage = f"an outage of {self.outage}" if best.outage[0] else "no outage"
        if len(best) > 1:
            values = listed(efficiency(best, row) for row in range(len(best)))
            outages = (
                f"outages of {listed(map(percent, best.outage))}" if best.outage.any() else outage
            )
            names = listed(map(named, best.scheme))
            lead = f", and a lead of {self.lead}" * bool(self.lead)
            return f"it is {TOO_CLOSE} between {names}, with {values}{mean} and {outages}{lead}"
        if count == 1:
            return (
                f"{self.winner}, which has no rival here, has {self.efficiency}{mean} and {outage}"
            )
        rank = (
            f"the most efficient of {count} schemes" if self.lead else "the only scheme that works"
        )
        lead = f", a lead of {self.lead}" * bool(self.lead)
        return f"{self.winner} is {rank}, with {self.efficiency}{mean}{lead}, and {outage}"


def efficiency(rows: Table, row: int) -> str:
    value, unit = _gee_with_unit(rows, row)
    size, unit = prefixed(value, unit)
    return f"{three_digits(value / size)} {unit}"


def _gee_with_unit(rows: Table, row: int) -> tuple[float, str]:
    """In bit/J, unless that is NaN: a scenario without a bandwidth, beside others that have one."""
    if "gee_bit_per_joule" in rows and not np.isnan(rows.gee_bit_per_joule[row]):
        return rows.gee_bit_per_joule[row], "bit/J"
    return rows.gee[row], "bit/Hz/J"


def _interval_behind(rows: Table) -> str:
    """How far the first row is behind, with 95 % confidence. One channel gives no interval."""
    if np.isnan(rows.behind_half_width_95[0]):
        return ""
    value, unit = _gee_with_unit(rows, 0)
    behind, half_width = (
        column[0] * value / rows.gee[0] for column in (rows.behind, rows.behind_half_width_95)
    )
    size, unit = prefixed(behind, unit)
    return f" ({three_digits(behind / size)} ± {three_digits(half_width / size)} {unit})"


def percent(share: float) -> str:
    """Only none is 0, and only all is 100."""
    shown = number(100 * share)
    return f"{'over 99.9' if shown == '100' and share < 1 else shown} %"


def along_the_axis(rows: Table) -> str:
    """Where each scheme wins, from rows at several SNRs."""
    if not competing(rows.groups("scheme")).any():
        return "no scheme competes"
    by_snr, outcomes = rows.groups("snr_db"), []
    for own in by_snr.values():
        names = [named(scheme) for scheme in own.scheme[own.among_best]]
        tie = f"{listed(names)} are {TOO_CLOSE}" if names else "no scheme works"
        outcomes.append(f"{names[0]} wins" if len(names) == 1 else tie)
    parts = [" ".join(span) for span in spans(np.array(list(by_snr)), outcomes)]
    if len(parts) > _MOST_SPANS:
        skipped = len(parts) - _MOST_SPANS + 1
        parts[_MOST_SPANS - 2 : -1] = [f"the lead changes {skipped:,} more times"]
    return "; ".join(parts)


def of_scenario(optima: Table) -> Table:
    """The optima of a scenario, by one method for each scheme, as the rows that a study has."""
    schemes = list(optima.groups("scheme"))
    gee, bound = (optima[name].reshape(len(schemes), -1).T for name in ("gee", "upper_bound"))
    return optima.with_columns(
        among_best=leaders(schemes, gee, bound, rtol=0).T.ravel(),
        behind=((gee * competing(schemes)).max(axis=1, keepdims=True) - gee).T.ravel(),
        behind_half_width_95=np.nan,
        outage=1.0 - optima.feasible,
        channels=1,
    )


def rate_with_unit(per_hz: float, bandwidth: Numbers) -> tuple[Numbers, str]:
    """As a bit rate where there is a bandwidth."""
    return (per_hz * bandwidth, "bit/s") if bandwidth else (per_hz, "bit/s/Hz")


def highest_common_rate(rates: Table, bandwidth: Numbers, sample: str) -> str:
    """`rates` has each scheme's lowest and highest over the channels of `sample`."""
    rates = rates.take(competing(rates.scheme))

    def highest(column: str) -> str:
        row = rates[column].argmax()
        rate, unit = rate_with_unit(rates[column][row], bandwidth)
        if not rate > 0:
            return "0, as a link is dead or a node may not send"
        step = 10.0 ** (floor(log10(rate)) - 2)  # rounded down, it can be typed in as a floor
        return f"{quantity(floor(rate / step) * step, unit)} with {named(rates.scheme[row])}"

    if (rates.rate_lowest == rates.rate_highest).all():
        return f"the highest rate that all three users can have is {highest('rate_lowest')}"
    return (
        f"on {sample}, the highest rate that all three users can have is {highest('rate_highest')} "
        f"on the best channel, and {highest('rate_lowest')} on every one"
    )
