"""Section 8: the digest."""

import hashlib
import json
from fractions import Fraction

from .polynomials import spell


def digest(statement):
    members = {key: value for key, value in statement.items() if key != "matrices" or value}
    return hashlib.sha256(canonical(members).encode("ascii")).hexdigest()


def canonical(value):
    if isinstance(value, Fraction):
        return f'"{spell(value)}"'
    if type(value) is int:
        return spell(value)
    if isinstance(value, list | tuple):
        return "[" + ",".join(sorted(map(canonical, value))) + "]"
    if not isinstance(value, dict):
        return json.dumps(value)
    if all(isinstance(key, tuple) for key in value):  # a polynomial: no object is empty
        return "[" + ",".join(sorted(canonical_term(m, c) for m, c in value.items())) + "]"
    members = (f'"{key}":{canonical(member)}' for key, member in value.items() if key != "name")
    return "{" + ",".join(sorted(members)) + "}"


def canonical_term(monomial, coefficient):
    names = ",".join(json.dumps(x) for x, exponent in monomial for _ in range(exponent))
    return f"[{canonical(coefficient)},[{names}]]"
