"""Several checked claims about one problem, as one certificate."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve, fields, has

from ..._values.errors import malformed
from ..._values.kernel import (
    AnyClaim,
    Cases,
    Certificate,
    Conclusion,
    Limits,
    Product,
    Root,
    RowMultiple,
    Step,
    Variable,
    read,
)
from ..._values.result import Result, judge
from .groups import Permutation, image, moved


def joined(results: Sequence[Result], source: str, limits: Limits) -> Result:
    """The kernel's verdict on all the imported proofs together."""
    if len(results) == 1:
        return results[0]
    parts = [read(result.certificate or b"", limits) for result in results]
    problem = evolve(parts[0].statement, claims=())
    steps, claims, roots, evidence = list[Step](), list[AnyClaim](), list[Root](), []
    all_roots, shared = sum(len(part.roots) for part in parts), len(problem.rows)
    taken: set[str] = {*problem.boolean, *problem.real}
    for part in parts:
        if evolve(part.statement, claims=()) != problem:
            raise malformed(source, None, "a certificate is about one problem, and this file has several: split it")
        names: dict[str, str] = {}
        for root in part.roots:
            names[root.root] = next(x for k in range(len(taken) + 1) if (x := root.root + "'" * k) not in taken)
            taken.add(names[root.root])
        # A step's rows are the problem's, three for each root, and its given ones.
        first_given, start = shared + 3 * all_roots, shared + 3 * len(roots)
        given = max((len(step.given) for step in part.steps), default=0)
        rows = [*range(shared), *range(start, start + 3 * len(part.roots)), *range(first_given, first_given + given)]
        for pieces in part.evidence:
            evidence.append([_renumbered(piece, rows, len(steps)) for piece in pieces])
        steps += [
            evolve(x, terms=[_renumbered(term, rows, len(steps)) for term in x.terms])
            for x in _renamed(part.steps, names)
        ]
        roots += [evolve(_renamed(root, names), root=Variable(names[root.root])) for root in part.roots]
        claims += part.statement.claims
    return judge(Certificate(1, evolve(problem, claims=claims), steps, evidence, roots), limits)


def _renumbered(part: Any, rows: Sequence[int], offset: int) -> Any:
    match part:
        case Product():
            return evolve(part, rows=[rows[i] for i in part.rows], steps=[i + offset for i in part.steps])
        case RowMultiple():
            return evolve(part, row=rows[part.row])
        case Cases(cases=(first, second)):
            return evolve(part, cases=(first + offset, second + offset))
        case Conclusion(step=step, divisor=divisor):
            return evolve(part, step=step + offset, divisor=divisor and (divisor[0] + offset, divisor[1]))
    return part


def _renamed(value: Any, names: Permutation) -> Any:
    """The same kernel's value, with other names in its polynomials and bases."""
    if isinstance(value, dict):
        return image(value, names)
    if names and isinstance(value, list | tuple):
        return type(value)(_renamed(member, names) for member in value)
    if not names or not has(type(value)):
        return value
    changed = {field.name: _renamed(getattr(value, field.name), names) for field in fields(type(value))}
    return evolve(value, **changed | ({"basis": [moved(m, names) for m in value.basis]} if "basis" in changed else {}))
