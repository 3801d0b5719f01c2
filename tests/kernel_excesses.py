"""Files at the scale of the default limits, for tests/kernel/test_limits.py and benchmarks/limits.py.

Each entry is a description, the limit that the file passes, a suffix, and a function that makes its content,
or gives the length of a file of zero bytes.
"""

import gzip

from kernel_samples import certificate, encoded, factor, gram, hint, moments, poly, product, squares, step


def names(count):
    return [f"x{i}" for i in range(count)]


def repeated(piece, times):
    """Gzip members in a row are one file."""
    return gzip.compress(piece, mtime=0) * times


def unproved(*terms, **statement):
    return certificate("0", step("0", *terms), **statement)


def unprovable(top, **statement):
    return certificate({"unprovable": poly("-1"), "degree": top}, evidence=[moments("1")], **statement)


def dense(order):
    """A definite matrix of 40-bit entries, with no hint."""
    rows = (" ".join(str(2**39 + (i == j) * 2**38) for j in range(order)) for i in range(order))
    return product(gram("1 " * order, *rows))


def long_number(digits):
    root = "7" * digits + "/" + "3" * (digits - 1) + "1"
    return certificate({"solution": poly("x"), "value": root}, evidence=[{"point": {"x": root}}], real="x")


def chain(length):
    links = (step(f"{i + 1} + x", product(), product(steps=[i])) for i in range(length))
    return certificate(f"{length} + x", step("x", product(rows=[0])), *links, real="x", rows=["x >= 0"])


def powers():
    return certificate({"inequality": {f"x^{i}*y^{j}": "1" for i in range(1, 500) for j in range(1, 500)}}, real="x y")


def denominators():
    return certificate({"inequality": {x: f"1/{'9' * 100_000}{i}" for i, x in enumerate(names(40))}}, real=names(40))


def high_power_at_a_long_point():
    claim = {"solution": poly("x^1000"), "value": "0"}
    return certificate(claim, evidence=[{"point": {"x": "9" * 100_000}}], real="x")


def many_points():
    rows = [{"polynomial": dict.fromkeys(names(30_000), "1"), "relation": ">="}]
    claims = [{"solution": {}, "value": "0"}] * 10_000
    return certificate(claims, evidence=[[{"point": {}}]] * 10_000, boolean=names(30_000), rows=rows)


def many_citations():
    rows = [{"polynomial": dict.fromkeys(names(10_000), "1"), "relation": ">="}]
    return unproved(product(rows=[0] * 100_000), real=names(10_000), rows=rows)


def many_hints():
    return unproved(*[product(gram("1", "1", hint=hint([0], *[""] * 3000)))] * 60)


def doubling(length):
    return certificate("1", step("1", product()), *(step("1", product(steps=[i, i])) for i in range(length)))


def text(claim):
    return f"real x y z\nclaim {claim} >= 0\nproof 0\n".encode()


EXCESSES = [
    ("a file of 257 MiB", "size", ".json", lambda: 257 * 2**20),
    ("1 MB that decompresses to 1 GiB", "size", ".json.gz", lambda: repeated(b" " * 2**20, 2**10)),
    ("a million open brackets", "nesting", ".json", lambda: b"[" * 10**6),
    ("20 million empty lists", "reading", ".json.gz", lambda: repeated(b"[]," * 10**6, 20)),
    ("250,000 monomials of degree up to 998", "reading", ".json", powers),
    ("40 denominators of 100,000 digits", "reading", ".json", denominators),
    ("a number of a million digits", "digits", ".json", lambda: long_number(500_000)),
    ("`1e999999999`", "digits", ".sos", lambda: text("1e999999999")),
    ("`x^999999999`", "degree", ".json", lambda: certificate("x^999999999", real="x")),
    ("`(x+y+z)^100000`", "degree", ".sos", lambda: text("(x+y+z)^100000")),
    ("a factor of 10,000 rows", "order", ".json", lambda: unproved(product(factor("1 " * 10**4, *["1"] * 10**4)))),
    ("moments of degree 20 in 20 variables", "order", ".json", lambda: unprovable(20, real=names(20))),
    (
        "a product of 100 rows",
        "terms",
        ".json",
        lambda: unproved(product(squares("1"), rows=[0] * 100), real="x y", rows=["1 + x + y >= 0"]),
    ),
    ("x^1000 at a point of 100,000 digits", "terms", ".json", high_power_at_a_long_point),
    ("15,000 steps that each double the degree", "terms", ".json", lambda: doubling(15_000)),
    ("a long row cited 100,000 times", "work", ".json", many_citations),
    ("10,000 points for a long row", "work", ".json", many_points),
    ("60 hints of 3,000 rows", "work", ".json", many_hints),
    ("a matrix of order 400 with no hint", "elimination", ".json", lambda: unproved(dense(400))),
    ("8 matrices of order 150 with no hint", "elimination", ".json", lambda: unproved(*[dense(150)] * 8)),
    ("a moment block of order 2,556 with no hint", "elimination", ".json", lambda: unprovable(4, real=names(70))),
]

WITHIN = [
    ("numbers of 50,000 digits", None, ".json", lambda: long_number(50_000)),
    ("a chain of 10,000 lemmas", None, ".json", lambda: chain(10_000)),
]


def written(folder, suffix, make):
    path = folder / f"case{suffix}"
    with open(path, "wb") as file:
        if isinstance(content := make(), int):
            file.truncate(content)
        else:
            file.write(encoded(content))
    return path
