"""What a proof line may hold, and how a bad one is told."""

import pytest

from pasted import check_text

REAL = "real x y z\n"
DISK = REAL + "disk: x^2 + y^2 <= 2\n"
SIGNS = REAL + "p: x > 0\nq: y >= 0\ne: z^2 = 1\n"
MOTZKIN = "claim x^4*y^2 + x^2*y^4 + 1 >= 3*x^2*y^2\n"
MOTZKIN_PROOF = "proof x^2*y^2*(x^2 + y^2 + 1)*(x^2 + y^2 - 2)^2 + (x^2 - y^2)^2"
QUARTIC = "claim 2*x^4 + 2*x^3*y - x^2*y^2 + 5*y^4 >= 0\n"


@pytest.mark.parametrize(
    "text",
    [
        DISK + "claim x + y <= 2 at degree 2\nproof 1/2*(x - 1)^2 + 1/2*(y - 1)^2 + 1/2*disk",
        DISK + "claim x + y <= 2\nproof ((x - 1)^2 + (y - 1)^2 + (2 - x^2 - y^2))/2",
        REAL + QUARTIC + "proof gram([x^2, x*y, y^2], [[2, 1, -3], [1, 5, 0], [-3, 0, 5]])",
        REAL + QUARTIC + "proof gram([x^2; x*y; y^2], [2 1 -3; 1 5 0; -3 0 5])",
        REAL + QUARTIC + "proof gram([x^2, x*y, y^2], 1/2*[\n[4, 2, -6], # first\n[2, 2*5, 0],\n[-6, 0, 10]\n])",
        REAL + QUARTIC + "proof [1/2, 2*x^2 - 3*y^2 + x*y, 0, x, 1/2, y*(y + 3*x)];",
        REAL + QUARTIC + "proof squares({1/2, 1/2}, {2*x^2 - 3*y^2 + x*y, y^2 + 3*x*y})",
        REAL + QUARTIC + "proof gram(matrix {{x^2}, {x*y}, {y^2}}, matrix {{2, 1, -3}, {1, 5, 0}, {-3, 0, 5}})",
        REAL + QUARTIC + "proof gram([x**2, x*y, y**2], Matrix([[2, 1, -3], [1, 5, 0], [-3, 0, 5]]))",
        REAL + "claim x^2 + y^2 >= 0\nproof squares([x, y])",
        REAL + "claim x^4 + 2*x^2*y^2 >= 0\nproof 2 x*x*y^2 + 2125/2125 * x^4",
        REAL + "claim (x - y)^4 >= 0\nproof (x - y)*(x - y)^3",
        REAL + "claim 4*x^2 + 2*y^2 >= 0\nproof gram([x + y, x - y], [[3/2, 1/2], [1/2, 3/2]]) - 0*x",
        REAL + "claim 3*(x + 1)^2*(x^2 + y^2) >= 0\nproof 3*(x + 1)^2*gram([x, y], [[1, 0], [0, 1]])",
        REAL + "claim (1 + x^2)*(1 + 2y^2) >= 0\nproof gram([1, x], [1 0; 0 1])*gram([1, y], [1 0; 0 2])",
        REAL + MOTZKIN + "multiplier (x^2 + y^2)^2\n" + MOTZKIN_PROOF,
        REAL + MOTZKIN + "multiplier gram([x^2, y^2], [[1, 0], [0, 1]]) + 2*x^2*y^2\n" + MOTZKIN_PROOF,
        REAL + "claim x^2 + 1 > 0\nproof x^2 + 1",
        SIGNS + "claim x^2 + x*y > 0\nproof p^2 + p*q",
        SIGNS + "claim x*y^3 >= 0\nproof x*y^3",
        SIGNS + "claim (x + y)^3 >= 0\nproof (p + q)^3",
        SIGNS + "claim z^3*y - z*y >= 0\nproof z*q*e",
        SIGNS + "claim (1 - z^2)*(x - 3) - (z^2 - 1)^3 >= 0\nproof -(x - 3)*e - e^3",
        SIGNS + "claim z^3 = z\nproof z*e",
        "real x\ne: x^2 = 1\nclaim 1 + x <= 2\nproof (1 - x)^2/2 - e/2",
        "real x\nx^2 = 1\nclaim 1 + x <= 2\nproof (1-x)^2/2 - (x^2-1)/2",
        "real x\na: x >= 1\nb: x <= 0\nclaim infeasible at degree 2\nproof 3*a + 3*b",
        "real x\na: x > 0\nb: x <= 0\nclaim infeasible\nproof a + b",
        "boolean x y\nedge: x + y <= 1\nclaim x*y = 0 at degree 4\nproof (x*y)^2\nproof x^2*edge",
        "boolean x y\nclaim x <= 1\nproof (1 - x)^2 - y*(x^2 - x)",
    ],
)
def test_verified(tmp_path, text):
    result = check_text(tmp_path, text)
    assert result, result.reason


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (REAL + "claim x^2 + x*y >= 0\nproof x^2\n  + x*y", 4, "x*y is not evidently nonnegative"),
        (REAL + "claim x^2 >= y^2\nproof x^2 - y^2", 3, "- y^2 is not evidently"),
        (REAL + "claim -(x + y)^2 >= 0\nproof -(x + y)^2", 3, "-(x + y)^2 is not evidently"),
        (REAL + "claim (x + 1)^3 >= 0\nproof (x + 1)^3", 3, "odd power"),
        (REAL + "claim -x^2 >= 0\nproof [-1, x]", 3, "weight"),
        (REAL + "claim x^2 >= 1\nproof x^2", 3, "coefficient of 1"),
        (REAL + "claim x^2 > 0\nproof x^2", 3, "strictly"),
        (REAL + "claim x >= 0\nmultiplier 0\nproof 0", 4, "multiplier is zero"),
        (REAL + "claim -1 >= 0\nmultiplier gram([1], [[-1]])\nproof 1", 4, "not PSD"),
        (REAL + "claim x^2 + 2*x*y + y^2 >= 0\nproof 0 +\n gram([x, y], [[1, 2], [0, 1]])", 4, "not symmetric"),
        (REAL + "claim x^2 = 0\nproof x^2", 3, "two proofs"),
        (REAL + "claim x^2 = 0\nproof x^2\nproof x^2", 4, "coefficient of x^2"),
        (REAL + "claim infeasible\nproof 0", 3, "strictly"),
        (REAL + "claim infeasible\nproof 1", 3, "coefficient of 1"),
        (DISK + "claim x^2 + y^2 >= 2\nproof -disk", 4, "not evidently"),
        (DISK + "claim x*(2 - x^2 - y^2) >= 0\nproof x*disk", 4, "odd power of x"),
        (DISK + "claim x^2*(2 - x^2 - y^2) >= 0 at degree 2\nproof x^2*disk", 4, "needs degree 4"),
        (SIGNS + "claim x*y > 0\nproof p*q", 6, "strictly"),
        (SIGNS + "claim x*y >= 0 at degree 2\nproof p*q", 6, "products"),
        (SIGNS + "claim -1 >= 0\nproof -e^0", 6, "not evidently"),
        ("real x\nclaim x >= 0\nproof x^2", 3, "coefficient of x"),
        ("boolean x\nclaim x >= 0\nproof x", 3, "write x^2"),
        ("boolean x y\ne: x + y <= 1\nclaim x*y = 0 at degree 2\nproof (x*y)^2\nproof x^2*e", 4, "needs degree 4"),
    ],
)
def test_rejected(tmp_path, text, line, cause):
    result = check_text(tmp_path, text)
    assert result.verdict == "rejected" and f"proof.sos:{line}: " in result.reason and cause in result.reason


