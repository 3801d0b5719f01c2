"""Logical lines and their tokens. Whatever is read keeps its place in the file."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._values.errors import Malformed, SquarelyError

WITHHELD = "the fault is not shown, as the file lies outside the working directory: run from a folder above it"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_WORD = rf"[^\W{SUPERSCRIPTS}]"
_INDEX = rf"\[ ?-?{_WORD}++(?> ?[,.#] ?-?{_WORD}++)*+ ?\]"
NAME = rf"[^\W\d{SUPERSCRIPTS}](?>{_WORD}++|[#.]{_WORD}|{_INDEX})*+"
QUOTED = r"`(?>[^`\n]|``)++`"
NUMBER = r"(?:[0-9]++(?:\.(?!\.))?[0-9]*+|\.[0-9]++)(?:[eE][-+−]?[0-9]++)?"
BLANKS = re.compile(r"(?>\s++|#[^\n]*+)*+")

CLOSING = {"(": ")", "[": "]", "{": "}"}

_KINDS = {
    "number": NUMBER,
    "phrase": r"at\s+degree\b",
    "name": NAME,
    "quoted": QUOTED,
    "string": '"[^"]*+"|“[^”]*+”',
    "superscript": f"⁻?[{SUPERSCRIPTS}]++",
    "end": r"\Z",
    "sign": r"\*\*|//|[<>=!]=|\.\.\.?|\.[*/^]|.",
}
_TOKEN = re.compile(f"{BLANKS.pattern}(?:{'|'.join(f'(?P<{kind}>{form})' for kind, form in _KINDS.items())})")
_SPELLINGS = {
    spelling: sign
    for sign, spellings in {
        "^": "** .^",
        "*": ".* · ⋅ × ∗",
        "/": "// ./ ∕ ⁄ ÷",
        "-": "− – ‐ ‑",
        "<=": "≤ ⩽ ≦",
        ">=": "≥ ⩾ ≧",
        "=": "==",
        "...": "… ⋯ ⋮ ⋱",
    }.items()
    for spelling in spellings.split()
}
_CONTENT = re.compile(r"^([^\S\n]*+)[^\s#]", re.MULTILINE)
_BROKEN = re.compile(r"^([^#\n]*)\\\n", re.MULTILINE)
_NEVER_FIRST = (")", "]", "}", "[", "And entries in a ")


class Passage(NamedTuple):
    """Some text, and the line of `source` on which it starts. Line 0 means that lines are not counted.

    No message quotes a `private` one.
    """

    text: str
    source: str
    line: int = 0
    private: bool = False


class Unparsed(NamedTuple):
    """The rest of a line, from `position` on, which is parsed when it is needed."""

    passage: Passage
    position: int


class Span(NamedTuple):
    passage: Passage
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.passage.line and self.passage.line + self.passage.text.count("\n", 0, self.start)

    @property
    def place(self) -> str:
        return f"{self.passage.source}:{self.line}" if self.passage.line else self.passage.source

    @property
    def excerpt(self) -> str:
        if self.passage.private:
            return "..."
        text = " ".join(self.passage.text[self.start : min(self.end, self.start + 400)].split())
        return text if len(text) <= 80 else text[:77] + "..."

    def fault(self, cause: str, kind: type[SquarelyError] = Malformed) -> SquarelyError:
        return kind(f"{self.place}: {WITHHELD if self.passage.private else cause}")


def whole(text: str, source: str, line: int = 0) -> Span:
    return Span(Passage(text, source, line), 0, len(text))


def logical_lines(text: str, source: str) -> Iterator[Passage]:
    """Each line with those that continue it: the indented ones, and those that could start nothing.

    Maple breaks a long line anywhere, even in a number, with a backslash.
    """
    broken = {match.end() for match in _BROKEN.finditer(text)} if "\\\n" in text else ()
    lines = [(match.start(), match.end(1)) for match in _CONTENT.finditer(text) if match.start() not in broken]
    margin = min((first - start for start, first in lines), default=0)
    starts = [first for _, first in lines[:1]]
    starts += [
        first for start, first in lines[1:] if first - start == margin and not text.startswith(_NEVER_FIRST, first)
    ]
    line, previous = 1, 0
    for start, end in zip(starts, [*starts[1:], len(text)], strict=False):
        line += text.count("\n", previous, start)
        previous = start
        yield Passage(_BROKEN.sub(r"\1", text[start:end]) if broken else text[start:end], source, line)


class Scanner:
    """One token at a time. `kind` is a class of tokens such as "number", or else the sign itself.

    `odd` are declared names that `NAME` would cut short, the longest first.
    """

    def __init__(self, passage: Passage, position: int = 0, odd: Sequence[str] = ()) -> None:
        self.passage, self.text, self.odd = passage, passage.text, odd
        self.kind = self.word = ""
        self.start = self.end = self.previous = position
        self.seek(position)

    def seek(self, position: int) -> None:
        match = _TOKEN.match(self.text, position)
        if match is None or match.lastgroup is None:
            raise Span(self.passage, position, position).fault("the text cannot be read")
        kind = match.lastgroup
        self.previous, self.word, (self.start, self.end) = position, match[kind], match.span(kind)
        self.kind = _SPELLINGS.get(self.word, self.word) if kind == "sign" else kind
        if kind == "name":
            for name in self.odd:
                if len(name) > len(self.word) and self.text.startswith(name, self.start):
                    self.word, self.end = name, self.start + len(name)
            self.word = self.word.replace(" ", "")
        elif kind == "quoted":
            self.word = self.word[1:-1].replace("``", "`")
        elif kind == "string":
            self.word = self.word[1:-1]

    def advance(self) -> str:
        word = self.word
        self.seek(self.end)
        return word

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.seek(self.end)
        return True

    def expect(self, kind: str, what: str | None = None) -> str:
        if self.kind != kind:
            raise self.unexpected(what or f"'{kind}'")
        return self.advance()

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Pass over `pattern` if the current token starts it."""
        if match := pattern.match(self.text, self.start):
            self.seek(match.end())
        return match

    def ahead(self) -> Iterator["Scanner"]:
        """A copy at each token from here on that is in no further bracket, up to the closing one or the end."""
        copy, depth = Scanner(self.passage, self.start, self.odd), 0
        while copy.kind != "end" and (depth or copy.kind not in CLOSING.values()):
            if not depth:
                yield copy
            depth += (copy.kind in CLOSING) - (copy.kind in CLOSING.values())
            copy.advance()
        yield copy

    def here(self) -> Span:
        return Span(self.passage, self.previous if self.kind == "end" else self.start, self.end)

    def since(self, start: int) -> Span:
        return Span(self.passage, start, self.previous)

    def unexpected(self, what: str) -> SquarelyError:
        if self.kind == "...":
            return self.here().fault(f"'{self.word}' marks entries that were elided: print all of them")
        found = "the end of the line" if self.kind == "end" else repr(self.here().excerpt)
        return self.here().fault(f"expected {what}, found {found}")
