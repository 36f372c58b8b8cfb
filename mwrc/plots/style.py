"""One look for each scheme, in every figure. Line styles and markers tell them apart in grey."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from mwrc.formulas.names import study_scheme
from mwrc.model.catalog import CATALOG, SHIPPED_NAMES
from mwrc.model.schemes import Lineup, Scheme

SNR_LABEL = r"SNR$^\mathrm{max}$ (dB)"
WARNING_COLOR, NEUTRAL_COLOR = "#c00000", "#444444"
INFEASIBLE, INFEASIBLE_COLOR, INFEASIBLE_HATCH = "infeasible", "#e6e6e6", "xx"
ON_A_BAR: dict[str, Any] = {  # a text that must be read on any colour or hatch
    "ha": "center",
    "va": "center_baseline",
    "size": "small",
    "bbox": {"facecolor": "white", "edgecolor": "none", "pad": 0.8},
}


class Look(NamedTuple):
    label: str
    color: str
    linestyle: Any
    marker: str
    hatch: str


# Okabe and Ito's colours, which suit colour-blind readers.
_LOOKS: dict[str, tuple[str, Any, str, str]] = {
    "outer": ("#000000", (0, (1, 1.6)), "*", "++"),
    "df": ("#0072b2", "-", "s", ""),
    "nnc": ("#d55e00", (0, (6, 1.5, 1.2, 1.5)), "o", "///"),
    "af_snd": ("#009e73", (0, (9, 1.8)), "^", "..."),
    "af_ian": ("#cc79a7", (0, (3.5, 1.2, 1, 1.2, 1, 1.2)), "D", "\\\\\\"),
    "xor": ("#882255", (0, (4, 1.5)), "p", "\\"),
    "df_xor": ("#332288", (0, (6, 1, 1, 1, 1, 1)), "H", "x"),
    "lattice": ("#117733", (0, (11, 1.2, 1.5, 1.2)), "8", "+"),
    "direct": ("#807d1f", (0, (2, 1, 2, 3)), "d", "/"),
}
_OF_A_VARIANT = ("#d55e00", (0, (2.8, 2)), "v", "xx")  # the dashed line of Fig. 7
# For the schemes that the paper's figures lack, in the order of the catalog, and then a user's own.
_SPARE_LOOKS = (
    ("#e69f00", (0, (7, 1.3, 2.5, 1.3)), "P", "--"),
    ("#56b4e9", (0, (5, 3)), "X", "||"),
    ("#7f3c8d", (0, (2, 1)), "h", "oo"),
    ("#666666", (0, (4, 1, 1, 3)), "<", "**"),
    ("#8c564b", (0, (1, 2.5)), ">", "OO"),
)


class Looks(dict[str, Look]):
    """The look of each scheme. One that has none of its own takes the next spare one."""

    def __init__(self, colors: Mapping[str, str], schemes: Lineup = CATALOG) -> None:
        self._colors, self._schemes = colors, schemes
        self._fixed = _LOOKS | {each.name: _OF_A_VARIANT for each in schemes if each.is_variant}
        self.update({name: self[name] for name in schemes.names})  # the same in every figure

    def in_order(self, names: Iterable[str]) -> list[str]:
        """Each once, as the legends have them. Those of a user's own table come last."""
        present = dict.fromkeys(names)
        return [name for name in dict.fromkeys(self._schemes.names) | present if name in present]

    def schemes_of(self, names: Iterable[str]) -> Lineup:
        """The scheme of each name. One that comes from a user's own table competes."""
        return Lineup(map(self._scheme, names))

    def _scheme(self, name: str) -> Scheme:
        if name in self._schemes.names:
            return self._schemes[name]
        return study_scheme(name) if name in SHIPPED_NAMES else Scheme(name, name)

    def __missing__(self, scheme: str) -> Look:
        spare = _SPARE_LOOKS[len(self.keys() - self._fixed) % len(_SPARE_LOOKS)]
        color, linestyle, marker, hatch = self._fixed.get(scheme, spare)
        label = self.schemes_of([scheme]).first.label
        text, color = as_text(label), self._colors.get(scheme, color)
        return self.setdefault(scheme, Look(text, color, linestyle, marker, hatch))


def as_text(name: str) -> str:
    """A user's name as a label: matplotlib reads `$` as maths, and hides `_x` from a legend."""
    text = name.replace("$", r"\$")
    return f" {text}" if name.startswith("_") else text


def outlined(color: Any, hatch: str) -> dict[str, Any]:
    """The look of a filled area."""
    return {"facecolor": color, "hatch": hatch, "edgecolor": "black", "linewidth": 0.4}


def rc_params(font_size: float) -> dict[Any, Any]:
    return {
        "font.family": "STIXGeneral",  # ships with matplotlib
        "mathtext.fontset": "stix",
        "font.size": font_size,
        "axes.titlesize": font_size,
        "axes.titley": 1,  # finding a place for a title takes longer than drawing it
        "axes.linewidth": 0.6,
        "axes.axisbelow": True,
        "axes.grid": True,
        "axes.xmargin": 0,
        "grid.color": "#dddddd",
        "grid.linewidth": 0.5,
        "lines.linewidth": 1.3,
        "lines.markersize": 4,
        "lines.markeredgewidth": 0.8,
        "hatch.linewidth": 0.4,
        "legend.frameon": False,
        "legend.handlelength": 3.4,
        "legend.columnspacing": 1.4,
        "pdf.fonttype": 42,  # publishers refuse Type 3
    }
