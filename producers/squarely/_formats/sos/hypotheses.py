"""Rows that their author may have meant as claims. A row is assumed, so such a slip could make a false claim follow."""

import re
from collections.abc import Sequence

from ..._values.errors import malformed
from ..._values.problem import Problem
from .claims import read_label
from .lines import COMMENT, Line
from .tokens import Scanner

_WORDS = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_RESULT = re.compile(
    r"(?:lemma|lem|theorem|thm|corollary|cor|proposition|prop|conjecture|conj|conclusion|goal|prove|show|assert"
    r"|assertion|thesis|result|clam|clain|caim|claiim)s?|claim.*"
)
MOST_NOTED = 5


def _words(name: str) -> list[str]:
    return [word.lower() for word in _WORDS.findall(name)]


def _like_claim(name: str) -> bool:
    """`claim2`, `Claim_A` or `main_claim`, also with its letters out of order."""
    return any(sorted(word) == sorted("claim") and word[0] == "c" for word in _words(name))


def review_rows(lines: Sequence[Line], problem: Problem) -> tuple[str, ...]:
    """For a file with claims: refuse a row that is named like one and that no proof cites, and note the doubtful."""
    late, claimed, cited = list[int](), False, None
    for kind, passage in lines:
        claimed |= kind == "claim"
        if kind:
            continue
        if claimed:
            late.append(passage.line)
        if ":" in passage.text and passage.text[0] != "`" and _like_claim(name := read_label(Scanner(passage))):
            if cited is None:
                cited = COMMENT.sub(
                    "",
                    "\n".join(x.passage.text[len(x.kind) :] for x in lines if x.kind in ("proof", "multiplier", "let")),
                )
            if not re.search(rf"(?<![A-Za-z_]){re.escape(name)}(?!\w)", cited):
                ways = f"to claim it, write 'claim {name}: ...'; to assume it, rename it or write `{name}`:"
                raise malformed(passage.source, passage.line, f"{name} is named like a claim, but is a row: {ways}")
    names = [
        x.name for x in problem.rows if x.name and (_like_claim(x.name) or any(map(_RESULT.fullmatch, _words(x.name))))
    ]
    notes = [f"{name} is a row, so it is assumed and not proved" for name in names[:MOST_NOTED]]
    if names[MOST_NOTED:]:
        notes.append(f"so are {len(names) - MOST_NOTED} more rows that are named like results")
    if late:
        notes.append(f"line {late[0]} is a row, so the claims above it assume it too")
    return tuple(notes) if claimed else ()
