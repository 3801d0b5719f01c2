"""From bytes to the values of `grammar`, refusing all that is not in the grammar (section 3)."""

import gzip
import io
import json
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import cycle, zip_longest
from typing import Any, Literal, cast, get_args, get_origin

import attrs
from flint import fmpq, fmpz

from .grammar import NEW_KEYS, Certificate, Integers, Variable
from .polynomials import Monomial, Polynomial
from .refusals import Budget, Limits, Malformed, Refusal

Parser = Callable[[Any], Any]

INDEX = re.compile(r"[0-9]{1,18}")
NUMBER = re.compile(r"(-?[0-9]+)(?:/(0*[1-9][0-9]*))?")
INTEGERS = re.compile(r"(?:-?[0-9]++(?> -?[0-9]++)*+)?")
SHORT_INTEGERS = re.compile(r"(?>(?:0|-?[1-9][0-9]{0,59}+)(?: |\Z))++(?<! )")
FACTOR = re.compile(r"(?:`((?>[^`]|``)++)`|([^`*^]++))(?:\^([1-9][0-9]{0,17}))?")
MONOMIAL = re.compile(rf"{FACTOR.pattern}(?:\*{FACTOR.pattern})*")
JSON_TYPES = {str: "a string", int: "an index", bool: "a Boolean", list: "a list", dict: "an object"}


def expect(condition: object, reason: str) -> None:
    if not condition:
        raise Malformed(reason)


class Numeral(str):
    """A JSON number that is not an index. No parser takes one, so it stays the text that it was."""

    __repr__ = str.__str__


def index(text: str) -> int | Numeral:
    return int(text) if INDEX.fullmatch(text) else Numeral(text)


def read(data: bytes, limits: Limits) -> Certificate:
    reader = Reader(limits)
    try:
        if data.startswith(b"\x1f\x8b") and len(data) <= limits.size:
            data = read_past(limits.size, gzip.GzipFile(fileobj=io.BytesIO(data)))
        limits.enforce("size", len(data))
        text = data.decode(json.detect_encoding(data))
        reader.budget.enforce("reading", values_in(text))
        tree = json.loads(text, object_pairs_hook=unique_keys, parse_int=index, parse_float=index, parse_constant=index)
    except (ValueError, OSError, EOFError, zlib.error) as error:
        raise Malformed(f"not JSON: {error}") from None
    version = typed(dict, tree).get("squarely")
    expect(repr(version) in ("1", "2"), f'format version {version!r:.20} is unknown: "squarely" must be 1 or 2')
    reader.unknown = NEW_KEYS if version == 1 else set()
    return cast(Certificate, reader.parser(Certificate)(tree))


def read_past(size: int, file: io.BufferedIOBase) -> bytes:
    """All of a file, or enough to show that it has more than `size` bytes."""
    data = io.BytesIO()
    while data.tell() <= size and (chunk := file.read(2**16)):
        data.write(chunk)
    return data.getvalue()


def values_in(text: str) -> int:
    """About how many values a text holds. A matrix entry counts a quarter, and indentation not at all."""
    entries = text.count(" ") - 2 * text.count("  ") + text.count("\\u0020")
    return text.count(",") + text.count("[") + text.count("{") + entries // 4


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(tree := dict(pairs)) < len(pairs):
        key = next(key for (key, _), first in zip_longest(pairs, tree) if key != first)
        raise Malformed(f"the key {key!r:.40} stands twice in one object")
    return tree


def typed(kind: type, value: Any) -> Any:
    """Exact types, so that `true`, `1.0` and `NaN` are never numbers."""
    if type(value) is not kind:
        raise Malformed(f"expected {JSON_TYPES[kind]}, found {value!r:.40}")
    return value


def each(members: Iterable[tuple[Any, Parser, Any]]) -> dict[Any, Any]:
    """Parse the members of a list or object, adding a member's key to the place of its fault."""
    values = {}
    for key, parse, value in members:
        try:
            values[key] = parse(value)
        except Refusal as refusal:
            raise type(refusal)(f"{key}: {refusal}") from None
    return values


