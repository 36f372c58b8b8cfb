"""What all figures of a sweep share: its axes, the points that are drawn, and its conditions."""

from dataclasses import dataclass

import numpy as np

from mwrc.model.grids import evenly_spread, grid_size
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.parameter_axes import ParameterAxes, ParameterAxis
from mwrc.plots.wording import describe_fairness, describe_floor, describe_sleep, quantity
from mwrc.settings.typed import Variation
from mwrc.table import Batches, Table, rows_at

_MOST_ON_A_CURVE, _MOST_ON_A_MAP_SIDE = 2000, 400


@dataclass(frozen=True)
class AboutSweep:
    name: str
    base: str  # the name of its scenario or study
    variation: Variation
    typed_units: dict[str, str]
    caveat: str = ""
    channels: int = 1

    @property
    def axes(self) -> ParameterAxes:
        bandwidth = self.variation.setup.bandwidth
        units = {key: self.typed_units.get(key, "") for key in self.variation.vary}
        return {key: ParameterAxis(key, unit, bandwidth) for key, unit in units.items()}

    def thinned(self, points: Batches) -> Table:
        """As many points as a curve or a map can show, read without holding the whole table."""
        sizes = [grid_size(grid) for grid in self.variation.vary.values()]
        most = _MOST_ON_A_MAP_SIDE if sizes[1:] else _MOST_ON_A_CURVE
        kept = np.ix_(*(evenly_spread(size, most) for size in sizes))
        return rows_at(points, np.ravel_multi_index(kept, sizes).ravel())

    def files(
        self, canvas: Canvas, points: Batches, subtitle: str, *sentences: str, is_empty: bool
    ) -> Files:
        kind = "study" if self.variation.fairness else "scenario"
        return canvas.files(
            f"Sweep {self.name} of {kind} {self.base}{subtitle}",
            *sentences,
            *_describe_fixed(self.variation, self.caveat),
            not_converged=sum(np.sum(~batch.converged) for batch in points),
            counted="points",
            is_empty=is_empty,
        )


def _describe_fixed(variation: Variation, caveat: str) -> list[str]:
    setup, vary = variation.setup, variation.vary
    limits = {"p_user_max": setup.p_user_max, "p_relay_max": setup.p_relay_max}
    fixed = {key: limit for key, limit in limits.items() if limit is not None and key not in vary}
    sentences = [f"{key} is {quantity(limit, 'W')}." for key, limit in fixed.items()]
    if variation.snr_db is not None and not limits.keys() <= {*fixed, *vary}:
        sentences.append(
            f"The SNR limit is {quantity(variation.snr_db, 'dB')}, so a power limit that is not "
            "set follows the noise and the gain."
        )
    if setup.hardware and "p_circuit" in setup.given:
        sentences.append("All schemes have the same circuit power, and not that of their hardware.")
    floor = describe_floor(setup.min_rate, setup.min_bit_rate)
    sentences.append("min_rate is every user's guaranteed rate." if "min_rate" in vary else floor)
    if variation.fairness:
        sentences.append(
            "A channel in outage counts as a GEE of 0, so a scheme is infeasible only where all "
            "channels are."
            if "min_rate" in vary or floor
            else "No min_rate is set, so an optimum may switch users off."
            * (not variation.fairness.equal_rates)
        )
        if variation.solver.method != "global":
            sentences.append(
                f"These are the points of the {variation.solver.method} method, which can stop far "
                "below the optimum, and so name another winner than the global method."
            )
        if len(vary) > 1:
            sentences.append("Schemes tie where the solver's accuracy cannot tell them apart.")
        sentences.append(describe_sleep(setup, vary))
        has_floor = "min_rate" in vary or bool(floor)
        sentences.append(
            describe_fairness(variation.fairness, variation.schemes, caveat, has_floor)
        )
    return sentences
