"""Random certificates that use the rules of format 2, alone and inside each other.

A *trap* breaks one side condition of a rule and keeps the arithmetic right, so that the claim is often false.
"""

from fractions import Fraction

from kernel_generated import GRID, KINDS, Maker, lines, written
from kernel_samples import certificate, cycle, hint, matrix, psd, root
from second_checker.polynomials import add, collect, constant, degree, evaluate, multiply, scale, substitute, variable
from second_checker.squares import dot
from second_checker.symmetry import moved

TRAPS = {
    "matrix": ["asymmetric", "indefinite weights", "point outside", "moments outside", "multiplier"],
    "symmetry": [
        "moves the rows",
        "moves the matrices",
        "moves a given row",
        "moves p",
        "mixes kinds",
        "changes a relation",
    ],
    "cases": [
        "cited in the other",
        "cited outside",
        "concluded inside",
        "refuted inside",
        "both strict",
        "strict in one",
        "not opposite",
        "zero is a contradiction",
        "other value",
        "hidden row",
    ],
    "root": ["no zero", "reversed", "zero outside", "holds a variable", "holds a root"],
    "divisor": ["zero on all", "no solution", "isolated by a row", "isolated by a matrix", "Boolean", "inside a case"],
    "unbounded": ["leaves a row", "leaves late", "leaves an equation", "leaves a matrix", "leaves the cube", "falls"],
    "vectors": ["first too long", "too long", "a row", "a matrix", "degree four"],
}
KINDS_AND_RULES = [*KINDS, *TRAPS]
ONE, X, Y = constant(1), variable("x"), variable("y")


def minus(p):
    return scale(-1, p)


def shifted(p, number):
    return add(p, constant(number))


def image(p, permutation):
    return {moved(m, permutation): c for m, c in p.items()}


def generated(generators, names):
    group = [{x: x for x in names}]
    for g in group:
        for generator in generators:
            if (h := {x: generator.get(g[x], g[x]) for x in names}) not in group:
                group.append(h)
    return group


def at(point):
    return {"point": {x: str(value) for x, value in point.items()}}


def random_certificate(chance, kind, trap=None, cheating=0):
    """One for a kind of claim of format 1, or for a rule of format 2. With no trap and no cheating, it is valid."""
    if kind in KINDS:
        return Maker(chance, cheating).make(kind)
    maker = {"divisor": DivisorMaker, "unbounded": CurveMaker, "vectors": VectorMaker}.get(kind, StepMaker)
    return maker(chance, cheating, trap).make(kind)


class RuleMaker(Maker):
    """What all the rules of format 2 need. A matrix row is its order and its entries."""

    def __init__(self, chance, cheating, trap):
        super().__init__(chance, cheating)
        self.trap, self.matrices, self.roots = trap, [], []

    def restart(self, boolean, real):
        self.boolean, self.real, self.rows = list(boolean), list(real), []
        self.points = [self.point()]

    def make(self, kind):
        claim, evidence = getattr(self, kind)()
        return certificate(
            claim,
            *self.steps,
            evidence=evidence,
            boolean=self.boolean,
            real=self.real,
            rows=[{"polynomial": written(p), "relation": relation} for p, relation in self.rows],
            matrices=[psd(order, *((i, j, written(p)) for i, j, p in entries)) for order, entries in self.matrices],
            roots=self.roots,
            **self.objective,
        )

    def varying(self, top=1):
        while not degree(p := self.polynomial(top)):
            pass
        return p

    def plant_matrix(self, top=1):
        """Each diagonal entry is shifted until it just dominates its row at the planted points."""
        order = self.chance.randint(1, 3)
        entries = [(i, j, self.polynomial(top)) for i in range(order) for j in range(i) if self.chance.random() < 0.7]
        entries = [(j, i, p) if self.maybe() else (i, j, p) for i, j, p in entries]
        for k in range(order):
            rest, p = [q for i, j, q in entries if k in (i, j)], self.varying(top)
            need = max(sum(abs(evaluate(q, x)) for q in rest) - evaluate(p, x) for x in self.points)
            entries.append((k, k, shifted(p, need)))
        self.matrices.append((order, entries))
        return len(self.matrices) - 1

    def matrix_term(self, index):
        order, entries = self.matrices[index]
        places = {place: p for i, j, p in entries for place in ((i, j), (j, i))}
        tree, basis, q = self.weights(self.chance.randint(0, 1), self.chance.choice(["gram", "factor"]))
        if self.trap == "indefinite weights":
            tree, basis, q = {"basis": ["1"], "gram": matrix("-1")}, [()], [[-1]]
        positions = [self.chance.randrange(order) for _ in basis]
        parts = (
            multiply(multiply({basis[a]: q[a][c]}, {basis[c]: 1}), places.get((i, j), {}))
            for a, i in enumerate(positions)
            for c, j in enumerate(positions)
        )
        return {"matrix": index, "positions": positions, "weights": tree}, add(*parts)

    def hinted(self, point):
        """A point, perhaps with hints of the right shape that seldom work."""
        hints = [
            [i, hint(range(order), *[str(self.chance.randint(0, 1))] * order)]
            for i, (order, _) in enumerate(self.matrices)
            if self.maybe()
        ]
        return at(point) | ({"matrix_hints": hints} if hints else {})


