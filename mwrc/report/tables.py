"""Tables I to III as CSV and LaTeX, and claims.csv."""

import math
import re
from fractions import Fraction

from mwrc.table import Table
from mwrc.wording.tabular import as_csv, as_latex, escaped

# Table I's columns: the heading in LaTeX, and the noise that an entry is a multiple of.
_PARAMETERS = {
    "a1": ("$a_1$", ""),
    "alpha1": (r"$\alpha_1$", ""),
    "a2": ("$a_2$", ""),
    "alpha2": (r"$\alpha_2$", ""),
    "alpha": (r"$\alpha$", ""),
    "a": ("$a$", " N_S"),
    "b": ("$b$", " N_R"),
    "c": ("$c$", " N_S N_R"),
}
_TABLE2 = {
    "mixer": "Mixer",
    "lo_driver": "LO driver",
    "lna": "LNA",
    "adc": "ADC",
    "dac": "DAC",
    "pa_efficiency": "PA efficiency",
}
_TABLE3 = {
    "p_rx": ("Receive front end", "P_rx", r"$P_\mathrm{rx}$"),
    "p_adc": ("Both ADCs", "P_ADC", r"$P_\mathrm{ADC}$"),
    "decoder": ("Decoder for one user", "P_dec", r"$P_\mathrm{dec}$"),
    "p_dac": ("Both DACs", "P_DAC", r"$P_\mathrm{DAC}$"),
    "p_tx": ("Transmit front end", "P_tx", r"$P_\mathrm{tx}$"),
    "pa_efficiency": ("PA efficiency", "eta", r"$\eta$"),
}


def _multiple(value: float, noise: str) -> str:
    fraction = Fraction(value).limit_denominator(100)
    number = str(fraction) if float(fraction) == value else f"{value:.10g}"
    return noise.strip() if noise and value == 1 else number + noise


def _as_maths(multiple: str) -> str:
    return "$" + re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", multiple) + "$" if multiple else ""


def scheme_parameters(parameters: Table) -> tuple[str, str]:
    """Table I."""
    rows = []
    for label, own in parameters.groups("label").items():
        values = dict(zip(own.parameter.tolist(), own.value.tolist(), strict=True))
        cells = [
            _multiple(values[k], n) if k in values else "" for k, (_, n) in _PARAMETERS.items()
        ]
        rows.append([label, *cells])
    header = ["Scheme", *(heading for heading, _ in _PARAMETERS.values())]
    body = [[escaped(label), *map(_as_maths, cells)] for label, *cells in rows]
    # Narrow gaps and stacked fractions keep it within an IEEE column; these need taller rows.
    alignment = "@{}l" + r"@{\hspace{8pt}}c" * len(_PARAMETERS) + r"@{\rule[-5pt]{0pt}{15pt}}"
    latex = as_latex(alignment, [header, *body])
    return as_csv([["scheme", *_PARAMETERS], *rows]), latex


def _shown(values: Table, quantity: str) -> list[str]:
    """Its value and its unit, mW or %."""
    row = values.where(quantity=quantity)
    factor, unit = (1000, "mW") if row.unit[0] == "W" else (100, "%")
    return [f"{row.value[0] * factor:.10g}", unit]


def components(values: Table) -> tuple[str, str]:
    """Table II."""
    rows = [[label, *_shown(values, name)] for name, label in _TABLE2.items()]
    body = [list(map(escaped, row)) for row in rows]
    latex = as_latex("lrl", [["Component", "Value", "Unit"], *body])
    return as_csv([["component", "value", "unit"], *rows]), latex


def power_model(values: Table) -> tuple[str, str]:
    """Table III."""
    rows = [[label, symbol, *_shown(values, name)] for name, (label, symbol, _) in _TABLE3.items()]
    body = [
        [label, tex, *map(escaped, _shown(values, name))]
        for name, (label, _, tex) in _TABLE3.items()
    ]
    latex = as_latex("llrl", [["Component", "Symbol", "Value", "Unit"], *body])
    return as_csv([["component", "symbol", "value", "unit"], *rows]), latex


def claims(findings: Table) -> str:
    shown = findings.with_columns(
        computed=["" if math.isnan(value) else f"{value:.9g}" for value in findings.computed],
        tolerance=[f"{value:g}" for value in findings.tolerance],
    )
    return as_csv([shown.columns, *zip(*shown.columns.values(), strict=True)])