class Reader:
    """One file's parsers. The variables are read first, and every monomial is held to them."""

    def __init__(self, limits: Limits) -> None:
        self.limits, self.budget = limits, Budget(**attrs.asdict(limits))
        self.declared, self.unknown = set[str](), set[str]()
        self.repeats, self.common = Counter[str](), fmpz(1)
        self.monomial, self.number, self.divisor = cache(self._monomial), cache(self._number), cache(self._divisor)
        self.parser: Callable[[Any], Parser] = cache(self._parser)

    def _parser(self, kind: Any) -> Parser:
        origin, parts = get_origin(kind), get_args(kind)
        leaves: dict[Any, Parser] = {
            Variable: self.variable,
            Polynomial: self.polynomial,
            Integers: self.integers,
            Monomial: lambda value: self.monomial(typed(str, value)),
            fmpq: self.rational,
            fmpz: self.denominator,
        }
        if kind in leaves or kind in JSON_TYPES:
            return leaves.get(kind, partial(typed, kind))
        if origin in (Sequence, tuple):
            return partial(self.sequence, [self.parser(part) for part in parts])
        if origin is Literal:
            return partial(self.literal, parts)
        options = [part for part in parts or [kind] if part is not type(None)]
        if not attrs.has(options[0]):
            return self.parser(options[0])
        tagged = {option.__match_args__[0]: option for option in options}
        return partial(self.record, {tag: self.layout(x) for tag, x in tagged.items() if tag not in self.unknown})

    def layout(self, kind: Any) -> tuple[Any, dict[str, Parser], set[str]]:
        """A class, the parsers of its keys, and the keys that it cannot do without."""
        fields = [field for field in attrs.fields(kind) if field.name not in self.unknown]
        required = {field.name for field in attrs.fields(kind) if field.default is attrs.NOTHING}
        fields.sort(key=lambda field: field.metadata.get("turn", 0))
        return kind, {field.name: self.parser(field.type) for field in fields}, required

    def record(self, options: dict[str, Any], value: Any) -> Any:
        tags = options.keys() & typed(dict, value).keys()
        if len(tags) != 1:
            raise Malformed(f"expected the key {' or '.join(options)}, and only one such")
        kind, parsers, required = options[tags.pop()]
        if not required <= value.keys() <= parsers.keys():
            key = min(value.keys() - parsers.keys() or required - value.keys())
            raise Malformed(f"the key {key!r:.40} is {'missing' if key in parsers else 'unknown'}")
        return kind(**each((key, parse, value[key]) for key, parse in parsers.items() if key in value))

    def sequence(self, parsers: list[Parser], value: Any) -> tuple[Any, ...]:
        count = len(typed(list, value))
        expect(len(parsers) in (1, count), f"expected a list of {len(parsers)}")
        return tuple(each(zip(range(count), cycle(parsers), value, strict=False)).values())

    def literal(self, options: tuple[Any, ...], value: Any) -> Any:
        expect(typed(type(options[0]), value) in options, f"expected one of {options}")
        return value

    def variable(self, name: Any) -> Any:
        expect(typed(str, name).isprintable() and name, f"{name!r:.40} is not a printable name")
        expect(name not in self.declared, f"{name!r:.40} is declared twice")
        self.declared.add(name)
        return name

    def rational(self, text: Any) -> fmpq:
        return self.number(typed(str, text))

    def _number(self, text: str) -> fmpq:
        self.limits.enforce("digits", len(text))
        if not (match := NUMBER.fullmatch(text)):
            raise Malformed(f"{text!r:.40} is not an integer, or one over a positive integer")
        return fmpq(fmpz(match[1]), self.divisor(match[2] or "1"))

    def _divisor(self, text: str) -> fmpz:
        """A sum of the file's numbers may need the common denominator of all, so that must be cheap to form."""
        divisor = fmpz(text)
        self.budget.enforce("reading", (self.common.bit_length() // 512) * (1 + divisor.bit_length() // 512))
        self.common = self.common.lcm(divisor)
        return divisor

    def denominator(self, text: Any) -> fmpz:
        number = self.rational(text)
        expect(number > 0 and number.q == 1, "a denominator must be a positive integer")
        return self.divisor(str(number))

    def integers(self, text: Any) -> Integers:
        self.limits.enforce("order", typed(str, text).count(" ") + 1)
        if self.limits.digits > 60 and SHORT_INTEGERS.fullmatch(text):  # The same values, three times as fast.
            return list(json.loads(f"[{text.replace(' ', ',')}]"))
        expect(INTEGERS.fullmatch(text), "expected integers with one space between two")
        self.limits.enforce("digits", max(map(len, text.split()), default=0))
        return list(map(fmpz, text.split()))

    def _monomial(self, text: str) -> Monomial:
        self.limits.enforce("degree", text.count("*") + (text != "1"))
        if text != "1" and "^" not in text and "`" not in text and self.declared.issuperset(names := text.split("*")):
            return tuple(sorted(names))
        expect(MONOMIAL.fullmatch(text), f"{text!r:.40} is not a monomial")
        factors = FACTOR.findall(text) if text != "1" else []
        powers = [(bare or quoted.replace("``", "`"), int(power or 1)) for quoted, bare, power in factors]
        if unknown := [name for name, _ in powers if name not in self.declared]:
            raise Malformed(f"the variable {unknown[0]!r:.40} is not declared")
        self.limits.enforce("degree", sum([power for _, power in powers]))
        self.repeats[text] = sum([(power - 1) * (1 + len(name) // 16) for name, power in powers])
        self.budget.enforce("reading", self.repeats[text])
        return tuple([name for name, power in sorted(powers) for _ in range(power)])

    def polynomial(self, value: Any) -> Polynomial:
        monomials = list(map(self.monomial, typed(dict, value)))
        self.budget.enforce("reading", sum(map(self.repeats.__getitem__, value)))
        expect(len(set(monomials)) == len(value), "a monomial stands twice, in two spellings")
        numbers = each(zip(value, cycle([self.rational]), value.values(), strict=False)).values()
        return {monomial: number for monomial, number in zip(monomials, numbers, strict=True) if number}
