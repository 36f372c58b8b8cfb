"""The relaying schemes as data: Table I, and the signal processing of Section VI-A.

Rates here are in nat/s/Hz and take the two SNRs `uplink` = P_S/N_R and `downlink` = P_R/N_S.
"""

from dataclasses import dataclass

import numpy as np

from mwrc.model.arrays import Floats, one_of


@dataclass(frozen=True)
class Bottleneck:
    """The first form of (20): the slower hop sets the rate."""

    a1: float
    alpha1: float
    a2: float
    alpha2: float

    def downlink_rate(self, downlink: Floats) -> Floats:
        return self.a1 * np.log1p(self.alpha1 * downlink)

    def uplink_rate(self, uplink: Floats) -> Floats:
        return self.a2 * np.log1p(self.alpha2 * uplink)

    def rate(self, uplink: Floats, downlink: Floats) -> Floats:
        return np.minimum(self.downlink_rate(downlink), self.uplink_rate(uplink))

    def mirrored(self) -> "Bottleneck":
        """The same rate with its two arguments swapped."""
        return Bottleneck(self.a2, self.alpha2, self.a1, self.alpha1)

    def snrs_for(self, rate: Floats) -> tuple[Floats, Floats]:
        """The least uplink and downlink SNR that carry `rate`."""
        return np.expm1(rate / self.a2) / self.alpha2, np.expm1(rate / self.a1) / self.alpha1


@dataclass(frozen=True)
class Cascade:
    """The second form of (20): one SINR for both hops. a, b, c are in N_S, N_R, N_S·N_R."""

    alpha: float
    a: float
    b: float
    c: float

    def sinr(self, uplink: Floats, downlink: Floats) -> Floats:
        with np.errstate(divide="ignore", over="ignore"):  # a silent relay: x / inf = 0
            return uplink / ((self.a * uplink + self.c) / downlink + self.b)

    def rate(self, uplink: Floats, downlink: Floats) -> Floats:
        return self.alpha * np.log1p(self.sinr(uplink, downlink))

    def mirrored(self) -> "Cascade":
        """The same rate with its two arguments swapped."""
        return Cascade(self.alpha, self.b, self.a, self.c)

    def along_uplink(self, downlink: Floats) -> tuple[Floats, Floats]:
        """At a fixed downlink the SINR is ceiling·x/(1 + x), with x = uplink/knee."""
        ceiling, knee = downlink / self.a, (self.b * downlink + self.c) / self.a
        return ceiling, knee


@dataclass(frozen=True)
class Scheme:
    label: str
    form: Bottleneck | Cascade
    user_decoders: float = 1
    relay_decoders: float = 0
    relay_encodes_only: bool = False  # footnote 14
    relay_is_digital: bool = True
    is_bound: bool = False


SCHEMES = {
    "outer": Scheme("Outer bound", Bottleneck(a1=3 / 2, alpha1=1, a2=3, alpha2=1), is_bound=True),
    "df": Scheme(
        "DF", Bottleneck(a1=3 / 2, alpha1=1, a2=1, alpha2=3), user_decoders=2, relay_decoders=3
    ),
    "nnc": Scheme(
        "NNC", Cascade(alpha=3 / 2, a=1, b=1 / 2, c=1 / 2), user_decoders=2, relay_encodes_only=True
    ),
    "af_snd": Scheme(
        "AF-SND",
        Cascade(alpha=3 / 2, a=3 / 2, b=1 / 2, c=1 / 2),
        user_decoders=2,
        relay_is_digital=False,
    ),
    "af_ian": Scheme("AF-IAN", Cascade(alpha=1, a=1, b=1 / 3, c=1 / 3), relay_is_digital=False),
}
ACHIEVABLE = tuple(name for name, scheme in SCHEMES.items() if not scheme.is_bound)
PESSIMISTIC_NNC = "nnc_pessimistic"
TDMA = "tdma"  # one message at a time; only a study has it


def rate_scheme(scheme: str) -> str:
    """The scheme that gives the rate of `scheme`, which may differ from it in hardware alone."""
    return "nnc" if scheme == PESSIMISTIC_NNC else scheme


def competes(scheme: str) -> bool:
    """A bound cannot be built, and the pessimistic NNC is a second guess at a scheme that runs."""
    return scheme != PESSIMISTIC_NNC and not (scheme in SCHEMES and SCHEMES[scheme].is_bound)


def form_of(scheme: str) -> Bottleneck | Cascade:
    one_of("scheme", scheme, SCHEMES)
    return SCHEMES[scheme].form
