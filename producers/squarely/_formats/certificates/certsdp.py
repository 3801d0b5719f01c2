"""The JSON forms of CertSDP.jl. Their hashes and `proof` entries are assertions, and are not read."""

import re

from attrs import evolve
from flint import fmpq

from ..._values.budget import TermBudget
from ..._values.errors import Malformed, SquarelyError, at
from ..._values.kernel import ONE, ZERO, Gram, Inequality, Limits, Monomial, Polynomial, Product, Row, Squares, collect
from ..._values.problem import Problem
from ..matrices.tables import matrix_of
from ..sos.candidate import Candidate
from ..sos.pieces import PendingStep
from .entries import JsonEntry

_TYPES = ("sos_gram_certificate", "positivstellensatz_certificate", "rational_function_sos_certificate")
_CLAIMS = ("polynomial", "problem", "sos_problem", "target_polynomial_terms")
_PROBLEM_KEYS = {"certsdp_problem_version", "type", "field", "hash", "name", "metadata"}
_PROBLEM_KEYS |= {"variables", "basis", "polynomial", "constraints"}
_SPARSE = "certsdp_sparse_sos_certificate_version"
_VERSION = re.compile(r"certsdp_\w+_version")


def is_certsdp(root: JsonEntry) -> bool:
    keys = root.names() if isinstance(root.value, dict) else []
    return any(
        key in ("gram_matrix", "gram_matrix_noisy", "certificate_type") or _VERSION.fullmatch(key) for key in keys
    )


def certsdp_candidate(root: JsonEntry, source: str, limits: Limits) -> Candidate:
    if _SPARSE in root:
        return _sparse_candidate(root, source, limits)
    for key in filter(_VERSION.fullmatch, root.names()):
        if root[key].text().startswith("3"):
            kind = root["certificate_type"].text() if "certificate_type" in root else key.removesuffix("_version")
            raise root.fault(f"this {kind:.60} of CertSDP's schema 3 is not read: only its sparse SOS certificates are")
    if len(stated := [key for key in _CLAIMS if key in root]) > 1:
        raise root.fault(f"both {stated[0]!r} and {stated[1]!r} state a claim: keep one")
    if "gram_matrix_noisy" in root:
        reader = _CertSdpReader(root, source, limits)
        return reader.candidate(root["target_polynomial_terms"], [Product(reader.raw_output(root))])
    if "certificate_type" not in root:
        if "gram_matrix" not in root:
            raise root.fault("this file of CertSDP holds no certificate: it has no Gram matrix and no type")
        reader = _CertSdpReader(root, source, limits)
        return reader.candidate(root["polynomial"], [Product(reader.gram(root["basis"], root["gram_matrix"]))])
    kind = root["certificate_type"].text()
    if kind not in _TYPES:
        raise root["certificate_type"].fault(f"{kind!r:.60} is not supported; these are: {', '.join(_TYPES)}")
    problem, solution = root["sos_problem"] if kind == _TYPES[0] else root["problem"]["data"], root["solution"]
    _refuse_unknown(problem, _PROBLEM_KEYS, "claim")
    reader, claim = _CertSdpReader(problem, source, limits), problem["polynomial"]
    if kind == _TYPES[0]:
        return reader.candidate(claim, [Product(reader.gram(problem["basis"], solution["gram_matrix"]))])
    if kind == _TYPES[1]:
        return reader.candidate(claim, [reader.product(term) for term in solution["terms"].members()])
    numerator, denominator = (reader.squares(solution[key]) for key in ("numerator_sos", "denominator_sos"))
    return reader.candidate(claim, [Product(numerator)], denominator)


def _sparse_candidate(root: JsonEntry, source: str, limits: Limits) -> Candidate:
    """Schema 3.0: the target is at least `lower_bound` wherever each localizing block's constraint is nonnegative."""
    if root[_SPARSE].text() != "3.0":
        raise root[_SPARSE].fault("only version 3.0 is read")
    _refuse_unknown(
        problem := root["problem"], {"variables", "target_terms", "cliques", "lower_bound", "problem_hash"}, "claim"
    )
    reader = _CertSdpReader(problem, source, limits)
    bound, rows = reader.number(problem["lower_bound"]), list[Row]()
    terms = [Product(reader.block(block)) for block in root["sos_blocks"].members()]
    if "putinar" in root and root["putinar"].value is not None:
        if reader.number(root["putinar"]["bound"]) != bound:
            raise root["putinar"]["bound"].fault("it differs from the problem's lower_bound, so the claim is unclear")
        for block in root["putinar"]["localizing_blocks"].members():
            terms.append(Product(reader.block(block["sos_block"]), [len(rows)]))
            rows.append(Row(reader.polynomial(block["constraint_terms"]), ">=", reader.name(block["id"])))
    slack = collect([*reader.polynomial(problem["target_terms"]).items(), ((), -bound)])
    return Candidate(
        evolve(reader.problem, rows=tuple(rows)), Inequality(slack), [PendingStep(terms, source)], limit=(">=", bound)
    )


def _refuse_unknown(entry: JsonEntry, known: set[str], what: str) -> None:
    if unknown := set(entry.names()) - known:
        raise entry.fault(f"the key {min(unknown)!r:.40} is unknown, and might change the {what}'s meaning")


