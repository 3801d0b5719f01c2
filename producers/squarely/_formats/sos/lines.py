"""A file as sections, and each line's kind."""

import re
from typing import NamedTuple

from .tokens import NAME, QUOTED, Passage, Unparsed, logical_lines

COMMENT = re.compile(r"(?<!\w)#[^\n]*|#(?!\w)[^\n]*")
_VERBATIM = re.compile(rf'({QUOTED}|"[^"]*+")|{COMMENT.pattern}')
EVIDENCE = ("proof", "multiplier", "symmetry")

_KEYWORD = re.compile(
    r"(boolean|real|m(?:ax|in)imi[sz]e|claim|proof|multiplier|problem)"
    r"(?![\w\[]|\.\w|[ \t]*(?::|[>=≤≥*^/]|<(?!\w+ \x22)))"
)
# These words may be names too. Each starts a line of its kind only where that line could be no row.
_DEFINING = re.compile(rf"let(?=\s+(?:{NAME}|{QUOTED})\s*:?=)|root(?=\s+(?:{NAME}|{QUOTED})\s*:)")
_LISTING = re.compile(r"spin(?=\s)|symmetry(?=\s*\()|psd(?=\s|:|\[)")


class Line(NamedTuple):
    """`kind` is the keyword, or "" for a row."""

    kind: str
    passage: Passage

    @property
    def rest(self) -> Unparsed:
        return Unparsed(self.passage, len(self.kind))


def skeleton(text: str) -> str:
    """The text without its comments, and with `_` for whatever stands in quotes or backticks."""
    return _VERBATIM.sub(lambda match: "_" if match[1] else "", text)


def has_relation(text: str) -> bool:
    return re.search("[<>=≤⩽≦≥⩾≧]", skeleton(text)) is not None


def keyword(passage: Passage) -> str:
    text = passage.text
    if match := _KEYWORD.match(text) or _DEFINING.match(text):
        return match[0]
    match = _LISTING.match(text)
    return match[0] if match and not has_relation(text.partition(" for ")[0]) else ""


def _lines(text: str, source: str) -> list[Line]:
    """A pasted proof is often wrapped at the margin. So it goes on while it is unfinished, until the next keyword."""
    found, depth, unfinished = list[tuple[str, list[Passage]]](), 0, False
    for passage in logical_lines(text, source):
        following = keyword(passage)
        if following or not unfinished:
            found.append((following, []))
            depth = 0
        kind, parts = found[-1]
        parts.append(passage)
        bare = skeleton(passage.text).rstrip() if kind in ("proof", "multiplier") else ""
        depth += sum(map(bare.count, "([{")) - sum(map(bare.count, ")]}"))
        unfinished = depth > 0 or bare.endswith(("+", "-", "*", "/", "^"))
    return [Line(kind, parts[0]._replace(text="".join(x.text for x in parts))) for kind, parts in found]


def sections(text: str, source: str) -> list[list[Line]]:
    """The lines of each section. A `problem` line starts one."""
    groups: list[list[Line]] = []
    for line in _lines(text, source):
        if not groups or line.kind == "problem":
            groups.append([])
        groups[-1].append(line)
    return groups
