"""The nearest value of each uncertain number at which another scheme leads.

Each number moves alone. Where the users' values differ, they move in proportion, and the highest
stands for them. Positions move away from the relay or towards it, and keep their heights. The
farthest user's distance on the map stands for them.
"""

from collections.abc import Collection, Sequence
from math import nan

import numpy as np

from mwrc.analyses.probes import Prober
from mwrc.analyses.rations import Variants
from mwrc.analyses.ways import Way, as_printed
from mwrc.contest.crossings import at_offset, offset
from mwrc.contest.winners import among_best_columns, as_cell
from mwrc.model.arrays import Floats
from mwrc.model.geometry import direct_gain, ground_distances, mean_gain
from mwrc.model.parameters import FLOOR_KEYS, parameter_of
from mwrc.model.places import RELAY_PLACE
from mwrc.model.schemes import Lineup
from mwrc.model.setup import Setup
from mwrc.model.system import system_of
from mwrc.table import Table

_STEPS = 4  # each way: a factor of √2, or 2.5 dB
_NEAR_THE_END = 0.99  # of a range that lacks its end
_POSITIONS = "channels.positions"


def ways_of(setup: Setup, keys: list[str], schemes: Lineup) -> list[Way]:
    """Downwards and then upwards, for each key."""
    return [_way(setup, key, sign, schemes) for key in keys for sign in (-1, 1)]


def bisect(prober: Prober, ways: Sequence[Way], within: float) -> None:
    """Move all `ways` on at once, until each knows its change to `within` of the range.

    Most of a probe goes into proving that the other schemes stay behind. So a scout finds where the
    newcomer passes the leader, and only the two values around that are tried with all schemes.
    """
    ends = [
        (way, way.steps[-1]) for way in ways if way.steps and not way.tried and way.guess is None
    ]
    _try(prober, ends)
    while open_ways := [way for way in ways if way.next_value(within) is not None]:
        scouts = [way.copy() for way in open_ways]
        newcomers = {way.winner or way.guessed_winner for way in open_ways}
        while trials := [(s, value) for s in scouts if (value := s.next_value(within)) is not None]:
            _try(prober, trials, newcomers)
        to_prove = []
        for way, scout in zip(open_ways, scouts, strict=True):
            for value in (value for value in scout.tried if value not in way.tried):
                if scout.tried[value] is None or not prober.is_whole:  # a guide needs no proof
                    way.tried[value] = scout.tried[value]
                elif value in (scout.inside, scout.outside):
                    to_prove.append((way, value))
        _try(prober, to_prove)


def try_the_steps_between(prober: Prober, ways: Sequence[Way]) -> None:
    """The nearest first, as the work may end."""
    while trials := [(way, way.untried_steps[0]) for way in ways if way.untried_steps]:
        _try(prober, trials)


def _try(prober: Prober, trials: list[tuple[Way, float]], against: Collection[str] = ()) -> None:
    if not trials:
        return
    question, count = prober.question, len(trials)
    setup, values = question.setup, {}
    gain_factors = np.ones((count, prober.gains.shape[-1]))
    for point, (way, value) in enumerate(trials):
        moved = _moved(setup, way.key, value)
        if way.key.startswith("channels."):  # these change the gains, and nothing else
            gain_factors[point] = _gain_factors(setup, setup.changed({way.key: moved}))
            continue
        if way.key not in values:
            values[way.key] = np.tile(_given(setup, way.key), (count, 1))
        values[way.key][point] = moved
    names = tuple((way.key, value) for way, value in trials)
    leads = prober.leads(Variants(setup, question.switches, values, gain_factors, names), against)
    for (way, value), lead in zip(trials, leads, strict=True):
        way.tried[value] = lead


def _given(setup: Setup, key: str) -> Floats:
    if key == _POSITIONS:
        return ground_distances(setup)
    return np.asarray(setup.as_solved(key), dtype=np.float64)


