"""Check Nascimento's certificate for Dittert's conjecture in order 4 or 5.

    python dittert.py dittert_n5_exact_certificate.npz

The claim and its symmetries are built here, from their definition. The file gives only the Gram matrices.
"""

import sys
from itertools import permutations, product
from math import factorial

import numpy as np

from squarely import certify, gram

data = dict(np.load(sys.argv[1]))
n = int(data["allowed"].max()) + 1
a = {(i, j): f"a{i}{j}" for i, j in product(range(n), repeat=2) if not i == j < 2}
x = [a[i, j] for i, j in data["allowed"].tolist()]

rows = "*".join(f"({' + '.join(a[cell] for cell in a if cell[0] == i)})" for i in range(n))
columns = "*".join(f"({' + '.join(a[cell] for cell in a if cell[1] == j)})" for j in range(n))
permanent = " + ".join("*".join(a.get(cell, "0") for cell in enumerate(p)) for p in permutations(range(n)))
claim = f"{rows} + {columns} - ({permanent}) <= (2 - {factorial(n)}/{n**n})/{n**n} * ({' + '.join(x)})^{n}"

swap, turn = [1, 0, *range(2, n)], [0, 1, *range(3, n), 2]
moves = [lambda i, j: (j, i), lambda i, j: (swap[i], swap[j]), lambda i, j: (turn[i], j)]
moves.append(lambda i, j: ({2: 3, 3: 2}.get(i, i), j))
symmetry = [{a[cell]: a[move(*cell)] for cell in a} for move in moves]


def square(basis, factor):
    """The published identity sums over the group, and `certify` averages."""
    factor = factor.astype(object)
    return gram(basis, factor @ factor.T) * len(data["group"]) / 4 ** int(data["denominator_exponent"])


if n == 4:
    proof = [square(["*".join(np.repeat(x, powers)) for powers in data["z2"]], data["L0_num"])]
    proof += [square(x, f) * x[u] * x[v] for (u, v), f in zip(data["pair_reps"], data["Lpair_num"], strict=True)]
else:
    z = [f"{x[u]}*{x[v]}" for u, v in data["m2"]]
    proof = [square(z, f) * x[v] for v, f in zip(data["vertex_representatives"], data["Lvertex_num"], strict=True)]

result = certify(claim, proof, rows=[f"{entry} >= 0" for entry in x], symmetry=symmetry, remainder=True)
print(result.verdict, result.digest or result.reason)
sys.exit(not result)
