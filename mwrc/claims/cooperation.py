"""What Section VI says about Fig. 4."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from mwrc.claims.claim import Claim, judge
from mwrc.claims.curves import LINE_WIDTH, RELAYING, Curves
from mwrc.model.system import System
from mwrc.table import Table


def _unit_noise(curves: Curves) -> Iterator[Claim]:
    applies = curves.as_in_paper(*RELAYING)
    axis = np.linspace(-20, 40, 121)
    yield Claim(
        "fig4a_saturation",
        "Fig. 4a: the last of the schemes saturates at this SNR in dB.",
        "< 5",
        lambda: max(map(curves.saturation_db, RELAYING)),
        applies=applies,
    )
    for place, scheme in enumerate(RELAYING[:-1]):
        rest = RELAYING[place + 1 :]
        yield Claim(
            f"fig4a_{scheme}_over_{rest[0]}",
            f"Fig. 4a: {scheme} is more efficient than {', '.join(rest)}. Least ratio from −20 to "
            "40 dB.",
            "> 1",
            partial(curves.lead, scheme, rest, axis),
            applies=applies,
        )


def _low_noise(curves: Curves) -> Iterator[Claim]:
    applies = curves.as_in_paper("outer", *RELAYING)
    yield Claim(
        "fig4b_saturation",
        "Fig. 4b: the GEE saturates at about this SNR in dB. We read that as the last of the "
        "schemes to do so; others do earlier.",
        "30",
        lambda: max(map(curves.saturation_db, RELAYING)),
        0.5,
        applies,
        basis="our threshold",
    )
    yield Claim(
        "fig4b_df_meets_bound",
        "Fig. 4b: at low SNR, DF reaches the bound's GEE. Least ratio from −20 to 8 dB. (DF's "
        "users need a little more power, so the two are never quite equal.)",
        "1",
        partial(curves.lead, "df", ("outer",), np.linspace(-20, 8, 57)),
        LINE_WIDTH,
        applies,
        basis="our threshold",
    )
    for scheme in ("nnc", "af_snd"):
        yield Claim(
            f"fig4b_{scheme}_over_df",
            f"Fig. 4b: at high SNR, {scheme} beats df and af_ian. Least ratio at saturation.",
            "> 1",
            partial(curves.lead, scheme, ("df", "af_ian")),
            applies=applies,
        )

    def growth(first: str, second: str) -> float:
        """Of the gap between two saturated GEEs, when the noise falls by 20 dB."""
        quieter = {
            scheme: system.changed(
                noise_user=system.noise_user / 100, noise_relay=system.noise_relay / 100
            )
            for scheme, system in curves.systems.items()
        }
        before, after = (
            c.gee(first) - c.gee(second) for c in (curves, replace(curves, systems=quieter))
        )
        return float(after - before)

    def relative_growth(first: str, second: str) -> float:
        return growth(first, second) / growth("nnc", "df")

    yield Claim(
        "fig4b_trend_nnc_df",
        "Fig. 4b: with a higher saturation point, the gap from df to nnc grows. Its growth in "
        "bit/Hz/J with 20 dB less noise.",
        "> 0",
        partial(growth, "nnc", "df"),
        applies=applies,
    )
    for first, second in (("nnc", "af_snd"), ("df", "af_ian")):
        yield Claim(
            f"fig4b_trend_{first}_{second}",
            f"Fig. 4b: meanwhile the gap from {second} to {first} stays nearly the same. Its "
            "growth over that of the gap from df to nnc; we take a tenth as nearly none.",
            "0",
            partial(relative_growth, first, second),
            0.1,
            applies,
            basis="our threshold",
        )


def check(unit_noise: Mapping[str, System], low_noise: Mapping[str, System]) -> Table:
    fig4a, fig4b = Curves("unit_noise", unit_noise), Curves("low_noise", low_noise)
    return judge([*_unit_noise(fig4a), *_low_noise(fig4b)])
