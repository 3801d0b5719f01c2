"""`squarely show --latex`, under the real pdflatex."""

import shutil
import subprocess
from pathlib import Path

import pytest
from flint import fmpq

from gate_samples import edge, save
from show_samples import conformant, kinds
from squarely._show.formula import polynomial
from squarely._show.typesetting import Latex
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
    assert "Step0(degree2):0≤2−x−y=(1−x−y)+1" in typeset("a")[1]


def test_names_get_subscripts_unless_two_would_look_alike():
    def latex(p):
        return Latex(["x1", "y_2_3", "α", "z1", "z_1", "cost"]).formula(polynomial(p)).replace(r"\allowbreak ", "")

    assert (
        latex({("x1", "x1", "y_2_3"): fmpq(-1, 2), ("α",): fmpq(1)}) == r"{\alpha} - \tfrac{1}{2}\,x_{1}^{2}\,y_{2,3}"
    )
    assert latex({("z1",): fmpq(1)}) != latex({("z_1",): fmpq(1)})
    assert latex({("cost", "x1"): fmpq(1)}) == r"\textup{\texttt{cost}}\,x_{1}"


@needs_latex
def test_each_rule_of_format_2_compiles():
    paths = [path for path in conformant() if '"squarely": 2' in path.read_text(errors="replace")]
    for index, path in enumerate(paths):
        assert run("show", path, "--latex", f"{index}.tex")[0] == 0
    body = "".join(f"\\input{{{index}}}\n" for index in range(len(paths)))
    Path("paper.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}{body}\\end{{document}}"
    )
    log, text = typeset("paper")
    assert "Overfull" not in log and text.count("Proposition.") == len(paths) > 20
