"""The frame of every HTML page: one file that needs no network, in which users' text stays text.

A plain `str` is always escaped. Only `Markup` passes as it is, and `tag` is the way to make it:

    page("Title", tag("section", tag("h2", name), tag("p", reason, class_="muted")))
"""

import base64
import hashlib
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import TypeAlias

from markupsafe import Markup, escape

from .._values.printable import printable

VOID_TAGS = frozenset({"br", "hr", "img", "meta", "wbr"})


Content: TypeAlias = "str | int | None | Iterable[Content]"


def markup(content: Content) -> Markup:
    """Markup as it is, text escaped with its control codes spelled out, and the members of an iterable in a row."""
    if isinstance(content, Markup):
        return content
    if isinstance(content, str | int):
        return escape(printable(str(content)))
    return Markup("".join(map(markup, () if content is None else content)))


def tag(name: str, /, *children: Content, **attributes: str | float | None) -> Markup:
    """An element. `class_` is `class`, `aria_label` is `aria-label`, and None drops an attribute."""
    given = ((key.rstrip("_").replace("_", "-"), value) for key, value in attributes.items() if value is not None)
    opening = name + "".join(f' {key}="{markup(str(value))}"' for key, value in given)
    return Markup(f"<{opening}>" if name in VOID_TAGS else f"<{opening}>{markup(children)}</{name}>")


def badge(verdict: str) -> Markup:
    """Green for `verified`, red for `rejected` and `false`, and amber for any other word."""
    tone = {"verified": "good", "rejected": "bad", "false": "bad"}.get(verdict, "open")
    return tag("span", verdict, class_=f"badge {tone}")


def section(title: str, *children: Content) -> Markup:
    return tag("section", tag("h2", title), *children)


def table(header: Sequence[str], rows: Iterable[Sequence[Content]]) -> Markup:
    """A table that scrolls, under a fixed header, once it is long or wide."""
    head = tag("thead", tag("tr", (tag("th", title, scope="col") for title in header)))
    body = tag("tbody", (tag("tr", (tag("td", cell) for cell in row)) for row in rows))
    return tag("div", tag("table", head, body), class_="scroll", tabindex=0)


def facts(pairs: Iterable[tuple[str, Content]]) -> Markup:
    return tag("dl", ((tag("dt", term), tag("dd", value)) for term, value in pairs))


def asset(name: str) -> str:
    """One of this package's own files."""
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def page(title: str, *body: Content, script: str | None = None) -> str:
    """A whole document. Its policy lets the browser fetch nothing, and run no script but `script`."""
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"
    if script is not None:
        policy += f"; script-src 'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Markup(asset("page.css"))),
    )
    code = None if script is None else tag("script", Markup(script))
    return f"<!DOCTYPE html>\n{tag('html', head, tag('body', tag('main', *body), code), lang='en')}\n"
