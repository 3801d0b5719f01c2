"""`--scheduler`, on a local Dask cluster whose workers cannot see the files."""

import contextlib
import json
import logging
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from flint import fmpq

from gate_samples import SQUARELY, edge, eventually, laborious, save
from squarely._gate import cluster
from squarely._gate.examination import Requirements, examine
from squarely._gate.parcel import examine_parcel, pack
from squarely._gate.search import Member
from squarely_kernel import Limits
from support import run, run_json

distributed = pytest.importorskip("distributed")

GRAM = 'problem "../shared problem.sos"\nclaim 2*x^2 + 2*x*y + 2*y^2 >= 0\nproof gram([x, y], "m/q.txt")\n'


@pytest.fixture
def scheduler():
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    with distributed.LocalCluster(n_workers=0, processes=False, scheduler_port=0, **options) as local:
        yield local


@pytest.fixture
def hire(scheduler, tmp_path_factory):
    """Starts workers in another folder, where the tests' relative paths lead nowhere."""
    workers = []

    def start(count):
        command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
        command += ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
        for _ in range(count):
            workers.append(subprocess.Popen(command, cwd=tmp_path_factory.mktemp("worker"), stderr=subprocess.DEVNULL))
        eventually(lambda: len(scheduler.scheduler.workers) == count)
        return workers

    yield start
    for worker in workers:
        worker.kill()
        worker.wait()


def write_proof_with_its_files(entries="2 1\n1 2\n"):
    Path("t/m").mkdir(parents=True, exist_ok=True)
    Path("shared problem.sos").write_text("real x y\n")
    Path("t/m/q.txt").write_text(entries)
    Path("t/gram.sos").write_text(GRAM)


def examine_in(member, folder):
    with contextlib.chdir(folder):
        return examine(member.file, Requirements())


@pytest.mark.parametrize("entries", ["2 1\n1 2\n", "2 1\n1 oops\n"])
def test_a_parcel_needs_none_of_the_senders_files_and_gives_the_same_report(entries):
    write_proof_with_its_files(entries)
    here, parcel = examine("t/gram.sos", Requirements()), pack(Member("t/gram.sos"), Limits())
    for name in parcel.contents:
        os.unlink(name)
    there = examine_parcel(parcel, examine_in)
    assert [result.report() for result in there.results] == [result.report() for result in here.results]
    assert all(there.results) == ("oops" not in entries)


def test_a_lost_worker_loses_no_file_and_the_reports_are_the_local_ones(scheduler, hire):
    write_proof_with_its_files()
    for index in range(40):
        save(f"t/{index:02}.json", laborious(100, 2) if index % 2 else edge(fmpq(index, 8)))
    Path("t/broken.json").write_text("{")
    Path("t/far.sos").write_text(f'problem "{Path("shared problem.sos").resolve()}"\nclaim x^2 >= 0\nproof x^2\n')
    Path("outside.txt").write_text("2 1\n1 2\n")
    Path("t/m/link.txt").symlink_to("../../outside.txt")
    Path("t/a-link.sos").write_text(GRAM.replace("q.txt", "link.txt"))
    arguments, workers = ["check", "t", save("u/a.json", edge()).resolve(), "absent.json", "--max-degree", "2"], hire(2)
    command = [*SQUARELY, *arguments, "--json", "--scheduler", scheduler.scheduler_address]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        lines = [process.stdout.readline()]
        assert all(worker.processing for worker in list(scheduler.scheduler.workers.values()))
        workers[0].kill()
        lines += process.stdout
    assert len(scheduler.scheduler.workers) == 1
    assert (process.returncode, list(map(json.loads, lines))) == run_json(*arguments)
    assert len(lines) == 46 and json.loads(lines[-2])["verdict"] == "verified"

    save("slow.json", laborious(squares=20))
    _, reports = run_json("check", "slow.json", "t/10.json", "--timeout", 1, "--scheduler", scheduler.scheduler_address)
    assert [report["verdict"] for report in reports] == ["over-limit", "verified"]


def test_when_the_scheduler_is_lost_every_file_is_still_reported(scheduler):
    files = [save(f"{index}.json", edge()) for index in range(50)]
    command = [*SQUARELY, "check", *files, "--json", "--scheduler", scheduler.scheduler_address]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        eventually(lambda: scheduler.scheduler.tasks)
        scheduler.close()
        out, err = process.communicate()
    reports = [(report["file"], report["verdict"]) for report in map(json.loads, out.splitlines())]
    assert (process.returncode, reports, err) == (5, [(str(file), "error") for file in files], "")


def test_with_no_worker_left_every_file_is_an_error(scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 0.5)
    files = [save(f"{index}.json", edge()) for index in range(50)]
    code, reports = run_json("check", *files, "--scheduler", scheduler.scheduler_address)
    assert (code, [report["file"] for report in reports]) == (5, list(map(str, files)))
    assert all("no worker" in report["reason"] for report in reports)


def test_a_scheduler_that_is_not_there_and_a_missing_extra_are_told(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        arguments = ["check", save("a.json", edge()), "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}"]
        code, _, err = run(*arguments)
        assert code == 5 and "cannot be reached" in err
        monkeypatch.setitem(sys.modules, "distributed", None)
        code, _, err = run(*arguments)
        assert code == 2 and "[dask]" in err
