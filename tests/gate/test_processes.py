"""Caps, lost workers, Ctrl-C, and the status line."""

import os
import pty
import shutil
import signal
import subprocess

import pytest

from gate_samples import SQUARELY, alive, descendants, edge, eventually, laborious, save
from squarely._cli.status import ERASE, fitted
from support import run_json

pytestmark = pytest.mark.skipif(not shutil.which("ps"), reason="ps is not installed")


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
    assert "b.json: error" in lines[0] and "signal 9" in lines[0] and "c.json: verified" in lines[1]
    assert process.wait() == 5


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_an_interrupted_check(tree, start, how):
    process = start("check", "t", "--jobs", "2")
    assert "a.json: verified" in process.stdout.readline()
    workers = descendants(process.pid)
    os.killpg(process.pid, how)
    _, err = process.communicate()
    assert len(workers) == 2
    assert (process.returncode, err) == ((130, "squarely: interrupted\n") if how == signal.SIGINT else (-9, ""))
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
    assert f"{ERASE}[0:" in seen and f"{ERASE}squarely: interrupted" in seen
    assert "\x1b" not in process.communicate()[0]
    os.close(ours)
    os.close(theirs)


def test_the_status_line_never_wraps():
    assert (fitted("abcdef", 5), fitted("漢字漢字", 6), fitted("abc", 80)) == ("abcd", "漢字", "abc")
