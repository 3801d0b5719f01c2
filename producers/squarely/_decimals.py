"""Rationals as decimals for people, rounded in a stated direction."""

from flint import fmpq, fmpz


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
