"""The HTML that the pages and a notebook share."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2

TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def as_html(name: str, answer: Mapping[str, Any]) -> str:
    """`answer` is what `answer.state` writes as JSON."""
    macros: Any = TEMPLATES.get_template("fragments.html").module
    return str(macros.in_notebook(name, answer))
