"""What all figures of a sweep share: its axes, the points that are drawn, and its conditions."""

from dataclasses import dataclass

import numpy as np

from mwrc.contest.points import beating_the_cut_set
from mwrc.model.grids import evenly_spread, grid_size
from mwrc.plots.canvas import Canvas, Files
from mwrc.plots.sweep.parameter_axes import ParameterAxes, ParameterAxis
from mwrc.settings.typed import Handicap, Variation
from mwrc.table import Batches, Table, rows_at
from mwrc.wording.sweep import describe_fixed
from mwrc.wording.written import describe_beaten_cut_set

_MOST_ON_A_CURVE, _MOST_ON_A_MAP_SIDE = 2000, 400


@dataclass(frozen=True)
class AboutSweep:
    name: str
    base: str  # the name of its scenario or study
    variation: Variation
    typed_units: dict[str, str]
    handicap: Handicap | None = None
    channels: int = 1

    @property
    def axes(self) -> ParameterAxes:
        bandwidth = self.variation.setup.bandwidth
        units = {key: self.typed_units.get(key, "") for key in self.variation.vary}
        return {key: ParameterAxis(key, unit, bandwidth) for key, unit in units.items()}

    @property
    def has_outage(self) -> bool:
        """Whether each channel has its own."""
        return self.variation.horizon.has_outage(self.channels)

    def thinned(self, points: Batches) -> Table:
        """As many points as a curve or a map can show, read without holding the whole table."""
        sizes = [grid_size(grid) for grid in self.variation.vary.values()]
        most = _MOST_ON_A_MAP_SIDE if len(sizes) > 1 else _MOST_ON_A_CURVE
        kept = np.ix_(*(evenly_spread(size, most) for size in sizes))
        return rows_at(points, np.ravel_multi_index(kept, sizes).ravel())

    def files(
        self,
        canvas: Canvas,
        points: Batches,
        subtitle: str,
        *sentences: str,
        is_empty: bool,
        is_in_answer: bool = False,
    ) -> Files:
        kind = "study" if self.variation.switches else "scenario"
        return canvas.files(
            f"Sweep {self.name} of {kind} {self.base}{subtitle}",
            *sentences,
            *describe_beaten_cut_set(beating_the_cut_set(points, self.variation.schemes)),
            conditions=" ".join(describe_fixed(self.variation, self.handicap, self.channels)),
            not_converged=sum(np.sum(~batch.converged) for batch in points),
            noun="point",
            is_empty=is_empty,
            is_in_answer=is_in_answer,
        )
