"""A second checker of the certificate format, written from SPEC.md alone.

It shares no code with the kernel, uses only the standard library, and is meant to be obvious, not
quick. Every PSD question is decided by elimination; of a hint only the shape is checked.

A monomial is a sorted tuple of (name, exponent) pairs. A polynomial is a dict from monomials to
nonzero fractions. Everything else keeps the shape that it has in the file.
"""

import gzip
import hashlib
import json
import math
import re
import unicodedata
import zlib
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

ONE = ()

# A short file can ask for x^(10^17), or for all monomials up to that degree. Past this many
# factors or monomials the checker gives up, and says `rejected`, which claims nothing.
HOPELESS = 100_000


class Malformed(Exception):
    """The file breaks a rule of section 2 or 3."""


class Rejected(Exception):
    """The file breaks a rule of sections 4 to 7."""


def check(data: bytes) -> dict:
    """Return the verdict on a file, with a `reason` or with what was verified (section 1)."""
    try:
        return {"verdict": "verified", **verify(Reader().certificate(load(data)))}
    except Malformed as fault:
        return {"verdict": "malformed", "reason": str(fault)}
    except Rejected as fault:
        return {"verdict": "rejected", "reason": str(fault)}


def expect(condition, reason):
    if not condition:
        raise Malformed(reason)


def require(condition, reason):
    if not condition:
        raise Rejected(reason)


def at(place, function, *arguments):
    """Call the function, and put the place before the reason of any fault."""
    try:
        return function(*arguments)
    except (Malformed, Rejected) as fault:
        raise type(fault)(f"{place}: {fault}") from None


# Section 2: numbers and polynomials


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


# Section 3: the file


def load(data):
    def number(text):
        return integer(text) if text.isdigit() and len(text) <= 18 else 0.5  # no reader accepts a float

    def members(pairs):
        expect(len(dict(pairs)) == len(pairs), "a key stands twice")
        return dict(pairs)

    try:
        if data[:2] == b"\x1f\x8b":
            data = gzip.decompress(data)
        return json.loads(
            data.decode(json.detect_encoding(data)),
            object_pairs_hook=members,
            parse_int=number,
        )
    except (ValueError, OSError, EOFError, zlib.error, RecursionError) as fault:
        raise Malformed(f"not JSON: {fault}") from None


def index(value):
    expect(type(value) is int, "not an index")
    return value


def boolean(value):
    expect(type(value) is bool, "not a Boolean")
    return value


def string(value):
    expect(type(value) is str, "not a string")
    return value


def rational(value):
    match = re.fullmatch(r"(-?[0-9]+)(?:/([0-9]+))?", string(value))
    expect(match, "not a rational")
    bottom = integer(match[2] or "1")
    expect(bottom != 0, "a division by zero")
    return Fraction(integer(match[1]), bottom)


def denominator(value):
    number = rational(value)
    expect(number > 0 and number.denominator == 1, "not a positive integer")
    return number


def integers(value):
    words = value.split(" ") if string(value) else []
    expect(all(re.fullmatch(r"-?[0-9]+", word) for word in words), "not a row of integers")
    return [integer(word) for word in words]


def name(value):
    expect(string(value), "an empty name")
    expect(
        all(c == " " or unicodedata.category(c)[0] not in "CZ" for c in value),
        "a name that is not printable",
    )
    return value


def one_of(*choices):
    def read(value):
        known = any(type(value) is type(choice) and value == choice for choice in choices)
        expect(known, f"not one of {json.dumps(choices)}")
        return value

    return read


def list_of(member):
    def read(value):
        expect(type(value) is list, "not a list")
        return [at(i, member, item) for i, item in enumerate(value)]

    return read


def pair_of(first, second):
    def read(value):
        expect(type(value) is list and len(value) == 2, "not a list of two")
        return at(0, first, value[0]), at(1, second, value[1])

    return read


class Maybe(NamedTuple):
    """A key that may be left out, and what it then stands for."""

    read: object
    default: object = None


