"""The nearest value of each uncertain number at which another scheme leads.

Each number moves alone, outwards in steps until the lead changes, and that step is then bisected.
All numbers move at once, each on its own point of one case. A change that undoes itself within one
step can be missed.

Another scheme leads where `among_best` has none of those that it had. The channels are taken as
they are, so only the solver's error counts: an interval would push every value outwards, and make
the winner look safer than it is.
"""

from dataclasses import dataclass, replace
from math import nan

import numpy as np

from mwrc.analyses.case import Case, solve, systems_of
from mwrc.contest.crossings import at_offset, is_level, offset
from mwrc.contest.winners import NO_WINNER, among_best, leader, solver_reach
from mwrc.model.arrays import Flags, Floats, Integers
from mwrc.model.parameters import PARAMETERS
from mwrc.model.schemes import competes
from mwrc.model.system import Setup
from mwrc.solvers.progress import progress
from mwrc.table import Table

_STEPS = 4  # each way: a factor of √2, or 2.5 dB
_MOST_ROUNDS = _STEPS + 6  # for the progress bar
_CLOSE_FACTOR, _CLOSE_DB = 1.01, 0.1
_MOST_CANCELLATION_DB = 200.0
_ROUGH_RTOL = 0.02


@dataclass(frozen=True)
class _Race:
    """The schemes' means over the channels, by point and scheme."""

    schemes: list[str]
    gee: Floats
    reach: Floats
    converged: Flags  # by point

    @property
    def best(self) -> Flags:
        return among_best(self.schemes, self.gee, self.reach)

    @property
    def leaders(self) -> list[str]:
        names = np.array(self.schemes)[leader(self.schemes, self.gee)[:, 0]]
        return np.where(self.best.any(axis=1), names, NO_WINNER).tolist()


@dataclass
class _Way:
    """The search along one number, in one direction."""

    key: str
    inside: float  # the farthest value at which the lead is known to hold
    steps: list[float]  # those of the scan that are still to try
    shown_per_unit: float = 1.0  # a floor is shown as a bit rate
    outside: float = nan  # the nearest at which it is known not to
    winner: str = ""  # there
    converged: bool = True

    def next_value(self) -> float | None:
        """None once the search is over."""
        if np.isnan(self.outside):
            return self.steps.pop(0) if self.steps else None
        low, high = sorted((self.inside, self.outside))
        if is_level(self.key):
            is_close, middle = high - low <= _CLOSE_DB, (low + high) / 2
        else:
            is_close, middle = high <= low * _CLOSE_FACTOR, np.sqrt(low * high)
        middle = _as_printed(self.key, middle, self.shown_per_unit)
        return middle if low < middle < high and not is_close else None

    def record(self, value: float, has_changed: bool, winner: str, converged: bool) -> None:
        self.converged &= bool(converged)
        if has_changed:
            self.outside, self.winner = value, winner
        else:
            self.inside = value


def break_even(setup: Setup, case: Case, channels: Integers, keys: list[str]) -> Table:
    """A row for each of `keys`. `channels` are the numbers of those in `case`, which has no points.

    Where the users' values differ, they move in proportion, and the row has the highest.
    """
    given = {key: setup.floor if key == "min_rate" else np.asarray(setup[key]) for key in keys}
    highest = {key: float(values.max()) for key, values in given.items()}
    start = _race(setup, case, {}, points=1)
    winners = start.best[0]
    below = [_way(setup, key, value, -1) for key, value in highest.items()]
    above = [_way(setup, key, value, 1) for key, value in highest.items()]

    with progress(_MOST_ROUNDS) as advance:
        while trials := [(w, v) for w in below + above if (v := w.next_value()) is not None]:
            varied = {key: np.tile(1.0 * own, (len(trials), 1)) for key, own in given.items()}
            for point, (way, value) in enumerate(trials):
                shares = given[way.key] / highest[way.key] if given[way.key].ndim else 1
                varied[way.key][point] = value * shares
            race = _race(setup, case, varied, len(trials))
            best = race.best
            changed = ~best[:, winners].any(axis=1) if winners.any() else best.any(axis=1)
            outcomes = zip(np.ravel(changed).tolist(), race.leaders, race.converged, strict=True)
            for (way, value), outcome in zip(trials, outcomes, strict=True):
                way.record(value, *outcome)
            advance(1)

    return Table(
        {
            "key": keys,
            "value": list(highest.values()),
            "lower": [way.outside for way in below],
            "upper": [way.outside for way in above],
            "winner_below": [way.winner for way in below],
            "winner_above": [way.winner for way in above],
            "unit": [PARAMETERS[key].quantity.unit for key in keys],
            "holds_from": [way.inside for way in below],
            "holds_to": [way.inside for way in above],
            "winners": " ".join(np.compress(winners, start.schemes)) or NO_WINNER,
            "channels": len(channels),
            "channel_numbers": " ".join(map(str, channels)),
            "converged": [
                bool(start.converged[0] and down.converged and up.converged)
                for down, up in zip(below, above, strict=True)
            ],
        }
    )


