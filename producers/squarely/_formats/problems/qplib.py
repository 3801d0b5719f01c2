"""QPLIB (Furini et al. 2019, appendix B). A type of three letters tells which of its sections a file has."""

import re
from collections.abc import Iterator

from flint import fmpq

from ..._values.errors import Malformed
from ..._values.kernel import ONE, ZERO, Polynomial
from ..._values.problem import Problem
from .columns import Columns
from .draft import Draft, add_term, checked_name, numbered


def read_qplib(text: str, draft: Draft) -> Problem:
    """The objective and each row are x'Qx/2 + b'x, where Q holds just the entries listed: none is mirrored."""
    file = _QplibFile(text, draft)
    file.fields(1)
    code, sense = file.fields(1)[0].upper(), file.fields(1)[0].lower()
    if not re.fullmatch("[LDCQ][CBMIG][NBLDCQ] m(?:in|ax)imi[sz]e", f"{code} {sense}"):
        raise Malformed(f"expected a type such as QBL, then minimize or maximize: found {code:.20} and {sense:.20}")
    has_rows = code[2] not in "NB"
    n, m = file.count(), file.count() if has_rows else 0
    draft.charge(n + m)

    objective: Polynomial = {}
    rows: list[Polynomial] = [{} for _ in range(m)]
    names = numbered(n)
    for indices, word in file.entries(n, n) if code[0] != "L" else ():
        add_term(objective, tuple(sorted(names[i] for i in indices)), draft.number(word) / 2)
    objective |= {(name,): value for name, value in zip(names, file.vector(n), strict=True)}
    objective[()] = file.number()
    for (k, *indices), word in file.entries(m, n, n) if code[2] in "DCQ" else ():
        add_term(rows[k], tuple(sorted(names[i] for i in indices)), draft.number(word) / 2)
    for (k, i), word in file.entries(m, n) if has_rows else ():
        add_term(rows[k], (names[i],), draft.number(word))

    infinity = file.number()
    sides = file.intervals(m, infinity) if has_rows else []
    bounds = file.intervals(n, infinity) if code[1] != "B" else [(ZERO, ONE)] * n
    kinds = file.vector(n) if code[1] in "MG" else [fmpq(code[1] != "C")] * n
    for size in (n, m, n) if has_rows else (n, n):  # A starting point, and its dual values.
        file.vector(size)
    renamed = {names[i]: checked_name(word) for (i,), word in file.entries(n)}
    labels = {k: checked_name(word) for (k,), word in file.entries(m)} if has_rows else {}

    columns = Columns(draft)
    for name, (lower, upper), kind in zip(names, bounds, kinds, strict=True):
        if renamed.get(name, name) in columns:
            raise Malformed(f"two variables have the name {renamed.get(name, name):.80}")
        column = columns.add(renamed.get(name, name))
        column.integer, column.lower, column.upper = bool(kind), lower, upper
        if kind == 2:
            column.make_binary()
    for k, (row, (lower, upper)) in enumerate(zip(rows, sides, strict=True)):
        draft.add_range(_renamed(row, renamed), lower, upper, labels.get(k, ""))
    draft.set_objective("max" if sense.startswith("max") else "min", _renamed(objective, renamed))
    draft.notes.append(f"read as QPLIB of type {code}, to {sense}, numbered from 1: 'i j v' adds v/2*xi*xj, once")
    return columns.problem()


def _renamed(p: Polynomial, names: dict[str, str]) -> Polynomial:
    return {tuple(sorted(names.get(x, x) for x in monomial)): value for monomial, value in p.items()} if names else p


class _QplibFile:
    def __init__(self, text: str, draft: Draft) -> None:
        self.draft, self.records = draft, draft.records(text, "#%!")

    def fields(self, count: int) -> list[str]:
        """The next line's first words. What follows them is a comment, which must not pass for one more number."""
        words = next(self.records, None)
        if words is None:
            raise Malformed("the sections end early: the file seems truncated")
        if len(words) < count or (words[count:] and re.fullmatch(r"[-+.0-9eE]*[0-9]", words[count])):
            raise Malformed(f"expected {count} field{'s' * (count > 1)}, found {' '.join(words)!r:.60}")
        return words[:count]

    def count(self) -> int:
        return self.draft.count(self.fields(1)[0], "a count")

    def number(self) -> fmpq:
        return self.draft.number(self.fields(1)[0])

    def entries(self, *sizes: int) -> Iterator[tuple[list[int], str]]:
        """A count, then as many lines of an index for each size, and a value. The indices are returned less 1."""
        for _ in range(self.count()):
            *words, value = self.fields(len(sizes) + 1)
            indices = [self.draft.count(word, "an index") - 1 for word in words]
            if not all(0 <= index < size for index, size in zip(indices, sizes, strict=True)):
                raise Malformed(f"an index is out of range: they run from 1 to {' and '.join(map(str, sizes))}")
            self.draft.charge(1)
            yield indices, value

    def vector(self, size: int) -> list[fmpq]:
        """A default value, then the entries that differ from it."""
        values = [self.number()] * size
        self.draft.charge_digits(values[0] if size else ZERO, size)
        for (i,), word in self.entries(size):
            values[i] = self.draft.number(word)
        return values

    def intervals(self, size: int, infinity: fmpq) -> list[tuple[fmpq | None, fmpq | None]]:
        pairs = zip(self.vector(size), self.vector(size), strict=True)
        return [(None if low <= -infinity else low, None if high >= infinity else high) for low, high in pairs]