@pytest.mark.parametrize(
    ("proof", "cause"),
    [
        ("x^2 + nothing", "nor a row's name"),
        ("(sqrt(x)*x)^2", "sqrt(x) is not a polynomial"),
        ("[1/2, (-2)^(1/2)*x]", "root of a negative number"),
        ("[1, x, 2]", "2 weights for 1 polynomials"),
        ("[x, 1]", "expected a number"),
        ("gram([x, y], [[1, 0], [0]])", "2 rows of 1 or 2 entries"),
        ("gram([x], [[1, 0], [0, 1]])", "the basis has 1 members"),
        ("gram([x, y], [[1, …], [0, 1]])", "elided"),
        ("gram([x])", "takes a basis and a matrix"),
    ],
)
def test_malformed(tmp_path, proof, cause):
    result = check_text(tmp_path, f"{REAL}claim x^2 >= 0\nproof {proof}")
    assert result.verdict == "malformed" and "proof.sos:3: " in result.reason and cause in result.reason


def test_weights_beside_polynomials(tmp_path):
    huge = "9" * 600
    (tmp_path / "weights.txt").write_text(f"{huge}\n\n1/3\n")
    (tmp_path / "polynomials.txt").write_text("x - y\n# the second\n3*z\n")
    text = f'{REAL}claim {huge}*(x - y)^2 + 3*z^2 >= 0\nproof squares("weights.txt", "polynomials.txt")'
    assert check_text(tmp_path, text)
    (tmp_path / "polynomials.txt").write_text("x - y\n\n3*w\n")
    assert "polynomials.txt:3: w is not" in check_text(tmp_path, text).reason


def test_a_proof_in_a_file_of_its_own_names_no_further_file(tmp_path):
    text = f'{REAL}claim 2*x^2 >= 0\nproof "output.txt"'
    (tmp_path / "output.txt").write_text("[2,\nx]\n")
    assert check_text(tmp_path, text)
    (tmp_path / "output.txt").write_text('"output.txt"')
    assert check_text(tmp_path, text).verdict == "malformed"


ROWS = "".join(f"real v{i}\nr{i}: v{i} + x + y >= 1\n" for i in range(40))


@pytest.mark.parametrize(
    "proof",
    [
        "*".join(f"r{i}" for i in range(40)),
        "*".join(f"(r{i} + 1)" for i in range(40)),
        "r1^999",
        "(x + y + z)^100000",
        "*".join(["gram([1, x], [1 0; 0 1])"] * 40),
        "gram([1], [[1e999999999]])",
    ],
    ids=lambda proof: proof[:20],
)
def test_over_limit(tmp_path, proof):
    result = check_text(tmp_path, f"{REAL}{ROWS}claim x >= 0\nproof {proof}")
    assert result.verdict == "over-limit" and "proof.sos:83: " in result.reason
