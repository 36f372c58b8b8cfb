"""The words of a sweep's answer."""

from itertools import pairwise

from mwrc.answers.assumptions import HEADING
from mwrc.answers.sweep_facts import Area, SweepResult, moves_only_the_relay
from mwrc.answers.words import Block, Words
from mwrc.contest.points import Failure
from mwrc.model.grids import grid_size, grid_values
from mwrc.model.parameters import FLOOR_KEYS, PARAMETERS, shared_key
from mwrc.model.schemes import Lineup
from mwrc.settings.typed import Variation
from mwrc.wording.conditions import caveats_of_waiting, describe_handicap, describe_missing_bound
from mwrc.wording.numbers import counted, listed, percent, quantity, sentence
from mwrc.wording.places import caveats_of_direct, describe_best_spot
from mwrc.wording.radios import caveats_of_radios
from mwrc.wording.schemes import all_named
from mwrc.wording.study import describe_correlation, name_of_gee
from mwrc.wording.sweep import describe_fixed, describe_other_winners, describe_rare_channels
from mwrc.wording.traffic import caveats_of_traffic
from mwrc.wording.values import value_of
from mwrc.wording.verdict import TOO_CLOSE
from mwrc.wording.written import caveats_of_written, describe_beaten_cut_set, describe_unlisted

_MOST_RUNS = 8
_FAILURES = {
    Failure.NO_RATE: "no scheme carries any data",
    Failure.INFEASIBLE: "no scheme works",
    Failure.UNDECIDED: "the solver found no scheme that works",
}


def words_of(name: str, result: SweepResult) -> Words:
    variation = result.variation
    verdict = _summary(result.areas, variation, result.channels)
    if moves_only_the_relay(variation):
        measure = name_of_gee(variation.switches if result.channels > 1 else None, "efficiency")
        verdict = [*describe_best_spot(result.spot, variation, measure), *verdict]
    if result.runs:
        where = _along_one_key(result.runs, variation)
    else:
        where = _over_keys(result.areas, variation)
    blocks = [Block(verdict, [*where, *_doubts(result)], notes=_legend(result))]
    if assumed := _assumptions(result):
        blocks.append(Block([HEADING], assumed))
    conditions = describe_fixed(variation, result.handicap, result.channels)
    return Words(f"Sweep {name}", blocks, " ".join(conditions))


def _legend(result: SweepResult) -> list[str]:
    """Of the schemes that are named."""
    present = {scheme for area in result.areas for scheme in area.outcome.winners}
    present |= {result.spot.scheme.name} if result.spot else set()
    return [f"{scheme.spelt_out}." for scheme in result.variation.schemes if scheme.name in present]


def _summary(areas: list[Area], variation: Variation, channels: int) -> list[str]:
    size, keys = sum(area.points for area in areas), listed(variation.vary)
    first = areas[0]
    if len(areas) == 1:
        where = "the one point" if size == 1 else f"all {counted(size, 'point')}"
    else:
        where = f"{first.points:,} of the {counted(size, 'point')}"
    sentences = [sentence(f"{_state(first, variation.schemes)} at {where} over {keys}")]
    for other in (area for area in areas[1:] if area.points == first.points):
        sentences.append(sentence(f"{_state(other, variation.schemes)} at as many"))
    if channels > 1:
        measure = name_of_gee(variation.switches, "efficiency")
        sentences.append(f"That is by the {measure} over {counted(channels, 'channel')}.")
    return sentences


def _along_one_key(runs: list[Area], variation: Variation) -> list[str]:
    """Each run in turn, and the crossing that follows it."""
    if len(runs) == 1:
        return []
    (key,) = variation.vary
    sentences = []
    for run, following in pairwise([*runs, None]):
        assert run is not None
        words = sentence(f"{_state(run, variation.schemes)} {_span(key, run, variation)}")
        if following and run.ends[key][1] not in _choices(key):
            low, high = run.ends[key][1], following.ends[key][0]
            between = f"{_value(key, low, variation)} and {_value(key, high, variation)}"
            words += f" That changes between {between}."
        sentences.append(words)
    if len(sentences) > _MOST_RUNS:
        skipped = len(sentences) - _MOST_RUNS + 1
        sentences[_MOST_RUNS - 2 : -1] = [f"Between these lie {skipped:,} more stretches."]
    return sentences