class StepMaker(RuleMaker):
    """Matrix rows, roots, cases and symmetry, each of which may stand inside another.

    The statement's rows grow as the proof is made. So the k-th row after them is cited as ~k until the end.
    """

    def __init__(self, chance, cheating, trap):
        super().__init__(chance, cheating, trap)
        self.given, self.scopes, self.depth = [], [], 0
        self.generators, self.group = [], [{}]

    def make(self, kind):
        if kind == "symmetry" or (not self.trap and self.chance.random() < 0.2):
            self.choose_group()
        if kind == "root" or (not self.trap and self.chance.random() < 0.2):
            self.declare_root()
        tree = super().make(kind)
        rows, matrices = tree["statement"]["rows"], tree["statement"].get("matrices", [])
        for term in (term for step in tree["steps"] for term in step["terms"]):
            if "rows" in term:
                term["rows"] = [i if i >= 0 else len(rows) + ~i for i in term["rows"]]
            if term.get("row", 0) < 0:
                term["row"] = len(rows) + ~term["row"]
        for g in self.group[1:]:
            for order, entries in self.matrices if self.trap != "moves the matrices" else ():
                matrices.append(psd(order, *((j, i, written(image(p, g))) for i, j, p in entries)))
        return tree

    def claim(self, index, strict=False):
        """Some claim that rests on the step. The rows are complete after this."""
        p, piece = self.proved[index], {"step": index}
        kind = "inequality" if strict else self.chance.choice(["inequality", "bound", "infeasible"])
        if kind == "infeasible" and not self.trap and not self.generators:
            self.rows.append((minus(p), ">"))
            terms = [self.product(steps=[index]), self.product(rows=[len(self.rows) - 1])]
            return {"infeasible": True}, [{"step": self.step(terms, plain=True)}]
        if self.trap != "moves the rows":
            for q, relation in list(self.rows):
                relation = ">=" if self.trap == "changes a relation" else relation
                self.rows += [(image(q, g), relation) for g in self.group[1:]]
        if kind == "bound":
            return {"bound": self.with_slack(p)}, [piece]
        return {"inequality": written(p), "strict": strict}, [piece]

    def citable(self):
        return [i for i, scope in enumerate(self.scopes) if scope == self.given[: len(scope)]]

    def step(self, terms, plain=False):
        index = super().step(terms, plain)
        self.scopes.append(self.given)
        if self.given:
            self.steps[index]["given"] = [[written(q), relation] for q, relation in self.given]
        return index

    def term(self):
        rules = [super().term] * 3 + [lambda: self.matrix_term(self.plant_matrix())]
        rules += [self.root_term] * bool(self.roots) + [lambda: self.assumption(self.sos(0))] * bool(self.given)
        if self.depth < 2:
            rules += [lambda: self.cases_term()[0]]
            rules += [lambda: self.product(steps=[self.averaged([self.term()])])] * bool(self.generators)
        self.depth += 1
        term = super().term() if self.trap else self.chance.choice(rules)()
        self.depth -= 1
        return term

    def beside(self, *terms):
        """A step with the terms. A trap's stand alone, so that nothing hides their sign."""
        return self.step([*terms, self.term()]) if not self.trap and self.maybe() else self.step(terms, plain=True)

    # Matrix rows

    def matrix(self):
        if self.trap == "multiplier":
            self.restart("", "xy")
            self.matrices.append((1, [(0, 0, minus(multiply(X, X)))]))
            term = {"matrix": 0, "positions": [0], "weights": {"basis": ["1"], "factor": matrix("1")}}
            piece = {"step": self.step([(term, minus(multiply(X, X)))], plain=True)}
            return {"inequality": {"1": "-1"}}, [piece | {"multiplier": self.squares([(1, X)])[0]}]
        index = self.plant_matrix(self.chance.randint(1, 2))
        if self.trap == "asymmetric":
            self.matrices[index] = (2, [(0, 0, ONE), (1, 1, ONE), (0, 1, self.varying()), (1, 0, {})])
        if self.trap == "moments outside":
            self.matrices[index] = (1, [(0, 0, constant(-1))])
            return self.unprovable()
        if self.trap in ("asymmetric", "point outside") or (
            not self.trap and not self.generators and self.chance.random() < 0.3
        ):
            p, point = self.varying(2), self.point() if self.trap else self.witness()
            return {"solution": written(p), "value": str(evaluate(p, point))}, [self.hinted(point)]
        return self.claim(self.beside(self.matrix_term(index)))

    # Symmetry

    def choose_group(self):
        cycles = [names for names in (self.boolean, self.boolean[:2], self.real) if len(names) > 1]
        chosen = self.chance.sample(cycles, self.chance.randint(1, len(cycles)))
        if self.trap == "mixes kinds":
            self.restart("a", "x")
            chosen = [["a", "x"]]
        self.generators = [cycle(" ".join(names)) for names in chosen]
        self.group = generated([dict(pairs) for pairs in self.generators], self.boolean + self.real)
        self.points = [{x: point[g[x]] for x in point} for point in self.points[:1] for g in self.group]
        self.rows = []

    def average(self, p):
        return scale(Fraction(1, len(self.group)), add(*(image(p, g) for g in self.group)))

    def averaged(self, terms):
        index = self.step(terms, plain=self.trap not in (None, "mixes kinds"))
        p = self.average(self.proved[index])
        if self.trap == "moves p":
            q = self.varying()
            p = add(p, q, minus(self.average(q)))
        self.proved[index] = p
        self.steps[index] |= {"polynomial": written(p), "symmetry": self.generators}
        return index

    def symmetry(self):
        match self.trap:
            case "moves the matrices" | "moves the rows":
                self.points = self.points[:1]
                of_rows = self.trap == "moves the rows"
                term = self.product(rows=[self.plant(">=")]) if of_rows else self.matrix_term(self.plant_matrix())
            case "changes a relation":
                self.points = self.points[:1]
                term = self.multiple(constant(-1), self.plant("="))
            case "mixes kinds":
                term = self.product(self.squares([(1, variable("a"))]))
            case "moves a given row":
                r = self.varying()
                q = shifted(add(r, minus(self.average(r))), -1)
                first = self.inside((q, ">="), lambda: self.averaged([self.assumption()]))
                return self.claim(self.beside(self.split(first, self.case(minus(q), ">"), minus(q))))
            case _:
                term = self.term()
        strict = not self.trap and self.chance.random() < 0.3
        return self.claim(self.averaged([term, self.product()] if strict else [term]), strict)

    # Cases

    def inside(self, row, make_step):
        outer, self.given = self.given, [*self.given, row]
        index = make_step()
        self.given = outer
        return index

    def assumption(self, sos=None, times=1):
        """The last given row, or a power of it, times a sum of squares."""
        tree, value = self.product(sos)
        for _ in range(times):
            value = multiply(value, self.given[-1][0])
        return tree | {"rows": [~(3 * len(self.roots) + len(self.given) - 1)] * times}, value

    def case(self, q, relation, *terms, times=1):
        """The step for q^times and the terms, where q is given."""
        return self.inside((q, relation), lambda: self.step([self.assumption(times=times), *terms], plain=True))

    def split(self, first, second, value):
        return {"cases": [first, second], "value": written(value)}, value

    def cases_term(self):
        """A term by cases, and whether it is strict. Under a group, the cases are split on an invariant."""
        way = self.chance.choice(["both", "first", "second"])
        if way == "both":
            q, lemma = self.average(self.varying()), self.step([self.term()])
            first, second = (
                self.case(*row, self.product(steps=[lemma]), times=2) for row in ((q, ">="), (minus(q), ">"))
            )
            return self.split(first, second, self.proved[first]), False
        known = self.product(steps=[self.averaged([self.term()]) if self.generators else self.step([self.term()])])
        if way == "first":
            q = known[1]
            first = self.inside((q, ">="), lambda: self.step([self.assumption(self.sos(0)), self.term()]))
            return self.split(first, self.case(minus(q), ">", known), self.proved[first]), False
        q = shifted(minus(known[1]), -1)
        second = self.inside((minus(q), ">"), lambda: self.step([self.assumption(), self.term()]))
        return self.split(self.case(q, ">=", known), second, self.proved[second]), True

    def cases(self):
        if not self.trap:
            term, strict = self.cases_term()
            return self.claim(self.beside(term), strict and self.maybe())
        q = self.varying()
        if self.trap in ("both strict", "strict in one"):
            q = shifted(q, -evaluate(q, self.points[0]))
            first = self.case(q, ">" if self.trap == "both strict" else ">=", times=2)
            term = self.split(first, self.case(minus(q), ">", times=2), multiply(q, q))
            return self.claim(self.beside(term), strict=True)
        first = self.case(q, ">=")
        match self.trap:
            case "concluded inside":
                return self.claim(first)
            case "refuted inside":
                return {"infeasible": True}, [{"step": self.case(constant(-1), ">=")}]
            case "cited outside":
                return self.claim(self.beside(self.product(steps=[first])))
            case "cited in the other":
                second = self.inside((minus(q), ">"), lambda: self.beside(self.product(steps=[first])))
            case "not opposite":
                second = self.case(q, ">")
            case "zero is a contradiction":
                second = self.inside((minus(q), ">"), self.beside)
            case "other value":
                second = self.case(minus(q), ">")
            case "hidden row":
                row = (q, ">=")
                second = self.inside(
                    row, lambda: self.inside((minus(q), ">"), lambda: self.beside(self.product(steps=[first])))
                )
                first = self.inside(row, lambda: self.case(q, ">="))
        return self.claim(self.beside(self.split(first, second, q)))

    # Roots

    def declare_root(self):
        """The last root r is a square root of `self.square`, between `self.low` and `self.high`."""
        r, self.square = variable("r"), -2 if self.trap == "no zero" else self.chance.choice([1, 2, 3, 4])
        self.m = shifted(multiply(r, r), -self.square)
        self.low, self.high = self.chance.choice([(1, 2), (-2, -1), (0, 7)])
        if self.trap == "reversed":
            self.low, self.high = self.high, self.low
        elif self.trap == "zero outside":
            self.m = shifted(r, 1 - self.low)
        elif self.trap == "holds a variable":
            self.m = add(shifted(r, -self.low), minus(self.varying()))
        elif self.trap == "holds a root":
            self.roots.append(root("s", "s + 1", -1, -1))
            self.m = add(shifted(r, -self.low), minus(variable("s")))
        elif self.maybe():
            self.roots.append(root("s", "s^3 - 2", 1, "3/2"))
        self.roots.append(root("r", written(self.m), self.low, self.high))

    def root_terms(self):
        """Terms that hold the root, and whose sum does not."""
        r, first = variable("r"), 3 * len(self.roots) - 3
        above = self.product()[0] | {"rows": [~(first + 1)]}, shifted(r, -self.low)
        below = self.product()[0] | {"rows": [~(first + 2)]}, shifted(minus(r), self.high)

        def times_m(a):
            return {"row": ~first, "multiplier": written(a)}, multiply(a, self.m)

        if self.trap == "holds a root":
            return [
                above,
                times_m(minus(ONE)),
                ({"row": ~0, "multiplier": {"1": "-1"}}, shifted(minus(variable("s")), -1)),
            ]
        if self.trap in ("zero outside", "holds a variable"):
            return [above, times_m(minus(ONE))]
        if self.trap == "reversed" or self.chance.random() < 0.3:
            return [above, below]
        p, q = self.polynomial(), self.polynomial()
        conjugates = self.squares([(1, add(p, scale(sign, multiply(r, q)))) for sign in (1, -1)])
        return [self.product(conjugates), times_m(scale(-2, multiply(q, q)))]

    def root_term(self):
        return self.product(steps=[self.step(self.root_terms())])

    def root(self):
        return self.claim(self.beside(*self.root_terms()))


