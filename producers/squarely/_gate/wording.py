"""A statement in the words of lock format 1.

Locks are compared with these words as well as with the digest, so that what a reviewer reads is
what is enforced. Like the digest, they depend on no label, order or proof. They must never change.
"""

from .._values.kernel import Polynomial, spell, spell_monomial
from .._values.kernel import grammar as f
from .._values.printable import printable

MOST_LISTED = 40
LARGEST_WRITTEN = 6


def words(statement: f.Statement, description: str | None = None) -> tuple[str, ...]:
    """Lines: the claims, the objective, the assumptions, the variables, the rows and the matrix rows.

    A statement that was derived from a `description` is told by that, in place of all but its claims.
    """
    lines = sorted(f"claim {line}" for claim in statement.claims for line in _claim(claim, statement.objective))
    if description is not None:
        return (*lines, f"problem {printable(description)}")
    if statement.objective is not None:
        lines.append(f"objective {statement.objective.sense} {_formula(statement.objective.polynomial)}")
    lines += sorted(f"assuming {_formula(row.polynomial)} = 0" for row in statement.rows if row.assumed)
    for kind, names in (("Boolean", statement.boolean), ("real", statement.real)):
        if len(names) > MOST_LISTED:
            lines.append(f"for {len(names)} {kind} variables")
        elif names:
            lines.append(f"for {kind} {' '.join(spell_monomial((name,)) for name in sorted(names))}")
    rows = [row for row in statement.rows if not row.assumed]
    if len(rows) > MOST_LISTED:
        lines.append(f"given {len(rows)} rows")
    else:
        lines += sorted(f"given {_formula(row.polynomial)} {row.relation} 0" for row in rows)
    if len(statement.matrices) > MOST_LISTED:
        return (*lines, f"given {len(statement.matrices)} matrix rows")
    return (*lines, *sorted(f"given {_matrix(row)} is PSD" for row in statement.matrices))


def _matrix(row: f.MatrixRow) -> str:
    if row.order > LARGEST_WRITTEN:
        return f"a matrix of order {row.order}"
    entries = {place: _formula(p) for i, j, p in row.entries for place in ((i, j), (j, i))}
    lines = (", ".join(entries.get((i, j), "0") for j in range(row.order)) for i in range(row.order))
    return f"[{', '.join(f'[{line}]' for line in lines)}]"


def _formula(p: Polynomial) -> str:
    return spell({monomial: p[monomial] for monomial in sorted(p, key=lambda m: (len(m), m))})


def _claim(claim: f.AnyClaim, objective: f.Objective | None) -> list[str]:
    sense = "min" if objective is not None and objective.sense == "min" else "max"
    match claim:
        case f.Inequality(p, strict, degree):
            return [f"{_formula(p)} {'>' if strict else '>='} 0 on every solution{_within(degree)}"]
        case f.Infeasible(_, degree):
            return [f"there is no solution{_within(degree)}"]
        case f.Equations(equations):
            return [f"{_formula(p)} = 0 on every solution" for p in equations or [{}]]
        case f.Solution(p, value):
            return [f"{_formula(p)} = {value} at some solution" if p else "there is a solution"]
        case f.Unprovable(p, degree):
            return [f"{_formula(p)} >= 0 has no proof of degree {degree}"]
        case f.Bound(value):
            return [f"the objective is at {'most' if sense == 'max' else 'least'} {value} on every solution"]
        case f.Bracket(relaxation, degree, attained, proved):
            low, high = sorted([attained, proved])
            return [f"the {sense}imum of the objective over {relaxation}_{degree} lies in [{low}, {high}]"]
        case f.Optimum(value):
            return [f"the {sense}imum of the objective is {value}"]
        case f.Unbounded():
            return [f"the objective has no {'upper' if sense == 'max' else 'lower'} bound on the solutions"]


def _within(degree: int | None) -> str:
    return "" if degree is None else f", with a proof of degree at most {degree}"
