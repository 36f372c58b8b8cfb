"""What is known of a study. A fact that may be stated holds on all of its channels."""

from dataclasses import dataclass
from math import isnan

import numpy as np

from mwrc.contest.changes import Change
from mwrc.contest.crossings import Crossing, crossings
from mwrc.contest.verdict import Verdict, of_best_method, top_rows
from mwrc.contest.winners import NO_WINNER, leader
from mwrc.model.schemes import Lineup, Scheme
from mwrc.settings.typed import AboutStudy, Origin
from mwrc.table import Table


@dataclass(frozen=True)
class Result:
    """What is known once the study is solved."""

    study: AboutStudy
    inherited: dict[str, Origin]
    means: Table  # by its most accurate method
    top: Table  # their rows at the top of the SNR axis, by falling GEE
    verdict: Verdict
    nodes: Table

    @classmethod
    def of(
        cls, study: AboutStudy, inherited: dict[str, Origin], means: Table, nodes: Table
    ) -> "Result":
        means = of_best_method(means)
        top = top_rows(means)
        return cls(study, inherited, means, top, Verdict.of(top, study.schemes), nodes)

    @property
    def schemes(self) -> Lineup:
        return self.study.schemes

    @property
    def channels(self) -> int:
        return int(self.top.channels[0])

    @property
    def has_outage(self) -> bool:
        """Whether each channel has its own outage, and its own starved users."""
        return self.study.switches.horizon.has_outage(self.channels)

    @property
    def snr_db(self) -> float:
        return float(self.top.snr_db[0])


@dataclass(frozen=True)
class Duplex:
    cancellation_db: float | None  # from which full duplex beats half; None if none is enough
    half_works: bool


@dataclass(frozen=True)
class ServedShare:
    scheme: Scheme
    share: float  # of each floor


@dataclass(frozen=True)
class Sensitivity:
    """What the search around the result has confirmed, and what it has not."""

    crossings: list[Crossing]  # the closest first
    leaders: dict[Change, str]  # after each larger change that alters the lead
    duplex: Duplex | None
    on_some_channel: ServedShare | None  # where no scheme serves the floors
    on_every_channel: ServedShare | None

    tried: list[str]  # the keys of the numbers with a result at some other value
    estimated: list[Crossing]  # found, but not confirmed
    guiding_channels: int  # how many the search had
    unfinished: list[str]  # the keys whose search the work budget cut short
    has_skipped_steps: bool  # inside the range of some other key
    unconfirmed: list[Change]  # those that may alter the lead, for all that is known
    lacks_duplex: bool  # the two modes were to be compared, and the work did not suffice

    @classmethod
    def of(
        cls, schemes: Lineup, break_even: Table, changes: Table, duplex: Table, shares: Table
    ) -> "Sensitivity":
        """From the tables of `analyses.search`."""
        altering = changes.where(changes_the_lead=True, checked=True)
        is_open = ~changes.checked & (changes.changes_the_lead | (changes.leader == ""))
        is_checked = break_even.lower_checked & break_even.upper_checked
        found = crossings(break_even)
        was_tried = break_even.holds_from < break_even.holds_to
        was_tried |= np.isin(break_even.key, [one.key for one in found])
        return cls(
            crossings=[one for one in found if one.is_checked],
            leaders=dict(zip(map(Change, altering.change), altering.leader.tolist(), strict=True)),
            duplex=_duplex(duplex),
            on_some_channel=_highest_share(shares, "floor_share_highest", schemes),
            on_every_channel=_highest_share(shares, "floor_share_lowest", schemes),
            tried=break_even.key[was_tried].tolist(),
            estimated=[one for one in found if not one.is_checked],
            guiding_channels=int(break_even.channels[0]),
            unfinished=break_even.key[~break_even.complete & ~is_checked].tolist(),
            has_skipped_steps=bool(np.any(~break_even.complete & is_checked)),
            unconfirmed=[Change(name) for name in changes.change[is_open]],
            lacks_duplex=not duplex.complete[0],
        )


def _duplex(row: Table) -> Duplex | None:
    if not row.checked[0]:
        return None
    needed = float(row.cancellation_db[0])
    return Duplex(None if isnan(needed) else needed, half_works=row.winner_half[0] != NO_WINNER)


def _highest_share(shares: Table, column: str, schemes: Lineup) -> ServedShare | None:
    if not (served := shares.take(shares[column] > 0)):
        return None
    first = leader(schemes.pick(served.scheme), served[column])[0]
    return ServedShare(schemes[served.scheme[first]], float(served[column][first]))
