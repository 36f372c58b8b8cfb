"""A scheme as a value, and the schemes that are solved side by side."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto

from mwrc.model.forms import Bottleneck, Cascade
from mwrc.model.regions import Region
from mwrc.model.written import Formulas


class Role(Enum):
    RIVAL = auto()  # competes, and is solved unless a study lists others
    BASELINE = auto()  # competes, but only where a study lists it
    BOUND = auto()  # cannot be built, so it does not compete
    VARIANT = auto()  # a second guess at another scheme's hardware, so it does not compete


@dataclass(frozen=True)
class Scheme:
    """A scenario can solve a scheme that has a `form`, and a study one that has a `region`."""

    name: str  # in configs, tables and paths
    label: str  # in legends
    form: Bottleneck | Cascade | None = None  # its sum rate for three equal users: Table I
    region: Region | None = None  # its rates for any three users: Section V
    role: Role = Role.RIVAL
    formulas: Formulas | None = None  # in place of a region, if it is written
    # Its signal processing: Section VI-A.
    user_decoders: float = 1  # at each user, before any that it chooses to add
    relay_decoders: float = 0
    relay_encodes_only: bool = False  # footnote 14
    relay_is_digital: bool = True  # it has converters
    # Without it, the region's uplinks stand for the direct links: see `DirectNetwork`.
    uses_relay: bool = True
    meaning: str = ""  # its label, spelt out
    assumes: str = ""  # what an answer must say that it takes for granted
    label_in_sentence: str = ""  # where the label would not read well in one
    label_in_column: str = ""  # where the label is too wide for a journal's table

    def __hash__(self) -> int:
        return hash(self.name)  # a region takes long to hash

    @property
    def named(self) -> str:
        """In a sentence."""
        return self.label_in_sentence or self.label

    @property
    def spelt_out(self) -> str:
        """For a reader who has not met its abbreviation."""
        return f"{self.label}: {self.meaning}" if self.meaning else self.label

    @property
    def is_bound(self) -> bool:
        return self.role is Role.BOUND

    @property
    def is_variant(self) -> bool:
        return self.role is Role.VARIANT

    @property
    def competes(self) -> bool:
        return self.role in (Role.RIVAL, Role.BASELINE)

    @property
    def always_takes_turns(self) -> bool:
        """Whether it shares time even without `time_sharing`."""
        return bool(self.formulas or (self.region and self.region.always_takes_turns))

    @property
    def chooses_decoders(self) -> bool:
        """Whether each receiver chooses between IAN and SND, and pays for choosing SND."""
        if self.formulas:
            return any(phase.more_decoders for phase in self.formulas.phases)
        return self.region is not None and self.region.chooses_decoders

    @property
    def gains_by_release(self) -> bool:
        """Whether `release_idle_receivers` gives it more rates."""
        region = self.region
        return region is not None and region.with_released_receivers.modes != region.modes


@dataclass(frozen=True, init=False)
class Lineup:
    """Some schemes, in their order. It iterates over the schemes, and finds one by its name."""

    members: tuple[Scheme, ...]

    def __init__(self, members: Iterable[Scheme] = ()) -> None:
        object.__setattr__(self, "members", tuple(members))

    def __iter__(self) -> Iterator[Scheme]:
        return iter(self.members)

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, name: str) -> Scheme:
        for scheme in self:
            if scheme.name == name:
                return scheme
        raise KeyError(name)

    @property
    def names(self) -> list[str]:
        return [scheme.name for scheme in self]

    @property
    def labels(self) -> list[str]:
        return [scheme.label for scheme in self]

    @property
    def first(self) -> Scheme:
        return self.members[0]

    def pick(self, names: Iterable[str]) -> "Lineup":
        """The schemes of these names, such as those of a table's rows."""
        return Lineup(self[name] for name in names)

    def compress(self, chosen: Iterable[bool]) -> "Lineup":
        """Those whose flag is set."""
        return Lineup(scheme for scheme, is_chosen in zip(self, chosen, strict=True) if is_chosen)

    def where(self, holds: Callable[[Scheme], bool]) -> "Lineup":
        return Lineup(filter(holds, self))

    @property
    def rivals(self) -> "Lineup":
        """Those that compete."""
        return self.where(lambda scheme: scheme.competes)

    @property
    def with_relay(self) -> "Lineup":
        return self.where(lambda scheme: scheme.uses_relay)

    @property
    def without_relay(self) -> "Lineup":
        """Those that use the direct links. The outer bound does not hold for them."""
        return self.where(lambda scheme: not scheme.uses_relay)

    @property
    def written(self) -> "Lineup":
        return self.where(lambda scheme: scheme.formulas is not None)

    @property
    def taking_turns(self) -> "Lineup":
        """Those that share time even without `time_sharing`."""
        return self.where(lambda scheme: scheme.always_takes_turns)

    @property
    def has_bound(self) -> bool:
        return any(scheme.is_bound for scheme in self)


def must_take_turns(scheme: Scheme, bound_for: Lineup) -> bool:
    """Whether `scheme` is a bound that one of `bound_for` could beat by taking turns."""
    return scheme.is_bound and bool(bound_for.with_relay.taking_turns)
