"""The sign test: which variables to complement so that each row, as g >= 0, has at most one positive coefficient.

Such rows are Min-closed. The test is sufficient, not necessary, and is a 2-SAT problem.
"""

from ...._values.kernel import collect, degree
from ...._values.problem import Problem

Signs = list[tuple[str, bool]]


def sign_class(problem: Problem) -> str:
    """The class of the rows by the sign test, in words."""
    signs = _signs(problem)
    if problem.real or signs is None:
        return "none found"
    low, high = _passes(signs, True), _passes(signs, False)
    if low or high:
        return "Min-closed and Max-closed" if low and high else "Min-closed" if low else "Max-closed"
    flips = find_flips(problem)
    return "none found" if flips is None else f"Min-closed after flips of {len(flips)} of the variables"


def find_flips(problem: Problem) -> tuple[str, ...] | None:
    """None if no choice passes. No flip is preferred, and then all."""
    signs = _signs(problem)
    if signs is None:
        return None
    if _passes(signs, True):
        return ()
    return problem.boolean if _passes(signs, False) else _solve(problem.boolean, signs)


def _signs(problem: Problem) -> list[Signs] | None:
    """For each linear inequality, its variables and whether their coefficients are positive."""
    boolean, signs = frozenset(problem.boolean), []
    for row in problem.rows:
        p = row.polynomial if degree(row.polynomial) <= 1 else collect(row.polynomial.items(), boolean)
        if degree(p) > 1:
            return None
        signs.append([(monomial[0], value > 0) for monomial, value in p.items() if monomial])
        if row.relation == "=":
            signs.append([(name, not positive) for name, positive in signs[-1]])
    return signs


def _passes(signs: list[Signs], side: bool) -> bool:
    return all(sum(positive == side for _, positive in row) <= 1 for row in signs)


def _solve(names: tuple[str, ...], signs: list[Signs]) -> tuple[str, ...] | None:
    """Literal 2i says that variable i is flipped, and 2i + 1 that it is not.

    "At most one ends up positive" is encoded with a chain of prefix variables, in linear size.
    """
    index = {name: i for i, name in enumerate(names)}
    implied: list[list[int]] = [[] for _ in range(2 * len(names))]

    def imply(a: int, b: int) -> None:
        implied[a].append(b)
        implied[b ^ 1].append(a ^ 1)

    for row in signs:
        earlier = None
        for name, positive in row:
            literal, prefix = 2 * index[name] + positive, len(implied)
            implied += [[], []]
            imply(literal, prefix)
            if earlier is not None:
                imply(earlier, prefix)
                imply(earlier, literal ^ 1)
            earlier = prefix
    true: set[int] = set()
    for i in range(len(names)):
        if 2 * i not in true and 2 * i + 1 not in true:
            reached = _consequences(2 * i + 1, implied, true) or _consequences(2 * i, implied, true)
            if reached is None:
                return None
            true |= reached
    return tuple(name for i, name in enumerate(names) if 2 * i in true)


def _consequences(literal: int, implied: list[list[int]], true: set[int]) -> set[int] | None:
    """All that `literal` newly implies, or None at a contradiction. In 2-SAT such a choice is never regretted."""
    reached, stack = {literal}, [literal]
    while stack:
        for other in implied[stack.pop()]:
            if other ^ 1 in reached or other ^ 1 in true:
                return None
            if other not in reached and other not in true:
                reached.add(other)
                stack.append(other)
    return reached
