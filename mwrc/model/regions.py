"""The rate regions of three different users (Section V), as data.

Users are numbered 0, 1, 2 here. User k sends to q = k + 1, who also hears the `other` user k + 2,
counted round the ring. A region is a union of modes, and a mode is a list of constraints

    sum of some rates <= log(1 + SINR).

`sinrs` says what the SINR of each constraint is. A solver may assume that and nothing more, unless
the mode declares a `Shortcut`.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import cached_property
from itertools import product

USERS = range(3)
NEXT, PREVIOUS = [1, 2, 0], [2, 0, 1]  # of each user, who sends to the next
DECODES, AMPLIFIES, QUANTIZES = range(3)  # what the relay does; compiled code compares them
PerUser = tuple[bool, ...]


@dataclass(frozen=True)
class Constraint:
    """A bound on the sum of the rates of `users`.

    Without `receivers` it is the uplink's. With them it is the downlink's, or that of both hops if
    the relay amplifies. Several receivers act as one that has the best of each.
    """

    users: tuple[int, ...]
    receivers: tuple[int, ...] = ()
    interferer: int | None = None  # whose signal an amplifying relay passes on as noise

    def __post_init__(self) -> None:
        # In one order, so that equal constraints compare equal.
        object.__setattr__(self, "users", tuple(sorted(self.users)))
        object.__setattr__(self, "receivers", tuple(sorted(self.receivers)))

    def turned(self, steps: int) -> "Constraint":
        """With each user in the place of the one that is so many steps on round the ring."""
        users = tuple((k + steps) % 3 for k in self.users)
        receivers = tuple((k + steps) % 3 for k in self.receivers)
        interferer = None if self.interferer is None else (self.interferer + steps) % 3
        return Constraint(users, receivers, interferer)

    @property
    def subset(self) -> int:
        """0 to 2: that user alone. 3 to 5: the pair without user subset − 3. 6: all three."""
        if len(self.users) == 1:
            return self.users[0]
        if len(self.users) == 2:
            (left_out,) = set(USERS) - set(self.users)
            return 3 + left_out
        return 6


SUBSETS = 7  # of the users, without the empty one


class Shortcut(Flag):
    """Facts that speed up the search. Each holds for some modes only, and a false one is fatal."""

    NONE = 0
    # More power at the relay lowers no rate, so a relay whose power is free sends at its limit.
    # Self-interference at the relay withdraws it.
    FULL_POWER_RELAY = auto()
    # The rates are concave in the powers, so taking turns gains nothing. Distortion and
    # self-interference withdraw it.
    CONVEX = auto()
    # The relay amplifies, and each message passes the downlink to its own receiver.
    POWER_SPLIT = auto()
    # The same, and each receiver takes the other message as noise.
    BROADCAST = auto()


@dataclass(frozen=True)
class Mode:
    """A set of senders and a choice of decoders, with the constraints that then hold."""

    constraints: tuple[Constraint, ...]
    snd: PerUser = (False,) * 3  # which receivers decode by SND
    sends: PerUser = (True,) * 3  # the others have neither power nor rate
    implied: tuple[Constraint, ...] = ()  # these follow from the constraints, and help a search
    shortcuts: Shortcut = Shortcut.NONE

    def with_senders(self, sends: PerUser) -> "Mode":
        """The other users are silent. Their receivers are released: they constrain nothing."""
        listening = {(k + 1) % 3 for k in USERS if sends[k]}

        def still_in_force(constraints: Iterable[Constraint]) -> tuple[Constraint, ...]:
            held = (c for c in constraints if not c.receivers or listening & set(c.receivers))
            return _among(held, sends)

        implied = tuple(c for c in still_in_force(self.implied) if len(c.users) > 1)
        return replace(
            self, constraints=still_in_force(self.constraints), implied=implied, sends=sends
        )

    def turned(self, steps: int) -> object:
        """What it allows if each user moves so many places round the ring, for a comparison."""
        constraints = frozenset(each.turned(steps) for each in self.constraints)
        return constraints, *((self.snd[k - steps], self.sends[k - steps]) for k in USERS)

    def covers(self, other: "Mode") -> bool:
        """Whether it allows all rates that `other` does, with no more SND decoders."""
        has_the_senders = all(self.sends[k] for k in USERS if other.sends[k])
        asks_no_more = set(_among(self.constraints, other.sends)) <= set(other.constraints)
        return has_the_senders and asks_no_more and sum(self.snd) <= sum(other.snd)

    def own_constraint(self, user: int) -> Constraint:
        """One that bounds this user's rate alone, and has its signal at the relay."""
        alone = [constraint for constraint in self.constraints if constraint.users == (user,)]
        return min(alone, key=lambda constraint: len(constraint.receivers))

    @cached_property
    def overheard(self) -> PerUser:
        """For each message, whether the receiver that it disturbs decodes it too."""
        return tuple(
            any(k in c.users and c.receivers == ((k + 2) % 3,) for c in self.constraints)
            for k in USERS
        )


