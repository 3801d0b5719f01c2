"""The kernel and `squarely check`, beside exact PSD tests and the cost of starting Python."""

import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from flint import fmpz, fmpz_mat

import squarely
from processes import SQUARELY, best, seconds_of
from samples import dense_certificate, gram_matrix, precedence_chain
from squarely._exact.hints import find_hint
from squarely_kernel.grammar import Matrix
from squarely_kernel.rules._psd import hint_shows_psd
from tables import Row, beside

SMALL = Path(__file__).resolve().parent.parent / "certs" / "cycle5.json"


def checking(folder: Path, _data: Path) -> Iterator[Row]:
    path, factor = dense_certificate(folder, 1000)
    kernel = best([sys.executable, "-m", "squarely_kernel", path, "--json"])
    yield beside("kernel, order 1000", kernel.seconds, "one product", seconds_of(lambda: factor * factor.transpose()))
    yield from _outside_grams()
    yield from _gate(folder)


def _decide(rows: list[list[int]]) -> bool:
    matrix = Matrix([list(map(fmpz, row)) for row in rows], fmpz(1))
    hint = find_hint(matrix)
    return hint is not None and hint_shows_psd(matrix, fmpz_mat(rows), hint, squarely.Limits())


def _outside_grams() -> Iterator[Row]:
    import sympy
    from triples import congruence

    for name, definite in (("definite", True), ("half rank", False)):
        rows = gram_matrix(200, definite)
        ours, peer = seconds_of(partial(_decide, rows)), seconds_of(partial(congruence, sympy.Matrix(rows)))
        yield beside(f"PSD test, {name}", ours, "`triples.congruence`", peer)


def _gate(folder: Path) -> Iterator[Row]:
    floor = best([sys.executable, "-c", "import flint, attrs"], repeats=20).seconds
    one = best([*SQUARELY, "check", SMALL], repeats=20).seconds
    yield beside("`check`, one file", one, "`import flint, attrs`", floor)
    (many := folder / "many").mkdir()
    for i in range(1000):
        shutil.copy(SMALL, many / f"{i}.json")
    together, alone = (best([*SQUARELY, "check", many, *options]).seconds for options in ([], ["--jobs", 1]))
    yield beside("`check`, 1,000 files", together, "`--jobs 1`", alone)


def chain(folder: Path, _data: Path) -> Iterator[Row]:
    for length in (2000, 20000):
        run = best([*SQUARELY, "refute", precedence_chain(folder, length), "--out", folder / "cert.json", "--json"])
        size = (folder / "cert.json").stat().st_size
        yield {"variables": f"{length:,}", "seconds": f"{run.seconds:.2f}", "certificate, kB": f"{size / 1e3:,.0f}"}
