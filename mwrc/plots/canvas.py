"""Panels in the project's style, as a figure's files."""

import io
import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from mwrc.plots.figure_data import FigureData
from mwrc.plots.panel import Panel, legend_entries
from mwrc.plots.style import WARNING_COLOR, Looks, rc_params
from mwrc.settings.typed import Style
from mwrc.wording.numbers import counted

if TYPE_CHECKING:
    from matplotlib.text import Text

# The PDF, the PNG, the caption, the CSVs, their units, and the caption's parts as JSON.
Files: TypeAlias = tuple[bytes, bytes, str, *tuple[str, ...]]

_EMPTY = "There is nothing to see here."
_METRES_PER_INCH = 0.0254
_ASPECT = 0.68
# Lengths in ems of the font.
_LOWEST_PANEL, _HIGHEST_PANEL, _TICKS_AND_LABEL = 13, 26, 4


class Canvas:
    """Use it in a `with` block, at whose end matplotlib's settings are as they were."""

    def __init__(
        self,
        style: Style,
        titles: Sequence[str] = ("",),
        *,
        aspect: float = _ASPECT,
        columns: int = 2,
        narrowest: float = 20,
        sharex: bool = False,
        sharey: bool = False,
        data_per_panel: bool = False,
    ) -> None:
        """A panel for each of `titles`, whose height is `aspect` times its width.

        A row has up to `columns` panels, but none narrower than `narrowest` ems of the font.
        """
        self._restore = ExitStack()
        self._restore.enter_context(_own_matplotlib(style))
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.figure import Figure

        self._em = style.font_size / 72
        usual_width = 1.5 * style.width if len(titles) > 1 else style.width
        width = (style.total_width or usual_width) / _METRES_PER_INCH
        self._columns = max(min(columns, len(titles), int(width / self._em / narrowest)), 1)
        rows = -(-len(titles) // self._columns)
        if self._columns == 1:  # stacked panels should leave room for text on the page
            aspect = min(aspect, _ASPECT)
        height = max(aspect * width / self._columns, _LOWEST_PANEL * self._em)
        if style.total_width:  # a figure across the page should not fill it
            height = min(height, _HIGHEST_PANEL * self._em)
        self._room = width / self._columns, height
        self.figure = Figure((width, rows * height), style.dpi, layout="constrained")
        FigureCanvasAgg(self.figure)  # measuring text needs one renderer, not one per call

        grid = self.figure.add_gridspec(rows, self._columns)
        looks, data = Looks(style.colors, style.schemes), FigureData()
        self.panels: list[Panel] = []
        for place, title in enumerate(titles):
            first = self.panel.ax if place else None
            shared = {"sharex": first if sharex else None, "sharey": first if sharey else None}
            ax = self.figure.add_subplot(grid[place], title=title, **shared)
            self.panels.append(Panel(ax, looks, FigureData() if data_per_panel else data))
        self._sharex, self._sharey = sharex, sharey

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._restore.close()

    @property
    def panel(self) -> Panel:
        """The first, or only, one."""
        return self.panels[0]

    def files(
        self,
        title: str,
        *sentences: str,
        conditions: str = "",
        not_converged: Any = 0,
        noun: str = "solve",
        is_empty: Any = False,
        is_in_answer: Any = False,
    ) -> Files:
        """`not_converged` counts what is behind the figure and missed its tolerance: each a `noun`.

        A figure that `is_empty`, or shows only what `is_in_answer`, stays off the pages, unless it
        has that to report. A page states the `conditions` once, so only the text file has them.
        """
        sheets = dict.fromkeys(panel.data for panel in self.panels if panel.data)
        data = [*(sheet.as_csv() for sheet in sheets), *(sheet.units_as_json() for sheet in sheets)]
        is_empty = bool(is_empty and not not_converged)
        is_off_page = is_empty or bool(is_in_answer and not not_converged)
        if is_empty:
            sentences = (_EMPTY, *sentences)
        if not_converged:
            whose = "its" if not_converged == 1 else "their"
            warning = f"{counted(not_converged, noun)} did not converge to {whose} tolerance"
            banner = self.figure.suptitle(warning, color=WARNING_COLOR)
            self._wrap(banner, self.figure.get_figwidth() - self._em)
            sentences += (f"WARNING: {warning}.",)
        self._tidy_labels()
        self._add_legend()
        # Left to savefig, the layout would cost a whole extra drawing for each format.
        self.figure.get_layout_engine().execute(self.figure)  # type: ignore[union-attr]
        self.figure.set_layout_engine(None)
        pdf, png = io.BytesIO(), io.BytesIO()
        quick = {"compress_level": 1}  # in half the time, and a tenth larger
        self.figure.savefig(png, format="png", metadata={"Title": title}, pil_kwargs=quick)
        undated = {"Title": title, "CreationDate": None}
        self.figure.savefig(pdf, format="pdf", dpi=300, metadata=undated)
        on_page = " ".join(filter(None, sentences))
        parts = json.dumps({"title": title, "text": on_page, "is_empty": is_off_page}) + "\n"
        body = f"{on_page} {conditions}".strip()
        body = textwrap.fill(body, 96, break_on_hyphens=False, break_long_words=False)
        data.append(parts)
        return pdf.getvalue(), png.getvalue(), f"{title}\n\n{body}\n", *data

    def _tidy_labels(self) -> None:
        """Label a shared axis only at the figure's edge, and wrap what is longer than its panel."""
        width, height = (side - _TICKS_AND_LABEL * self._em for side in self._room)
        for place, panel in enumerate(self.panels):
            if self._sharex and place + self._columns < len(self.panels):
                panel.ax.set_xlabel("")
                panel.ax.tick_params(which="both", labelbottom=False)
            if self._sharey and place % self._columns:
                panel.ax.set_ylabel("")
                panel.ax.tick_params(which="both", labelleft=False)
        for ax in self.figure.axes:
            self._wrap(ax.title, width)
            self._wrap(ax.xaxis.label, width)
            self._wrap(ax.yaxis.label, height)

    def _wrap(self, text: "Text", inches: float) -> None:
        lines: list[str] = []
        whole = text.get_text()
        if not whole or max(text.get_window_extent().size) <= inches * self.figure.dpi:
            return
        for word in re.findall(r"(?:\$[^$]*\$|\S)+", whole):
            text.set_text(longer := " ".join([*lines[-1:], word]))
            fits = max(text.get_window_extent().size) <= inches * self.figure.dpi
            lines = [*lines[:-1], longer] if fits else [*lines, word]
        text.set_text("\n".join(lines))

    def _add_legend(self) -> None:
        """Below the panels, in as few lines as fit. The figure grows by its height."""
        if not (entries := legend_entries(self.panels)):
            return
        width = self.figure.get_figwidth()
        for most in range(max(int(width / self._em / 10.5), 1), 0, -1):
            lines = -(-len(entries) // most)
            legend = self.figure.legend(
                entries.values(),
                entries.keys(),
                loc="outside lower center",
                ncols=-(-len(entries) // lines),
            )
            box = legend.get_window_extent()
            if box.width / self.figure.dpi <= width - self._em or most == 1:
                break
            legend.remove()
        below = box.height / self.figure.dpi + self._em / 2
        self.figure.set_figheight(self.figure.get_figheight() + below)


@contextmanager
def _own_matplotlib(style: Style) -> Iterator[None]:
    """matplotlib with nothing of the machine's, whose settings and fonts would change the bytes."""
    with ExitStack() as restore:
        import matplotlib
        from matplotlib.font_manager import fontManager

        defaults = {k: v for k, v in matplotlib.rcParamsDefault.items() if k != "backend"}
        restore.enter_context(matplotlib.rc_context(defaults | rc_params(style.font_size)))
        fonts, shipped = fontManager.ttflist, matplotlib.get_data_path()
        restore.callback(setattr, fontManager, "ttflist", fonts)
        fontManager.ttflist = [font for font in fonts if font.fname.startswith(shipped)]
        yield
