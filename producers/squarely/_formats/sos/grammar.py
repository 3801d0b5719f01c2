"""The parser: `operators`, `ranges` and `notations`, and here what a name or a call stands for."""

import re
from collections.abc import Sequence

from attrs import evolve
from flint import fmpq

from ..._values.kernel import ONE
from .folding import integer
from .groups import cyclic_group, over_group, symmetric_group
from .names import KEYWORDS, Algebraic
from .notations import Notations
from .syntax import Call, Listing, MatrixName, Node, Numbers, Orbit, RowName, Term, constant, members, tree_of
from .tokens import NAME, Span

_IRRATIONAL = {"pi", "Pi", "π", "ℯ", "E", "exp", "log", "ln", "sin", "cos", "tan", "root"}
_INTEGERS = {"BigInt", "Integer"}
_FRACTIONS = {"Rational", "Fraction", "QQ"}
_NUMBERS = {"big", "S", "sym", "HFloat", "np.float64", "np.int64", *_INTEGERS, *_FRACTIONS}
_ROOTS = {"sqrt": 2, "cbrt": 3}
_GROUPS = {"CyclicSum", "CyclicProduct", "SymmetricSum", "SymmetricProduct"}
_ESTABLISHED = {"gram", "squares", "sqrt", *_NUMBERS}  # These are functions even if their letters are variables.
_FUNCTIONS = {"pow", "sum", "prod", "dot", "cases", "CRootOf", "RootOf", *_ROOTS, *_GROUPS, *_ESTABLISHED}
_ORBITS = {"Σ": False, "∑": False, "∏": True, "Π": True}
_SUBSCRIPT = re.compile(r"\( ?([0-9]++(?> ?, ?[0-9]++)*+) ?\)|(?<=_)\{ ?([0-9]++(?> ?, ?[0-9]++)*+) ?\}")
_WORD = re.compile(r"[^\W\d]\w*")
_INDEX = re.compile(r"index\s*=")
_UNKNOWN = re.compile(rf"\([^()]*?(?<![\w.])({NAME})")


