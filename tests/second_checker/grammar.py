"""Section 3: the file."""

import gzip
import json
import re
import unicodedata
import zlib
from fractions import Fraction
from typing import NamedTuple

from .faults import HOPELESS, Malformed, at, expect, require
from .polynomials import ONE, collect, integer, merge, monomial_degree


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


def tuple_of(*members):
    def read(value):
        expect(type(value) is list and len(value) == len(members), f"not a list of {len(members)}")
        return tuple(at(i, member, value[i]) for i, member in enumerate(members))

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
        self.version = None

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

    def set_version(self, value):
        self.version = one_of(1, 2)(value)
        return value

    def new(self, read):
        """The reader of a key that version 1 does not have."""

        def read_in_version_two(value):
            expect(self.version == 2, "a key of version 2")
            return read(value)

        return read_in_version_two

    def statement(self, value):
        polynomial, label, flag = self.polynomial, Maybe(string), Maybe(boolean, False)
        row = record(polynomial=polynomial, relation=one_of(">=", ">", "="), name=label, assumed=flag)
        matrix_row = record(order=index, entries=list_of(tuple_of(index, index, polynomial)), name=label)
        claims = [
            {"inequality": polynomial, "strict": flag, "degree": Maybe(index)},
            {"infeasible": one_of(True), "degree": Maybe(index)},
            {"equations": list_of(polynomial)},
            {"solution": polynomial, "value": rational},
            {"unprovable": polynomial, "degree": index},
            {"bound": rational},
            {"bracket": one_of("K", "S"), "degree": index, "attained": rational, "proved": rational},
            {"optimum": rational},
            {"unbounded": self.new(one_of(True))},
        ]
        return record(
            boolean=list_of(self.declare),
            real=list_of(self.declare),
            rows=list_of(row),
            claims=list_of(either(*({**claim, "name": label} for claim in claims))),
            objective=Maybe(record(sense=one_of("max", "min"), polynomial=polynomial)),
            matrices=Maybe(self.new(list_of(matrix_row)), []),
        )(value)

    def certificate(self, value):
        monomial, polynomial, new, indices = self.monomial, self.polynomial, self.new, list_of(index)

        matrix = record(rows=list_of(integers), denominator=denominator)
        hint = record(pivots=indices, factor=matrix, span=Maybe(matrix))
        hints = list_of(tuple_of(index, hint))
        gram = {"gram": matrix, "basis": list_of(monomial), "hint": Maybe(hint)}
        factor = {"factor": matrix, "basis": list_of(monomial)}
        sos = either({"squares": list_of(tuple_of(rational, polynomial))}, gram, factor)
        term = either(
            {"sos": sos, "rows": Maybe(indices, []), "steps": Maybe(indices, [])},
            {"row": index, "multiplier": polynomial},
            {"pair": tuple_of(index, index), "multiplier": polynomial},
            {"matrix": new(index), "positions": indices, "weights": either(gram, factor)},
            {"cases": new(tuple_of(index, index)), "value": polynomial},
        )
        step = record(
            polynomial=polynomial,
            terms=list_of(term),
            booleans=Maybe(list_of(tuple_of(string, polynomial))),
            given=Maybe(new(list_of(tuple_of(polynomial, one_of(">=", ">")))), []),
            symmetry=Maybe(new(list_of(list_of(tuple_of(string, string)))), []),
        )
        root = record(root=self.declare, polynomial=polynomial, low=rational, high=rational)
        point = {"point": polynomial, "matrix_hints": Maybe(new(hints), [])}
        piece = either(
            {
                "step": index,
                "multiplier": Maybe(sos),
                "rounding": Maybe(boolean, False),
                "divisor": Maybe(new(tuple_of(index, record(**point)))),
            },
            point,
            {
                "moments": polynomial,
                "denominator": denominator,
                "hints": Maybe(hints, []),
                "solutions": Maybe(polynomial),
                "base": Maybe(monomial, ONE),
            },
            {"vectors": new(matrix)},
        )
        # Keys are read in the order given here: names before any monomial, and roots after all that may not hold them.
        certificate = record(
            squarely=self.set_version,
            statement=self.statement,
            evidence=list_of(list_of(piece)),
            roots=Maybe(new(list_of(root)), []),
            steps=list_of(step),
        )(value)
        require(self.greatest_degree <= HOPELESS, "a monomial is too large for this checker")
        return certificate
