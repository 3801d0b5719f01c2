"""Lovász's theta by SCS alone, in floating point, from a graph in the format of `csdp-theta`.

The program is: minimise t subject to t*I - J + (any matrix on the edges) being PSD.
"""

import sys

import numpy as np
import scs
from scipy import sparse

with open(sys.argv[1], encoding="ascii") as file:
    order, count, *ends = map(int, file.read().split())
rows, columns = np.triu_indices(order)
place = np.zeros((order, order), int)
place[rows, columns] = place[columns, rows] = np.arange(len(rows))
edges = np.array(ends).reshape(count, 2) - 1
entries = np.append(place.diagonal(), place[edges[:, 0], edges[:, 1]])
variables = np.append(np.zeros(order, int), np.arange(1, count + 1))
matrix = sparse.csc_matrix((-np.ones(len(entries)), (entries, variables)), (len(rows), count + 1))
data = {"A": matrix, "b": -np.where(rows == columns, 1, 2**0.5), "c": np.eye(1, count + 1)[0]}
print(scs.solve(data, {"s": [order]}, eps_abs=1e-6, eps_rel=1e-6, verbose=False)["x"][0])
