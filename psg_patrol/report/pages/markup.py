"""Building HTML in which any text stays text, and a whole page that can fetch nothing."""

from __future__ import annotations

import base64
import hashlib
import json
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

ASSETS = Path(__file__).parent / "assets"
_STYLES = ("page", "replay", "time_line")
_SCRIPTS = (
    "clock",
    "run",
    "exposure",
    "labels",
    "marks",
    "map_view",
    "panel",
    "playback",
    "track",
    "time_line",
    "main",
)
"""In the order in which they are joined: each uses only those before it."""

_WITHOUT_END = {"img", "input", "link", "meta"}


class Html(str):
    """Markup. Any other string is escaped where it is put into a tag."""


def tag(name: str, /, *children: object, **attributes: object) -> Html:
    """An element. ``class_`` stands for ``class``, and ``data_site`` for ``data-site``."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    if name in _WITHOUT_END:
        return Html(f"<{name}{written}>")
    inner = "".join(part if isinstance(part, Html) else escape(str(part)) for part in children)
    return Html(f"<{name}{written}>{inner}</{name}>")


def note(*children: object) -> Html:
    """A paragraph in small print."""
    return tag("p", *children, class_="note")


def table(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> Html:
    """A table that scrolls sideways where it does not fit."""
    head = tag("thead", tag("tr", *(tag("th", title, scope="col") for title in header)))
    body = tag("tbody", *(tag("tr", *(tag("td", cell) for cell in row)) for row in rows))
    return scrolling(name, tag("table", head, body, id=name.lower().replace(" ", "-")))


def scrolling(name: str, content: Html, class_: str = "") -> Html:
    """A box that the keyboard can scroll too."""
    look = f"scrolling {class_}".strip()
    return tag("div", content, class_=look, tabindex=0, role="region", aria_label=name)


def data_address(kind: str, content: bytes) -> str:
    """A file as an address that holds it."""
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def document(title: str, body: Iterable[Html], data: object) -> str:
    """The page. Its policy lets the browser run our style and script, and nothing else."""
    style = _joined(_STYLES, "css")
    script = '"use strict";\n' + _joined(_SCRIPTS, "js")
    policy = (
        f"default-src 'none'; style-src '{_digest(style)}'; script-src '{_digest(script)}'; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )
    packed = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Html(style)),
    )
    content = tag(
        "body",
        tag("main", *body),
        tag("script", Html(packed), type="application/json", id="data"),
        tag("script", Html(script)),
    )
    page = f"<!DOCTYPE html>\n{tag('html', head, content, lang='en')}\n"
    return page.encode(errors="replace").decode()  # a file's name need not be valid text


def _joined(names: Sequence[str], ending: str) -> str:
    return "\n".join((ASSETS / f"{name}.{ending}").read_text(encoding="utf-8") for name in names)


def _digest(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
