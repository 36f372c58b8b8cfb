"""The outer bound beside a written scheme, whose relay may store bits between slots."""

from dataclasses import replace

from mwrc.model.schemes import Lineup, Scheme
from mwrc.model.written import Formulas, WrittenPhase

DECODED = "down"  # the one flow whose decoding no scheme can avoid
_UPLINKS = ("up[k] <= C(x[k])", "up[k+1] <= C(x[k+1])")
# Each cut holds for the means over time, and not in each slot. So it has a flow of its own.
# `both[k]` is the cut around the receivers of the messages k and k+1.
WITH_A_BUFFER = Formulas(
    "decodes",
    (
        WrittenPhase("one_sends", send=("k",), constraints=_UPLINKS[:1]),
        WrittenPhase("two_send", send=("k", "k+1"), constraints=_UPLINKS),
        WrittenPhase("all_send", send=("1", "2", "3"), constraints=_UPLINKS[:1]),
        WrittenPhase(
            "one_listens",
            listen=("k+1",),
            constraints=("down[k] <= C(y[k+1])", "both[k] <= C(y[k+1])", "both[k+2] <= C(y[k+1])"),
        ),
        WrittenPhase(
            "two_listen",
            listen=("k+1", "k+2"),
            constraints=(
                "down[k] <= C(y[k+1])",
                "down[k+1] <= C(y[k+2])",
                "both[k] <= C(max(y[k+1], y[k+2]))",
                "both[k+1] <= C(y[k+2])",
                "both[k+2] <= C(y[k+1])",
            ),
        ),
        WrittenPhase(
            "all_listen",
            listen=("1", "2", "3"),
            constraints=("down[k] <= C(y[k+1])", "both[k] <= C(max(y[k+1], y[k+2]))"),
        ),
    ),
    routes=(("cuts", "up[k] + down[k] + both[k] + both[k+2] -> R[k]"),),
)


def bound_beside(bound: Scheme, others: Lineup) -> Scheme:
    """It gets a buffer if one of them is written, and never has more hardware than one of them."""
    written = others.rivals.written
    if not (bound.is_bound and written):
        return bound
    return replace(
        bound,
        region=None,
        formulas=WITH_A_BUFFER,
        user_decoders=min(scheme.user_decoders for scheme in (bound, *written)),
    )
