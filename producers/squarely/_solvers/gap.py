"""What the two sides of an `ExactSolution` are worth, in exact arithmetic."""

from collections.abc import Sequence

from flint import arb, fmpq, fmpz

from .._values.kernel import Matrix
from .pencil import Form, Pencil


def value_at(form: Form, point: Sequence[fmpq]) -> fmpq:
    return sum((c * point[k - 1] if k else c for k, c in form.items()), fmpq(0))


def variation(form: Form) -> fmpq:
    """How far the form can move from its constant on [-1, 1]^p."""
    return sum((abs(c) for k, c in form.items() if k), fmpq(0))


def proved_bound(pencil: Pencil, grams: Sequence[Matrix]) -> fmpq:
    """r_0 + sum of |r_k|, where r(z) = objective(z) + sum of <X, F(z)>."""
    rest = dict(pencil.objective)
    for block, gram in zip(pencil.blocks, grams, strict=True):
        for (i, j), form in block.entries.items():
            weight = fmpq(gram.rows[i][j] * (1 if i == j else 2), gram.denominator)
            for k, c in form.items():
                rest[k] = rest.get(k, 0) + weight * c
    return rest.get(0, fmpq(0)) + variation(rest)


def zero_grams(pencil: Pencil) -> list[Matrix]:
    """The certificate that leaves the whole objective to Lemma A.4."""
    return [Matrix([[fmpz(0)] * block.order for _ in range(block.order)], fmpz(1)) for block in pencil.blocks]


def exponent(value: fmpq) -> int:
    """The integer e with 2^e <= value < 2^(e+1), for a positive value."""
    e = value.p.bit_length() - value.q.bit_length()
    return e if value >= fmpq(2) ** e else e - 1


def dyadic_below(value: fmpq) -> fmpq:
    """The greatest power of two that is at most a positive value (equation (34))."""
    return fmpq(2) ** exponent(value)


def integer_part(x: arb) -> fmpz:
    """The floor of the midpoint."""
    mantissa, exponent = x.mid().man_exp()
    return mantissa << int(exponent) if exponent >= 0 else mantissa >> int(-exponent)
