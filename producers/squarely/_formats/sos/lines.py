"""A file as sections, and each line's kind."""

import re
from typing import NamedTuple

from .tokens import NAME, QUOTED, Passage, Unparsed, logical_lines

COMMENT = re.compile(r"(?<!\w)#[^\n]*|#(?!\w)[^\n]*")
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


def has_relation(text: str) -> bool:
    return re.search("[<>=≤⩽≦≥⩾≧]", COMMENT.sub("", text)) is not None


def keyword(passage: Passage) -> str:
    text = passage.text
    if match := _KEYWORD.match(text) or _DEFINING.match(text):
        return match[0]
    match = _LISTING.match(text)
    return match[0] if match and not has_relation(text.partition(" for ")[0]) else ""


def sections(text: str, source: str) -> list[list[Line]]:
    """The lines of each section. A `problem` line starts one."""
    groups: list[list[Line]] = []
    for passage in logical_lines(text, source):
        line = Line(keyword(passage), passage)
        if not groups or line.kind == "problem":
            groups.append([])
        groups[-1].append(line)
    return groups
