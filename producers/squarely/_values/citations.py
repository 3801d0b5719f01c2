"""Which rows and steps a proof rests on."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from attrs import evolve

from .kernel import grammar as f


def concluding(pieces: Iterable[f.Piece]) -> Iterator[int]:
    """The steps that a claim's evidence names."""
    for piece in pieces:
        if isinstance(piece, f.Conclusion):
            yield piece.step
            yield from piece.divisor[:1] if piece.divisor else ()


def cited_steps(step: f.Step) -> Iterator[int]:
    for term in step.terms:
        match term:
            case f.Product(steps=steps) | f.PairMultiple(steps) | f.Cases(steps):
                yield from steps


def cited_rows(step: f.Step) -> Iterator[int]:
    for term in step.terms:
        yield from term.rows if isinstance(term, f.Product) else [term.row] if isinstance(term, f.RowMultiple) else ()


def needed_steps(steps: Sequence[f.Step], last: Iterable[int]) -> list[int]:
    """The `last` steps and all that they rest on, in order."""
    needed = set(last)
    for index in range(max(needed, default=-1), -1, -1):
        if index in needed:
            needed.update(cited_steps(steps[index]))
    return sorted(needed)


def renumbered(term: f.Term, number: Callable[[int], int]) -> f.Term:
    """The term with other numbers for the steps that it cites."""
    match term:
        case f.Product(steps=steps):
            return evolve(term, steps=tuple(map(number, steps)))
        case f.PairMultiple((i, j)):
            return evolve(term, pair=(number(i), number(j)))
        case f.Cases((i, j)):
            return evolve(term, cases=(number(i), number(j)))
    return term
