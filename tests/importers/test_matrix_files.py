"""Gram matrices kept in files."""

import gzip
import io
import struct
import zipfile
import zlib

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

from pasted import VERDICTS, check_text
from squarely import Limits

Q = np.array([[2.5, 1, -3], [1, 5, 0], [-3, 0, 5]])
CLAIM = "real x y\nclaim 2.5*x^4 + 2*x^3*y - x^2*y^2 + 5*y^4 >= 0\nproof gram([x^2, x*y, y^2], {})"


def checked(folder, name, data, key=None, **options):
    (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return check_text(folder, CLAIM.format(f'"{name}"' + (f', "{key}"' if key else "")), **options)


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def npy_header(shape, descr="<f8"):
    return saved(np.lib.format.write_array_header_1_0, {"descr": descr, "fortran_order": False, "shape": shape})


def zipped(data):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Q.npy", data)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


SAMPLES = {
    "plain.csv": "2.5,1,-3\n1,5,0\n-3,0,5\n",
    "fractions.csv": "5/2, 1, -3\n\n1, 10//2, 0\n-3, 0, 5",
    "excel.csv": "sep=;\r\n2,5;1;-3\r\n1;5;0\r\n-3;0;5\r\n;;\r\n".encode("utf-8-sig"),
    "quoted.csv": '"2,5","1","-3"\n"1","5","0"\n"-3","0","5"\n',
    "pandas.csv": ",0,1,2\n0,2.5,1.0,-3.0\n1,1.0,5.0,0.0\n2,-3.0,0.0,5.0\n",
    "numbered.csv": "0,1,2\n2.5,1.0,-3.0\n1.0,5.0,0.0\n-3.0,0.0,5.0\n",
    "labelled.csv": "Gram matrix\n,x^2,xy,y^2\nx^2,2.5,1,-3\nxy,1,5,0\ny^2,-3,0,5\n",
    "first monomial.csv": ",1,x,x^2\n1,2.5,1,-3\nx,1,5,0\nx^2,-3,0,5\n",
    "R.csv": '"","V1","V2","V3"\n"1",2.5,1,-3\n"2",1,5,0\n"3",-3,0,5\n',
    "frame.txt": "     0    1    2\n0  2.5  1.0 -3.0\n1  1.0  5.0  0.0\n2 -3.0  0.0  5.0\n",
    "margin.csv": ",2.5,1,,-3\n,1,5,,0\n,-3,0,,5\n",
    "fenced.csv": "```csv\n2.5,1,-3\n1,5,0\n-3,0,5\n```\n",
    "matlab.txt": "Q =\n\n    2.5000    1.0000   -3.0000\n    1.0000    5.0000         0\n   -3.0000   0    5.0000\n",
    "julia.txt": "3×3 Matrix{Float64}:\n  2.5  1.0  -3.0\n  1.0  5.0   0.0\n -3.0  0.0   5.0\n",
    "tabs.txt": "2.5\t1\t-3\n1\t5\t0\n-3\t0\t5\n".encode("utf-16"),
    "savetxt.txt": saved(np.savetxt, Q, header="Q"),
    "printed.txt": str(Q),
    "wrapped.txt": np.array2string(Q, max_line_width=14),
    "repr.txt": "# The matrix.\nQ = " + np.array_repr(Q.astype("f4"), max_line_width=22),
    "list.txt": "[[Fraction(5, 2), np.float64(1.0), -3], [1, 5, 0], [-3, 0, 5]]",
    "sympy.txt": "Matrix([\n[5/2, 1, -3],\n[1, 5, 0],\n[-3, 0, 5]])",
    "sorted.csv": ",2,0,1\n1,0,1,5\n0,-3,2.5,1\n2,5,-3,0\n",
    "plain.xlsx": workbook(Q=Q.tolist()),
    "titled.xlsx": workbook(Q=[["Gram matrix"], [], [None, "5/2", 1, -3], [None, 1, 5, 0], [None, -3, 0, 5]]),
    "plain.csv.gz": gzip.compress(b"2.5,1,-3\n1,5,0\n-3,0,5\n"),
    "q.npy": saved(np.save, Q),
    "single.npy": saved(np.save, np.asfortranarray(Q.astype(">f4"))),
    "q.npz": saved(np.savez, Q),
    "packed.npz": saved(np.savez_compressed, Q=Q),
    "q.mat": saved(scipy.io.savemat, {"Q": Q, "note": "text", "gamma": 1.0, "z": np.ones(3)}),
    "packed.mat": saved(scipy.io.savemat, {"a": [1, 2], "long_name": Q}, do_compression=True),
    "sparse.mat": saved(scipy.io.savemat, {"Q": scipy.sparse.csc_array(Q)}),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_forms(tmp_path, name):
    result = checked(tmp_path, name, SAMPLES[name])
    assert result, result.reason


@pytest.mark.parametrize(
    "data",
    [saved(np.savez, A=-Q, Q=Q), saved(scipy.io.savemat, {"A": -Q, "Q": Q}), workbook(A=(-Q).tolist(), Q=Q.tolist())],
    ids=["npz", "mat", "xlsx"],
)
def test_one_of_several_arrays(tmp_path, data):
    verdicts = [checked(tmp_path, "m", data, key).verdict for key in ("Q", "A", "B")]
    assert verdicts == ["verified", "rejected", "malformed"] and "A, Q: name one" in checked(tmp_path, "m", data).reason


FAULTS = {
    "may have a thousands separator": b"2,5;1.000\n1.000;5\n",
    "set_printoptions": np.array2string(np.eye(9), threshold=9).encode(),
    "truncated, or other text": str(Q)[:-3].encode(),
    "holds no number": workbook(),
    "pickles are never read": saved(np.save, Q.astype(object)),
    "complex128": saved(scipy.io.savemat, {"Q": Q * 1j}),
    "column 2 is nan": saved(np.save, np.where(Q == 1, np.nan, Q)),
    "not a square matrix": saved(np.save, Q[:2]),
    "truncated": saved(np.save, Q)[:-5],
    "-v7": b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM",
    "m:2: expected a number": "2.5,1,-3\n1,five,0\n-3,0,5",
    "m:1: '…' marks entries": "2.5 … -3\n1 5 0\n-3 0 5",
    "m:2: expected a number, found 'NaN'": "a,b,c\nNaN,1,-3\n1,5,0\n-3,0,5",
    "m:1: expected a number, found '#DIV/0!'": "#DIV/0!,1,-3\n1,5,0\n-3,0,5",
    "m:1: expected a number, found '(3)'": "2.5,1,(3)\n1,5,0\n(3),0,5",
    "m:1: '2,500' could have a decimal comma or": "2,500;1;-3\n1;5;0\n-3;0;5",
    "m:1: '2,500.5' has a decimal comma or": '"2,500.5",1,-3\n1,5,0\n-3,0,5',
    "the file holds no number": "\n",
    "2 rows of 3 entries": "2.5,1,-3\n1,5,0\n",
}


@pytest.mark.parametrize("cause", FAULTS)
def test_faults(tmp_path, cause):
    result = checked(tmp_path, "m", FAULTS[cause])
    assert result.verdict == "malformed" and "proof.sos:3: " in result.reason and cause in result.reason


def test_files_are_at_or_below_the_folder(tmp_path):
    inner = tmp_path / "inner"
    (inner / "data").mkdir(parents=True)
    (tmp_path / "q.csv").write_text(SAMPLES["plain.csv"])
    (inner / "link.csv").symlink_to(tmp_path / "q.csv")
    for name in ("../q.csv", tmp_path / "q.csv", "link.csv", "data/../../q.csv"):
        assert "not at or below" in check_text(inner, CLAIM.format(f'"{name}"')).reason
    assert checked(inner, "data/q.csv", SAMPLES["plain.csv"])
    assert "is not a file" in check_text(inner, CLAIM.format('"data"')).reason


MAT = saved(scipy.io.savemat, {"Q": Q})
BOMB = zlib.compress(struct.pack("<II", 14, 2**31) + bytes(1000))
LARGE = {
    "npy order": npy_header((10**6, 10**6)),
    "npz order": zipped(npy_header((10**6, 10**6))),
    "mat order": MAT.replace(struct.pack("<ii", 3, 3), struct.pack("<ii", 10**6, 10**6)),
    "csv order": "1," * 5000 + "1",
    "npz size": zipped(npy_header((3, 3)) + bytes(200_000)),
    "mat size": MAT[:128] + struct.pack("<II", 15, len(BOMB)) + BOMB,
    "gzip size": gzip.compress(bytes(200_000)),
    "csv digits": "1e999999999",
}


@pytest.mark.parametrize("case", LARGE)
def test_limits(tmp_path, case):
    result = checked(tmp_path, "m", LARGE[case], limits=Limits(size=100_000))
    assert result.verdict == "over-limit" and f"the {case.split()[1]} limit" in result.reason


@pytest.mark.parametrize("name", ["pandas.csv", "quoted.csv", "q.npy", "q.npz", "packed.npz", "q.mat", "sparse.mat"])
@given(st.lists(st.tuples(st.integers(0, 10**4), st.binary(max_size=2), st.integers(0, 1)), min_size=1, max_size=3))
def test_damaged_files_get_a_verdict(tmp_path_factory, name, edits):
    data = bytearray(SAMPLES[name] if isinstance(SAMPLES[name], bytes) else SAMPLES[name].encode())
    for position, new, extra in edits:
        position %= len(data)
        data[position : position + len(new) + extra] = new
    assert checked(tmp_path_factory.getbasetemp(), name, bytes(data)).verdict in VERDICTS


@pytest.mark.parametrize(
    "rows",
    [
        [["", "y^2", "x**2", "y*x"], ["y^2", 5, -3, 0], ["x**2", -3, 2.5, 1], ["y*x", 0, 1, 5]],
        [["z", "y²", "x²", "x*y"], ["x²", -3, 2.5, 1], ["x*y", 0, 1, 5], ["y²", 5, -3, 0]],
        [["y^2", "x^2", "x*y"], [5, -3, 0], [-3, 2.5, 1], [0, 1, 5]],
        [["y^2", 5, -3, 0], ["x^2", -3, 2.5, 1], ["x*y", 0, 1, 5]],
    ],
    ids=["both", "in two orders", "above", "beside"],
)
def test_labels_give_the_order(tmp_path, rows):
    assert checked(tmp_path, "q.csv", "\n".join(",".join(map(str, row)) for row in rows))
    assert checked(tmp_path, "q.xlsx", workbook(Q=rows))
