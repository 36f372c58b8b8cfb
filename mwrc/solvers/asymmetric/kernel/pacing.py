"""How hard the search for policies looks, and when. Speed depends on this, and no bound does."""

from mwrc.solvers.asymmetric.kernel import scheduling
from mwrc.solvers.asymmetric.kernel.compiler import compiled

FIRST_GAP = 0.1  # of the first searches, whose points need not be good
FIRST_STEP = 1.5  # by which the level first falls while the floors are not met
_WORTH_A_ROUND = 0.1  # the share of the gap that picking anew must gain
_ROOM = 0.5  # the share of the gap that each state's proof may use
_SEARCH_GAP = 0.2  # the share of that room that the search's own gap may use


@compiled
def is_worth_a_round(gain: float, gap: float, scale: float) -> bool:
    """Whether a policy that was only picked gains enough to put off the searches."""
    return gain > _WORTH_A_ROUND * gap * scale


@compiled
def room(gap: float, scale: float) -> float:
    """How much surplus a state may be left to gain."""
    return _ROOM * gap * scale


@compiled
def search_gap(room: float, weighted_rate: float) -> float:
    """Of one search. It is a share of the weighted rate of the point that is expected."""
    return max(min(_SEARCH_GAP * room / weighted_rate, FIRST_GAP), scheduling.FINEST)


@compiled
def next_gap(gap: float, rtol: float, gained: float, has_helped: bool) -> float:
    """The next searches look for less than the last gained. In vain at `rtol`, they look closer."""
    if gap > rtol:
        return max(min(gap / 2, gained / 2), rtol)
    if gained == 0 or not has_helped:
        return gap / 4
    return gap
