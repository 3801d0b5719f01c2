"""A solver that fails, a full disk and a killed run: a clear message, no false verdict, no damaged file."""

import errno
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

import squarely
from small_systems import cycle
from squarely._search.boolean.proof import Proof
from squarely._solvers import alternating, first_order, schedule
from squarely._solvers.sdp import FloatSolution
from support import CERTS, run, run_json

CYCLE = CERTS / "cycle5.sos"


def filled(value):
    return lambda sdp: FloatSolution(np.full(len(sdp.objective), value), np.full(len(sdp.constant), value))


def noise(sdp):
    chance = np.random.default_rng(1)
    return FloatSolution(chance.normal(size=len(sdp.objective)), chance.normal(size=len(sdp.constant)))


def crash(_sdp):
    raise RuntimeError("out of order")


ANSWERS = [filled(np.nan), filled(np.inf), filled(0.0), filled(-1e5), noise, crash]


def break_first_order(monkeypatch, answer):
    def broken(self, tolerance, iterations, seconds):
        self.iterations += iterations
        return answer(self._sdp), True

    monkeypatch.setattr(first_order.FirstOrder, "run", broken)
    monkeypatch.setattr(alternating.Alternating, "run", broken)


def break_interior_point(monkeypatch, answer):
    monkeypatch.setattr(schedule, "solve_by_interior_point", lambda sdp, *_: answer(sdp))


@pytest.mark.parametrize("answer", ANSWERS)
@pytest.mark.parametrize("damage", [break_first_order, break_interior_point])
def test_the_other_solver_takes_over(damage, answer, monkeypatch):
    damage(monkeypatch, answer)
    result = squarely.bound(cycle(5))
    assert result.attained**2 < 5 < result.bound**2 and result.bound - result.attained < 3e-5


def test_what_a_solver_prints_stays_out_of_the_json(monkeypatch, tmp_path):
    def talkative(sdp):
        print("ERROR: could not determine problem status.")
        return noise(sdp)

    break_interior_point(monkeypatch, talkative)
    code, (report,) = run_json("bound", CYCLE, "--out", tmp_path / "c.json")
    assert (code, report["verdict"]) == (0, "verified")


@pytest.mark.parametrize("answer", ANSWERS)
def test_with_both_solvers_broken_the_bracket_is_still_true(answer, monkeypatch):
    break_first_order(monkeypatch, answer)
    break_interior_point(monkeypatch, answer)
    result = squarely.bound(cycle(5))
    assert result.verdict == "verified" and result.attained**2 < 5 < result.bound**2
    assert squarely.prove(cycle(5), "x1 + x2 + x3 + x4 + x5 <= 1.9").verdict == "rejected"


def test_a_solver_that_crashes_is_named(monkeypatch):
    break_interior_point(monkeypatch, crash)
    notes = squarely.bound(cycle(35), method="interior-point").notes
    assert any("interior-point solver failed" in note and "out of order" in note for note in notes)
    assert any("wider than the default" in note for note in notes)


def test_a_producer_that_overclaims_is_an_error_and_writes_nothing(monkeypatch, tmp_path):
    honest = Proof.__init__

    def overclaiming(self, *arguments):
        honest(self, *arguments)
        self.bound -= 1

    monkeypatch.setattr(Proof, "__init__", overclaiming)
    code, (report,) = run_json("bound", CYCLE, "--out", tmp_path / "out.json")
    assert (code, report["verdict"]) == (5, "error") and "bound" not in report
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "fault, code", [(OSError(errno.ENOSPC, "No space left on device"), 5), (KeyboardInterrupt(), 130)]
)
def test_a_write_that_fails_leaves_the_old_file(fault, code, monkeypatch, tmp_path):
    def failing(_descriptor):
        raise fault

    out = tmp_path / "out.json"
    out.write_text("the old file")
    monkeypatch.setattr(os, "fsync", failing)
    status, printed, message = run("bound", CYCLE, "--out", out)
    assert (status, printed) == (code, "") and ("No space left" in message or "interrupted" in message)
    assert list(tmp_path.iterdir()) == [out] and out.read_text() == "the old file"


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_run_that_is_killed_while_writing_leaves_the_old_file(tmp_path):
    out = tmp_path / "out.json"
    out.write_text("the old file")
    program = (
        "import os, signal, sys; from squarely._cli.main import main;"
        "os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL); main(sys.argv[1:])"
    )
    arguments = ["refute", CERTS / "horn.sos", "--out", out]
    assert subprocess.run([sys.executable, "-c", program, *arguments]).returncode == -signal.SIGKILL
    assert out.read_text() == "the old file"


def test_an_output_that_cannot_be_written_is_refused_before_the_work(tmp_path):
    problem = tmp_path / "p.sos"
    problem.write_text(CYCLE.read_text())
    assert run("bound", problem, "--out", tmp_path / "no" / "c.json")[0] == 2
    assert run("bound", problem, "--out", problem)[0] == 2
    assert problem.read_text() == CYCLE.read_text()


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
@pytest.mark.parametrize("command", ["lock --out", "check --junit", "flatten --out", "show --html", "show --latex"])
def test_a_write_that_the_system_cuts_short_leaves_the_old_file(command, tmp_path):
    out = tmp_path / "out"
    out.write_text("the old file")
    program = (
        "import resource, sys; from squarely._cli.main import main;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50)); sys.exit(main(sys.argv[1:]))"
    )
    name, option = command.split()
    arguments = [sys.executable, "-B", "-c", program, name, CERTS / "horn.json", option, out]
    finished = subprocess.run(arguments, capture_output=True, text=True)
    assert finished.returncode == 5 and "cannot be written" in finished.stderr and "Traceback" not in finished.stderr
    assert list(tmp_path.iterdir()) == [out] and out.read_text() == "the old file"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_report_that_cannot_be_written_is_an_error_and_no_verdict(options):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "squarely", "check", CERTS / "horn.json", *options]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 5 and done.stderr.startswith("squarely: error: the output cannot be written")
    assert "Traceback" not in done.stderr
