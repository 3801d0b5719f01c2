"""`squarely show --latex`, under the real pdflatex."""

import shutil
import subprocess
from pathlib import Path

import pytest
from flint import fmpq

from gate_samples import edge, save
from show_samples import kinds
from squarely._show.latex_notation import LatexNotation
from support import run

needs_latex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="pdflatex or pdftotext is not installed"
)


def typeset(name):
    """The log, and the text of the pages without its spaces."""
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", f"{name}.tex"]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    text = subprocess.run(["pdftotext", "-raw", f"{name}.pdf", "-"], capture_output=True, text=True, check=True).stdout
    return done.stdout, "".join(text.split())


@needs_latex
def test_every_kind_of_proof_goes_into_one_paper_and_stays_within_its_margins():
    for name, make in kinds().items():
        assert run("show", make(), "--latex", f"{name}.tex")[0] == 0
    body = "".join(f"\\input{{{name}}}\n" for name in kinds())
    Path("paper.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}{body}The end.\\end{{document}}"
    )
    log, text = typeset("paper")
    assert "Overfull" not in log and "Missing character" not in Path("paper.log").read_text(errors="replace")
    assert text.count("Proposition.") == len(kinds()) and "Theend." in text
    assert text.count("Outlineoftheproof.") == text.count("Assumedwithoutproof") == 1
    assert "\\input{absent}\\end{document}%$#_^~{]^^5c<U+00E9><U+6F22>" in text and "a_%$#<b>{.json" in text


@needs_latex
def test_the_file_compiles_by_itself():
    run("show", save("a.json", edge(2)), "--latex", "a.tex")
    assert "L0:=2−x−y=R0+1." in typeset("a")[1]


def test_names_get_subscripts_unless_two_would_look_alike():
    notation = LatexNotation(["x1", "y_2_3", "α", "z1", "z_1", "cost"])
    p = {("x1", "x1", "y_2_3"): fmpq(-1, 2), ("α",): fmpq(1)}
    assert notation.polynomial(p) == r"{\alpha} - \tfrac{1}{2}\,x_{1}^{2} y_{2,3}"
    assert notation.monomial(("z1",)) != notation.monomial(("z_1",))
    assert notation.monomial(("cost", "x1")) == r"\textup{\texttt{cost}} \cdot x_{1}"
