"""Caps, lost workers, Ctrl-C, and the status line."""

import gzip
import os
import pty
import signal
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from gate_samples import SQUARELY, alive, descendants, edge, eventually, laborious, save
from squarely import SquarelyError
from squarely._gate.examination import Requirements, examine_all_by
from squarely._gate.search import Member
from squarely._gate.worker import Worker
from support import run_json


@pytest.fixture
def tree():
    for name, certificate in (("a", edge()), ("b", laborious(squares=20)), ("c", edge())):
        save(f"t/{name}.json", certificate)


@pytest.fixture
def start():
    started = []

    def command(*arguments, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        process = subprocess.Popen(
            [*SQUARELY, *arguments],
            env=os.environ | {"TERM": "xterm"},
            text=True,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            **streams,
        )
        started.append(process)
        return process

    yield command
    for process in started:
        process.kill()
        process.wait()


@pytest.mark.parametrize(("cap", "reason"), [("--timeout=1.5", "limit is 1.5 s"), ("--memory=100M", "is 100 MiB")])
def test_a_cap_stops_one_file_alone(tree, cap, reason):
    code, reports = run_json("check", "t", cap, "--jobs", 1)
    assert (code, [report["verdict"] for report in reports]) == (3, ["verified", "over-limit", "verified"])
    assert reason in reports[1]["reason"]


def test_caps_hold_for_a_single_file_too():
    code, [report] = run_json("check", save("a.json", edge()), "--memory", "1M")
    assert (code, report.keys()) == (3, {"file", "verdict", "reason"})
    assert run_json("check", "a.json", "--memory", "1.5GiB", "--timeout", 600)[0] == 0


def test_a_file_whose_process_keeps_dying_is_an_error_and_the_rest_go_on(tree, start):
    process = start("check", "t", "--jobs", "1", "--timeout", "600")
    assert "a.json: verified" in process.stdout.readline()
    [first] = descendants(process.pid)
    os.kill(first, signal.SIGKILL)
    [second] = eventually(lambda: [pid for pid in descendants(process.pid) if pid != first])
    os.kill(second, signal.SIGKILL)
    lines = process.stdout.read().splitlines()
    assert "b.json: error" in lines[0] and "was killed" in lines[0] and "c.json: verified" in lines[1]
    assert process.wait() == 5


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_an_interrupted_check(tree, start, how):
    process = start("check", "t", "--jobs", "2")
    assert "a.json: verified" in process.stdout.readline()
    workers = descendants(process.pid)
    (os.killpg if how == signal.SIGINT else os.kill)(process.pid, how)
    _, err = process.communicate()
    assert len(workers) == 2
    assert (process.returncode, err) == (130, "squarely: interrupted\n") or how == signal.SIGKILL
    eventually(lambda: not any(map(alive, workers)))


def test_a_terminal_sees_the_stage_and_the_time_and_is_left_clean(tree, start):
    ours, theirs = pty.openpty()
    process = start("check", "t", "--jobs", "2", stderr=theirs)
    seen = ""
    while "checking: file 2 of 3, t/b.json" not in seen:
        seen += os.read(ours, 1000).decode()
    process.send_signal(signal.SIGINT)
    while "interrupted" not in seen:
        seen += os.read(ours, 1000).decode()
    assert "\r[00:" in seen and " \rsquarely: interrupted" in seen
    assert "\x1b" not in process.communicate()[0]
    os.close(ours)
    os.close(theirs)


def test_a_folders_files_are_read_under_the_caps_alone(monkeypatch):
    save("t/a.json", edge())
    for name in ("big.sos", "big.txt"):
        Path("t", name).write_bytes(gzip.compress(b"\n" * 2**20) * 250)
    monkeypatch.setattr("squarely._formats.text._within_limit", None)  # In this process nothing can be read.
    code, reports = run_json("check", "t", "--memory", "100M", "--jobs", 1)
    assert (code, [report["verdict"] for report in reports]) == (3, ["verified", "over-limit", "over-limit"])


def test_a_cap_that_cannot_be_enforced_is_an_error(monkeypatch):
    def denied(process):
        raise psutil.AccessDenied(process.pid)

    monkeypatch.setattr(psutil.Process, "memory_info", denied)
    code, [report] = run_json("check", save("a.json", edge()), "--memory", "1G")
    assert code == 5 and "cannot be enforced" in report["reason"]


def test_the_memory_of_a_program_that_a_worker_starts_counts():
    with closing(Worker(memory=150 * 2**20)) as worker:
        with pytest.raises(SquarelyError, match="150 MiB"):
            worker.call(subprocess.run, [sys.executable, "-c", "import time; x = b'x' * 2**28; time.sleep(60)"])
        with pytest.raises(ZeroDivisionError):
            worker.call(divmod, 1, 0)


def test_workers_rerun_no_script_and_import_nothing_from_the_checked_folder():
    save("t/a.json", edge()), save("t/b.json", edge())
    for module in ("loky", "pickle", "attrs", "multiprocessing"):
        Path(f"{module}.py").write_text("open('imported', 'w')")
    Path("t/script.py").write_text("import squarely\nprint(all(squarely.check_all('t')))")
    done = subprocess.run([sys.executable, "t/script.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr, Path("imported").exists()) == ("True\n", "", False)


def test_many_files_are_sent_in_batches_and_each_keeps_its_verdict():
    for number in range(70):
        save(f"t/{number:02}.json", edge())
    Path("t/41.json").write_text('{"squarely": 1}')
    code, reports = run_json("check", "t", "--jobs", 2)
    assert (code, reports) == run_json("check", "t", "--jobs", 1)
    assert [report["verdict"] for report in reports] == ["verified"] * 41 + ["malformed"] + ["verified"] * 28


def test_a_crash_in_a_batch_costs_one_file(tree):
    class Fragile(Worker):
        def call(self, function, *arguments, again=True):
            if "b.json" in repr(arguments):
                raise SquarelyError("crashed")
            return function(*arguments)

    findings = examine_all_by(Fragile(), [Member(f"t/{name}.json") for name in "abc"], Requirements())
    assert [finding.results[0].verdict for finding in findings] == ["verified", "error", "verified"]
