"""Runs on a real Dask cluster, which each test starts for itself."""

import dataclasses
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from hankel_exact import benchmarks
from hankel_exact.benchmarks.recipe import members_of
from hankel_exact.benchmarks.sets.instance_bytes import NotMade, make_instance
from hankel_exact.cli import main
from tests.benchmarks.runs import ARGUMENTS, SMALL, contents, wait_for


def local_cluster(workers, folder):
    return pytest.importorskip("distributed").LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder / "dask"),
    )


def test_a_dask_cluster_gives_the_same_bytes(whole, tmp_path):
    with local_cluster(2, tmp_path) as cluster:
        address = cluster.scheduler_address
        assert main([*ARGUMENTS, "--count", "6", "--out", str(tmp_path / "set"), "--scheduler", address]) == 0
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) == 6
    assert contents(tmp_path / "set") == contents(whole)


def test_a_cluster_without_workers_says_so_once_and_goes_on_when_one_comes(whole, tmp_path, caplog):
    with local_cluster(0, tmp_path) as cluster, ThreadPoolExecutor(1) as thread:
        address = cluster.scheduler_address
        run = thread.submit(benchmarks.generate, "random", tmp_path / "set", scheduler=address, **SMALL)
        try:
            wait_for(lambda: "has no workers" in caplog.text)
        finally:
            cluster.scale(1)
        assert contents(run.result().path) == contents(whole)
    assert caplog.text.count("has no workers") == 1


def test_a_worker_without_the_package_is_named_and_lives_on(tmp_path):
    program = "import sys; sys.modules['hankel_exact'] = None; from dask.__main__ import main; main()"
    flags = ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard", "--no-nanny"]
    with local_cluster(0, tmp_path) as cluster:
        address = cluster.scheduler_address
        with subprocess.Popen([sys.executable, "-c", program, "worker", address, *flags]) as worker:
            try:
                run = benchmarks.generate("random", tmp_path / "set", scheduler=address, **SMALL)
                assert worker.poll() is None and len(cluster.scheduler.workers) == 1
            finally:
                worker.kill()
    assert ["every worker needs hankel-exact" in reason for reason in run.failures.values()] == [True] * 6


def test_a_worker_that_draws_other_matrices_refuses(whole):
    with pytest.raises(NotMade, match="draws other matrices"):
        make_instance(members_of(dataclasses.replace(benchmarks.load(whole).recipe, revision=99))[0])


def test_a_lost_scheduler_costs_one_line_and_no_finished_instance(generate, tmp_path, capsys):
    folder = tmp_path / "set"
    with (
        local_cluster(1, tmp_path) as cluster,
        pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "2s"}),
        ThreadPoolExecutor(1) as thread,
    ):
        arguments = ["--count", "60", "--out", str(folder), "--scheduler", cluster.scheduler_address]
        status = thread.submit(main, ARGUMENTS + arguments)
        wait_for(lambda: any(folder.glob("random-*")))
        cluster.close()
        assert status.result() == 1
    [line] = [line for line in capsys.readouterr().err.splitlines() if "failed:" in line]
    assert "more failed: the scheduler at" in line and line.endswith("was lost")
    kept = len(list(folder.glob("random-*")))
    run = generate("random", folder, **SMALL | {"count": 60})
    assert 0 < kept == run.kept == 60 - run.made


def test_a_scheduler_that_cannot_be_used_is_refused(tmp_path, monkeypatch, capsys):
    def refuse(address, **_):
        raise OSError("timed out")

    arguments = [*ARGUMENTS, "--out", str(tmp_path / "set"), "--scheduler"]
    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", refuse)
    for rest, cause in [
        (["mock"], "cannot reach"),
        ([""], "needs an address"),
        (["mock", "--jobs", "2"], "--jobs"),
    ]:
        assert main(arguments + rest) == 2 and cause in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main([*arguments, "mock"]) == 2 and "hankel-exact[dask]" in capsys.readouterr().err
    assert not (tmp_path / "set").exists()
