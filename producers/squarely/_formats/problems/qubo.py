"""A quadratic objective as lines `i j value`: qbsolv's QUBO, dimod's COO, and Biq Mac's sparse matrices."""

import re
from itertools import chain

from ..._values.errors import Malformed
from ..._values.kernel import Polynomial
from ..._values.problem import Problem
from .draft import VARIABLE_COST, Draft, add_term

_VARTYPE = re.compile(r"^[ \t]*+#.{0,200}vartype[ \t]*+[=:][ \t]*+(?:Vartype\.)?(\w*+)", re.IGNORECASE | re.MULTILINE)


def read_qubo(text: str, draft: Draft) -> Problem:
    """The variables are those that a line names. The first line tells the dialect."""
    vartypes = {name.upper() for name in _VARTYPE.findall(text)} or {"BINARY"}
    if vartypes not in ({"BINARY"}, {"SPIN"}):
        raise Malformed("the vartype is either BINARY or SPIN")
    records = draft.records(text, "cC#%")
    first = next(records, [])
    if not first:
        raise Malformed("the file holds no entry")
    indices, stated, mirrored = range(10**18), None, False
    if first[:1] in (["p"], ["P"]):
        most, nodes, couplers = draft.counts(first[3:], "MAXNODES NODES COUPLERS")
        dialect, indices, stated = "qbsolv's QUBO", range(most), nodes + couplers
    elif len(first) == 2:
        order, stated = draft.counts(first, "VARIABLES ENTRIES")
        dialect, indices, mirrored = "Biq Mac's QUBO, one triangle of a symmetric matrix", range(1, order + 1), True
    else:
        dialect, records = "dimod's COO", chain([first], records)
    entries: list[tuple[int, int]] = []
    p: Polynomial = {}
    for words in records:
        if len(words) != 3:
            raise Malformed(f"an entry is 'I J VALUE', found {' '.join(words)!r:.60}")
        i, j = sorted(draft.count(word, "a variable's number") for word in words[:2])
        if i not in indices or j not in indices:
            raise Malformed(f"the variables are numbered {indices.start} to {indices.stop - 1}")
        draft.charge(1)
        entries.append((i, j))
        add_term(p, tuple(sorted({f"x{i}", f"x{j}"})), draft.number(words[2]) * (2 if mirrored and i != j else 1))
    if stated is not None:
        draft.expect_count(stated, len(entries), "entries")
    if mirrored and len(p) < len(entries):
        raise Malformed("a pair has two entries: only one triangle of the matrix may be listed")
    names = [f"x{i}" for i in sorted(set(chain.from_iterable(entries)))]
    draft.charge(VARIABLE_COST * len(names))
    letter = "s" if vartypes == {"SPIN"} else "x"
    draft.notes.append(
        f"read as {dialect}, numbered from {indices.start}, which is minimised unless --sense says otherwise: "
        f"'i j v' adds {'2*' * mirrored}v*{letter}i*{letter}j, and 'i i v' adds v*{letter}i"
        + ", where the spin si is 2*xi - 1"
        * (letter == "s")
    )
    if len(p) < len(entries):
        draft.notes.append("entries for one pair add up, in either order")
    draft.set_objective("min", _from_spins(p) if letter == "s" else p)
    return draft.problem(names)


def _from_spins(p: Polynomial) -> Polynomial:
    """p(2x - 1), for a multilinear p of degree 2 with no constant."""
    q: Polynomial = {}
    for monomial, value in p.items():
        add_term(q, monomial, value * 2 ** len(monomial))
        add_term(q, (), value * (-1) ** len(monomial))
        for name in monomial if len(monomial) == 2 else ():
            add_term(q, (name,), -2 * value)
    return q
