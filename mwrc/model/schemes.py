"""Each scheme as one record. All other code asks the record, and names no scheme."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from enum import Enum, auto

from mwrc.model import regions
from mwrc.model.arrays import one_of
from mwrc.model.forms import Bottleneck, Cascade
from mwrc.model.regions import Region


class Role(Enum):
    RIVAL = auto()  # competes, and is solved unless a study lists others
    BASELINE = auto()  # competes, but only where a study lists it
    BOUND = auto()  # cannot be built, so it does not compete
    VARIANT = auto()  # a second guess at another scheme's hardware, so it does not compete


@dataclass(frozen=True)
class Scheme:
    """A scenario can solve a scheme that has a `form`, and a study one that has a `region`."""

    label: str
    form: Bottleneck | Cascade | None = None  # its sum rate for three equal users: Table I
    region: Region | None = None  # its rates for any three users: Section V
    role: Role = Role.RIVAL
    # Its signal processing: Section VI-A.
    user_decoders: float = 1  # at each user, before any that it chooses to add
    relay_decoders: float = 0
    relay_encodes_only: bool = False  # footnote 14
    relay_is_digital: bool = True  # it has converters
    # Without it, the region's uplinks stand for the direct links: see `DirectNetwork`.
    uses_relay: bool = True
    meaning: str = ""  # its label, spelt out

    @property
    def is_bound(self) -> bool:
        return self.role is Role.BOUND

    @property
    def competes(self) -> bool:
        return self.role in (Role.RIVAL, Role.BASELINE)

    @property
    def always_takes_turns(self) -> bool:
        """Whether it shares time even without `time_sharing`."""
        return self.region is not None and self.region.always_takes_turns

    @property
    def chooses_decoders(self) -> bool:
        """Whether each receiver chooses between IAN and SND, and pays for choosing SND."""
        return self.region is not None and self.region.chooses_decoders

    @property
    def decodes_jointly(self) -> bool:
        """Whether some node may decode several messages at once."""
        modes = self.region.modes if self.region and self.competes else ()
        return any(len(each.users) > 1 for mode in modes for each in mode.constraints)

    @property
    def gains_by_release(self) -> bool:
        """Whether `release_idle_receivers` gives it more rates."""
        region = self.region
        return region is not None and region.with_released_receivers.modes != region.modes


PESSIMISTIC_NNC = "nnc_pessimistic"
SCHEMES = {
    "outer": Scheme(
        "Outer bound",
        Bottleneck(a1=3 / 2, alpha1=1, a2=3, alpha2=1),
        regions.CUT_SET,
        Role.BOUND,
        meaning="no relaying beats it",
    ),
    "df": Scheme(
        "DF",
        Bottleneck(a1=3 / 2, alpha1=1, a2=1, alpha2=3),
        regions.DECODE_AND_FORWARD,
        user_decoders=2,
        relay_decoders=3,
        meaning="decode and forward",
    ),
    "nnc": Scheme(
        "NNC",
        Cascade(alpha=3 / 2, a=1, b=1 / 2, c=1 / 2),
        regions.NOISY_NETWORK_CODING,
        user_decoders=2,
        relay_encodes_only=True,
        meaning="noisy network coding",
    ),
    "af_snd": Scheme(
        "AF-SND",
        Cascade(alpha=3 / 2, a=3 / 2, b=1 / 2, c=1 / 2),
        regions.AMPLIFY_WITH_SND,
        user_decoders=2,
        relay_is_digital=False,
        meaning="amplify, simultaneous non-unique decoding",
    ),
    "af_ian": Scheme(
        "AF-IAN",
        Cascade(alpha=1, a=1, b=1 / 3, c=1 / 3),
        regions.AMPLIFY_WITH_IAN,
        relay_is_digital=False,
        meaning="amplify, interference as noise",
    ),
    # The dashed line of Fig. 7. It has NNC's rate, and `Hardware` counts its decoders.
    PESSIMISTIC_NNC: Scheme("NNC, pessimistic", role=Role.VARIANT, meaning="with more decoders"),
    "af_best": Scheme(
        "AF, best decoders",
        region=regions.AMPLIFY_WITH_EITHER,
        relay_is_digital=False,
        meaning="amplify, each user chooses",
    ),
    "tdma": Scheme(
        "TDMA",
        region=regions.ONE_AT_A_TIME,
        role=Role.BASELINE,
        relay_decoders=1,
        meaning="one message at a time",
    ),
    "direct": Scheme(
        "Direct",
        region=regions.ONE_AT_A_TIME,
        role=Role.BASELINE,
        uses_relay=False,
        meaning="one message at a time, no relay",
    ),
}
SYMMETRIC_SCHEMES = tuple(name for name, scheme in SCHEMES.items() if scheme.form)
SYMMETRIC_RIVALS = tuple(name for name in SYMMETRIC_SCHEMES if SCHEMES[name].competes)
STUDY_SCHEMES = tuple(name for name, scheme in SCHEMES.items() if scheme.region)
RELAYING_SCHEMES = tuple(name for name in STUDY_SCHEMES if SCHEMES[name].uses_relay)
DEFAULT_STUDY_SCHEMES = tuple(
    name for name in STUDY_SCHEMES if SCHEMES[name].role is not Role.BASELINE
)


def rate_scheme(scheme: str) -> str:
    """The scheme that gives the rate of `scheme`, which may differ from it in hardware alone."""
    return "nnc" if scheme == PESSIMISTIC_NNC else scheme


def competes(scheme: str) -> bool:
    """A name that we do not know comes from a user's own table, and competes."""
    return scheme not in SCHEMES or SCHEMES[scheme].competes


def without_relay(schemes: Iterable[str]) -> list[str]:
    """Those of `schemes` that use the direct links. The outer bound does not hold for them."""
    return [name for name in schemes if name in SCHEMES and not SCHEMES[name].uses_relay]


def must_take_turns(scheme: str, bound_for: Collection[str]) -> bool:
    """Whether `scheme` is a bound that one of `bound_for` could beat by taking turns."""
    if isinstance(bound_for, str):
        raise ValueError(f"bound_for must be a list of schemes, such as [{bound_for!r}]")
    for name in bound_for:
        one_of("a scheme of bound_for", name, STUDY_SCHEMES)
    if scheme not in STUDY_SCHEMES or not SCHEMES[scheme].is_bound:
        return False
    return any(SCHEMES[name].uses_relay and SCHEMES[name].always_takes_turns for name in bound_for)


def form_of(scheme: str) -> Bottleneck | Cascade:
    one_of("scheme", scheme, SYMMETRIC_SCHEMES)
    form = SCHEMES[scheme].form
    assert form is not None
    return form


def region_of(scheme: str) -> Region:
    one_of("scheme", scheme, STUDY_SCHEMES)
    region = SCHEMES[scheme].region
    assert region is not None
    return region
