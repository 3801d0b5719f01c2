"""Binary matrices: NumPy's `.npy` and `.npz`, and MATLAB's `.mat` of versions 5 to 7.

A shape is held to the limits before its entries are read, and nothing is unpickled. The `.mat` elements are
walked here, since SciPy's compiled reader trusts the sizes and type codes that a file states.
"""

import io
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from ..._values.errors import Malformed, SquarelyError
from ..._values.kernel import Limits, Matrix

_MAT_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX, _COMPRESSED, _SPARSE, _COMPLEX = 14, 15, 5, 0x800
_NUMERIC_CLASSES = range(_SPARSE, 16)


def exact_matrix(array: NDArray[Any], limits: Limits) -> Matrix:
    """The exact values of an array of integers or of binary floating-point numbers."""
    _check(array.shape, array.dtype, limits)
    if array.dtype.kind != "f":
        return Matrix([list(map(fmpz, row)) for row in array.tolist()], fmpz(1))
    if not np.isfinite(array).all():
        row, column = np.argwhere(~np.isfinite(array))[0]
        raise Malformed(f"the entry in row {row + 1} and column {column + 1} is {array[row, column]}")
    exponents = np.frexp(array)[1]
    limits.enforce("terms", array.size * (1 + int(exponents.max() - exponents.min()) // 512))
    ratios = [[x.as_integer_ratio() for x in row] for row in array.tolist()]
    denominator = max(q for row in ratios for _, q in row)
    return Matrix([[fmpz(p * (denominator // q)) for p, q in row] for row in ratios], fmpz(denominator))


def _check(shape: tuple[int, ...], dtype: "np.dtype[Any]", limits: Limits) -> None:
    if dtype.kind not in "iuf":
        raise Malformed(f"the entries are of type {dtype!s:.40}, not integers or real numbers; pickles are never read")
    limits.enforce("order", max(shape, default=0))
    if len(shape) != 2 or shape[0] != shape[1] or shape[0] < 1:
        raise Malformed(f"the array has the shape {shape}, and is not a square matrix")


def read_npy(data: bytes, limits: Limits) -> Matrix:
    return exact_matrix(_array(io.BytesIO(data), limits), limits)


def _array(file: IO[bytes], limits: Limits) -> NDArray[Any]:
    try:
        version = np.lib.format.read_magic(file)
        length = file.read(2 if version == (1, 0) else 4)
        header = io.BytesIO(length + file.read(min(int.from_bytes(length, "little"), 10_000)))
        read_header = np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
        with warnings.catch_warnings(action="ignore"):
            shape, fortran, dtype = read_header(header)
    except Exception as error:  # NumPy passes on whatever Python's own parser and tokenizer raise.
        raise Malformed(f"not a NumPy array: {error!s:.100}") from None
    _check(shape, dtype, limits)
    size = shape[0] * shape[1] * dtype.itemsize
    limits.enforce("size", size)
    if len(data := file.read(size)) < size:
        raise Malformed("the array ends early: the file is truncated")
    return np.frombuffer(data, dtype).reshape(int(shape[0]), -1, order="F" if fortran else "C")


def read_npz(path: Path, key: str | None, limits: Limits) -> Matrix:
    try:
        limits.enforce("size", path.stat().st_size)
        with zipfile.ZipFile(path) as archive:
            members = {x.filename.removesuffix(".npy"): x for x in archive.infolist() if x.filename.endswith(".npy")}
            member = members[_chosen(members, key)]
            limits.enforce("size", member.file_size)
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise Malformed("the array is not compressed as NumPy does it")
            with archive.open(member) as file:
                return exact_matrix(_array(file, limits), limits)
    except SquarelyError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError, struct.error) as error:
        raise Malformed(f"not an .npz file: {error!s:.100}") from None


def _chosen(names: Iterable[str], key: str | None) -> str:
    listed = list(names)
    if key in listed or (key is None and len(listed) == 1):
        return listed[0] if key is None else key
    if not listed:
        raise Malformed("the file holds no matrix of numbers")
    advice = f'name one, as in gram(basis, "FILE", "{listed[0]:.40}")' if key is None else f"{key!r} is not among them"
    raise Malformed(f"the file holds the arrays {', '.join(listed):.200}: {advice}")


def read_mat(data: bytes, key: str | None, limits: Limits) -> Matrix:
    ending = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}.get(data[124:128])
    if ending is None:
        raise Malformed("only MAT-files of versions 5 to 7 are read: use save(..., '-v7')")
    try:
        found = {}
        for body in _variables(memoryview(data)[128:], ending, limits):
            elements = _elements(body, ending)
            flags = int(_values(next(elements), ending)[0])
            if flags & 0xFF in _NUMERIC_CLASSES:
                shape = tuple(map(int, _values(next(elements), ending)[:8]))
                found[bytes(next(elements)[1]).decode("latin-1")] = flags, shape, elements
        found.pop("", None)
        square = [name for name, (_, shape, _) in found.items() if len(shape) == 2 and shape[0] == shape[1] > 1]
        flags, shape, elements = found[_chosen(square if key is None and square else found, key)]
        _check(shape, np.dtype(complex if flags & _COMPLEX else float), limits)
        if flags & 0xFF != _SPARSE:
            return exact_matrix(_values(next(elements), ending).reshape(shape, order="F"), limits)
        rows, starts, values = (_values(next(elements), ending) for _ in range(3))
        array = np.zeros(shape, values.dtype)
        for column in range(shape[1]):
            array[rows[starts[column] : starts[column + 1]], column] = values[starts[column] : starts[column + 1]]
        return exact_matrix(array, limits)
    except (struct.error, zlib.error, ValueError, LookupError, StopIteration, TypeError, OverflowError):
        raise Malformed("the MAT-file is damaged or truncated") from None


def _variables(data: memoryview, ending: str, limits: Limits) -> Iterator[memoryview]:
    size = 0
    for kind, body in _elements(data, ending):
        if kind == _COMPRESSED:
            stream = zlib.decompressobj()
            kind, length = struct.unpack(ending + "II", stream.decompress(body, 8))
            size += length
            limits.enforce("size", size)
            body = memoryview(stream.decompress(stream.unconsumed_tail, length + 1))
        if kind == _MATRIX and body:
            yield body


def _elements(data: memoryview, ending: str) -> Iterator[tuple[int, memoryview]]:
    """Each element's type and bytes. One of up to four bytes has its length in the upper half of its type."""
    position = 0
    while position + 8 <= len(data):
        kind, length = struct.unpack_from(ending + "II", data, position)
        if not kind:
            return
        if kind >> 16:
            yield kind & 0xFFFF, data[position + 4 : position + 4 + min(4, kind >> 16)]
        else:
            yield kind, data[position + 8 : position + 8 + length]
            position += length if kind == _COMPRESSED else -(-length // 8) * 8
        position += 8


def _values(element: tuple[int, memoryview], ending: str) -> NDArray[Any]:
    return np.frombuffer(element[1], ending + _MAT_TYPES[element[0]])
