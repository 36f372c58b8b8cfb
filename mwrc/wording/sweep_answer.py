"""The sentences of a sweep's answer."""

from dataclasses import dataclass
from itertools import pairwise

from mwrc.contest.winners import NO_WINNER
from mwrc.model.grids import grid_size, grid_values
from mwrc.model.parameters import PARAMETERS, shared_key
from mwrc.settings.typed import Handicap, Variation
from mwrc.wording.break_even import value_of
from mwrc.wording.conditions import CAVEATS
from mwrc.wording.numbers import counted, listed, percent, quantity, sentence
from mwrc.wording.places import caveats_of_direct
from mwrc.wording.radios import caveats_of_radios
from mwrc.wording.schemes import all_named, named
from mwrc.wording.study import name_of_gee
from mwrc.wording.sweep import describe_other_winners
from mwrc.wording.verdict import TOO_CLOSE

UNDECIDED = "undecided"  # the solver gave up, and found no winner
_MOST_RUNS = 8


@dataclass(frozen=True)
class Area:
    """Some points with one outcome, as the column `winners` has it."""

    outcome: str
    points: int
    ends: dict[str, tuple[float, float]]  # each key's lowest and highest value among them

    @property
    def is_too_close(self) -> bool:
        return len(self.outcome.split()) > 1

    def joined(self, other: "Area") -> "Area":
        both = {key: (*ends, *other.ends[key]) for key, ends in self.ends.items()}
        ends = {key: (min(values), max(values)) for key, values in both.items()}
        return Area(self.outcome, self.points + other.points, ends)


def summary(areas: list[Area], variation: Variation, channels: int) -> list[str]:
    """`areas` has one for each outcome, the largest first."""
    size, keys = sum(area.points for area in areas), listed(variation.vary)
    first = areas[0]
    if len(areas) == 1:
        where = "the one point" if size == 1 else f"all {counted(size, 'point')}"
    else:
        where = f"{first.points:,} of the {counted(size, 'point')}"
    sentences = [sentence(f"{_state(first)} at {where} over {keys}")]
    if channels > 1:
        measure = name_of_gee(variation.switches)
        sentences.append(f"That is by the {measure} over {counted(channels, 'channel')}.")
    return sentences


def along_one_key(runs: list[Area], variation: Variation) -> list[str]:
    """Each run in turn, and the crossing that follows it."""
    if len(runs) == 1:
        return []
    (key,) = variation.vary
    sentences = []
    for run, following in pairwise([*runs, None]):
        assert run is not None
        words = sentence(f"{_state(run)} {_span(key, run, variation)}")
        if following and run.ends[key][1] not in _choices(key):
            low, high = run.ends[key][1], following.ends[key][0]
            between = f"{_value(key, low, variation)} and {_value(key, high, variation)}"
            words += f" That changes between {between}."
        sentences.append(words)
    if len(sentences) > _MOST_RUNS:
        skipped = len(sentences) - _MOST_RUNS + 1
        sentences[_MOST_RUNS - 2 : -1] = [f"The figure shows {skipped:,} more stretches."]
    return sentences


def over_keys(areas: list[Area], variation: Variation) -> list[str]:
    """Each outcome's share of the points, and the bounds that it keeps within."""
    if len(areas) == 1:
        return []
    size, sentences = sum(area.points for area in areas), []
    for area in areas:
        if not area.is_too_close:
            words = f"{_state(area)} at {percent(area.points / size)} of the points"
            if bounds := [own for key in area.ends if (own := _bounds(key, area, variation))]:
                words += f", all with {listed(bounds)}"
            sentences.append(sentence(words))
    if close := sum(area.points for area in areas if area.is_too_close):
        sentences.append(f"It is {TOO_CLOSE} at {percent(close / size)} of the points.")
    return sentences


def remarks(
    variation: Variation, handicap: Handicap | None, size: int, missed: int, differing: int
) -> list[str]:
    """`missed` points did not converge, and `differing` ones have another overall winner."""
    sentences = [describe_other_winners(differing, size)]
    if variation.switches:
        sentences += caveats_of_direct(variation.schemes)
        sentences += caveats_of_radios(variation.at_corners())
        if (method := variation.solver.method) != "global":
            sentences.append(f"The {method} method proves no bound, and can name a wrong winner.")
    if missed:
        sentences.append(f"WARNING: {counted(missed, 'point')} did not converge.")
    if handicap:
        sentences.append(CAVEATS[handicap])
    return [words for words in sentences if words]


def _state(area: Area) -> str:
    if area.is_too_close:
        return f"{all_named(area.outcome.split())} are {TOO_CLOSE}"
    none = {NO_WINNER: "no scheme works", UNDECIDED: "the solver found no scheme that works"}
    return none.get(area.outcome, f"{named(area.outcome)} wins")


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
    has_no_one_bit_rate = shared_key(key) == "min_rate" and "link.bandwidth" in variation.vary
    if not has_no_one_bit_rate:
        return value_of(key, value, variation.setup)
    return quantity(value, variation.units[key])


def _choices(key: str) -> range:
    """The values of a key that has names, and nothing between them."""
    return range(len(getattr(PARAMETERS[key].quantity, "names", ())))
