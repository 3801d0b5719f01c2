"""Users' text without control codes, for the terminal and for every page or report."""


def printable(text: str) -> str:
    """What does not print, such as an escape code or a line break, is spelled out as Python spells it."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
