"""What all pages share: templates, assets, and data embedded so that it stays data."""

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import orjson
import pybase64
from isal import isal_zlib
from markupsafe import Markup

from pipeline.text import figure

if TYPE_CHECKING:
    from jinja2 import Environment, Template

ASSETS = Path(__file__).parent / "assets"
DATA_GOES_HERE = "<!-- data -->"
"""Where a page is cut, so that its megabytes of data need not pass through the template."""


@cache
def asset(name: str) -> Markup:
    """Without its indents and lines of comment, since every case report carries a copy."""
    text = (ASSETS / name).read_text(encoding="utf-8")
    return Markup(re.sub(r"(?m)^ *(?://.*\n|\n)?", "", text))


def embedded(value: object) -> Markup:
    """JSON for a script element. With no `<` in it, no text of a user's can close the element."""
    return Markup(orjson.dumps(value).replace(b"<", b"\\u003c").decode())


def packed(json: bytes) -> bytes:
    """JSON for a script element, deflated and in base64. The scripts' `unpacked` reads it."""
    return pybase64.b64encode(isal_zlib.compress(json, 2))  # five times as fast as zlib


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals["asset"] = asset
    environment.filters["figure"] = lambda value, digits=3: (
        "" if value is None else figure(value, digits)
    )
    return environment


def template(name: str) -> "Template":
    return _environment().get_template(name)


def render(name: str, /, **values: Any) -> str:
    return template(name).render(values)


def stream(name: str, path: Path, /, **values: Any) -> None:
    """Render into a file piece by piece, for a page that may not fit in memory."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(template(name).generate(values))
