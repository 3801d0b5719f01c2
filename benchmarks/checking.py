"""The kernel and `squarely check`, beside exact PSD tests and the cost of starting Python."""

import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from flint import fmpz, fmpz_mat

import squarely
from processes import SQUARELY, best, seconds_of
from samples import dense_certificate, gram_matrix, gram_polynomial, monomial_basis, precedence_chain
from squarely._exact.hints import find_hint
from squarely_kernel.grammar import Matrix
from squarely_kernel.polynomials import spell_monomial
from squarely_kernel.rules._psd import hint_shows_psd
from tables import Row, standing

SMALL = Path(__file__).resolve().parent.parent / "certs" / "cycle5.json"
LARGEST_FOR_SYMPY = 50


def dense_gram(folder: Path, _problems: Path) -> Iterator[Row]:
    path, factor = dense_certificate(folder, 1000)
    product = seconds_of(lambda: factor * factor.transpose())
    run = best([sys.executable, "-m", "squarely_kernel", path, "--json"])
    yield {
        "file": f"{path.stat().st_size / 1e6:.0f} MB",
        "kernel": f"{run.seconds:.2f} s",
        "one product": f"{product:.2f} s",
        "ratio (target 5)": standing(f"{run.seconds / product:.1f}", run.seconds, 5 * product),
        "memory (target 1.5 GB)": standing(f"{run.megabytes:.0f} MB", run.megabytes, 1500),
    }


def _decide(rows: list[list[int]]) -> bool:
    matrix = Matrix([list(map(fmpz, row)) for row in rows], fmpz(1))
    hint = find_hint(matrix)
    return hint is not None and hint_shows_psd(matrix, fmpz_mat(rows), hint, squarely.Limits())


def _certify(claim: str, basis: list[str], matrix: np.ndarray) -> squarely.Result:
    return squarely.certify(claim, squarely.gram(basis, matrix))


def outside_gram(_folder: Path, _problems: Path) -> Iterator[Row]:
    import sympy
    from triples import congruence

    for order, definite in ((50, True), (200, True), (200, False), (500, True), (500, False)):
        rows, basis = gram_matrix(order, definite), monomial_basis(order)
        claim = " ".join(f"{c:+}*{m}" for m, c in gram_polynomial(basis, rows).items()) + " >= 0"
        ours = seconds_of(partial(_decide, rows))
        whole = seconds_of(partial(_certify, claim, list(map(spell_monomial, basis)), np.array(rows)))
        peers = {}
        if order <= 200:
            peers["`triples.congruence`"] = seconds_of(partial(congruence, sympy.Matrix(rows)))
            peers["`fflu`"] = seconds_of(fmpz_mat(rows).fflu)
        if order <= LARGEST_FOR_SYMPY:
            peers["SymPy"] = seconds_of(lambda rows=rows: sympy.Matrix(rows).is_positive_semidefinite, 1)
        row = {"matrix": f"order {order}, {'definite' if definite else 'half rank'}", "Squarely": f"{ours:.3f} s"}
        for name in ("`triples.congruence`", "`fflu`", "SymPy"):
            row[name] = f"{peers[name]:.2f} s ({peers[name] / ours:,.0f}×)" if name in peers else ""
        row["target"] = standing("100×", 100 * ours, peers["`triples.congruence`"]) if order == 200 else ""
        yield row | {"whole certificate": f"{whole:.2f} s"}


def gate(folder: Path, _problems: Path) -> Iterator[Row]:
    floor = best([sys.executable, "-c", "import flint, attrs"], repeats=20).seconds
    one = best([*SQUARELY, "check", SMALL], repeats=20).seconds
    yield {
        "work": "`check` on one small file",
        "Squarely": f"{one:.3f} s",
        "beside": f'`python -c "import flint, attrs"`, {floor:.3f} s',
        "ratio": f"{one / floor:.1f}",
        "target": standing("at most 3", one, 3 * floor),
    }
    runs = {}
    for count in (100, 1000):
        (folder / str(count)).mkdir()
        for i in range(count):
            shutil.copy(SMALL, folder / str(count) / f"{i}.json")
        runs[count] = best([*SQUARELY, "check", folder / str(count)]).seconds
    alone = best([*SQUARELY, "check", folder / "1000", "--jobs", 1]).seconds
    many = {"work": "`check` on 1,000 of them", "Squarely": f"{runs[1000]:.2f} s"}
    yield many | {
        "beside": f"100 of them, {runs[100]:.2f} s",
        "ratio": f"{runs[1000] / runs[100]:.1f}",
        "target": standing("at most 11", runs[1000], 11 * runs[100]),
    }
    yield many | {
        "beside": f"`--jobs 1`, {alone:.2f} s",
        "ratio": f"{runs[1000] / alone:.2f}",
        "target": standing("both cores used, so at most 0.75", runs[1000], 0.75 * alone),
    }


def chain(folder: Path, _problems: Path) -> Iterator[Row]:
    for length in (200, 2000, 20000):
        run = best([*SQUARELY, "refute", precedence_chain(folder, length), "--out", folder / "cert.json", "--json"])
        size = (folder / "cert.json").stat().st_size
        yield {
            "variables": f"{length:,}",
            "`refute`": f"{run.seconds:.2f} s",
            "degree": str(run.report["proof_degree"]),
            "certificate": f"{size / 1e3:,.0f} kB",
            "for each variable": f"{size / length:.0f} bytes",
        }