def _among(constraints: Iterable[Constraint], sends: PerUser) -> tuple[Constraint, ...]:
    """What the constraints say of the senders, each once."""
    found = []
    for constraint in constraints:
        users = tuple(k for k in constraint.users if sends[k])
        interferer = constraint.interferer
        if interferer is not None and not sends[interferer]:
            interferer = None
        if users:
            found.append(Constraint(users, constraint.receivers, interferer))
    return tuple(dict.fromkeys(found))


@dataclass(frozen=True)
class Region:
    relay: int  # DECODES, AMPLIFIES or QUANTIZES
    modes: tuple[Mode, ...]
    relay_decodes: bool = False  # and draws the energy per bit for it
    always_takes_turns: bool = False

    def __post_init__(self) -> None:
        for mode in self.modes:
            _check(self.relay, mode)

    @cached_property
    def chooses_decoders(self) -> bool:
        return len({mode.snd for mode in self.modes}) > 1

    @cached_property
    def treats_users_alike(self) -> bool:
        """Whether it stays the same when each user takes the place of the next."""
        return {mode.turned(1) for mode in self.modes} == {mode.turned(0) for mode in self.modes}

    @cached_property
    def with_silent_users(self) -> "Region":
        """With a mode for each smaller set of senders too, after its own."""
        modes = list(self.modes)
        for sends in _ALL_OR_SOME[1:-1]:
            for mode in sorted(self.modes, key=lambda mode: sum(mode.snd)):
                if all(mode.sends[k] for k in USERS if sends[k]):
                    fewer = mode.with_senders(sends)
                    if not any(known.sends == sends and known.covers(fewer) for known in modes):
                        modes.append(fewer)
        return replace(self, modes=tuple(modes))

    @cached_property
    def with_released_receivers(self) -> "Region":
        """With those modes of fewer senders that have points which its own lack."""
        more = [mode for mode in self.with_silent_users.modes if not self.covers(mode)]
        return replace(self, modes=(*self.modes, *more))

    def covers(self, mode: Mode) -> bool:
        """Whether one of its modes has every point of `mode`."""
        candidates = self.modes
        if self.relay == QUANTIZES:  # a receiver that is held needs the loss even without a rate
            candidates = tuple(own for own in self.modes if own.sends == mode.sends)
        return any(own.covers(mode) for own in candidates)


