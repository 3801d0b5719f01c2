"""Ranges such as `x1..x5`, and loops such as `x[i] for i in 1..n`. A loop's body is read again for each pass."""

import re
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from math import prod
from operator import eq, ge, gt, le, lt, ne

from flint import fmpq

from ..._values.budget import TermBudget
from ..._values.kernel import ONE
from .folding import integer
from .operators import Operators
from .syntax import Listing, Node, Numbers, Term, constant, members
from .tokens import CLOSING, NAME, Span

MEMBER = 20  # What a member of a range costs, in terms.

_INDEX = rf"({NAME})\s*(?:in\b|=|∈)"
_FOR = re.compile(rf"for\s+{_INDEX}")
_NEXT = re.compile(rf"(?:for\s+|,\s*){_INDEX}")
_IF = re.compile(r"(?:if|and)\b")
_DIGITS = re.compile("([0-9]+)")
_TESTS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "!=": ne}


def name_range(first: str, last: str, span: Span, budget: TermBudget) -> list[str]:
    """The names from x1 to x5, from x01 to x12, or from x[1,1] to x[3,3] row by row."""
    starts, ends = _DIGITS.split(first), _DIGITS.split(last)
    if starts[::2] != ends[::2] or len(starts) == 1 or max(map(len, starts[1::2] + ends[1::2])) > 18:
        raise span.fault(f"{span.excerpt} is no range: its ends must differ only in their numbers, as x1..x5 do")
    spans = [range(int(a), int(b) + 1) for a, b in zip(starts[1::2], ends[1::2], strict=True)]
    if not all(spans):
        raise span.fault(f"the range {span.excerpt} runs backwards")
    budget.spend(MEMBER * prod(map(len, spans)))
    parts = [[text] for text in starts]
    parts[1::2] = [[str(i).zfill(len(a)) for i in numbers] for a, numbers in zip(starts[1::2], spans, strict=True)]
    return list(map("".join, product(*parts)))


class Ranges(Operators):
    heading = False  # Whether the clauses of a loop are being read.

    @cached_property
    def looping(self) -> bool:
        return _FOR.search(self.text) is not None

    def at_clause(self) -> bool:
        return self.opens_loop(self.start) or (self.heading and _IF.match(self.text, self.start) is not None)

    def opens_loop(self, position: int) -> bool:
        match = self.looping and _FOR.match(self.text, position)
        return bool(match and not (self.names.known("for") and self.names.known(match[1])))

    def passes(self) -> Iterator[None]:
        """Stand at the body once for each pass of the loop that follows it in this bracket; just once if none does."""
        body, loop, end = self.start, None, self.start
        for token in self.ahead() if self.looping else ():
            end = token.start
            if loop is None and self.opens_loop(end):
                loop = end
        if loop is None:
            yield
            return
        for _ in self.clauses(loop, end, end - body):
            self.seek(body)
            yield
            if self.start != loop:
                raise self.unexpected("an operator or 'for'")
        self.seek(end)

    def clauses(self, position: int, end: int, cost: int) -> Iterator[None]:
        if position == end:
            yield
            return
        self.seek(position)
        span, outer, self.heading = self.here(), self.heading, True
        if match := self.take(_NEXT):
            if self.names.defined(index := match[1]) or index in self.bindings:
                raise span.fault(f"{index} already has a meaning, and cannot be an index")
            values = self.member((":", ".."))
            values = members(values[0]) if len(values) == 1 and isinstance(values[0], Listing | Numbers) else values
            self.heading, following = outer, self.start
            self.budget.spend(len(values) * cost)
            for self.bindings[index] in values:
                yield from self.clauses(following, end, cost)
            self.bindings.pop(index, None)
        elif self.take(_IF):
            left, test = integer(self.sum()), _TESTS.get(self.kind)
            if test is None:
                raise self.unexpected("a comparison of integers")
            self.advance()
            holds, self.heading = test(left, integer(self.sum())), outer
            if holds:
                yield from self.clauses(self.start, end, cost)
        else:
            raise self.unexpected("'for', 'if' or the end of the loop")

    def items(self) -> list[Node]:
        closing, items = CLOSING[self.advance()], list[Node]()
        for _ in self.passes():
            while self.kind != closing and not self.at_clause():
                items += self.member()
                rows = self.kind == "[" and bool(items) and isinstance(items[-1], Listing | Numbers)  # As in NumPy.
                if not (self.accept(",") or self.accept(";") or rows or self.kind == closing or self.at_clause()):
                    raise self.unexpected(f"an operator, ',' or '{closing}'")
        self.expect(closing)
        return items

    def member(self, signs: Sequence[str] = ("..",)) -> Sequence[Node]:
        """One expression, or a range of integers or of variables."""
        start, word, first = self.start, self.word, self.sum()
        if not any(map(self.accept, signs)):
            return [first]
        other, last, span = self.word, self.sum(), self.since(start)
        if constant(first) is not None:
            numbers = range(integer(first), integer(last) + 1)
            self.budget.spend(MEMBER * max(numbers.stop - numbers.start, 0))
            return [Term(span, fmpq(i)) for i in numbers]
        if "".join(span.passage.text[start : span.end].split()) != f"{word}..{other}" or self.bindings:
            word, other = self.sole_variable(first), self.sole_variable(last)
        return [self.lookup(name, span) for name in name_range(word, other, span, self.budget)]

    def sole_variable(self, node: Node) -> str:
        if not isinstance(node, Term) or len(node.monomial) != 1 or node.value != ONE:
            raise node.span.fault(f"{node.span.excerpt} cannot be the end of a range")
        return node.monomial[0]

    @abstractmethod
    def lookup(self, name: str, span: Span) -> Node:
        """What a name that was put together stands for."""