class _CertSdpReader:
    def __init__(self, problem: JsonEntry, source: str, limits: Limits) -> None:
        self.budget, self.limits = TermBudget(limits), limits
        self.variables = tuple(self.name(entry) for entry in problem["variables"].members())
        self.declared = set(self.variables)
        if len(self.declared) < len(self.variables):
            raise problem["variables"].fault("a variable is listed twice")
        if "field" in problem and problem["field"].text() != "QQ":
            raise problem["field"].fault("only the rational numbers, QQ, are supported")
        rows = tuple(map(self.row, problem["constraints"].members() if "constraints" in problem else ()))
        self.indices = {row.name: index for index, row in enumerate(rows)}
        if len(self.indices) < len(rows):
            raise problem["constraints"].fault("two constraints have one name")
        self.problem = Problem(real=self.variables, rows=rows, source=source)

    def candidate(self, claim: JsonEntry, terms: list[Product], multiplier: Squares | None = None) -> Candidate:
        proof = PendingStep(terms, self.problem.source)
        return Candidate(self.problem, Inequality(self.polynomial(claim)), [proof], multiplier, limit=(">=", ZERO))

    def name(self, entry: JsonEntry) -> str:
        if not (name := entry.text()) or not name.isprintable():
            raise entry.fault(f"{name!r:.40} is not a printable name")
        return name

    def row(self, entry: JsonEntry) -> Row:
        _refuse_unknown(entry, {"name", "polynomial"}, "constraint")
        return Row(self.polynomial(entry["polynomial"]), ">=", self.name(entry["name"]))

    def number(self, entry: JsonEntry) -> fmpq:
        text = entry.text().strip().replace("//", "/")
        try:
            return self.budget.number(text)
        except SquarelyError as error:
            raise type(error)(str(entry.fault(str(error)))) from None

    def count(self, entry: JsonEntry) -> int:
        if (value := self.number(entry)) < 0 or value.q != 1:
            raise entry.fault(f"expected a whole number, found {entry.text():.40}")
        return int(value)

    def monomial(self, entry: JsonEntry) -> Monomial:
        """A list with an exponent for each variable, or an object from variables to exponents."""
        if isinstance(entry.value, dict):
            names, exponents = entry.names(), [entry[name] for name in entry.names()]
        else:
            names, exponents = list(self.variables), entry.members()
        if len(names) != len(exponents) or not self.declared.issuperset(names):
            raise entry.fault(f"expected exponents of the {len(self.variables)} listed variables")
        powers = [(x, self.count(k)) for x, k in zip(names, exponents, strict=True) if k.value != "0"]
        with at(entry.path.lstrip(".")):
            self.limits.enforce("degree", degree := sum(k for _, k in powers))
            self.budget.spend(degree // 4)
        return tuple(sorted(x for x, k in powers for _ in range(k)))

    def polynomial(self, entry: JsonEntry) -> Polynomial:
        return collect(map(self.term, entry.members()))

    def term(self, entry: JsonEntry) -> tuple[Monomial, fmpq]:
        key = "monomial" if "monomial" in entry else "exponents"
        _refuse_unknown(entry, {key, "coefficient"}, "term")
        return self.monomial(entry[key]), self.number(entry["coefficient"])

    def squares(self, entry: JsonEntry) -> Squares:
        return Squares([(ONE, self.polynomial(root)) for root in entry["squares"].members()])

    def product(self, term: JsonEntry) -> Product:
        cited = term["constraint_product"].members()
        for entry in cited:
            if entry.text() not in self.indices:
                raise entry.fault(f"no constraint is named {entry.text()!r:.40}")
        return Product(self.squares(term["sos"]), [self.indices[entry.text()] for entry in cited])

    def gram(self, basis: JsonEntry, matrix: JsonEntry) -> Gram:
        monomials, lines = [self.monomial(entry) for entry in basis.members()], matrix.members()
        self.limits.enforce("order", order := len(monomials))
        rows = [[self.number(entry) for entry in line.members()] for line in lines]
        if [len(row) for row in rows] != [order] * order:
            raise matrix.fault(f"expected {order} rows of {order} entries, as the basis has {order} members")
        return Gram(matrix_of(rows, self.limits), monomials)

    def raw_output(self, root: JsonEntry) -> Gram:
        """A solver's raw output. Entry (j, j) stands for the square of monomial j."""
        roots = {}
        for entry in root["coefficient_map"].members():
            position = [self.count(index) for index in entry["gram_entry"].members()]
            if len(position) == 2 and position[0] == position[1]:
                roots[position[0]] = self.monomial(entry["monomial"])[::2]
        if sorted(roots) != list(range(1, len(roots) + 1)):
            raise Malformed("coefficient_map: a diagonal entry is missing")
        return self.triangle([roots[j] for j in sorted(roots)], root["gram_matrix_noisy"])

    def block(self, block: JsonEntry) -> Gram:
        return self.triangle(
            list(map(self.monomial, block["basis_exponents"].members())), block["gram_matrix"]["entries"]
        )

    def triangle(self, basis: list[Monomial], entries: JsonEntry) -> Gram:
        """One triangle's entries, counted from 1."""
        self.limits.enforce("order", order := len(basis))
        self.budget.spend(order**2 // 4)
        rows = [[ZERO] * order for _ in range(order)]
        for entry in entries.members():
            i, j = self.count(entry["i"]), self.count(entry["j"])
            if not (1 <= i <= order and 1 <= j <= order):
                raise entry.fault(f"the position is outside the matrix of order {order}")
            rows[i - 1][j - 1] = rows[j - 1][i - 1] = self.number(entry["value"])
        return Gram(matrix_of(rows, self.limits), basis)