class DivisorMaker(RuleMaker):
    def linear_step(self, *more):
        """A step from linear rows alone."""
        if self.maybe():
            return self.step([self.matrix_term(self.plant_matrix()), *more], plain=True)
        self.rows.append(
            (shifted(g := self.varying(), 1 - evaluate(g, self.points[0])), self.chance.choice([">=", ">"]))
        )
        return self.step([self.product(self.sos(1), [len(self.rows) - 1]), *more], plain=True)

    def divisor(self):
        self.restart("a" * (self.trap == "Boolean"), "xy")
        point, strict, square = self.points[0], False, self.product(self.squares([(1, X)]))
        match self.trap:
            case "zero on all" | "no solution":
                p, row = self.varying(), self.plant("=")
                s, q = (self.step([self.multiple(a, row)], plain=True) for a in (ONE, p))
                point = self.point() if self.trap == "no solution" else point
            case "isolated by a row" | "isolated by a matrix":
                p, point = shifted(X, -1), point | {"x": self.chance.choice([1, 2])}
                if self.trap == "isolated by a row":
                    self.rows.append((multiply(square[1], p), ">="))
                    term = self.product(rows=[0])[0]
                else:
                    self.matrices.append((1, [(0, 0, multiply(square[1], p))]))
                    term = {"matrix": 0, "positions": [0], "weights": {"basis": ["1"], "factor": matrix("1")}}
                s, q = self.step([square], plain=True), self.step([(term, multiply(square[1], p))], plain=True)
            case "Boolean":
                a = variable("a")
                p, point = shifted(a, -1), point | {"a": 1}
                s, q = self.step([self.product(self.squares([(1, a)]))], plain=True), self.step([], plain=True)
            case "inside a case":
                p, point = X, point | {"x": 1}
                s = self.step([({"sos": self.product()[0]["sos"], "rows": [0]}, X)], plain=True)
                self.steps[s]["given"] = [[written(X), ">="]]
                q = self.step([square], plain=True)
            case _:
                s, lemma = self.linear_step(self.product()), self.linear_step(self.product())
                p, point = self.proved[lemma], self.witness()
                if strict := self.maybe():
                    # With s = 1 + u and p = 1 + v, the product 1 + u + v + uv has a strict term.
                    u, v = self.linear_step(), self.linear_step()
                    s = self.step([self.product(), self.product(steps=[u])], plain=True)
                    p, factors = shifted(self.proved[v], 1), ([], [u], [v], [u, v])
                else:
                    factors = [[s, lemma]]
                q = self.step([self.product(steps=cited) for cited in factors], plain=True)
        piece = {"step": q, "divisor": [s, self.hinted(point)]}
        if strict or self.maybe():
            return {"inequality": written(p), "strict": strict}, [piece]
        return {"bound": self.with_slack(p)}, [piece]