def record(**fields):
    """A reader of an object. What it returns has every key, those left out too."""

    def read(value):
        expect(type(value) is dict, "not an object")
        for key in value:
            expect(key in fields, f"unknown key {key!a}")
        result = {}
        for key, field in fields.items():
            optional = isinstance(field, Maybe)
            if key in value:
                result[key] = at(key, field.read if optional else field, value[key])
            else:
                expect(optional, f"missing key {key!a}")
                result[key] = field.default
        return result

    return read


def either(*alternatives):
    """A reader of the alternative whose first key is present."""

    def read(value):
        expect(type(value) is dict, "not an object")
        present = [fields for fields in alternatives if next(iter(fields)) in value]
        expect(len(present) == 1, "not exactly one of the alternatives")
        return record(**present[0])(value)

    return read


FACTOR = re.compile(r"(?:([^*^`]+)|`((?:[^`]|``)+)`)(?:\^([1-9][0-9]{0,17}))?")


class Reader:
    """The grammar. It remembers the declared names, which monomials need."""

    def __init__(self):
        self.names = set()
        self.greatest_degree = 0

    def declare(self, value):
        expect(name(value) not in self.names, "a name declared twice")
        self.names.add(value)
        return value

    def monomial(self, value):
        if string(value) == "1":
            return ONE
        factors, position = [], 0
        while position <= len(value):
            match = FACTOR.match(value, position)
            expect(match and value[match.end() : match.end() + 1] in ("", "*"), "not a monomial")
            variable = match[1] or match[2].replace("``", "`")
            expect(variable in self.names, f"{variable!a} is not declared")
            factors.append((variable, int(match[3] or 1)))
            position = match.end() + 1
        self.greatest_degree = max(self.greatest_degree, monomial_degree(factors))
        return merge(factors)

    def polynomial(self, value):
        expect(type(value) is dict, "not a polynomial")
        terms = [(self.monomial(key), rational(c)) for key, c in value.items()]
        expect(len(dict(terms)) == len(terms), "two keys are the same monomial")
        return collect(terms)

    def certificate(self, value):
        monomial, polynomial = self.monomial, self.polynomial
        label, flag, indices = Maybe(string), Maybe(boolean, False), list_of(index)

        row = record(polynomial=polynomial, relation=one_of(">=", ">", "="), name=label, assumed=flag)
        claims = [
            {"inequality": polynomial, "strict": flag, "degree": Maybe(index)},
            {"infeasible": one_of(True), "degree": Maybe(index)},
            {"equations": list_of(polynomial)},
            {"solution": polynomial, "value": rational},
            {"unprovable": polynomial, "degree": index},
            {"bound": rational},
            {
                "bracket": one_of("K", "S"),
                "degree": index,
                "attained": rational,
                "proved": rational,
            },
            {"optimum": rational},
        ]
        # Keys are read in the order given here, so the names come before any monomial.
        statement = record(
            boolean=list_of(self.declare),
            real=list_of(self.declare),
            rows=list_of(row),
            claims=list_of(either(*({**claim, "name": label} for claim in claims))),
            objective=Maybe(record(sense=one_of("max", "min"), polynomial=polynomial)),
        )

        matrix = record(rows=list_of(integers), denominator=denominator)
        hint = record(pivots=indices, factor=matrix, span=Maybe(matrix))
        sos = either(
            {"squares": list_of(pair_of(rational, polynomial))},
            {"gram": matrix, "basis": list_of(monomial), "hint": Maybe(hint)},
            {"factor": matrix, "basis": list_of(monomial)},
        )
        term = either(
            {"sos": sos, "rows": Maybe(indices, []), "steps": Maybe(indices, [])},
            {"row": index, "multiplier": polynomial},
            {"pair": pair_of(index, index), "multiplier": polynomial},
        )
        step = record(
            polynomial=polynomial,
            terms=list_of(term),
            booleans=Maybe(list_of(pair_of(string, polynomial))),
        )
        piece = either(
            {"step": index, "multiplier": Maybe(sos), "rounding": flag},
            {"point": polynomial},
            {
                "moments": polynomial,
                "denominator": denominator,
                "hints": Maybe(list_of(pair_of(index, hint)), []),
                "solutions": Maybe(polynomial),
                "base": Maybe(monomial, ONE),
            },
        )
        certificate = record(
            squarely=one_of(1),
            statement=statement,
            steps=list_of(step),
            evidence=list_of(list_of(piece)),
        )(value)
        require(self.greatest_degree <= HOPELESS, "a monomial is too large for this checker")
        return certificate


