"""That a point, or a curve at a nonnegative t, satisfies the rows: as Lean terms."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from math import prod

from flint import fmpq, fmpq_mat, fmpq_poly

from ..._values.elimination import ldl
from ..._values.kernel import ZERO, Polynomial
from ..._values.kernel import grammar as f
from ..formula import Formula
from .spelling import Speller, nested

DECIDE = "(by decide +kernel)"
Binder = Callable[[int], tuple[str, list[str]]]
"""For the order of a matrix row: the `fun` that takes its vector, and the vector's members."""


class Curve:
    """The sum of t^k * points[k]. `t` is a term that is evidently nonnegative in x[0], which stands for `level`."""

    def __init__(self, statement: f.Statement, points: Sequence[Polynomial], t: str = "0", level: str = "0") -> None:
        self.statement, self.level, self.in_t = statement, level, Speller({"t": f"({t})"})
        names = [*statement.boolean, *statement.real]
        self.coordinates: dict[str, fmpq_poly] = {x: fmpq_poly([p.get((x,), ZERO) for p in points]) for x in names}
        texts = {name: self.univariate(p) for name, p in self.coordinates.items()}
        self.values = [text.replace("x[0]", level) for text in texts.values()]
        self.spell = Speller({name: text if text.isdigit() else f"({text})" for name, text in texts.items()})

    def univariate(self, p: fmpq_poly) -> str:
        return self.in_t.polynomial({("t",) * k: value for k, value in enumerate(p.coeffs()) if value})

    def along(self, p: Polynomial) -> fmpq_poly:
        terms = (prod((self.coordinates[name] for name in m), start=fmpq_poly([x])) for m, x in p.items())
        return sum(terms, fmpq_poly())

    def evident(self, goal: str, proof: str, others: Sequence[str] = ()) -> str:
        return f"evident (point (R := R) [{', '.join([self.level, *others])}]) ⟪{goal}⟫ ⟪{proof}⟫ {DECIDE}"

    def bits(self) -> list[str]:
        return [".inr rfl" if self.coordinates[name] else ".inl rfl" for name in self.statement.boolean]

    def rows(self) -> list[str]:
        """Along the curve no coefficient of a row is negative."""
        return [
            self.evident(self.spell.sign(row.polynomial, row.relation), self.univariate(self.along(row.polynomial)))
            for row in self.statement.rows
        ]

    def forms(self, binder: Binder) -> list[str]:
        """Along the curve each coefficient of a matrix row is PSD, so its form is a sum of squares."""
        proofs = []
        for matrix in self.statement.matrices:
            vector, (function, members) = [f"x[{i + 1}]" for i in range(matrix.order)], binder(matrix.order)
            spell = Speller({"t": self.in_t.names["t"]} | {x: x for x in vector})
            layers = defaultdict[int, fmpq_mat](lambda order=matrix.order: fmpq_mat(order, order))  # type: ignore[misc]
            for i, j, p in matrix.entries:
                for k, value in enumerate(self.along(p).coeffs()):
                    layers[k][i, j] = layers[k][j, i] = value
            terms: list[Formula] = []
            for k, layer in layers.items():
                numerators, denominator = layer.numer_denom()
                for weight, column in ldl(f.Matrix(numerators.tolist(), denominator)):
                    base = spell.polynomial({(x,): value for x, value in zip(vector, column, strict=True) if value})
                    terms.append(["+", f"{spell.polynomial({('t',) * k: weight})}*({base})^2"])
            proof = self.evident(f"0 ≤ {self.spell.form(matrix, vector)}", spell.formula(nested(terms)), members)
            proofs.append(f"{function} => {proof}" if function else proof)
        return proofs


def beyond(statement: f.Statement, points: Sequence[Polynomial], objective: f.Objective) -> tuple[Curve, str]:
    """The curve at a t where the objective has passed the level c, and the proof that it has.

    Say it is maximised. For a large t0, it is g0 + g1*s + ... at t0 + s, with g1 > 0 and nothing negative after.
    For d = c - g0 and s = (d^2 + 1)/g1, it exceeds c by (d - 1/2)^2 + 3/4 and those later terms.
    """
    sign, start = fmpq(1 if objective.sense == "max" else -1), 0
    rising = sign * Curve(statement, points).along(objective.polynomial)
    while min((g := rising(fmpq_poly([start, 1])).coeffs())[1:]) < 0 or not g[1]:
        start = 2 * start + 1
    d = Speller({"c": "x[0]"}).polynomial({m: value for m, value in [(("c",), sign), ((), -g[0])] if value})
    s = f"{1 / g[1]}*(({d})^2 + 1)"
    later = "".join(f" + {value}*({s})^{k}" for k, value in enumerate(g) if k > 1)
    curve = Curve(statement, points, f"{start} + {s}", "c")
    value = curve.spell.polynomial(objective.polynomial)
    return curve, curve.evident(f"x[0] < {value}" if sign > 0 else f"{value} < x[0]", f"({d} - 1/2)^2 + 3/4{later}")
