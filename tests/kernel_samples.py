"""Short ways to write the JSON of a certificate. Nothing here checks anything, so bad files are as easy as good."""

import json
import re
from pathlib import Path

from flint import fmpz_mat

from squarely_kernel import Limits, check
from squarely_kernel.rules import _psd

CORPUS = Path(__file__).resolve().parent / "conformance"
NEW_KEY = re.compile('"(roots|matrices|unbounded|given|symmetry|matrix|cases|divisor|matrix_hints|vectors)":')
WORDING = ("reason", "claim", "name", "assumptions")


def poly(text):
    """`2 - 1/2*x^2 + y`, with spaces around each sign but the first. Anything but a string is left as it is."""
    if not isinstance(text, str):
        return text
    terms = {}
    for term in text.replace(" - ", " + -").split(" + ") if text != "0" else ():
        sign, number, monomial = re.fullmatch(r"(-?)([0-9/]*)\*?(.*)", term).groups()
        terms[monomial or "1"] = sign + (number or "1")
    return terms


def row(text, **more):
    left, relation, _ = text.rsplit(" ", 2)
    return {"polynomial": poly(left), "relation": relation, **more}


def matrix(*rows, over=1):
    return {"rows": list(rows), "denominator": str(over)}


def squares(*roots):
    """Each root is a polynomial, or a weight and a polynomial."""
    pairs = (root if isinstance(root, tuple) else (1, root) for root in roots)
    return {"squares": [[str(weight), poly(root)] for weight, root in pairs]}


def gram(basis, *rows, over=1, **more):
    return {"gram": matrix(*rows, over=over), "basis": basis.split(), **more}


def factor(basis, *rows, over=1):
    return {"factor": matrix(*rows, over=over), "basis": basis.split()}


def hint(pivots, *rows, over=1, **more):
    return {"pivots": list(pivots), "factor": matrix(*rows, over=over), **more}


def product(sos=None, **cited):
    return {"sos": sos or squares("1"), **cited}


def multiple(multiplier, **cited):
    return {**cited, "multiplier": poly(multiplier)}


def step(polynomial, *terms, **more):
    return {"polynomial": poly(polynomial), "terms": list(terms), **more}


def moments(polynomial, over=1, **more):
    return {"moments": poly(polynomial), "denominator": str(over), **more}


def psd(order, *entries):
    return {"order": order, "entries": [[i, j, poly(p)] for i, j, p in entries]}


def root(name, polynomial, low, high):
    return {"root": name, "polynomial": poly(polynomial), "low": str(low), "high": str(high)}


def given(*rows):
    return [list(row(text).values()) for text in rows]


def cycle(*cycles):
    """A permutation, from cycles such as `x y z`."""
    return [[x, y] for names in map(str.split, cycles) for x, y in zip(names, names[1:] + names[:1], strict=True)]


def certificate(claim, *steps, evidence=None, boolean="", real="", rows=(), matrices=(), roots=(), **objective):
    """One claim or a list of them; a text is an inequality. By default the last step is the evidence."""
    claims = claim if isinstance(claim, list) else [claim]
    statement = {
        "boolean": boolean.split() if isinstance(boolean, str) else boolean,
        "real": real.split() if isinstance(real, str) else real,
        "rows": [row(r) if isinstance(r, str) else r for r in rows],
        "claims": [{"inequality": poly(c)} if isinstance(c, str) else c for c in claims],
    }
    for sense, polynomial in objective.items():
        statement["objective"] = {"sense": sense, "polynomial": poly(polynomial)}
    evidence = [{"step": len(steps) - 1}] if evidence is None else evidence
    lists = evidence if isinstance(claim, list) else [evidence]
    statement |= {"matrices": list(matrices)} if matrices else {}
    tree = {
        "statement": statement,
        **({"roots": list(roots)} if roots else {}),
        "steps": list(steps),
        "evidence": lists,
    }
    return {"squarely": 2 if NEW_KEY.search(json.dumps(tree)) else 1, **tree}


def encoded(tree):
    return tree if isinstance(tree, bytes) else json.dumps(tree, separators=(",", ":")).encode()


def report(tree, **limits):
    """What the kernel says of a tree, or of bytes."""
    return check(encoded(tree), Limits(**limits)).report()


def corpus():
    """The conformance files, by their names in expected.json."""
    return {path.relative_to(CORPUS).as_posix(): path for path in sorted(CORPUS.glob("*/*.json*"))}


def expected():
    return json.loads((CORPUS / "expected.json").read_text(encoding="utf-8"))


def essence(answer):
    """The part of a report that SPEC.md fixes. Another checker may word the rest as it likes."""
    return {key: value for key, value in answer.items() if key not in WORDING}


def hint_shows_psd(q, hint, limits):
    return _psd.hint_shows_psd(q, fmpz_mat(list(q.rows)), hint, limits)
