"""The two forms that a sum rate takes for three equal users: (20).

Rates here are in nat/s/Hz and take the two SNRs `uplink` = P_S/N_R and `downlink` = P_R/N_S.
"""

from dataclasses import dataclass

import numpy as np

from mwrc.model.arrays import Floats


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
