"""Random certificates of every kind of claim, and two ways to spoil them.

A blind mutation nearly always breaks an identity, and so tries little else. So a `Maker` can also cheat:
it breaks a side condition, such as a weight's sign, and then makes the arithmetic agree.
"""

import copy
import json
from fractions import Fraction
from math import floor, lcm

from kernel_samples import certificate, cycle, hint, matrix
from second_checker.polynomials import add, collect, constant, degree, evaluate, merge, multiply, reduce, scale

KINDS = ["inequality", "infeasible", "equations", "solution", "unprovable", "bound", "optimum", "bracket"]
GRID = [Fraction(n, 2) for n in (-4, -2, 0, 1, 2, 3)]


def spelt(monomial):
    return "*".join(f"{x}^{e}" if e > 1 else x for x, e in monomial) or "1"


def written(p):
    return {spelt(m): str(c) for m, c in p.items()}


def monomials(boolean, real, top):
    found = {()}
    for _ in range(top):
        found |= {merge((*m, (x, 1))) for m in found for x in [*boolean, *real] if x in real or x not in dict(m)}
    return sorted(found)


def lines(rows):
    return [" ".join(map(str, row)) for row in rows]


class Maker:
    """Every row holds at a few planted points. With `cheating` 0, what `make` returns is valid."""

    def __init__(self, chance, cheating=0):
        self.chance, self.cheating = chance, cheating
        self.boolean, self.real = map(
            list, chance.choice([("abc", ""), ("ab", ""), ("a", "xy"), ("ab", "x"), ("", "xy")])
        )
        self.points = [self.point() for _ in range(chance.randint(1, 3))]
        self.rows, self.steps, self.proved, self.objective = [], [], [], {}
        self.f = {}
        for _ in range(chance.randint(0, 3)):
            self.plant(chance.choice([">=", ">=", ">", "="]))

    def make(self, kind):
        claim, evidence = getattr(self, kind)()
        rows = [{"polynomial": written(p), "relation": relation} for p, relation in self.rows]
        for row in rows:
            row["assumed"] = row["relation"] == "=" and self.maybe()
        statement = {"boolean": self.boolean, "real": self.real, "rows": rows, **self.objective}
        return certificate(claim, *self.steps, evidence=evidence, **statement)

    def maybe(self):
        return self.chance.random() < 0.5

    def cheat(self, boldness=1):
        return self.chance.random() < self.cheating * boldness

    def point(self):
        return {x: self.chance.choice(GRID if x in self.real else [0, 1]) for x in self.boolean + self.real}

    def polynomial(self, top=1):
        chosen = self.chance.choices(monomials([], self.boolean + self.real, top), k=self.chance.randint(1, 3))
        return collect((m, Fraction(self.chance.choice([-2, -1, 1, 3]), self.chance.choice([1, 1, 2]))) for m in chosen)

    def plant(self, relation):
        p = self.polynomial(1 if relation == "=" else self.chance.randint(1, 2))
        values = sorted({evaluate(p, point) for point in self.points})
        row = add(p, constant(int(relation == ">") - values[0]))
        for value in values[1:] if relation == "=" else ():
            row = multiply(row, add(p, constant(-value)))
        self.rows.append((row, relation))
        return len(self.rows) - 1

    def sos(self, top):
        """The JSON and the value of a sum of squares of polynomials of degree `top` at most."""
        form, over = self.chance.choice(["squares", "gram", "factor"]), self.chance.randint(1, 3)
        if form == "squares":
            weights = [Fraction(-1 if self.cheat() else self.chance.randint(0, 2), over) for _ in range(2)]
            return self.squares([(weight, self.polynomial(top)) for weight in weights])
        tree, basis, q = self.weights(top, form)
        return tree, collect((merge(a + b), q[i][j]) for i, a in enumerate(basis) for j, b in enumerate(basis))

    def weights(self, top, form):
        """The JSON, the basis and the matrix of a `gram` or a `factor`."""
        over = self.chance.randint(1, 3)
        basis = self.chance.choices(monomials([], self.boolean + self.real, top), k=self.chance.randint(1, 3))
        order, width = len(basis), self.chance.randint(1, 3)
        root = [[self.chance.randint(-2, 2) for _ in range(width)] for _ in basis]
        q = [[sum(x * y for x, y in zip(u, v, strict=True)) for v in root] for u in root]
        tree = {"basis": [spelt(m) for m in basis], "factor": matrix(*lines(root), over=over)}
        if form == "gram":
            for i in range(order):
                q[i][i] += self.maybe()
            if self.cheat(2):
                i, j = self.chance.randrange(order), self.chance.randrange(order)
                q[i][j] -= self.chance.randint(1, 9)
                q[j][i] = q[j][i] if self.cheat(2) else q[i][j]
            tree = {"basis": tree["basis"], "gram": matrix(*lines(q), over=over**2)}
            if self.maybe():
                pivots = self.chance.sample(range(order), self.chance.randint(0, order))
                span = [[int(i == j) for j in pivots] for i in range(order)]
                more = {"span": matrix(*lines(span))} if self.maybe() else {}
                tree["hint"] = hint(pivots, *lines(root[i] for i in pivots), over=over, **more)
        return tree, basis, [[Fraction(entry, over**2) for entry in row] for row in q]

    def squares(self, pairs):
        tree = {"squares": [[str(weight), written(root)] for weight, root in pairs]}
        return tree, add(*(scale(weight, multiply(root, root)) for weight, root in pairs))

    def product(self, sos=None, rows=(), steps=()):
        tree, value = sos or self.squares([(1, constant(1))])
        for p in [self.rows[i][0] for i in rows] + [self.proved[i] for i in steps]:
            value = multiply(value, p)
        return {"sos": tree, "rows": list(rows), "steps": list(steps)}, value

    def multiple(self, a, row):
        return {"row": row, "multiplier": written(a)}, multiply(a, self.rows[row][0])

    def opposites(self):
        """Steps for b >= 0 and -b >= 0, from an equation or from two inequalities."""
        a, row = self.polynomial(), self.plant(">=" if self.cheat(2) else "=")
        if self.maybe():
            return [self.step([self.multiple(scale(sign, a), row)], plain=True) for sign in (1, -1)]
        h = self.rows.pop()[0]
        self.rows += [(h, ">="), (self.rows[0][0] if self.rows and self.cheat(2) else scale(-1, h), ">=")]
        return [self.step([self.product(rows=[i])], plain=True) for i in (row, row + 1)]

    def citable(self):
        return range(len(self.steps))

    def term(self):
        kind = self.chance.choice(["product", "product", "product", "row", "pair"])
        if kind == "pair":
            a, pair = self.polynomial(), self.opposites()
            return {"pair": pair, "multiplier": written(a)}, multiply(a, self.proved[pair[0]])
        if kind == "row":
            return self.multiple(self.polynomial(), self.plant(">=" if self.cheat(2) else "="))
        known = [("rows", i) for i, row in enumerate(self.rows) if row[1] != "=" and degree(row[0]) <= 2]
        known += [("steps", i) for i in self.citable() if degree(self.proved[i]) <= 2]
        cited = self.chance.choices(known, k=self.chance.choice([0, 1, 1, 1, 2])) if known else []
        lists = {key: [i for what, i in cited if what == key] for key in ("rows", "steps")}
        return self.product(self.sos(self.chance.randint(0, 1)), **lists)

    def step(self, terms, plain=False):
        value, more = add(*(value for _, value in terms)), {}
        names = self.boolean + self.real if self.cheat() else self.boolean
        if not plain and names and self.chance.random() < 0.25:
            x, a = self.chance.choice(names), self.polynomial()
            value = add(value, multiply(a, collect([(((x, 2),), 1), (((x, 1),), -1)])))
            more = {"booleans": [[x, written(a)]]}
        elif not plain and self.maybe():
            value = reduce(value, names)
        trees = [tree for tree, _ in terms]
        if self.cheat(0.3):
            value, trees = self.polynomial(), [{"sos": self.product()[0]["sos"], "steps": [len(self.steps)]}]
        self.steps.append({"polynomial": written(value), "terms": trees, **more})
        self.proved.append(value)
        return len(self.steps) - 1

    def derivation(self, *last):
        if self.maybe():
            self.step([self.term()])
        return self.step([*(self.term() for _ in range(self.chance.randint(1, 2))), *last])

    def conclusion(self):
        """What a derivation proves, perhaps rounded, and the piece that says so."""
        index = self.derivation()
        p = reduce(self.proved[index], self.boolean)
        if not self.maybe() or (self.real and not self.cheat(3)):
            return p, {"step": index}
        unit = Fraction(1, lcm(*(c.denominator for m, c in p.items() if m)))
        cut = p.get((), 0) - unit * (floor(p.get((), 0) / unit) - self.cheat(2))
        return add(p, constant(-cut)), {"step": index, "rounding": True}

    def inequality(self):
        variant = self.chance.choice(["plain", "strict", "degree", "multiplier"])
        if variant == "plain":
            p, piece = self.conclusion()
            return {"inequality": written(p)}, [piece]
        if variant == "strict":
            rows = [self.plant(">=" if self.cheat(3) else ">") for _ in range(self.chance.randint(0, 2))]
            positive = self.product(self.sos(1) if self.cheat(3) else None, rows)
            index = self.step([positive]) if self.maybe() else self.derivation(positive)
            return {"inequality": written(self.proved[index]), "strict": True}, [{"step": index}]
        if variant == "degree":
            index, top = self.shallow(4), 2 if self.cheat(3) else 4
            return {"inequality": written(self.proved[index]), "degree": top}, [{"step": index}]
        self.boolean, self.real, self.rows = [], ["x", "y"], []
        s, r = {} if self.cheat(3) else self.polynomial() or constant(1), self.polynomial()
        index = self.step([self.product(self.squares([(1, multiply(s, r))]))])
        claim = {"inequality": written(multiply(r, r) if s else r)}
        return claim, [{"step": index, "multiplier": self.squares([(1, s)])[0]}]

    def shallow(self, top):
        """A step of degree `top` at most that cites no step."""
        terms = [self.product(self.sos(top // 2))]
        for i, (p, relation) in enumerate(self.rows):
            if (left := top - degree(p)) >= 0:
                equation = relation == "="
                terms.append(
                    self.multiple(self.polynomial(left), i) if equation else self.product(self.sos(left // 2), [i])
                )
        return self.step(terms, plain=True)

    def infeasible(self):
        index = self.step([]) if self.maybe() else self.derivation()
        gap, relation = self.chance.choice([(0, ">="), (-1, ">")] if self.cheat(3) else [(1, ">="), (0, ">")])
        self.rows.append((add(scale(-1, self.proved[index]), constant(-gap)), relation))
        terms = [self.product(steps=[index]), self.product(rows=[len(self.rows) - 1])]
        return {"infeasible": True}, [{"step": self.step(terms, plain=True)}]

    def equations(self):
        pairs = [self.opposites() for _ in range(self.chance.randint(1, 2))]
        claim = {"equations": [written(self.proved[plus]) for plus, _ in pairs]}
        return claim, [{"step": index} for pair in pairs for index in pair]

    def witness(self):
        point = self.point() if self.cheat(3) else self.points[0]
        return {**point, "a": Fraction(1, 2)} if "a" in point and self.cheat() else point

    def solution(self):
        p, point = self.polynomial(3), self.witness()
        claim = {"solution": written(p), "value": str(evaluate(p, point) + self.cheat())}
        return claim, [{"point": {x: str(value) for x, value in point.items()}}]

    def with_slack(self, p):
        """A number whose slack is p, for the objective that this sets."""
        value, sense = self.chance.choice(GRID), self.chance.choice(["max", "min"])
        self.f = add(constant(value), scale(-1 if sense == "max" else 1, p))
        self.objective = {sense: written(self.f)}
        return str(value)

    def bound(self):
        p, piece = self.conclusion()
        return {"bound": self.with_slack(p)}, [piece]

    def optimum(self):
        point, roots = self.witness(), [self.polynomial(), self.polynomial(2)]
        pairs = [(-1 if self.cheat() else 1, add(r, constant(self.cheat() - evaluate(r, point)))) for r in roots]
        index = self.step([self.product(self.squares(pairs))], plain=True)
        pieces = [{"step": index}, {"point": {x: str(value) for x, value in point.items()}}]
        return {"optimum": self.with_slack(self.proved[index])}, pieces

    def pseudoexpectation(self, top, listed):
        """A weighted mean over the planted points, as a function and as a piece."""
        mass = [(point, self.chance.randint(1, 3)) for point in self.points]
        if self.cheat(4):
            mass = [(point, 2 * weight) for point, weight in mass] + [(self.point(), self.chance.choice([-1, 5]))]
        mass = [(point, weight * 2**top) for point, weight in mass]
        total = sum(weight for _, weight in mass)

        def mean(p):
            return Fraction(sum(weight * evaluate(p, point) for point, weight in mass), total)

        table = {m: mean({m: 1}) * total for m in monomials(self.boolean, self.real, top)}
        piece = {"moments": written(table), "denominator": str(total)}
        if listed:
            base = [x for x in self.boolean if self.maybe()]
            flips = ((tuple((x, 1) for x in self.boolean if point[x] != (x in base)), w) for point, w in mass)
            piece |= {"solutions": written(collect(flips)), "base": "*".join(base) or "1"}
        return mean, piece

    def unprovable(self):
        top = self.chance.choice([2, 2, 4])
        mean, piece = self.pseudoexpectation(top, not self.real and self.maybe())
        p = self.polynomial(top)
        return {"unprovable": written(add(p, constant(-mean(p) - (not self.cheat())))), "degree": top}, [piece]

    def bracket(self):
        top, over = self.chance.choice([2, 2, 4]), "K" if not self.real and self.maybe() else "S"
        index = self.derivation() if self.cheat() else self.shallow(top)
        if over == "K" and self.maybe():
            a, pair = self.polynomial(0), self.opposites()
            if degree(self.proved[pair[0]]) <= top:
                value = multiply(a, self.proved[pair[0]])
                index = self.step([({"pair": pair, "multiplier": written(a)}, value), self.product(self.sos(1))], True)
        proved = self.with_slack(self.proved[index])
        mean, piece = self.pseudoexpectation(top, over == "K")
        claim = {"bracket": over, "degree": top, "attained": str(mean(self.f) + self.cheat()), "proved": proved}
        return claim, [{"step": index}, piece]


def places(tree):
    """Each member of the tree, as its container and its key."""
    for key in list(tree) if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from places(tree[key])


def nudged(value, chance):
    """A value of the same type, close to this one."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + chance.choice([-2, -1, 1, 2])
    if isinstance(value, list):
        return chance.choice([value[1:], value[::-1], value + value[:1]])
    if isinstance(value, dict):
        if "inequality" in value or "step" in value:
            return value | {"strict" if "inequality" in value else "rounding": True}
        if "terms" in value and chance.random() < 0.5:
            return value | chance.choice([{"given": []}, {"symmetry": [cycle("a b")]}, {"symmetry": [cycle("x y")]}])
        if all(set(key) <= set("abcrsxy*^0123456789") for key in value):
            return value | {chance.choice(["1", "a", "a^2", "x", "x^2", "a*b", "x*y"]): chance.choice(["1", "-1"])}
        key = chance.choice(list(value))
        return value | {key: nudged(value[key], chance)}
    for family in ([">=", ">", "="], ["max", "min"], ["K", "S"], ["a", "b", "x", "y", "r"]):
        if value in family:
            return chance.choice(family)
    words = value.split(" ")
    index = chance.randrange(len(words))
    try:
        number = Fraction(words[index])
    except (ValueError, ZeroDivisionError):
        return chance.choice(["1", f"{value}*a", f"{value}*x"])
    words[index] = str(chance.choice([-number, 0, number + 1, number - 1, number - Fraction(1, 10**30)]))
    return " ".join(words)


def mutated(tree, chance):
    """A copy with one number or one part of its structure changed, more often in the statement than elsewhere."""
    tree = json.loads(json.dumps(tree))
    statement = tree["statement"]
    members = list(places(statement if chance.random() < 0.4 else tree))
    (container, key), (other, other_key), move = chance.choice(members), chance.choice(members), chance.random()
    if move < 0.05:
        source, target = chance.sample([statement["boolean"], statement["real"]], 2)
        target += [source.pop()] if source else []
    elif move < 0.2:
        del container[key]
    elif move < 0.3:
        container[key] = copy.deepcopy(other[other_key])
    else:
        container[key] = nudged(container[key], chance)
    return tree