class Parser(Notations):
    """Rows and files can be named, and `gram` and `squares` used, only in a `proof`."""

    def name(self) -> list[Node]:
        span, word, names = self.here(), self.word, self.names
        quoted, rows = self.kind == "quoted", self.proof and word in names.rows
        if not quoted and (node := self.indexed()):
            return [node]
        plain = word in names.variables or rows or word in names.lets or word in self.bindings
        if not quoted and not plain and (node := self.printed()):
            return [node]
        if not quoted and self.text.startswith("(", self.end) and self.is_function(word):
            self.advance()
            return [self.call(word, span)]
        subscript = not (quoted or rows or word in names.lets or word in self.bindings) and _SUBSCRIPT.match(
            self.text, self.end
        )
        if not (quoted or plain or word in names.constants or word in names.aliases):
            if names.growing and self.text.startswith("(", self.end):
                raise span.fault(f"{word}(...) is not a polynomial: a product needs a '*' here")
            if word in _IRRATIONAL and not (names.growing and word == "E"):
                raise span.fault(f"{word} is not declared: an irrational number is a radical, or has a 'root' line")
            if names.growing and not subscript:
                names.guess(word, span)
        if subscript and word not in names.constants:
            return [self.subscripted(subscript)]
        self.advance()
        unknown = not (quoted or names.growing or names.defined(word) or names.variable(word) or word in self.bindings)
        run = names.run(word) if unknown and word not in names.matrices else None
        return [self.lookup(x, span) for x in run or [word]]

    def lookup(self, name: str, span: Span) -> Node:
        names = self.names
        rows = names.rows.get(name, []) if self.proof else []
        if name in self.bindings:
            return evolve(self.bindings[name], span=span)
        if len(rows) + (name in names.variables) > 1:
            raise span.fault(f"{span.excerpt} names a row, and also a variable or another row")
        if rows:
            return RowName(span, rows[0])
        if name in names.lets:
            node, length = self.defined(name, span)
            self.budget.spend(length)
            return evolve(node, span=span)
        if name in names.constants:
            if not self.proof:
                raise span.fault(
                    f"{span.excerpt} is a root, which only a proof may use: for a claim, make it a variable"
                )
            return Term(span, ONE, (name,))
        if self.proof and name in names.matrices and name not in names.variables:
            return MatrixName(span, names.matrices[name])
        if variable := names.variable(name):
            return tree_of(names.aliases[variable], span) if variable in names.aliases else Term(span, ONE, (variable,))
        advice = ", nor a row's name" if self.proof else ": declare it with 'boolean' or 'real'"
        if name in KEYWORDS:
            advice = ": to start a line with it, do not indent that line"
        elif name.lower() in KEYWORDS:
            advice = f": the keyword is '{name.lower()}', in lower case"
        as_written = not self.bindings or span.passage.private or span.excerpt == name
        shown = span.excerpt if as_written else f"{span.excerpt}, which is {name},"
        raise span.fault(f"{shown} is not a declared variable{advice}")

    def defined(self, name: str, span: Span) -> tuple[Node, int]:
        """The tree of a `let`, and what it costs with the definitions in it written out."""
        trees, key = self.names.trees, (name, self.proof)
        if key not in trees:
            trees[key], before = None, self.budget.spent
            parser = Parser(*self.names.lets[name], self.names, self.budget, proof=self.proof, files=self.files)
            node = parser.sum()
            parser.finish()
            trees[key] = node, len(parser.text) // 4 + self.budget.spent - before
        if (found := trees[key]) is None:
            raise span.fault(f"{name} is defined by itself")
        return found

    def indexed(self) -> Node | None:
        """`x[i + 1]`, `x_{i + 1}` or `x_i`, where the index is worked out; or a member `w[i]` of a list."""
        names, word, start = self.names, self.word, self.start
        stem, _, index = word.partition("[")
        if self.bindings and "_" in word and not index and not names.defined(word):
            head, *parts = word.split("_")
            if all(x in self.bindings or x.isdecimal() for x in parts) and not "".join(parts).isdecimal():
                self.advance()
                numbers = [int(x[:18]) if x.isdecimal() else integer(self.bindings[x]) for x in parts]
                return self.entry(head, numbers, self.since(start))
        if index:
            if stem not in names.lets and not any(x in self.bindings or x in names.lets for x in _WORD.findall(index)):
                return None
            if word in names.variables and not self.bindings:
                return None
        elif not self.text.startswith("{" if word.endswith("_") and self.bindings else "[", self.end):
            return None
        self.seek(start + len(stem))
        numbers = [integer(item) for item in self.items()]
        return self.entry(stem.removesuffix("_"), numbers, self.since(start))

    def entry(self, stem: str, numbers: Sequence[int], span: Span) -> Node:
        if stem not in self.names.lets:
            name, run_on = f"{stem}[{','.join(map(str, numbers))}]", f"{stem}{'_'.join(map(str, numbers))}"
            return self.lookup(run_on if self.names.defined(run_on) and not self.names.defined(name) else name, span)
        node, length = self.defined(stem, span)
        for number in numbers:
            size = len(node.values if isinstance(node, Numbers) else members(node))
            if not 1 <= number <= size:
                raise span.fault(f"{span.excerpt} asks for member {number}, and they are numbered from 1 to {size}")
            node = Term(span, node.values[number - 1]) if isinstance(node, Numbers) else members(node)[number - 1]
            length //= size
        self.budget.spend(length)
        return evolve(node, span=span)

    def subscripted(self, match: re.Match[str]) -> Node:
        """MATLAB's x(1), Macaulay2's x_(1,2) or LaTeX's x_{1}."""
        word, start, index = self.word, self.start, (match[1] or match[2]).replace(" ", "")
        self.seek(match.end())
        span = self.since(start)
        if word in self.names.variables:
            raise span.fault(f"{span.excerpt} could be an entry or a product: write {word}[{index}], or a '*'")
        return self.lookup(f"{word.removesuffix('_')}[{index}]", span)

    def is_function(self, word: str) -> bool:
        """A word that is known otherwise is a factor, unless its bracket holds what no factor can."""
        if word not in _FUNCTIONS and word not in _ORBITS:
            return False
        if not (self.names.defined(word) if word in _ESTABLISHED else self.names.known(word)):
            return True
        inside = Parser(self.passage, self.end + 1, self.names, self.budget)
        return any(token.kind in (",", "..") or self.opens_loop(token.start) for token in inside.ahead())

    def call(self, function: str, span: Span) -> Node:
        if function in _GROUPS or function.endswith("RootOf"):
            return self.over_variables(function, span) if function in _GROUPS else self.ranked_root(function, span)
        arguments, span = self.items(), self.since(span.start)
        if function in ("gram", "squares", "cases") or any(isinstance(x, MatrixName) for x in arguments):
            if not self.proof:
                raise span.fault(f"{function} belongs in a proof")
            return Call(span, function, arguments)
        if function in ("sum", "prod"):
            parts = [
                x for item in arguments for x in (members(item) if isinstance(item, Listing | Numbers) else [item])
            ]
            return self.folder.multiplied(parts, span) if function == "prod" else self.added(parts, span)
        match arguments:
            case [left, right] if function == "dot":
                if len(members(left)) != len(members(right)):
                    raise span.fault(
                        f"dot takes lists of one length, not of {len(members(left))} and {len(members(right))}"
                    )
                pairs = zip(members(left), members(right), strict=True)
                return self.added([self.folder.multiplied([a, b], span) for a, b in pairs], span)
            case [base, Term(value=exponent, monomial=())] if function == "pow":
                return self.folder.power(base, exponent, span)
            case [radicand] if function in _ROOTS:
                return self.folder.root(radicand, _ROOTS[function], span)
            case [body] if function in _ORBITS:
                if not self.proof:
                    raise span.fault(f"{function} has no one meaning: write CyclicSum(..., (a, b, c)), or SymmetricSum")
                self.names.orbits = True
                return Orbit(span, body, _ORBITS[function])
            case [Term(monomial=()) as number] if function in _NUMBERS:
                return Term(span, fmpq(integer(number)) if function in _INTEGERS else number.value)
            case [Term(value=p, monomial=()), Term(value=q, monomial=())] if function in _FRACTIONS and q:
                return Term(span, self.budget.held(p / q))
        raise span.fault(f"{span.excerpt} is not a {'rational number' if function in _NUMBERS else 'polynomial'}")

    def over_variables(self, function: str, span: Span) -> Node:
        """`CyclicSum(body, (a, b, c))` and its kin."""
        _, body, _ = self.advance(), self.sum(), self.expect(",", "',' and the variables, as in (a, b, c)")
        if self.kind not in ("(", "["):
            raise self.unexpected("the variables, as in (a, b, c)")
        variables = [self.sole_variable(x) for x in self.items()]
        self.expect(")")
        if len(set(variables)) < len(variables):
            raise span.fault(f"a variable stands twice in the list of {function}")
        group = (cyclic_group if function.startswith("C") else symmetric_group)(variables, self.budget)
        return over_group(Orbit(self.since(span.start), body, function.endswith("Product")), group, self.folder)

    def ranked_root(self, function: str, span: Span) -> Node:
        """SymPy's `CRootOf(x**3 - 2, 0)`, or Maple's `RootOf(_Z^3 - 2)` with `index = 1`, `1.26` or `1 .. 2`."""
        match = _UNKNOWN.match(self.text, self.start)
        if not self.proof or match is None:
            raise span.fault(f"{function} takes a polynomial and a number, and belongs in a proof")
        *_, end = Parser(self.passage, self.end, self.names, self.budget).ahead()
        name = self.names.unused(function + "".join(self.text[self.start : end.end].split()))
        outer, self.bindings = self.bindings, {match[1]: Term(span, ONE, (name,))}
        _, p, self.bindings = self.advance(), self.sum(), outer
        if not self.accept(",") or self.take(_INDEX):
            number = Algebraic(p, turn=1 if self.kind == ")" else integer(self.sum()))
        elif function == "CRootOf":
            number = Algebraic(p, rank=integer(self.sum()))
        elif (low := constant(self.sum())) is not None and self.accept(".."):
            number = Algebraic(p, low, constant(self.sum()))
        else:
            number = Algebraic(p, low and low - abs(low) / 100, low and low + abs(low) / 100)
        self.expect(")")
        if (number.rank or 0) < 0 or (number.turn is not None and number.turn < 1):
            raise span.fault("CRootOf takes a polynomial and a number from 0 on, and RootOf an index from 1 on")
        return self.folder.named(name, number, self.since(span.start))