def _over_keys(areas: list[Area], variation: Variation) -> list[str]:
    """Each outcome's share of the points, and the bounds that it keeps within."""
    if len(areas) == 1:
        return []
    size, sentences = sum(area.points for area in areas), []
    for area in areas:
        if not area.outcome.is_too_close:
            share = percent(area.points / size)
            words = f"{_state(area, variation.schemes)} at {share} of the points"
            if bounds := [own for key in area.ends if (own := _bounds(key, area, variation))]:
                words += f", all with {listed(bounds)}"
            sentences.append(sentence(words))
    if close := sum(area.points for area in areas if area.outcome.is_too_close):
        sentences.append(f"It is {TOO_CLOSE} at {percent(close / size)} of the points.")
    return sentences


def _doubts(result: SweepResult) -> list[str]:
    sentences = [
        describe_rare_channels(result.rare, result.size),
        describe_other_winners(result.differing, result.size),
    ]
    if result.independent_channels < result.channels:
        sentences.append(describe_correlation(result.channels, result.independent_channels))
    sentences += describe_beaten_cut_set(result.beat_cut_set)
    if result.missed:
        sentences.append(f"WARNING: {counted(result.missed, 'point')} did not converge.")
    return [words for words in sentences if words]


def _assumptions(result: SweepResult) -> list[str]:
    variation, sentences = result.variation, []
    if variation.switches:
        sentences += caveats_of_traffic(variation.at_corners())
        if variation.horizon.lets_traffic_wait:
            sentences += caveats_of_waiting(variation.at_corners())
        sentences += caveats_of_direct(variation.schemes)
        sentences += caveats_of_written(variation.at_corners(), variation.schemes)
        if not variation.horizon.lets_traffic_wait:
            sentences += describe_unlisted(variation.schemes)
        sentences += caveats_of_radios(variation.at_corners(), variation.schemes)
        if (method := variation.solver.method) != "global":
            sentences.append(describe_missing_bound(method))
    if result.handicap:
        sentences.append(describe_handicap(result.handicap, variation.schemes))
    return sentences


def _state(area: Area, schemes: Lineup) -> str:
    outcome = area.outcome
    if outcome.failure:
        return _FAILURES[outcome.failure]
    if outcome.is_too_close:
        return f"{all_named(schemes.pick(outcome.winners))} are {TOO_CLOSE}"
    return f"{schemes[outcome.winners[0]].named} wins"


def _span(key: str, area: Area, variation: Variation) -> str:
    low, high = (_value(key, end, variation) for end in area.ends[key])
    return f"at {low}" if low == high else f"from {low} to {high}"


def _bounds(key: str, area: Area, variation: Variation) -> str:
    """Nothing where the area spans the whole axis."""
    grid, (low, high) = variation.vary[key], area.ends[key]
    first, last = grid_values(grid, [0, grid_size(grid) - 1])
    if low == first and high == last:
        return ""
    if low == high or first < low < high < last:
        return f"{key} {_span(key, area, variation)}"
    if low == first:
        return f"{key} up to {_value(key, high, variation)}"
    return f"{key} from {_value(key, low, variation)} up"


def _value(key: str, value: float, variation: Variation) -> str:
    has_no_one_bit_rate = shared_key(key) in FLOOR_KEYS and "link.bandwidth" in variation.vary
    if not has_no_one_bit_rate:
        return value_of(key, value, variation.setup)
    return quantity(value, variation.units[key])


def _choices(key: str) -> range:
    """The values of a key that has names, and nothing between them."""
    return range(len(getattr(PARAMETERS[key].quantity, "names", ())))