# Section 4: positive semidefiniteness


def entries(matrix):
    return [[entry / matrix["denominator"] for entry in row] for row in matrix["rows"]]


def has_shape(rows, height, width=None):
    """Whether there are so many rows, all of the given length or else of any one length."""
    lengths = {len(row) for row in rows} | ({width} - {None})
    return len(rows) == height and len(lengths) <= 1


def check_hint(hint, order):
    pivots, span = hint["pivots"], hint["span"]
    rank = len(pivots)
    require(len(set(pivots)) == rank and all(i < order for i in pivots), "the hint's pivots")
    require(has_shape(hint["factor"]["rows"], rank), "the shape of the hint's factor")
    require(span is None or has_shape(span["rows"], order, rank), "the shape of the hint's span")


def check_psd(rows, hint):
    order = len(rows)
    require(all(rows[i][j] == rows[j][i] for i in range(order) for j in range(i)), "not symmetric")
    if hint is not None:
        check_hint(hint, order)
    while rows:
        (pivot, *top), *rest = rows
        require(pivot > 0 or (pivot == 0 and not any(top)), "not positive semidefinite")
        rows = []
        for first, *row in rest:
            ratio = Fraction(first) / pivot if first else 0
            rows.append([entry - ratio * above for entry, above in zip(row, top, strict=True)])


# Section 5: steps


def sum_of_squares(sos):
    """The value and the degree of a valid sum of squares."""
    if "squares" in sos:
        squares = sos["squares"]
        require(all(weight >= 0 for weight, _ in squares), "a negative weight")
        value = add(*(scale(weight, multiply(q, q)) for weight, q in squares))
        return value, 2 * max((degree(q) for _, q in squares), default=0)
    basis = sos["basis"]
    if "gram" in sos:
        gram = entries(sos["gram"])
        require(has_shape(gram, len(basis), len(basis)), "the matrix does not fit the basis")
        check_psd(gram, sos["hint"])
    else:
        factor = entries(sos["factor"])
        require(has_shape(factor, len(basis)), "the factor does not fit the basis")
        gram = [[sum(x * y for x, y in zip(u, v, strict=True)) for v in factor] for u in factor]
    value = collect((merge(a + b), gram[i][j]) for i, a in enumerate(basis) for j, b in enumerate(basis))
    return value, 2 * degree(basis)


class Term(NamedTuple):
    value: dict
    degree: int
    degree_over_k: float  # as a bracket over K counts it; infinite if it may not stand there
    rules: frozenset = frozenset()
    strict: bool = False


class Step(NamedTuple):
    polynomial: dict
    degree: int
    degree_over_k: float
    rules: frozenset
    strict: bool


class Proof(NamedTuple):
    degree: int | None = None
    rules: frozenset = frozenset()


def cite(members, i, what):
    require(i < len(members), f"no such {what}")
    return members[i]


def check_within(proof, t):
    if t is not None:
        require(not proof.rules, "a rule beyond the paper")
        require(proof.degree <= t, "the proof's degree is too high")


