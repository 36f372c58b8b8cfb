"""A whole scenario, sweep or study in one call, by the functions that the rules call."""

import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from mwrc.analyses.optima import along_snr
from mwrc.analyses.studies import solve_instances
from mwrc.analyses.sweeps import solve_points
from mwrc.contest.points import beating_the_cut_set
from mwrc.model.grids import grid_size, product_size
from mwrc.model.schemes import Lineup
from mwrc.settings.config import Scenario, Study, Sweep, channels_of
from mwrc.settings.typed import Handicap, Solver
from mwrc.solvers.dispatch import warn_of_cut_set
from mwrc.solvers.progress import progress
from mwrc.table import Table
from mwrc.wording.conditions import describe_handicap

if TYPE_CHECKING:
    import pandas as pd

_INSTANCES_PER_STEP, _POINTS_PER_STEP = 500, 50_000  # of the progress bar


def solve_scenario(scenario: Scenario) -> "pd.DataFrame":
    """The optima of one of a config's `scenarios`: a row per `scheme`, `method` and `snr_db`.

    The other columns are those of results/data/gee/*/*.parquet.
    """
    require(scenario, Scenario, "scenarios")
    curves = [(scheme, solver) for scheme, own in scenario.solvers.items() for solver in own]
    parts = []
    with progress(len(curves) * grid_size(scenario.snr_db)) as advance:
        for scheme, solver in curves:
            curve = along_snr(scenario.systems[scheme], scenario.snr_db, solver)
            parts.append(curve.with_columns(scheme=scheme, method=solver.method))
            advance(len(curve))
    return as_frame(parts)


def solve_sweep(sweep: Sweep) -> "pd.DataFrame":
    """The points of one of a config's `sweeps`, as in results/data/sweeps/*.parquet."""
    require(sweep, Sweep, "sweeps")
    _warn_of(sweep.handicap, sweep.base.name, sweep.variation.schemes)
    channels = channels_of(sweep.base) if isinstance(sweep.base, Study) else None
    points = Table.stack(points_of(sweep, channels))
    _warn_of_cut_set(beating_the_cut_set([points], sweep.variation.schemes))
    return _with_labels(as_frame([points]), sweep.variation.schemes)


def points_of(sweep: Sweep, channels: Table | None) -> Iterator[Table]:
    """In runs. `channels` are those of its study."""
    step = max(_INSTANCES_PER_STEP // len(channels), 1) if channels else _POINTS_PER_STEP
    size = product_size(sweep.variation.vary)
    with progress(size) as advance:
        for rows in _steps(size, step, advance):
            yield solve_points(sweep.variation, rows, [channels] if channels else [])


def solve_study(study: Study) -> "pd.DataFrame":
    """The optima of one of a config's `asymmetric` studies, with the column `method`.

    Each method's rows are those of results/data/asymmetric/*/optima.*.parquet.
    """
    require(study, Study, "asymmetric")
    _warn_of(study.handicap, study.name, study.lineup)
    channels = channels_of(study)
    optima = Table.stack(optima_of(study, channels, study.solvers))
    written = study.lineup.written
    _warn_of_cut_set(written.where(lambda own: any(optima.where(scheme=own.name).beats_cut_set)))
    return _with_labels(as_frame([optima]), study.lineup)


def optima_of(study: Study, channels: Table, solvers: list[Solver]) -> Iterator[Table]:
    """In runs, for one solver after another."""
    size, systems = study.pieces(len(channels)), study.systems
    step = study.switches.horizon.pieces_per_chunk(_INSTANCES_PER_STEP)
    with progress(size * len(solvers)) as advance:
        for solver in solvers:
            problem = systems, study.snr_db, solver, study.switches
            runs = (
                solve_instances([channels], *problem, rows)[0].with_columns(method=solver.method)
                for rows in _steps(size, step, advance)
            )
            yield from study.switches.horizon.in_order(runs)


def require(given: object, kind: type, section: str) -> None:
    if not isinstance(given, kind):
        wanted = f"an entry of load_config().{section}"
        raise TypeError(f"{kind.__name__.lower()} must be {wanted}, got {given!r:.60}")


def _steps(size: int, step: int, advance: Callable[[int], None]) -> Iterator[list[int]]:
    for first in range(0, size, step):
        yield [first, last := min(first + step, size)]
        advance(last - first)


def _warn_of(handicap: Handicap | None, study: str, schemes: Lineup) -> None:
    if handicap:
        warnings.warn(f"study {study}: {describe_handicap(handicap, schemes)}", stacklevel=3)


def _warn_of_cut_set(schemes: Lineup) -> None:
    for scheme in schemes:
        warn_of_cut_set(scheme, stacklevel=4)


def _with_labels(frame: "pd.DataFrame", schemes: Lineup) -> "pd.DataFrame":
    """For `plot_study` and `plot_sweep`, which know only our own."""
    if written := schemes.rivals.written:
        frame.attrs["labels"] = dict(zip(written.names, written.labels, strict=True))
    return frame


def as_frame(parts: list[Table]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(Table.stack(parts).columns)
