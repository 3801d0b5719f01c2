"""Section 2: numbers and polynomials."""

import math
from decimal import Decimal
from fractions import Fraction

ONE = ()


def integer(digits):
    return int(Decimal(digits))  # int(str) refuses more than 4300 digits


def spell(number):
    """A rational in lowest terms. Decimal has no limit on digits, as str(int) has."""
    top, bottom = Decimal(number.numerator), Decimal(number.denominator)
    return str(top) if bottom == 1 else f"{top}/{bottom}"


def merge(factors):
    """The monomial that is the product of (name, exponent) pairs."""
    exponents = {}
    for name, exponent in factors:
        exponents[name] = exponents.get(name, 0) + exponent
    return tuple(sorted(exponents.items()))


def collect(terms):
    """The polynomial that is the sum of (monomial, coefficient) pairs."""
    total = {}
    for monomial, coefficient in terms:
        total[monomial] = total.get(monomial, 0) + coefficient
    return {monomial: Fraction(c) for monomial, c in total.items() if c != 0}


def constant(number):
    return collect([(ONE, number)])


def add(*polynomials):
    return collect(term for p in polynomials for term in p.items())


def scale(number, p):
    return collect((m, number * c) for m, c in p.items())


def multiply(p, q):
    return collect((merge(m + n), c * d) for m, c in p.items() for n, d in q.items())


def monomial_degree(monomial):
    return sum(exponent for _, exponent in monomial)


def degree(monomials):
    """The greatest degree in a polynomial or a basis."""
    return max(map(monomial_degree, monomials), default=0)


def is_constant(p):
    return degree(p) == 0


def even(number):
    return number + number % 2


def evaluate(p, point):
    return sum(c * math.prod(point.get(x, 0) ** e for x, e in m) for m, c in p.items())


def reduce(p, boolean):
    return collect((tuple((x, 1 if x in boolean else e) for x, e in m), c) for m, c in p.items())


def variable(x):
    return collect([(((x, 1),), 1)])


def names_in(p):
    return {x for m in p for x, _ in m}


def substitute(p, values):
    """p with a polynomial in the place of each name."""
    terms = []
    for m, c in p.items():
        term = constant(c)
        for x, exponent in m:
            for _ in range(exponent):
                term = multiply(term, values[x])
        terms.append(term)
    return add(*terms)