class CurveMaker(RuleMaker):
    """Along the curve, x is linear in t, and y is quadratic at most."""

    def rising(self, top=2):
        """A polynomial that is 0 at the start of the curve, and has only positive coefficients along it."""
        while True:
            p = self.varying(top)
            p = shifted(p, -evaluate(p, self.points[0]))
            signs = {c > 0 for c in substitute(p, self.curve).values()}
            if len(signs) == 1:
                return p if signs.pop() else minus(p)

    def unbounded(self):
        self.restart("a" * (self.trap == "leaves the cube" or self.maybe()), "xy")
        start, speed = self.points[0], self.chance.choice([-2, -1, Fraction(1, 2), 1])
        points = [start, {"x": speed, "y": self.chance.choice(GRID)}, {"y": self.chance.choice(GRID)}]
        points = points[: self.chance.randint(2, 3)]
        if self.trap == "leaves the cube":
            points[1]["a"] = 1
        powers = [(), (("t", 1),), (("t", 2),)]
        self.curve = {x: collect((powers[k], point.get(x, 0)) for k, point in enumerate(points)) for x in start}
        t = scale(1 / Fraction(speed), shifted(X, -start["x"]))
        for relation in self.chance.choices([">=", ">", "="], k=self.chance.randint(0, 2)):
            on_curve = add(Y, minus(substitute(self.curve["y"], {"t": t})))
            self.rows.append((on_curve if relation == "=" else shifted(self.rising(), int(relation == ">")), relation))
        if self.maybe():
            g, h = self.rising(), self.rising()
            self.matrices.append((2, [(0, 0, add(g, h)), (0, 1, minus(g)), (1, 1, shifted(g, 1))]))
        if self.cheat(2):
            self.plant(self.chance.choice([">=", ">", "="]))
        if self.cheat(2):
            self.plant_matrix(2)
        f = self.varying(2) if self.cheat(2) else self.rising()
        match self.trap:
            case "leaves a row":
                self.rows.append((shifted(minus(f), 5), ">="))
            case "leaves late":
                self.rows.append((add(scale(1000, t), minus(multiply(multiply(t, t), multiply(t, t)))), ">="))
            case "leaves an equation":
                self.rows.append((f, "="))
            case "leaves a matrix":
                self.matrices.append((2, [(0, 0, ONE), (0, 1, multiply(f, f)), (1, 1, shifted(f, 1))]))
            case "leaves the cube":
                f = variable("a")
            case "falls":
                f = self.chance.choice([ONE, add(scale(1000, f), minus(multiply(f, f)))])
        self.with_slack(minus(f))
        return {"unbounded": True}, [self.hinted(point) for point in points]


