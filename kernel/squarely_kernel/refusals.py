"""The three ways to refuse a certificate, and the limits (SPEC.md, sections 1 and 9)."""

from collections import Counter

from attrs import Factory, frozen


class Refusal(Exception):
    """An answer other than `verified`. Its text is the place, then the cause."""

    verdict = "error"


class Rejected(Refusal):
    verdict = "rejected"


class Malformed(Refusal):
    verdict = "malformed"


class OverLimit(Refusal):
    verdict = "over-limit"


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Rejected(reason)


@frozen
class at:
    """A context that puts `place` before the reason of any refusal raised inside."""

    place: str

    def __enter__(self) -> None: ...

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, Refusal):
            raise type(error)(f"{self.place}: {error}") from None


@frozen(kw_only=True)
class Limits:
    """Each is compared with a count that is known before the work it stands for is done."""

    size: int = 2**28
    reading: int = 2 * 10**7
    digits: int = 200_000
    degree: int = 1_000
    order: int = 3_000
    terms: int = 10**7
    work: int = 5 * 10**8
    elimination: int = 10**11

    def enforce(self, name: str, amount: int) -> None:
        if amount > getattr(self, name):
            shown = amount if amount < 2**64 else f"2^{amount.bit_length() - 1}"
            raise OverLimit(f"the {name} limit is {getattr(self, name)}, and this needs {shown}")


@frozen(kw_only=True)
class Budget(Limits):
    """Limits on a whole file: the amounts given under one name add up."""

    spent: Counter[str] = Factory(Counter)

    def enforce(self, name: str, amount: int) -> None:
        self.spent[name] += amount
        super().enforce(name, self.spent[name])
