"""Decimals: read exactly, and printed for people, rounded in a stated direction."""

import re
from collections.abc import Iterable
from functools import reduce

from flint import fmpq, fmpz

from .errors import Malformed, OverLimit
from .kernel import Limits

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)(?:\.([0-9]*+))?(?:[eEdD]([+-]?)([0-9]++))?")
_FRACTION = re.compile(r"\+?(-?[0-9]++)/([0-9]++)")
_WITH_COMMA = re.compile(r"[+-]?[0-9.]*+,[0-9]")


def parse_number(text: str, limits: Limits) -> fmpq:
    """The exact value of `12`, `-0.1`, `2.5e-3`, `1D3` or `1/3`. The caller adds the place to an error."""
    text = text.replace("\N{MINUS SIGN}", "-")
    if match := _DECIMAL.fullmatch(text):
        sign, whole, fraction, exponent_sign, exponent_digits = match.groups("")
        exponent_digits = exponent_digits.lstrip("0")
        if len(exponent_digits) > 18:
            raise OverLimit(f"the digits limit is {limits.digits}, and {text!r:.40} needs far more")
        exponent = int(exponent_sign + (exponent_digits or "0"))
        limits.enforce("digits", len(whole) + len(fraction) + abs(exponent))
        digits, shift = fmpz(sign.strip("+") + whole + fraction), exponent - len(fraction)
        return fmpq(digits * fmpz(10) ** shift) if shift >= 0 else fmpq(digits, fmpz(10) ** -shift)
    if match := _FRACTION.fullmatch(text):
        limits.enforce("digits", len(text))
        if not match[2].strip("0"):
            raise Malformed(f"{text!r:.40} divides by zero")
        return fmpq(fmpz(match[1]), fmpz(match[2]))
    if _WITH_COMMA.match(text):
        raise Malformed(
            f"{text!r:.40} has a decimal comma or a thousands separator: write a decimal point, and no separator"
        )
    raise Malformed(f"expected a number, found {text!r:.40}")


def decimal(value: fmpq, *, up: bool, places: int = 6) -> str:
    """`value` to at most `places` places: never below it if `up`, and never above it otherwise."""
    scaled = value * fmpz(10) ** places
    units = scaled.ceil() if up else scaled.floor()
    digits = str(abs(units)).rjust(places + 1, "0")
    whole, fraction = digits[: len(digits) - places], digits[len(digits) - places :].rstrip("0")
    return ("-" if units < 0 else "") + whole + ("." + fraction if fraction else "")


def magnitude(value: fmpq) -> int:
    """The integer e with 10^e <= value < 10^(e+1), for a positive value."""
    exponent = len(str(value.p)) - len(str(value.q))
    return exponent if value >= fmpq(10) ** exponent else exponent - 1


def at_most(value: fmpq) -> str:
    """A nonnegative value to two significant digits, rounded up: 1.3e-07."""
    if not value:
        return "0"
    exponent = magnitude(value)
    if -3 <= exponent < 6:
        return decimal(value, up=True, places=max(0, 1 - exponent))
    return f"{decimal(value / fmpq(10) ** exponent, up=True, places=1)}e{exponent:+03d}"


def common_denominator(values: Iterable[fmpq]) -> fmpz:
    return reduce(fmpz.lcm, map(fmpq.denom, values), fmpz(1))