class VectorMaker(RuleMaker):
    def vectors(self):
        """With u no longer than f(1), the vector (f(1) + u)/2 may stand for a variable."""
        self.restart(self.chance.sample("abc", self.chance.randint(1, 3)), "")
        one = self.chance.choice([[6, 0, 0], [4, 4, 2], [3, -3, 1]])
        turned = ([self.chance.choice([-1, 1, 1, 0]) * c for c in self.chance.sample(one, 3)] for _ in self.boolean)
        rows = [[2 * c for c in one], *([c + d for c, d in zip(one, u, strict=True)] for u in turned)]
        if self.trap == "first too long":
            rows = [[2 * c for c in row] for row in rows]
        if self.trap == "too long" or self.cheat(3):
            rows[-1][self.chance.randrange(3)] += self.chance.choice([-9, -1, 1, 9])
        if self.trap == "a row":
            self.plant(self.chance.choice([">=", "="]))
        if self.trap == "a matrix":
            self.matrices.append((1, [(0, 0, constant(-1))]))
        vector = dict(zip(self.boolean, rows[1:], strict=True))

        def mean(p):
            pairs = ((c, [rows[0], *(vector[x] for x, _ in m)][-2:]) for m, c in p.items() if m)
            return p.get((), 0) + sum(c * Fraction(dot(*pair), 144) for c, pair in pairs)

        piece, top = {"vectors": matrix(*lines(rows), over=12)}, 4 if self.trap == "degree four" else 2
        if self.maybe():
            p = self.polynomial(2)
            return {"unprovable": written(shifted(p, -mean(p) - (not self.cheat()))), "degree": top}, [piece]
        index = self.step([self.product(self.sos(1))], plain=True)
        proved = self.with_slack(self.proved[index])
        claim = {"bracket": self.chance.choice("KS"), "degree": top, "attained": str(mean(self.f)), "proved": proved}
        return claim, [{"step": index}, piece]