def _check(relay: int, mode: Mode) -> None:
    """Refuse a mode that no relay has, as the search relies on each rate being bounded."""
    senders = [k for k in USERS if mode.sends[k]]
    for constraint in (*mode.constraints, *mode.implied):
        if not constraint.users or not set(constraint.users) <= set(senders):
            raise ValueError(f"{constraint} must bound the rates of users that send")
        if relay == AMPLIFIES and not constraint.receivers:
            raise ValueError(f"{constraint} needs a receiver, as the relay amplifies")
        if constraint.interferer is not None and relay != AMPLIFIES:
            raise ValueError(f"{constraint} can have an interferer only if the relay amplifies")
    for k in senders:
        alone = [constraint for constraint in mode.constraints if constraint.users == (k,)]
        if not any(relay == AMPLIFIES or not constraint.receivers for constraint in alone):
            raise ValueError(f"user {k} needs a constraint on its rate alone, with its uplink")
        if not any(k in c.users and (k + 1) % 3 in c.receivers for c in mode.constraints):
            raise ValueError(f"user {k} needs a constraint with the downlink to its receiver")


_ALL_OR_SOME = tuple(product((True, False), repeat=3))
_ROLES = [(k, (k + 1) % 3, (k + 2) % 3) for k in USERS]  # a sender, its receiver, the other user

# The constraints of which the paper's regions are made, one for each user.
UPLINK_ALONE = tuple(Constraint((k,)) for k in USERS)
UPLINK_PAIRS = tuple(Constraint((k, other)) for k, _, other in _ROLES)
ONWARD = tuple(Constraint((k,), (q,)) for k, q, _ in _ROLES)
ONWARD_PAIRS = tuple(Constraint((k, other), (q,)) for k, q, other in _ROLES)
SIDE_INFORMATION = tuple(Constraint((k, q), (q, other)) for k, q, other in _ROLES)


def _amplifying(snd: PerUser) -> Mode:
    """Each receiver decodes both messages by SND, (28), or takes the other as noise, (3)."""
    constraints = []
    for k, q, other in _ROLES:
        if snd[q]:
            constraints += [ONWARD[k], ONWARD_PAIRS[k]]
        else:
            constraints.append(Constraint((k,), (q,), interferer=other))
    shortcuts = Shortcut.FULL_POWER_RELAY | Shortcut.POWER_SPLIT
    if any(snd):
        return Mode(tuple(constraints), snd, shortcuts=shortcuts)
    # With one noise d for all, IAN's product of (d + x_k + x_l)/(d + x_l) is at most 1 + Σx/d:
    # see `relay_cuts.cut_to_broadcast`. A gap lowers each factor by more than it lowers that.
    together = Constraint((0, 1, 2), (0, 1, 2))
    return Mode(
        tuple(constraints), snd, implied=(together,), shortcuts=shortcuts | Shortcut.BROADCAST
    )


def _digital(*constraints: Constraint, shortcuts: Shortcut = Shortcut.NONE) -> Mode:
    return Mode(constraints, shortcuts=Shortcut.FULL_POWER_RELAY | shortcuts)


CUT_SET = Region(
    DECODES, (_digital(*UPLINK_ALONE, *ONWARD, *SIDE_INFORMATION, shortcuts=Shortcut.CONVEX),)
)
DECODE_AND_FORWARD = Region(
    DECODES,
    (_digital(*UPLINK_ALONE, *UPLINK_PAIRS, Constraint((0, 1, 2)), *ONWARD_PAIRS),),
    relay_decodes=True,
)
NOISY_NETWORK_CODING = Region(  # Lemma 5
    QUANTIZES, (_digital(*UPLINK_ALONE, *UPLINK_PAIRS, *ONWARD_PAIRS),)
)
AMPLIFY_WITH_SND = Region(AMPLIFIES, (_amplifying((True,) * 3),))
AMPLIFY_WITH_IAN = Region(AMPLIFIES, (_amplifying((False,) * 3),))
AMPLIFY_WITH_EITHER = Region(AMPLIFIES, tuple(map(_amplifying, _ALL_OR_SOME[::-1])))
ONE_AT_A_TIME = Region(
    DECODES,
    tuple(
        _digital(*UPLINK_ALONE, *ONWARD).with_senders(sends)
        for sends in _ALL_OR_SOME
        if sum(sends) == 1
    ),
    relay_decodes=True,
    always_takes_turns=True,
)
