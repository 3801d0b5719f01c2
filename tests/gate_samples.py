"""Small certificates for the tests of the gate and of `show`, built from the kernel's classes."""

import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
from flint import fmpq, fmpz

from squarely._values.kernel import serialise
from squarely_kernel import grammar as f

SQUARELY = [sys.executable, "-m", "squarely"]
EDGE = "boolean x y\nmaximize x + y\nx + y <= 1\n"


def poly(**terms):
    """poly(one=1, x_y=-2) is 1 - 2*x*y."""
    return {() if name == "one" else tuple(name.split("_")): fmpq(value) for name, value in terms.items() if value}


def constant(value):
    return f.Squares([(fmpq(value), poly(one=1))])


def edge(bound=1, *, row=None, names=("x", "y"), label="", assumed=(), optimum=False):
    """x + y <= bound from the row x + y <= 1, and if asked the optimum 1, by rounding."""
    x, y = ((name,) for name in names)
    bound, objective = fmpq(bound), {x: fmpq(1), y: fmpq(1)}
    row = row or f.Row({(): fmpq(1), x: fmpq(-1), y: fmpq(-1)}, ">=", label)
    terms = [f.Product(constant(1 / row.polynomial[()]), rows=[0]), f.Product(constant(bound - 1))]
    step = f.Step({(): bound, x: fmpq(-1), y: fmpq(-1)}, terms)
    claims, evidence = [f.Bound(bound, name=label)], [[f.Conclusion(0)]]
    if optimum:
        claims.append(f.Optimum(fmpq(1)))
        evidence.append([f.Conclusion(0, rounding=True), f.Point({x: fmpq(1)})])
    rows = [row, *(f.Row(p, "=", assumed=True) for p in assumed)]
    return f.Certificate(1, f.Statement(names, (), rows, claims, f.Objective("max", objective)), [step], evidence)


def single(claim, step, *, boolean=(), real=(), rows=(), **conclusion):
    return f.Certificate(1, f.Statement(boolean, real, rows, [claim]), [step], [[f.Conclusion(0, **conclusion)]])


def quartic():
    """x^4 >= 0, in degree 4."""
    p = poly(x_x_x_x=1)
    return single(f.Inequality(p), f.Step(p, [f.Product(f.Squares([(fmpq(1), poly(x_x=1))]))]), real=["x"])


def product():
    """x*y >= 0 as the product of two rows, which is beyond the paper's system."""
    rows, p = [f.Row(poly(x=1), ">="), f.Row(poly(y=1), ">=")], poly(x_y=1)
    return single(f.Inequality(p), f.Step(p, [f.Product(constant(1), rows=[0, 1])]), real=["x", "y"], rows=rows)


def laborious(count=2000, squares=100):
    """A valid certificate that keeps the kernel busy for minutes, in little memory at first."""
    names = [f"x{i}" for i in range(count)]
    square = {(name,): fmpq(1) for name in names}
    step = f.Step({}, [f.Product(f.Squares([(fmpq(0), square)]))] * squares)
    return single(f.Inequality({}), step, real=names)


def matrix(rows, denominator=1):
    return f.Matrix([list(map(fmpz, row)) for row in rows], fmpz(denominator))


def save(path, certificate):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(serialise(certificate))
    return path


def descendants(pid):
    """The workers of a process, without the programs that keep track of their resources."""
    workers = []
    for child in psutil.Process(pid).children():
        with suppress(psutil.NoSuchProcess):
            workers += [child.pid] * ("--process-name" in child.cmdline())
    return workers


def alive(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


def eventually(condition):
    """The condition's first true value. The deadline only keeps a failing test from hanging."""
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value
