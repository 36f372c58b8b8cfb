"""results/index.html: one file with everything in it, which needs no network."""

import base64
import csv
import io
import platform
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import jinja2

from mwrc.claims.tally import tally
from mwrc.settings.typed import ChannelSummary
from mwrc.table import Table

_TABLE_TITLES = {
    "table1": "Table I: The schemes' parameters",
    "table2": "Table II: The components",
    "table3": "Table III: The power model",
}
_PACKAGES = "mwrc snakemake numpy scipy pandas pyarrow matplotlib cvxpy clarabel numba pydantic"


@dataclass(frozen=True)
class Listed:
    """A figure, the part of the page that it is in, and the names of its data files."""

    name: str
    part: str
    data: list[str]


def render(
    *,
    figures: list[Listed],
    images: dict[str, bytes],
    captions: dict[str, bytes],
    tables: dict[str, bytes],
    findings: Table,
    not_converged: dict[str, int],
    settings: list[tuple[str, str, str]],
    warnings: list[str],
    files_read: dict[str, ChannelSummary],
    versions: dict[str, str],
) -> str:
    """`tables` holds CSV by name, `claims` too. `files_read` is by study."""
    parts: dict[str, list[dict[str, object]]] = {}
    for figure in figures:
        title, caption = captions[figure.name].decode().split("\n\n", 1)
        image = base64.b64encode(images[figure.name]).decode()
        shown = vars(figure) | {"title": title, "caption": caption, "image": image}
        parts.setdefault(figure.part, []).append(shown)
    rows = {name: list(csv.reader(io.StringIO(text.decode()))) for name, text in tables.items()}
    header, *claims = rows.pop("claims")
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    template = environment.from_string(Path(__file__).with_suffix(".html").read_text("utf-8"))
    return template.render(
        parts=parts,
        tally=tally(findings),
        claims=[dict(zip(header, claim, strict=True)) for claim in claims],
        missed={name: count for name, count in not_converged.items() if count},
        tables=[(name, _TABLE_TITLES.get(name.split("_")[0], name), rows[name]) for name in rows],
        settings=settings,
        warnings=warnings,
        files_read={f"Study {name}": file for name, file in files_read.items()},
        versions=versions.items(),
    )


def versions() -> dict[str, str]:
    found = {"Python": platform.python_version()}
    for package in _PACKAGES.split():
        try:
            found[package] = version(package)
        except PackageNotFoundError:
            found[package] = "not installed"
    return found
