"""A graded basis or an identity list that the user supplies (Theorem 4.3, and Route I).

The file is in the `.sos` format, or is a certificate from `squarely identities`. An identity with proofs
of both signs is checked and then used as a lemma. One without becomes an assumed row of the statement.
"""

import os
from collections.abc import Sequence

from attrs import evolve

from ..._formats.sos.document import read_identities
from ..._formats.sos.proofs import claim_steps
from ..._formats.text import read_text
from ..._values.errors import OverLimit, Rejected, at, malformed
from ..._values.kernel import (
    ONE,
    Certificate,
    Conclusion,
    Equations,
    Limits,
    Polynomial,
    Row,
    Step,
    affine,
    collect,
    degree,
    read,
)
from ..._values.problem import Problem, statement_of
from ..._values.result import judge
from ..settings import Path
from .identities.space import Supplied

Pairs = list[tuple[int, int]]


def read_supplied(path: Path, problem: Problem, top: int, limits: Limits) -> tuple[Problem, Supplied]:
    """The problem with its assumed rows, and the proved identities. Those above degree `top` are not needed."""
    source, text, assumed = os.fspath(path), read_text(path, limits), list[Polynomial]()
    if text.lstrip().startswith("{"):
        steps, pairs = _from_certificate(text.encode(), source, problem, limits)
    else:
        steps, pairs, assumed = _from_text(text, source, problem, limits)
    boolean = frozenset(problem.boolean)

    def needed(p: Polynomial) -> bool:
        return degree(p) <= top and bool(collect(p.items(), boolean))

    given = [row.polynomial for row in problem.rows if row.relation == "="]
    rows = [Row(p, "=", assumed=True) for p in assumed if needed(p) and p not in given]
    proved = [(steps[plus].polynomial, (plus, minus)) for plus, minus in pairs if needed(steps[plus].polynomial)]
    return evolve(problem, rows=(*problem.rows, *rows)), Supplied(steps if proved else (), proved)


def _from_text(text: str, source: str, problem: Problem, limits: Limits) -> tuple[list[Step], Pairs, list[Polynomial]]:
    """A line may be `claim A = B` with or without its proofs, `A = B`, or a polynomial alone."""
    (claims, assumed), steps, places = read_identities(text, source, problem, limits), list[Step](), []
    for claim in claims:
        if claim.kind != "relation" or claim.row is None or claim.row.relation != "=":
            raise malformed(source, claim.line, "expected an identity, as in 'claim x1*x2 = 0'")
        if claim.proofs:
            steps += claim_steps(problem, claim, limits)
            places.append(claim.place)
        else:
            assumed.append(claim.row.polynomial)
    pairs = [(i, i + 1) for i in range(0, len(steps), 2)]
    try:
        _require_proved(problem, steps, pairs, limits)
    except Rejected:
        for place, (plus, minus) in zip(places, pairs, strict=True):
            with at(place):
                _require_proved(problem, [steps[plus], steps[minus]], [(0, 1)], limits)
        raise
    return steps, pairs, assumed


def _from_certificate(data: bytes, source: str, problem: Problem, limits: Limits) -> tuple[list[Step], Pairs]:
    with at(source):
        certificate = read(data, limits)
    statement, pairs = certificate.statement, list[tuple[int, int]]()
    theirs, ours = ([evolve(row, name="") for row in rows] for rows in (statement.rows, problem.rows))
    if theirs != ours or set(statement.boolean) != set(problem.boolean) or statement.real:
        raise malformed(source, None, f"its variables and rows are not those of {problem.source}, in the same order")
    for claim, pieces in zip(statement.claims, certificate.evidence, strict=False):
        if isinstance(claim, Equations):
            indices = [piece.step for piece in pieces if isinstance(piece, Conclusion)]
            pairs += zip(indices[::2], indices[1::2], strict=False)
    if not pairs or max(map(max, pairs)) >= len(certificate.steps):
        raise malformed(source, None, "it is not a certificate of equations, as `squarely identities` writes")
    with at(source):
        _require_proved(problem, certificate.steps, pairs, limits)
    return list(certificate.steps), pairs


def _require_proved(problem: Problem, steps: Sequence[Step], pairs: Pairs, limits: Limits) -> None:
    """A fault in the user's proofs is told now, and as theirs, rather than after the solve."""
    if any(steps[minus].polynomial != affine(-ONE, steps[plus].polynomial) for plus, minus in pairs):
        raise Rejected("the two proofs of an identity must be of opposite polynomials")
    statement = statement_of(problem, [Equations([steps[plus].polynomial for plus, _ in pairs])])
    result = judge(Certificate(1, statement, steps, [[Conclusion(step) for pair in pairs for step in pair]]), limits)
    if not result:
        raise (OverLimit if result.verdict == "over-limit" else Rejected)(f"an identity's proof: {result.reason}")
    if rules := result.report().get("rules"):
        raise Rejected(f"an identity's proof uses {', '.join(rules)}, and so cannot be transferred at any degree")
