"""Section 6: pseudoexpectations."""

from .faults import HOPELESS, at, require
from .polynomials import ONE, constant, degree, merge, monomial_degree, multiply
from .squares import check_psd, dot, entries, has_shape


def monomials(system, k):
    """J(k), in no special order: only what a hint holds depends on the order."""
    found = [ONE]
    for x in sorted(system.boolean + system.real):
        for m in list(found):
            room = k - monomial_degree(m)
            highest = min(room, 1) if x in system.boolean else room
            require(len(found) + highest <= HOPELESS, "too many monomials for this checker")
            found += [(*m, (x, e)) for e in range(1, highest + 1)]
    return found


def expectation(system, piece, t, p):
    """L(p), for a pseudoexpectation L that passes at degree t."""
    require("moments" in piece or "vectors" in piece, "not a pseudoexpectation")
    require(not system.matrices, "a pseudoexpectation, with a matrix row")
    require(t % 2 == 0 and t >= max(2, degree(system.reduce(p))), "the degree is odd or too low")
    if "vectors" in piece:
        return vector_expectation(system, entries(piece["vectors"]), t, p)
    moments, hints = piece["moments"], dict(piece["hints"])

    def apply(q, m=ONE):
        terms = system.reduce(multiply(q, {m: 1})).items()
        return sum(c * moments.get(n, 0) for n, c in terms) / piece["denominator"]

    require(system.reduce(moments) == moments, "a moment's monomial is not reduced")
    require(degree(moments) <= t, "a moment's degree is too high")
    require(all(c.denominator == 1 for c in moments.values()), "a moment is not an integer")
    require(apply(constant(1)) == 1, "L(1) is not 1")
    # The moment block is the localizing block of the row 1 >= 0.
    for i, (g, relation) in enumerate([(constant(1), ">="), *system.rows]):
        room = t - degree(g)
        if room < 0:
            continue
        if relation == "=":
            vanishes = all(apply(g, m) == 0 for m in monomials(system, room))
            require(vanishes, f"L is not zero on the multiples of row {i - 1}")
        else:
            basis = monomials(system, room // 2)
            block = [[apply(g, merge(a + b)) for b in basis] for a in basis]
            at(f"block {i}", check_psd, block, hints.get(i))
    if piece["solutions"] is not None:
        check_hull(system, piece, t)
    return apply(p)


def check_hull(system, piece, t):
    require(not system.real, "solutions are listed, but there is a real variable")
    base = {x for x, _ in piece["base"]}
    points = []
    for s, weight in piece["solutions"].items():
        require(all(e == 1 for _, e in s), "a solution holds a variable twice")
        ones = base ^ {x for x, _ in s}
        system.check_solution(dict.fromkeys(ones, 1))
        points.append((ones, weight))
    for m in monomials(system, t):
        total = sum(weight for ones, weight in points if all(x in ones for x, _ in m))
        require(piece["moments"].get(m, 0) == total, "the weights do not give the moments")


def vector_expectation(system, rows, t, p):
    require(t == 2 and not system.real and not system.rows, "vectors are for degree 2 on the whole cube")
    require(has_shape(rows, 1 + len(system.boolean)), "not one vector for 1 and one for each variable")
    one, vectors = rows[0], dict(zip(system.boolean, rows[1:], strict=True))
    require(dot(one, one) <= 1, "the vector of 1 is too long")
    require(all(dot(v, v) <= dot(one, v) for v in vectors.values()), "the vector of a variable is too long")

    def moment(m):
        return dot(*[one, *(vectors[x] for x, _ in m)][-2:]) if m else 1

    return sum(c * moment(m) for m, c in system.reduce(p).items())
