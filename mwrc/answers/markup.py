"""An answer's words as HTML, for a notebook. The pages use the same macros."""

from pathlib import Path
from typing import Any

import jinja2

from mwrc.answers.words import Words

TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parents[1]),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def as_html(words: Words) -> str:
    macros: Any = TEMPLATES.get_template("answers/markup.html").module
    return str(macros.in_notebook(words))
