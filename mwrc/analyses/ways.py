"""The search along one number, in one direction, for the value at which the lead changes."""

from dataclasses import dataclass, field, replace
from math import copysign, inf

from mwrc.analyses.probes import Lead
from mwrc.contest.crossings import CONFIRMED_WITHIN, at_offset, is_level, offset

_FIRST_STRIDE = 0.85 * CONFIRMED_WITHIN  # it leaves room to round a value


@dataclass
class Way:
    """It tries its last step first, and bisects if the lead has changed there.

    The other steps only look for a change that undoes itself. With a `guess`, it starts there, and
    walks away from it in growing strides.
    """

    key: str
    given: float
    steps: list[float]  # outwards
    shown_per_unit: float = 1.0  # a floor is shown as a bit rate
    guess: float | None = None
    guessed_winner: str = ""
    tried: dict[float, Lead | None] = field(default_factory=dict)  # None if it stayed open

    def to_confirm(self) -> "Way":
        """The same way with nothing tried, and with what it has found as its guess."""
        return replace(self, guess=self.outside, guessed_winner=self.winner, tried={})

    def copy(self) -> "Way":
        return replace(self, tried=dict(self.tried))

    def distance(self, value: float | None) -> float:
        return inf if value is None else abs(offset(self.key, self.given, value))

    @property
    def outside(self) -> float | None:
        """The nearest value at which the lead is known to have changed."""
        changed = (value for value, lead in self.tried.items() if lead and lead.has_changed)
        return min(changed, key=self.distance, default=None)

    @property
    def inside(self) -> float:
        """The farthest value before that at which it is known to hold."""
        limit = self.distance(self.outside)
        held = (
            value for value, lead in self.tried.items() if lead and self.distance(value) < limit
        )
        return max(held, key=self.distance, default=self.given)

    @property
    def winner(self) -> str:
        """Who leads outside."""
        lead = None if self.outside is None else self.tried[self.outside]
        return lead.leader if lead else ""

    @property
    def width(self) -> float:
        return self.distance(self.outside) - self.distance(self.inside)

    @property
    def is_settled(self) -> bool:
        """Whether it has a value that is near enough to state, or has reached its end."""
        if self.outside is None:
            return self.inside == (self.steps or [self.given])[-1]
        return self.width <= CONFIRMED_WITHIN

    @property
    def has_tried_every_step(self) -> bool:
        """Whether it is settled, and the lead is known to hold at every step before."""
        return self.is_settled and all(map(self.tried.get, self._steps_inside))

    @property
    def untried_steps(self) -> list[float]:
        return [step for step in self._steps_inside if step not in self.tried]

    @property
    def _steps_inside(self) -> list[float]:
        limit = inf if self.outside is None else self.distance(self.inside)
        return [step for step in self.steps if self.distance(step) < limit]

    def next_value(self, within: float) -> float | None:
        """None once the change is known to `within` of the range, or nothing more can be tried."""
        if self.guess is not None and not self.tried:
            return self.guess
        # A value that stayed open is passed by, as only the last two must be known.
        far = self.distance(self.outside)
        near = max((own for own in map(self.distance, self.tried) if own < far), default=0.0)
        if not self.steps or far - near <= within:
            return None
        if self.outside is None:
            wanted = near + self._stride(near)
        else:
            wanted = max(far - self._stride(far), (near + far) / 2)
        value = self.steps[-1]
        if wanted < self.distance(value):
            signed = copysign(wanted, value - self.given)
            value = as_printed(
                self.key, at_offset(self.key, self.given, signed), self.shown_per_unit
            )
        return value if near < self.distance(value) < far else None

    def _stride(self, distance: float) -> float:
        if self.guess is None:
            return inf
        return max(_FIRST_STRIDE, 2 * abs(distance - self.distance(self.guess)))


def as_printed(key: str, value: float, shown_per_unit: float) -> float:
    """Only such values are tried, so one that is typed in as it was printed has its winner."""
    if is_level(key):
        return round(value, 1) + 0.0  # never −0.0
    return float(f"{value * shown_per_unit:.3g}") / shown_per_unit
