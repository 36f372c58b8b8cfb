"""The keys of a study that are true or false, and how some imply others."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from mwrc.model.horizons import EACH_CHANNEL, LONG_TERM, Horizon
from mwrc.model.schemes import Lineup, Scheme, must_take_turns

# By a switch: the keys of a study that turn it on, the strongest first, and why they do.
_IMPLIED = {
    "time_sharing": (("long_term", "traffic"), "the users take turns"),
    "release_idle_receivers": (("long_term", "traffic", "time_sharing"), "receivers idle by turns"),
}


@dataclass(frozen=True, kw_only=True)
class Switches:
    """`maximize_gee` takes them by these names. One that another implies is on."""

    equal_rates: bool = False
    release_idle_receivers: bool = False
    time_sharing: bool = False
    long_term: bool = False

    def __post_init__(self) -> None:
        for name, (causes, _) in _IMPLIED.items():
            if any(cause in causes for cause in self.turned_on):
                object.__setattr__(self, name, True)

    @property
    def horizon(self) -> Horizon:
        return LONG_TERM if self.long_term else EACH_CHANNEL

    @property
    def turned_on(self) -> list[str]:
        """Their names. One that implies others comes before them."""
        return [name for name in reversed(vars(self)) if getattr(self, name)]

    def waiting(self) -> "Switches":
        """The same, if traffic may wait."""
        return replace(self, long_term=True)

    def with_traffic(self) -> "Switches":
        """The nodes sleep between their turns, and the traffic fixes the rates."""
        return replace(self, time_sharing=True, equal_rates=False)

    def for_scheme(self, scheme: Scheme, beside: Lineup) -> "Switches":
        """Some schemes take turns anyway, and then a bound for them must too."""
        if scheme.always_takes_turns or must_take_turns(scheme, beside):
            return replace(self, time_sharing=True)
        return self


def contradictions(given: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    """Each switch that was set to false though another turns it on, and what to say of it."""
    for name, (causes, why) in _IMPLIED.items():
        cause = next((cause for cause in causes if given[cause]), None)
        if cause and given[name] is False:
            yield name, f"contradicts {cause}, in which {why}. Remove it."
