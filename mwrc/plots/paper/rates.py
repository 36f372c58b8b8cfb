"""Fig. 3."""

from mwrc.plots.canvas import Canvas, Files
from mwrc.settings.typed import Style
from mwrc.table import Table


def sum_rates(*, style: Style, rates: Table) -> Files:
    with Canvas(style) as canvas:
        canvas.panel.curves(rates, "snr_db", rates.rate)
        canvas.panel.label_y("Sum rate", "bit/s/Hz")
        canvas.panel.ax.set(xlabel="SNR (dB)", ylim=(0, None))
        return canvas.files(
            "Fig. 3: Sum rates",
            "Each scheme's highest sum rate, and the outer bound that no scheme can pass, when the "
            "users and the relay have the same power and the same noise.",
        )
