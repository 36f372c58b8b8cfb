"""What every caption of a study, and its answer, must say of it."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from mwrc.model.arrays import from_db
from mwrc.model.contest import competing
from mwrc.model.system import Setup
from mwrc.plots.wording import (
    counted,
    decibels,
    describe_fairness,
    describe_floor,
    describe_limits,
    describe_sleep,
    listed,
    named,
    quantity,
    spans,
)
from mwrc.settings.typed import Fairness
from mwrc.table import Table

_CLEAR_LEAD = 1e-3  # a smaller one can be the solver's gap


@dataclass(frozen=True)
class About:
    name: str
    setup: Setup
    fairness: Fairness
    caveat: str

    def conditions(self, snr_db: float, schemes: Collection[str]) -> str:
        """`snr_db` is the point of the axis whose power limit is named."""
        setup = self.setup
        sentences = [
            self._limits(snr_db),
            describe_floor(setup.min_rate, setup.min_bit_rate),
            describe_sleep(setup),
            describe_fairness(self.fairness, schemes, self.caveat, setup.has_floor),
        ]
        return " ".join(filter(None, sentences))

    def sample(self, used: int, count: int, snr_db: float) -> str:
        """Where the closer look was taken."""
        whole = "the study's one channel" if count == 1 else f"all {counted(count, 'channel')}"
        where = whole if used == count else f"{used} of the {count:,} channels, evenly spread"
        at_top = f", at the top SNR limit of {quantity(snr_db, 'dB')}"
        return where + at_top * (not self.setup.has_fixed_limits)

    def _limits(self, snr_db: float) -> str:
        setup = self.setup
        limits = describe_limits(setup)
        text = f"With {' and '.join(limits)}. " if limits else ""
        if setup.has_fixed_limits:
            return text.strip()
        power = quantity(from_db(snr_db) * setup.noise_at("relay") / setup.gain, "W")
        return (
            f"{text}The SNR is that of a link with a gain of {decibels(setup.gain)}, so "
            f"{quantity(snr_db, 'dB')} stands for a power limit of {power}."
        )


def describe_overall_winner(means: Table, setup: Setup) -> str:
    """Where all bits over all energy name another winner than the mean GEE does."""
    others = []
    for rows in (by_snr := means.groups("snr_db")).values():
        overall = rows.gee_overall * competing(rows.scheme)
        of_winner = overall[np.argmax(rows.gee * competing(rows.scheme))]
        differs = overall.max() > of_winner * (1 + _CLEAR_LEAD)
        others.append(named(rows.scheme[overall.argmax()]) if differs else "")
    places = [
        scheme + f" {where}" * (not setup.has_fixed_limits)
        for scheme, where in spans(np.array(list(by_snr)), others)
        if scheme
    ]
    return f"By all bits over all energy, another scheme wins: {listed(places)}." if places else ""