class Checker:
    """A statement, and the steps that have passed so far."""

    def __init__(self, statement):
        self.boolean = set(statement["boolean"])
        self.real = set(statement["real"])
        self.rows = statement["rows"]
        self.objective = statement["objective"]
        self.steps = []

    def reduce(self, p):
        return collect((tuple((x, 1 if x in self.boolean else e) for x, e in m), c) for m, c in p.items())

    def step(self, step):
        p = step["polynomial"]
        normal = self.reduce if step["booleans"] is None else dict
        terms = [at(f"term {i}", self.term, term, normal) for i, term in enumerate(step["terms"])]
        terms += [self.boolean_term(x, a) for x, a in step["booleans"] or []]
        require(normal(p) == normal(add(*(term.value for term in terms))), "the identity fails")
        return Step(
            polynomial=p,
            degree=even(max(2, degree(p), *(term.degree for term in terms))),
            degree_over_k=max((term.degree_over_k for term in terms), default=0),
            rules=frozenset().union(*(term.rules for term in terms)),
            strict=any(term.strict for term in terms),
        )

    def term(self, term, normal):
        if "sos" in term:
            return self.sos_term(term, normal)
        a = term["multiplier"]
        if "row" in term:
            row = cite(self.rows, term["row"], "row")
            require(row["relation"] == "=", "the row is not an equation")
            total = degree(a) + degree(row["polynomial"])
            return Term(multiply(a, row["polynomial"]), total, total)
        plus, minus = (cite(self.steps, i, "earlier step") for i in term["pair"])
        require(minus.polynomial == scale(-1, plus.polynomial), "the steps are not opposite")
        return Term(
            value=multiply(a, plus.polynomial),
            degree=max(plus.degree, minus.degree) + 2 * degree(a),
            degree_over_k=degree(a) + degree(plus.polynomial),
            rules=plus.rules | minus.rules,
        )

    def sos_term(self, term, normal):
        sigma, total = sum_of_squares(term["sos"])
        rows = [cite(self.rows, i, "row") for i in term["rows"]]
        steps = [cite(self.steps, i, "earlier step") for i in term["steps"]]
        value = sigma
        rules = frozenset(["products"] if len(rows) + len(steps) >= 2 else [])
        for row in rows:
            require(row["relation"] != "=", "the row is an equation")
            value = multiply(value, row["polynomial"])
            total += degree(row["polynomial"])
        for step in steps:
            value = multiply(value, step.polynomial)
            total += step.degree
            rules |= step.rules
        sigma = normal(sigma)
        positive = is_constant(sigma) and sigma.get(ONE, 0) > 0
        strict = positive and not steps and all(row["relation"] == ">" for row in rows)
        return Term(value, total, math.inf if steps else total, rules, strict)

    def boolean_term(self, x, a):
        require(x in self.boolean, f"{x!a} is not a Boolean variable")
        axiom = collect([(((x, 2),), 1), (((x, 1),), -1)])
        return Term(multiply(a, axiom), degree(a) + 2, degree(a) + 2)

    # Section 6: solutions and pseudoexpectations

    def check_solution(self, point):
        require(all(point.get(x, 0) in (0, 1) for x in self.boolean), "a value is not 0 or 1")
        for i, row in enumerate(self.rows):
            value = evaluate(row["polynomial"], point)
            holds = {">=": value >= 0, ">": value > 0, "=": value == 0}[row["relation"]]
            require(holds, f"the point breaks row {i}")

    def point(self, piece):
        require("point" in piece, "not a point")
        require(all(monomial_degree(m) == 1 for m in piece["point"]), "not single variables")
        point = {m[0][0]: value for m, value in piece["point"].items()}
        self.check_solution(point)
        return point

    def monomials(self, k):
        """J(k), in no special order: only what a hint holds depends on the order."""
        found = [ONE]
        for x in sorted(self.boolean | self.real):
            for m in list(found):
                room = k - monomial_degree(m)
                highest = min(room, 1) if x in self.boolean else room
                require(len(found) + highest <= HOPELESS, "too many monomials for this checker")
                found += [(*m, (x, e)) for e in range(1, highest + 1)]
        return found

    def expectation(self, piece, t, p):
        """L(p), for a pseudoexpectation L that passes at degree t."""
        require("moments" in piece, "not a pseudoexpectation")
        require(t % 2 == 0 and t >= max(2, degree(self.reduce(p))), "the degree is odd or too low")
        moments, hints = piece["moments"], dict(piece["hints"])

        def apply(q, m=ONE):
            terms = self.reduce(multiply(q, {m: 1})).items()
            return sum(c * moments.get(n, 0) for n, c in terms) / piece["denominator"]

        require(self.reduce(moments) == moments, "a moment's monomial is not reduced")
        require(degree(moments) <= t, "a moment's degree is too high")
        require(all(c.denominator == 1 for c in moments.values()), "a moment is not an integer")
        require(apply(constant(1)) == 1, "L(1) is not 1")
        # The moment block is the localizing block of the row 1 >= 0.
        for i, row in enumerate([{"polynomial": constant(1), "relation": ">="}, *self.rows]):
            g = row["polynomial"]
            room = t - degree(g)
            if room < 0:
                continue
            if row["relation"] == "=":
                vanishes = all(apply(g, m) == 0 for m in self.monomials(room))
                require(vanishes, f"L is not zero on the multiples of row {i - 1}")
            else:
                basis = self.monomials(room // 2)
                block = [[apply(g, merge(a + b)) for b in basis] for a in basis]
                at(f"block {i}", check_psd, block, hints.get(i))
        if piece["solutions"] is not None:
            self.check_hull(piece, t)
        return apply(p)

    def check_hull(self, piece, t):
        require(not self.real, "solutions are listed, but there is a real variable")
        base = {x for x, _ in piece["base"]}
        points = []
        for s, weight in piece["solutions"].items():
            require(all(e == 1 for _, e in s), "a solution holds a variable twice")
            ones = base ^ {x for x, _ in s}
            self.check_solution(dict.fromkeys(ones, 1))
            points.append((ones, weight))
        for m in self.monomials(t):
            total = sum(weight for ones, weight in points if all(x in ones for x, _ in m))
            require(piece["moments"].get(m, 0) == total, "the weights do not give the moments")

    # Section 7: claims

    def concluding_step(self, piece, multiplier=True, rounding=True):
        require("step" in piece, "not a conclusion")
        require(multiplier or piece["multiplier"] is None, "a multiplier is not allowed here")
        require(rounding or not piece["rounding"], "rounding is not allowed here")
        return cite(self.steps, piece["step"], "step")

    def conclude(self, piece, p, strict=False, multiplier=True, rounding=True):
        """The proof of p >= 0, or of p > 0, that a conclusion gives."""
        step = self.concluding_step(piece, multiplier, rounding and not strict)
        total, rules = max(step.degree, even(degree(p))), step.rules
        if piece["multiplier"] is not None:
            require(not self.rows and not self.boolean, "a multiplier, with rows or Booleans")
            sigma, _ = sum_of_squares(piece["multiplier"])
            require(sigma, "the multiplier is zero")
            p = multiply(sigma, p)
            rules |= {"multiplier"}
        p, q = self.reduce(p), self.reduce(step.polynomial)
        if piece["rounding"]:
            require(not self.real, "rounding, with a real variable")
            p0, q0 = p.pop(ONE, 0), q.pop(ONE, 0)
            top = math.gcd(*(c.numerator for c in q.values()))
            unit = Fraction(top or 1, math.lcm(*(c.denominator for c in q.values())))
            require(q0 - p0 <= q0 - unit * math.floor(q0 / unit), "rounded too far")
            rules |= {"rounding"}
        require(p == q, "the step proves something else")
        if strict:
            require(step.strict, "the step is not strict")
            rules |= {"strictness"}
        return Proof(total, rules)

    def slack(self, v):
        require(self.objective is not None, "there is no objective")
        excess = add(self.objective["polynomial"], constant(-v))
        return excess if self.objective["sense"] == "min" else scale(-1, excess)

    def claim(self, claim, pieces):
        """The degree and the rules of a claim that passes."""
        kind = next(iter(claim))
        count = 2 if kind in ("optimum", "bracket") else 1
        if kind == "equations":
            count = 2 * len(claim["equations"])
        require(len(pieces) == count, "the wrong number of pieces")
        return getattr(self, f"claim_{kind}")(claim, *pieces)

    def claim_inequality(self, claim, conclusion):
        proof = self.conclude(conclusion, claim["inequality"], strict=claim["strict"])
        check_within(proof, claim["degree"])
        return proof

    def claim_infeasible(self, claim, conclusion):
        step = self.concluding_step(conclusion, multiplier=False, rounding=False)
        q = self.reduce(step.polynomial)
        if q:
            require(is_constant(q) and q[ONE] < 0, "the step is no contradiction")
            proof = Proof(step.degree, step.rules)
        else:
            require(step.strict, "the step is not strict")
            proof = Proof(step.degree, step.rules | {"strictness"})
        check_within(proof, claim["degree"])
        return proof

    def claim_equations(self, claim, *conclusions):
        sides = [scale(sign, b) for b in claim["equations"] for sign in (1, -1)]
        proofs = [self.conclude(piece, p) for piece, p in zip(conclusions, sides, strict=True)]
        rules = frozenset().union(*(proof.rules for proof in proofs))
        return Proof(max((proof.degree for proof in proofs), default=2), rules)

    def claim_solution(self, claim, point):
        value = evaluate(claim["solution"], self.point(point))
        require(value == claim["value"], "the point gives another value")
        return Proof()

    def claim_unprovable(self, claim, moments):
        value = self.expectation(moments, claim["degree"], claim["unprovable"])
        require(value < 0, "L(p) is not negative")
        return Proof()

    def claim_bound(self, claim, conclusion):
        return self.conclude(conclusion, self.slack(claim["bound"]), multiplier=False)

    def claim_optimum(self, claim, conclusion, point):
        slack = self.slack(claim["optimum"])
        proof = self.conclude(conclusion, slack, multiplier=False)
        require(evaluate(slack, self.point(point)) == 0, "the point gives another value")
        return Proof(None, proof.rules)

    def claim_bracket(self, claim, conclusion, moments):
        t, over_k = claim["degree"], claim["bracket"] == "K"
        slack = self.slack(claim["proved"])
        proof = self.conclude(conclusion, slack, multiplier=False, rounding=False)
        require(not proof.rules, "a rule beyond the paper")
        if over_k:
            step = self.concluding_step(conclusion)
            require(step.degree_over_k <= t, "a term does not hold on all of K")
        else:
            check_within(proof, t)
        value = self.expectation(moments, t, self.objective["polynomial"])
        require((moments["solutions"] is not None) == over_k, "solutions belong to K, and only K")
        require(value == claim["attained"], "L(f) is not what is said to be attained")
        return proof


def verify(certificate):
    """Check a well-formed file, and return what section 1 reports of it."""
    statement, evidence = certificate["statement"], certificate["evidence"]
    claims = statement["claims"]
    assumed = [row for row in statement["rows"] if row["assumed"]]
    require(claims, "there is no claim")
    require(len(evidence) == len(claims), "not one list of evidence for each claim")
    require(all(row["relation"] == "=" for row in assumed), "an assumed row is no equation")

    checker = Checker(statement)
    for i, step in enumerate(certificate["steps"]):
        checker.steps.append(at(f"step {i}", checker.step, step))
    proofs = [at(f"claim {i}", checker.claim, claim, evidence[i]) for i, claim in enumerate(claims)]

    report = {"digest": digest(statement)}
    if degrees := [proof.degree for proof in proofs if proof.degree is not None]:
        report["proof_degree"] = max(degrees)
    if rules := {rule for proof in proofs for rule in proof.rules}:
        report["rules"] = sorted(rules)
    prefix = "conditional_" if assumed else ""
    numbers = {
        "bound": prefix + "bound",
        "proved": prefix + "bound",
        "attained": "attained",
        "optimum": prefix + "optimum",
    }
    for claim in claims:
        report.update({shown: spell(claim[key]) for key, shown in numbers.items() if key in claim})
        if "infeasible" in claim:
            report[prefix + "infeasible"] = True
    return report


# Section 8: the digest


def digest(statement):
    return hashlib.sha256(canonical(statement).encode("ascii")).hexdigest()


def canonical(value):
    if isinstance(value, Fraction):
        return f'"{spell(value)}"'
    if type(value) is int:
        return spell(value)
    if isinstance(value, list):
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
