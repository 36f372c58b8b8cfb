"""Section VI-A: Table III, footnote 11 and Fig. 7."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from mwrc.claims.claim import Claim, judge
from mwrc.claims.curves import RELAYING, Curves
from mwrc.claims.paper_systems import BOARD, DECODER, close
from mwrc.model.system import System
from mwrc.table import Table

# Each derived value of Table III in mW, and the components that it is made of.
_TABLE3 = {
    "p_rx": ("346", ("mixer", "lo_driver", "lna", "antennas")),
    "p_tx": ("58", ("mixer", "lo_driver")),
    "p_adc": ("812", ("adc",)),
    "p_dac": ("800", ("dac",)),
}


def _power_model(
    components: Table | None, temperature: float | None, decoder_estimate: dict[str, float] | None
) -> Iterator[Claim]:
    values = dict(zip(components.quantity, components.value, strict=True)) if components else {}

    def milliwatts(quantity: str) -> float:
        return 1000 * values[quantity]

    for name, (paper, parts) in _TABLE3.items():
        yield Claim(
            f"table3_{name}",
            f"Table III: {name} in mW, from the components of Table II.",
            paper,
            partial(milliwatts, name),
            0.5,
            all(close(values.get(part), BOARD[f"hardware.{part}"]) for part in parts),
        )
    yield Claim(
        "footnote11_decoder_power",
        "Footnote 11: the LDPC decoder's power in mW. The paper gives no temperature; we chose the "
        "one that fits this number, so this checks only that one of about 50 °C does.",
        "267.6",
        partial(milliwatts, "decoder_estimate"),
        0.05,
        "decoder_estimate" in values
        and decoder_estimate == DECODER
        and close(temperature, BOARD["link.temperature"]),
        basis="calibrated",
    )


def _figure(curves: Curves) -> Iterator[Claim]:
    applies = curves.as_in_paper(*RELAYING)
    yield Claim(
        "fig7_df_best_at_low_snr",
        "Fig. 7: DF is the most efficient scheme at low SNR. Least ratio from −20 to 9.5 dB.",
        "> 1",
        partial(curves.lead, "df", RELAYING, np.linspace(-20, 9.5, 60)),
        applies=applies,
    )
    yield Claim(
        "fig7_af_snd_overtakes_df",
        "Fig. 7: AF-SND overtakes DF at about this SNR in dB.",
        "10",
        partial(curves.overtakes_db, "af_snd", "df"),
        0.5,
        curves.as_in_paper("af_snd", "df"),
    )
    yield Claim(
        "fig7_af_snd_stays_best",
        "Fig. 7: AF-SND stays the most efficient scheme. Least ratio from 10.5 to 60 dB.",
        "> 1",
        partial(curves.lead, "af_snd", RELAYING, np.linspace(10.5, 60, 100)),
        applies=applies,
    )
    for scheme in ("nnc", "af_ian", "nnc_pessimistic"):
        yield Claim(
            f"fig7_{scheme}_overtakes_df",
            f"Fig. 7: {scheme} too overtakes DF at high SNR. The SNR in dB at which it does.",
            "yes",
            partial(curves.overtakes_db, scheme, "df"),
            applies=curves.as_in_paper(scheme, "df"),
        )
    yield Claim(
        "fig7_nnc_second",
        "Section VII: NNC comes second. Its least ratio to DF and AF-IAN at saturation.",
        "> 1",
        partial(curves.lead, "nnc", ("df", "af_ian")),
        applies=applies,
    )


def check(
    components: Table | None,
    systems: Mapping[str, System],
    temperature: float | None,
    decoder_estimate: dict[str, float] | None,
) -> Table:
    curves = Curves("board_to_board", systems)
    return judge([*_power_model(components, temperature, decoder_estimate), *_figure(curves)])
