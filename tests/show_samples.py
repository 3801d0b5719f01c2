"""A certificate of each kind that `squarely show` presents."""

from pathlib import Path

from flint import fmpq, fmpz

from gate_samples import constant, edge, poly, product, save, single
from squarely_kernel import grammar as f
from support import ROOT, run

HOSTILE = (
    "</title></svg><script>document.title='run'</script>\"'><img src=x>&amp;",
    "\\input{absent}\\end{document}%$#_^~{]^^5c é漢",
)
CONFORMANT = ROOT / "tests" / "conformance" / "verified"
CYCLE = "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n"


def conformant():
    return sorted(CONFORMANT.glob("*.json"))


def hostile():
    """Markup for every presentation, in variables and labels, with a pseudoexpectation to be pictured."""
    return with_moments(edge(names=HOSTILE, label="[" + "\x1b[2J\n\n\u202e".join(HOSTILE), optimum=True))


def with_moments(certificate):
    """Add the bracket [1, 1] over S_2, from the point where the first variable alone is 1."""
    statement = certificate.statement
    y = f.Pseudoexpectation({(): fmpq(1), (statement.boolean[0],): fmpq(1)}, fmpz(1))
    claims = [*statement.claims, f.Bracket("S", 2, fmpq(1), fmpq(1))]
    statement = f.Statement(statement.boolean, (), statement.rows, claims, statement.objective)
    return f.Certificate(1, statement, certificate.steps, [*certificate.evidence, [f.Conclusion(0), y]])


def chain(length):
    """x0 <= x1 <= ... gives x0 <= the last, with a step for each link."""
    names = [f"x{i}" for i in range(length + 1)]
    rows = [f.Row(poly(**{b: 1, a: -1}), ">=") for a, b in zip(names, names[1:], strict=False)]
    steps = []
    for i in range(length):
        terms = [f.Product(constant(1), rows=[i]), *([f.Product(constant(1), steps=[i - 1])] if i else [])]
        steps.append(f.Step(poly(**{names[i + 1]: 1, "x0": -1}), terms))
    statement = f.Statement(names, (), rows, [f.Inequality(steps[-1].polynomial)])
    return f.Certificate(1, statement, steps, [[f.Conclusion(length - 1)]])


def fan(count):
    """The sum of `count` variables that rows make nonnegative, with a step for each."""
    names = [f"x{i}" for i in range(count)]
    steps = [f.Step(poly(**{x: 1}), [f.Product(constant(1), rows=[i])]) for i, x in enumerate(names)]
    last = f.Step(poly(**dict.fromkeys(names, 1)), [f.Product(constant(1), steps=[i]) for i in range(count)])
    rows = [f.Row(step.polynomial, ">=") for step in steps]
    statement = f.Statement((), names, rows, [f.Inequality(last.polynomial)])
    return f.Certificate(1, statement, [*steps, last], [[f.Conclusion(count)]])


def enormous():
    """Numbers of 5,000 digits, in a proof and in moments."""
    big = fmpq(10) ** 5000 + fmpq(1, 3)
    step = f.Step(poly(one=big), [f.Product(constant(big))])
    y = f.Pseudoexpectation(poly(one=1, x=-(big.floor()), x_x=big.floor() ** 2), fmpz(1))
    claims = [f.Inequality(poly(one=big)), f.Unprovable(poly(x=1), 2)]
    return f.Certificate(1, f.Statement((), ["x"], [], claims), [step], [[f.Conclusion(0)], [y]])


def written(text):
    Path("sample.sos").write_text(text)
    return "sample.sos"


def found(command, text, *options):
    Path("problem.txt").write_text(text)
    assert run(command, "problem.txt", *options, "--out", "sample.json")[0] == 0
    return "sample.json"


def flattened():
    assert run("flatten", found("identities", "p edge 2 1\ne 1 2\n"), "--out", "flat.json")[0] == 0
    return "flat.json"


def kinds():
    """Each writes its file into the current folder, and returns its name."""
    return {
        "bracket": lambda: found("bound", CYCLE),
        "minimum": lambda: found("bound", "boolean a b c\nminimize a + b + c/3\na + b >= 1\nb + c >= 1\n"),
        "identities": lambda: found("identities", CYCLE),
        "flat": flattened,
        "gram": lambda: written("real x y\nclaim 2*x^2 + 2*x*y + 5*y^2 >= 0\nproof gram([x, y], [[2, 1], [1, 5]])\n"),
        "strict": lambda: written("real x\na: x > 0\nb: x <= 0\nclaim infeasible\nproof a + b\n"),
        "equation": lambda: written("real x y\ne: x = y\nclaim x^2 >= y^2\nproof (x + y)*e\n"),
        "multiplier": lambda: written("real x\nclaim x^2 >= 0\nmultiplier 1 + x^2\nproof x^2 + x^4\n"),
        "product": lambda: save("sample.json", product()),
        "assumed": lambda: save("sample.json", edge(assumed=[poly(x_y=1)])),
        "empty": lambda: save("sample.json", single(f.Inequality({}), f.Step({}, []))),
        "hostile": lambda: save("a_%$#<b>{.json", hostile()),
        "chain": lambda: save("sample.json", chain(1500)),
        "enormous": lambda: save("sample.json", enormous()),
    }
