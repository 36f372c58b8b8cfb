"""What Section VI says about Figs. 5 and 6."""

from collections.abc import Mapping
from functools import partial
from itertools import pairwise

import numpy as np

from mwrc.claims.claim import Claim, judge
from mwrc.claims.curves import LINE_WIDTH, RELAYING, SATURATED_DB, Curves
from mwrc.claims.paper_systems import PLAYERS, STARTS, same
from mwrc.claims.searches import crossing_db
from mwrc.game import find_equilibrium
from mwrc.model.arrays import Floats, Numbers
from mwrc.model.system import System
from mwrc.settings.typed import Players
from mwrc.table import Table

_AXIS_DB = np.linspace(-10, 40, 101)


def check(
    systems: Mapping[str, System],
    players: Players | None,
    starts: list[float] | None,
    comparison_start: float | None,
) -> Table:
    """All but `systems` are None if the config has no game."""
    curves = Curves("unit_noise", systems)
    unchanged = curves.as_in_paper(*RELAYING) and same(players, PLAYERS)
    fig5, fig6 = unchanged and comparison_start == 1, unchanged and starts == STARTS

    def gee(scheme: str, start: Numbers, snr_db: Numbers = SATURATED_DB) -> Floats:
        network = systems[scheme].network_at(snr_db)
        p_relay_start = start * network.p_relay_max
        return find_equilibrium(network, scheme, **vars(PLAYERS), p_relay_start=p_relay_start).gee

    def efficiency(scheme: str) -> Floats:
        return gee(scheme, 1) / curves.gee(scheme)

    def spread(*schemes: str) -> Floats:
        by_start = np.array([gee(s, np.array(STARTS)[:, None], _AXIS_DB) for s in schemes])
        return np.max(1 - by_start.min(axis=1) / by_start.max(axis=1))

    def saturation_db(start: float) -> float:
        level = gee("df", start) * (1 - 1e-6)
        return crossing_db(lambda snr_db: gee("df", start, snr_db) - level)

    claims = [
        Claim(
            "fig5_df_no_loss",
            "Fig. 5: with DF, competition is about as efficient as cooperation. The ratio at "
            "saturation, from a start at the relay's limit. DF has other equilibria, far worse.",
            "1",
            partial(efficiency, "df"),
            LINE_WIDTH,
            fig5,
            basis="our threshold",
        ),
        *(
            Claim(
                f"fig5_{scheme}_limited_gap",
                f"Fig. 5: with {scheme}, competition leaves a limited gap, which we read as 1 % to "
                "50 %. The ratio to cooperation at saturation.",
                "0.5 to 0.99",
                partial(efficiency, scheme),
                applies=fig5,
                basis="our threshold",
            )
            for scheme in RELAYING[1:]
        ),
        Claim(
            "fig6_df_more_sensitive",
            "Fig. 6: DF depends more on the start than NNC. The largest share of the GEE that a "
            "poor start loses, DF's minus NNC's.",
            "> 0",
            lambda: spread("df") - spread("nnc"),
            1e-6,
            fig6,
        ),
        Claim(
            "fig6_higher_start_saturates_sooner",
            "Fig. 6: the higher DF starts, the sooner it saturates. Least step in dB between "
            "neighbouring starts.",
            "> 0",
            lambda: np.min([a - b for a, b in pairwise(map(saturation_db, STARTS))]),
            1e-6,
            fig6,
        ),
        Claim(
            "fig6_others_ignore_start",
            "Fig. 6: a low start does not hold NNC or AF back. The largest share of the GEE lost.",
            "0",
            partial(spread, *RELAYING[1:]),
            1e-6,
            fig6,
        ),
    ]
    return judge(claims)
