"""Fig. 3."""

from mwrc.plots.canvas import Canvas, Files
from mwrc.settings.typed import Style
from mwrc.table import Table


def sum_rates(*, style: Style, rates: Table) -> Files:
    with Canvas(style) as canvas:
        canvas.panel.curves(rates, "snr_db", rates.rate)
        canvas.panel.ax.set(xlabel="SNR (dB)", ylabel="Sum rate (bit/s/Hz)", ylim=(0, None))
        return canvas.files(
            "Fig. 3: Sum rates",
            "The outer bound (1) of Lemma 1 and the sum rates (8), (10), (7) and (2), when the "
            "users and the relay have the same power and the same noise.",
        )
