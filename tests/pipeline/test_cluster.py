"""A real Dask scheduler and two worker processes, on loopback."""

import os
import signal
import time

import pytest
from distributed import Client, LocalCluster

from depu import DepuError
from depu.parallel import dask_cluster, run_all


@pytest.fixture
def cluster(request):
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    workers = getattr(request, "param", 2)
    with LocalCluster(
        n_workers=workers, threads_per_worker=1, scheduler_kwargs=scheduler, **options
    ) as c:
        yield c


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_writes_the_same_bytes(project, simulate, cluster):
    project.edit({"scale": 0.1})
    local = simulate("six_strategies")
    project.edit({"cluster": cluster.scheduler_address})
    stage = project.start("-m", "stages.paper.six_strategies.simulate")
    with Client(cluster, set_as_default=False) as client:
        address, victim = next(iter(client.run(os.getpid).items()))

        def is_mid_run(dask_worker):
            return dask_worker.state.executed_count > 2 and bool(dask_worker.state.executing)

        while not client.run(is_mid_run, workers=[address])[address]:
            assert stage.poll() is None, stage.stdout.read()
            time.sleep(0.01)
        os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
    output = stage.communicate(timeout=120)[0]
    assert stage.returncode == 0, output
    assert project.data("six_strategies") == local


@pytest.mark.parametrize("cluster", [1], indirect=True)
def test_a_lone_worker_does_the_runs(cluster):
    (where,) = set(run_all(os.getpid, [()] * 3, cluster=cluster.scheduler_address))
    assert where != os.getpid()


def test_a_worker_with_other_code_is_refused():
    with pytest.raises(DepuError, match="Install the same on every worker"):
        dask_cluster._run("depu source 0", b"")


def test_an_address_that_is_none_is_refused():
    with pytest.raises(DepuError, match="cluster: no Dask scheduler"):
        run_all(abs, [(1,)], cluster="nonsense://127.0.0.1")
