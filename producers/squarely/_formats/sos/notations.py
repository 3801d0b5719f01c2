"""Whole values as other programs print them: Julia's Gram matrices, Macaulay2's sums of squares, Maple's matrices."""

import re

from ..._values.kernel import ZERO
from .folding import integer
from .operators import ENTRY
from .ranges import Ranges
from .syntax import Call, Listing, Node, Numbers, Term, members
from .tokens import Span

_JULIA = re.compile(r"GramMatrix(?:\{[^\n]*\})? with row/column basis:\s*+(?:MonomialBasis|SubBasis\{Monomial\})(?=\()")
_ENTRY = re.compile(ENTRY)
_ENTRIES = re.compile(r"And entries in a ([0-9]{1,9})[^0-9\s]{1,3}([0-9]{1,9}) [^\n:]*+:")
_BRACES = re.compile(r"matrix(?=\s*\{)|Rational\{\w+\}(?=\[)")
_RECORD = re.compile(r"(?:new\s+)?SOSPoly\s*(?:from\s*)?\{")
_KEY = re.compile(r"(?:symbol\s+)?(\w+)\s*=>")
_CONSTRUCTOR = re.compile(r"sosPoly\s*\(")
_ARRAY = re.compile(
    r"(?:(?:Immutable|Mutable)?(?:Dense)?Matrix|matrix|map|(?:np\.|numpy\.)?array|Vector(?:\[\w+\])?)\("
)
_OPTION = re.compile(r"\w+\s*=")
_RING = re.compile(r"\(?(?:QQ|ZZ|RR(?:_[0-9]+)?)(?![\w(])")
_PLACE = re.compile(r"\(?\s*([0-9]{1,9})\s*(?:,\s*([0-9]{1,9})\s*)?\)?\s*=")
_PLACES = re.compile(rf"\{{(?=\s*{_PLACE.pattern})")


class Notations(Ranges):
    def printed(self) -> Node | None:
        """The value that starts at the word at hand, if it is one of these."""
        span = self.here()
        if self.take(_ARRAY):
            return self.array(span)
        if self.take(_BRACES):
            return self.listing()
        if not self.proof:
            return None
        if self.take(_JULIA):
            return self.julia(span)
        if self.word == "GramMatrix":
            raise span.fault("expected 'GramMatrix with row/column basis:', and then 'MonomialBasis([...])'")
        if self.take(_RECORD):
            return self.record(span)
        if self.take(_CONSTRUCTOR):
            if self.kind != "{":
                self.skip()
                self.expect(",")
            roots, _, weights, _ = self.sum(), self.expect(","), self.sum(), self.expect(")")
            return Call(self.since(span.start), "squares", [weights, roots])
        return None

    def skip(self) -> None:
        """Pass over an argument that says nothing of the value, such as a ring or a type."""
        self.seek(next(token.start for token in self.ahead() if token.kind in (",", ")", "]", "}", "end")))

    def julia(self, span: Span) -> Node:
        basis = self.bracketed()
        header = self.take(_ENTRIES)
        if header is None:
            raise self.unexpected("'And entries in a'")
        height, width = int(header[1]), int(header[2])
        self.budget.limits.enforce("order", max(height, width))
        rows = []
        for _ in range(height):
            words: list[str] = []
            while len(words) < width:
                if (match := self.take(_ENTRY)) is None:
                    raise self.unexpected(f"the entries of a {height} by {width} matrix")
                words.append(match[0])
            rows.append(self.numbers(" ".join(words), span))
        return Call(self.since(span.start), "gram", [basis, Listing(span, rows)])

    def record(self, span: Span) -> Node:
        """`new SOSPoly from {ring => R, coefficients => {...}, generators => {...}}`, in any order."""
        fields = {}
        while key := self.take(_KEY):
            if key[1] == "ring":
                self.skip()
            else:
                fields["generators" if key[1] == "gens" else key[1]] = self.sum()
            self.accept(",")
        self.expect("}", "'coefficients =>', 'generators =>' or '}'")
        if fields.keys() != {"coefficients", "generators"}:
            raise span.fault("an SOSPoly has a ring, coefficients and generators")
        return Call(self.since(span.start), "squares", [fields["coefficients"], fields["generators"]])

    def array(self, span: Span) -> Node:
        """A list of rows, or Maple's `{(1, 2) = 5}`, perhaps among sizes, rings and options."""
        sizes, found = list[int](), list[Node]()
        places: dict[tuple[int, int], Node] = {}
        while not self.accept(")"):
            if self.take(_OPTION) or _RING.match(self.text, self.start):
                self.skip()
            elif self.take(_PLACES):
                while match := self.take(_PLACE):
                    places[int(match[1]), int(match[2] or 1)] = self.sum()
                    self.accept(",")
                self.expect("}")
            elif isinstance(node := self.sum(), Listing | Numbers):
                found.append(node)
            else:
                sizes.append(integer(node))
            if self.kind != ")":
                self.expect(",", "',' or ')'")
        span = self.since(span.start)
        if len(found) == 1 and not places and len(sizes) < 2:
            return found[0]
        if len(sizes) not in (1, 2) or len(found) + bool(places) != 1 or min(sizes) < 1:
            raise span.fault(f"{span.excerpt} is not a matrix")
        height, width = (*sizes, 1)[:2]
        self.budget.limits.enforce("order", max(sizes))
        self.budget.spend(height * width)
        if found:
            flat = [
                x for row in members(found[0]) for x in (members(row) if isinstance(row, Listing | Numbers) else [row])
            ]
            places = {(k // width + 1, k % width + 1): x for k, x in enumerate(flat)}
        if (found and len(places) != height * width) or not all(0 < i <= height and 0 < j <= width for i, j in places):
            raise span.fault(f"the entries of {span.excerpt} do not fit its size")
        if re.search(r"shape\s*=\s*\[?\s*symmetric", self.text[span.start : span.end]):
            places = {(j, i): x for (i, j), x in places.items()} | places
        zero = Term(span, ZERO)
        rows = ([places.get((i + 1, j + 1), zero) for j in range(width)] for i in range(height))
        return Listing(span, [Listing(span, row) for row in rows])