def _moved(setup: Setup, key: str, value: float) -> Floats:
    """The key's whole value, where `value` stands for it."""
    given = _given(setup, key)
    if key == _POSITIONS:
        relay = np.array([setup[coordinate] for coordinate in RELAY_PLACE])
        positions = np.array(setup[key])
        positions[:, :2] = relay + (positions[:, :2] - relay) * (value / given.max())
        return positions
    return value * (given / given.max()) if given.ndim else np.asarray(value)


def _gain_factors(setup: Setup, changed: Setup) -> Floats:
    """Fading and shadows multiply the mean gains, so the same draws only need these factors."""

    def mean_gains(own: Setup) -> Floats:
        direct = [direct_gain(own)] if own.has_positions else []
        return np.concatenate([mean_gain(own), mean_gain(own), *direct])

    before = mean_gains(setup)
    return np.divide(mean_gains(changed), before, out=np.ones_like(before), where=before > 0)


def _way(setup: Setup, key: str, sign: int, schemes: Lineup) -> Way:
    """Its steps end where the key's values do, such as at an efficiency of 100 %."""
    parameter, given = parameter_of(key), float(_given(setup, key).max())
    low, high = parameter.quantity.low, parameter.quantity.high
    if parameter.quantity.below_high:
        high = max(_NEAR_THE_END * high, given)
    if (usual := parameter.usual) and usual.low <= given <= usual.high:
        low, high = max(low, usual.low), min(high, usual.high)
    shown_per_unit = float(setup.bandwidth or 1) if key in FLOOR_KEYS else 1.0
    steps = []
    for step in range(1, _STEPS + 1):
        value = as_printed(key, at_offset(key, given, sign * step / _STEPS), shown_per_unit)
        value = float(np.clip(value, low, high))
        if not _can_be_solved(setup, key, value, schemes):
            break
        if sign * offset(key, given, value) > 0 and value not in steps:
            steps.append(value)
    return Way(key, given, steps, shown_per_unit)


def _can_be_solved(setup: Setup, key: str, value: float, schemes: Lineup) -> bool:
    """Savings that were typed in do not shrink with the circuits, and must stay below them."""
    if "p_saved_when_silent" not in setup.given or key.startswith("channels."):
        return True
    changed = setup.changed({key: _moved(setup, key, value)})
    return all(system_of(changed, scheme).sleep_leaves_power for scheme in schemes)


def as_table(estimates: list[Way], on_all: list[Way], prober: Prober, guide: list[int]) -> Table:
    """A row for each key. `estimates` ran on the channels `guide`, and `on_all` on all."""
    sides = [_side(*pair) for pair in zip(estimates, on_all, strict=True)]
    below, above = (Table.stack(sides[first::2]) for first in (0, 1))
    ways = on_all[::2]
    return Table(
        {
            "key": [way.key for way in ways],
            "value": [way.given for way in ways],
            "lower": below.outside,
            "upper": above.outside,
            "winner_below": below.winner,
            "winner_above": above.winner,
            "unit": [parameter_of(way.key).quantity.unit for way in ways],
            "holds_from": below.inside,
            "holds_to": above.inside,
            "winners": as_cell(prober.schemes.compress(prober.leads_now).names),
            "channels": len(guide),
            "channel_numbers": " ".join(map(str, guide)),
            "converged": prober.start_has_converged,
            "lower_checked": below.is_checked,
            "upper_checked": above.is_checked,
            "complete": below.is_complete & above.is_complete,
            **among_best_columns(prober.schemes.names, prober.leads_now),
        }
    )


def _side(estimate: Way, on_all: Way) -> Table:
    """What is known on all channels. The estimate fills in only what that leaves open."""
    is_refuted = on_all.distance(on_all.inside) >= estimate.distance(estimate.outside)
    way = on_all if on_all.is_settled or on_all.outside is not None or is_refuted else estimate
    if estimate is on_all:
        is_complete = on_all.has_tried_every_step
    else:
        is_complete = on_all.is_settled or (estimate.is_settled and estimate.outside is None)
    return Table(
        {
            "outside": nan if way.outside is None else way.outside,
            "inside": way.inside,
            "winner": way.winner,
            "is_checked": on_all.is_settled,
            "is_complete": is_complete,
        }
    )