def full_against_half(setup: Setup, case: Case) -> Table:
    """One row: the least cancellation at all nodes with which full duplex clearly beats half.

    Each mode has its best scheme. The value is NaN if no cancellation is enough.
    """
    schemes = _rivals(case)
    half = _solved(setup.changed({"duplex": 1.0}), case, schemes, {}, points=1)
    in_full = setup.changed({"duplex": 0.0, "relay.cancellation_db": None})
    # More cancellation never hurts. So the scan needs only the top, and a scheme that is behind
    # half duplex stays behind with less. The start lies one step below 0 dB, which may be enough.
    way = _Way("cancellation_db", -_CLOSE_DB, [_MOST_CANCELLATION_DB])
    while (value := way.next_value()) is not None:
        full = _solved(in_full, case, schemes, {way.key: np.array([[value]])}, points=1)
        gee, reach = np.hstack([half.gee, full.gee]), np.hstack([half.reach, full.reach])
        best = among_best(half.schemes + schemes, gee, reach)[0]
        full_wins = best.any() and not best[: len(half.schemes)].any()
        way.record(value, full_wins, full.leaders[0], full.converged[0])
        if full_wins:
            schemes = np.compress(full.reach[0] > half.gee.max(), schemes).tolist()
    return duplex_row(way.outside, way.winner, half.leaders[0], way.converged and half.converged[0])


def duplex_row(
    cancellation_db: float = nan, full: str = "", half: str = "", converged: bool = True
) -> Table:
    """Without arguments, the modes were not compared."""
    names = "cancellation_db", "winner_full", "winner_half", "converged"
    return Table.from_rows(names, [(cancellation_db, full, half, converged)])


def _race(setup: Setup, case: Case, varied: dict[str, Floats], points: int) -> _Race:
    """`varied` is by point and user.

    A rough solve proves most schemes far behind. Only the others need the study's own tolerance.
    """
    schemes, solver = _rivals(case), case.solver
    if solver.method != "global" or solver.rtol >= _ROUGH_RTOL:
        return _solved(setup, case, schemes, varied, points)
    rough = replace(case, solver=replace(solver, rtol=_ROUGH_RTOL))
    race = _solved(setup, rough, schemes, varied, points)
    is_close = among_best(schemes, race.gee, race.reach * (1 + 2 * solver.rtol))
    is_close &= is_close.sum(axis=1, keepdims=True) > 1
    for at, scheme in enumerate(schemes):
        if (rows := np.flatnonzero(is_close[:, at])).size:
            there = {key: values[rows] for key, values in varied.items()}
            exact = _solved(setup, case, [scheme], there, len(rows))
            race.gee[rows, at], race.reach[rows, at] = exact.gee[:, 0], exact.reach[:, 0]
            race.converged[rows] &= exact.converged
    return race


def _solved(
    setup: Setup, case: Case, schemes: list[str], varied: dict[str, Floats], points: int
) -> _Race:
    gains = np.repeat(case.gains[:, None], points, axis=1)
    systems = systems_of(setup.changed(varied), schemes)
    found = solve(replace(case, systems=systems, gains=gains)).outcomes
    gee, bound = found["gee"].mean(axis=0), found["upper_bound"].mean(axis=0)
    reach = solver_reach(gee, bound, case.solver.rtol)
    return _Race(schemes, gee, reach, np.ravel(found["converged"].all(axis=(0, 2))))


def _rivals(case: Case) -> list[str]:
    """A study of the bound alone keeps it, and has no leader."""
    return [scheme for scheme in case.schemes if competes(scheme)] or case.schemes


def _way(setup: Setup, key: str, given: float, sign: int) -> _Way:
    """Its steps end where the key's values do, such as at an efficiency of 100 %."""
    quantity, usual = PARAMETERS[key].quantity, PARAMETERS[key].usual or PARAMETERS[key].quantity
    low, high = max(quantity.low, usual.low), min(quantity.high, usual.high)
    shown_per_unit = float(setup.bandwidth or 1) if key == "min_rate" else 1.0
    steps = []
    for step in range(1, _STEPS + 1):
        value = _as_printed(key, at_offset(key, given, sign * step / _STEPS), shown_per_unit)
        value = float(np.clip(value, low, high) if low <= given <= high else value)
        if sign * offset(key, given, value) > 0 and value not in steps:
            steps.append(value)
    return _Way(key, given, steps, shown_per_unit)


def _as_printed(key: str, value: float, shown_per_unit: float) -> float:
    """Only such values are tried, so one that is typed in as it was printed has its winner."""
    if is_level(key):
        return round(value, 1) + 0.0  # never −0.0
    return float(f"{value * shown_per_unit:.3g}") / shown_per_unit
