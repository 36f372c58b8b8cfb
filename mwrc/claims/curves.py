"""The optimal GEE of a scenario's schemes at any SNR, for claims about the figures."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mwrc.claims.paper_systems import as_in_paper
from mwrc.claims.searches import crossing_db
from mwrc.model.arrays import Floats, Numbers
from mwrc.model.catalog import CATALOG
from mwrc.model.system import System
from mwrc.solvers.maximize import maximize_gee
from mwrc.solvers.results import Optimum

SATURATED_DB = 120.0  # far above every saturation point in the paper
LINE_WIDTH = 0.01  # curves this close, relatively, look the same in a figure
RELAYING = ("df", "nnc", "af_snd", "af_ian")  # the schemes that the paper speaks of


@dataclass(frozen=True)
class Curves:
    scenario: str
    systems: Mapping[str, System]

    def as_in_paper(self, *schemes: str) -> bool:
        return as_in_paper(self.scenario, self.systems, *schemes)

    def optimum(self, scheme: str, snr_db: Numbers = SATURATED_DB) -> Optimum:
        return maximize_gee(self.systems[scheme].network_at(snr_db), CATALOG[scheme])

    def gee(self, scheme: str, snr_db: Numbers = SATURATED_DB) -> Floats:
        return self.optimum(scheme, snr_db).gee

    def saturation_db(self, scheme: str) -> float:
        """The SNR limit above which neither power limit binds."""
        best, system = self.optimum(scheme), self.systems[scheme]
        return float(
            10 * np.log10(max(best.p_user, best.p_relay) * system.gain / system.noise_relay)
        )

    def lead(self, first: str, others: tuple[str, ...], snr_db: Numbers = SATURATED_DB) -> float:
        """The least ratio of the GEE of `first` to that of any other, at any of these SNRs."""
        rivals = [self.gee(scheme, snr_db) for scheme in others if scheme != first]
        return float(np.min(self.gee(first, snr_db) / np.max(rivals, axis=0)))

    def overtakes_db(self, scheme: str, other: str) -> float:
        """NaN unless `scheme` starts behind and ends ahead."""
        if self.lead(scheme, (other,)) <= 1:
            return np.nan
        return crossing_db(lambda snr_db: self.gee(scheme, snr_db) - self.gee(other, snr_db))
