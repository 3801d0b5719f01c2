"""The two ways in which a file can fail."""

# A short file can ask for x^(10^17), or for all monomials up to that degree. Past this many
# factors or monomials the checker gives up, and says `rejected`, which claims nothing.
HOPELESS = 100_000


class Malformed(Exception):
    """The file breaks a rule of section 2 or 3."""


class Rejected(Exception):
    """The file breaks a rule of sections 4 to 7."""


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


def cite(members, i, what):
    require(i < len(members), f"no such {what}")
    return members[i]
