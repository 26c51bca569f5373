"""Sweeps through a real Slurm: results, cancels, lost tasks and restarts."""
import pytest
import slurm_cluster
from harness import OWNS, owns, quick_job, slow_job, until
from slurm_cluster import write_script

CPUS = 4
SLOW = slow_job()["x"]
QUICK = quick_job()["x"]


@pytest.fixture(scope="module")
def running_cluster(tmp_path_factory):
    if reason := slurm_cluster.unavailable():
        pytest.skip(reason)
    cluster = slurm_cluster.Cluster(tmp_path_factory.mktemp("slurm"), CPUS)
    try:
        cluster.wait_until_ready()
        yield cluster
    finally:
        cluster.stop()


@pytest.fixture
def cluster(running_cluster):
    yield running_cluster
    running_cluster.run("scancel", "--me")
    until(lambda: not running_cluster.tasks())


@pytest.fixture
def spool(tmp_path):
    return tmp_path / "shared $(spool) 'dir"


@pytest.fixture
def start(serve, cluster, spool, tmp_path):
    """Starts a daemon whose data directory the node cannot see. Scripts in ./bin come first."""
    (tmp_path / "bin").mkdir()
    environment = {**cluster.environment, "LAB_SECRET": "not for the nodes",
                   "PATH": f"{tmp_path / 'bin'}:{cluster.environment['PATH']}"}

    def started(*flags, marches=2, **variables):
        return serve("--executor", "slurm", "--slurm-dir", spool, "--slurm-poll", 0.2,
                     "--slurm-marches-per-task", marches, "--workers", 1, *flags,
                     data=cluster.private / tmp_path.name, env={**environment, **variables})

    return started


@pytest.fixture
def gate(tmp_path):
    """A program for the nodes that counts its tasks, and marches only once `open` exists."""
    gate = tmp_path / "gate"
    gate.mkdir()
    write_script(gate / "owns", f"""[ "$1" = version ] && exec {OWNS} version
                                    env >{gate}/environment; echo >>{gate}/runs
                                    until [ -e {gate}/open ]; do sleep 0.05; done
                                    exec {OWNS} "$@" """)
    (gate / "runs").touch()
    return gate


def runs(gate):
    return len((gate / "runs").read_text())


def frequencies(count, job=None):
    return {"job": job or quick_job(), "vary": {"/wave/F": [8e-5 + 1e-6 * k for k in range(count)]}}


def of_lengths(*marches):
    return {"job": slow_job(), "vary": {"/x": list(marches)}}


def members(daemon, sweep):
    return daemon.read(f"/v1/sweeps/{sweep}/jobs")["jobs"]


def outcomes(daemon, sweep):
    daemon.wait(sweep, "sweeps")
    return [(job["state"], job["attempts"]) for job in members(daemon, sweep)]


def begun(spool):
    return sum(path.stat().st_size > 0 for path in spool.glob("batch-*/task-*.version"))


def test_an_array_gives_what_the_threads_give(start, serve, spool):
    daemon = start(marches=3)
    sweep, result = daemon.run(frequencies(8), "sweeps")
    assert [(e["tasks"], e["marches"]) for e in daemon.logged("slurm-submitted")] == [(3, 8)]

    local = serve("--workers", 1)
    local_sweep, local_result = local.run(frequencies(8), "sweeps")
    assert result["envelope"] == local_result["envelope"]
    for route in ("/v1/jobs/{}-7/result", "/v1/jobs/{}-7"):
        remote, own = daemon.read(route.format(sweep["id"])), local.read(
            route.format(local_sweep["id"]))
        assert remote.keys() == own.keys()
        assert remote.get("probes") == own.get("probes")
    assert remote["cost"].keys() == own["cost"].keys()
    assert remote["cost"]["linear_solves"] == own["cost"]["linear_solves"]
    until(lambda: [path.name for path in spool.iterdir()] == ["lock"])


def test_uploads_reach_the_node_and_a_failure_spoils_no_other_member(start):
    daemon = start("--max-job-memory", "64M")
    rows = [f"{y / 10},{min(1, y / 30 * (2 - y / 30)) if y < 30 else 1}" for y in range(200)]
    upload = daemon.upload("\n".join(["y,u", *rows]).encode())["id"]
    flow = {"type": "upload", "id": upload, "geometry": "wall", "mach": 0.1, "reynolds": 400}
    job = quick_job(flow=flow, inlet={"type": "mode"})
    sweep = daemon.submit({"job": job, "vary": {"/y/points": [20000, 60]}}, "sweeps")
    assert outcomes(daemon, sweep) == [("failed", 1), ("succeeded", 1)]
    assert members(daemon, sweep)[0]["error"]["code"] == "memory-limit"


def test_cancelling_a_sweep_leaves_nothing_on_the_cluster(start, cluster, spool):
    daemon = start("--slurm-max-tasks", CPUS + 1, "--slurm-option", "--cpus-per-task=2")
    sweep = daemon.submit(frequencies(20, slow_job()), "sweeps")
    until(lambda: begun(spool) == CPUS // 2)
    assert len(cluster.tasks()) == CPUS + 1
    daemon.run(quick_job())  # a single job does not wait for the cluster

    daemon.post(f"/v1/sweeps/{sweep}/cancel").expect(200)
    assert daemon.wait(sweep, "sweeps")["counts"]["cancelled"] == 20
    assert cluster.tasks() == []


def test_cancelling_members_spares_the_rest_of_their_task(start, cluster, spool):
    daemon = start(marches=3)
    sweep = daemon.submit(of_lengths(SLOW, {**SLOW, "end": 2400}, QUICK), "sweeps")
    until(lambda: begun(spool))
    task = cluster.tasks()

    daemon.post(f"/v1/jobs/{sweep}-1/cancel").expect(200)
    assert daemon.wait(f"{sweep}-1")["state"] == "cancelled"
    assert cluster.tasks("running") == task

    daemon.post(f"/v1/jobs/{sweep}-0/cancel").expect(200)
    first, _, last = outcomes(daemon, sweep)
    assert first[0] == "cancelled" and last == ("succeeded", 1)


def test_a_lost_task_runs_again(start, cluster, gate):
    daemon = start("--slurm-program", gate / "owns")
    sweep = daemon.submit(frequencies(2), "sweeps")
    until(lambda: runs(gate))
    cluster.run("scancel", *cluster.tasks())
    assert "CANCELLED" in until(lambda: daemon.logged("slurm-lost"))[0]["message"]
    (gate / "open").touch()
    assert outcomes(daemon, sweep) == [("succeeded", 2), ("succeeded", 1)]
    assert "LAB_SECRET" not in (gate / "environment").read_text()


def test_a_march_stopped_by_the_cluster_is_not_a_result(start, cluster, spool):
    daemon = start("--max-attempts", 1)
    sweep = daemon.submit(of_lengths(SLOW, QUICK), "sweeps")
    until(lambda: begun(spool))
    cluster.run("scancel", *cluster.tasks())
    assert outcomes(daemon, sweep) == [("failed", 1), ("succeeded", 1)]
    assert "Slurm task ended early" in members(daemon, sweep)[0]["error"]["message"]


@pytest.mark.parametrize("flags, cause", [
    (["--slurm-option", "--partition=absent"], "Invalid partition"),
    (["--slurm-program", "/absent/owns"], "/absent/owns: not found"),
])
def test_a_wrong_setting_fails_the_sweep_with_its_cause(start, flags, cause):
    daemon = start("--max-attempts", 2, *flags)
    sweep = daemon.submit(frequencies(1), "sweeps")
    assert outcomes(daemon, sweep) == [("failed", 2)]
    assert cause in members(daemon, sweep)[0]["error"]["message"]


@pytest.mark.parametrize("state", ["DRAIN", "INACTIVE"])
def test_a_sweep_waits_for_a_partition_to_open(start, cluster, state):
    cluster.run("scontrol", "update", "PartitionName=closed", f"State={state}")
    daemon = start("--max-attempts", 1, "--slurm-option", "--partition=closed")
    waiting, unwanted = (daemon.submit(frequencies(count), "sweeps") for count in (6, 3))
    until(lambda: len(daemon.logged("slurm-refused")) > 3)
    assert "partition not available" in daemon.logged("slurm-refused")[-1]["message"]
    assert daemon.cancel(unwanted, "sweeps")["counts"]["cancelled"] == 3
    daemon.stop()
    daemon.start()
    until(lambda: daemon.logged("slurm-refused"))
    cluster.run("scontrol", "update", "PartitionName=closed", "State=UP")
    assert outcomes(daemon, waiting) == [("succeeded", 1)] * 6


def test_an_array_is_split_until_slurm_takes_it(start):
    count = 2 * slurm_cluster.LARGEST_ARRAY + 2
    daemon = start("--max-attempts", 1, marches=1)
    sweep = daemon.submit(frequencies(count), "sweeps")
    assert outcomes(daemon, sweep) == [("succeeded", 1)] * count
    assert [array["tasks"] for array in daemon.logged("slurm-submitted")] == [3, 3, 3, 3, 2]
    assert len(daemon.logged("slurm-refused")) == 2


def test_a_limit_on_queued_jobs_is_waited_out(start, cluster, tmp_path):
    """Such limits need Slurm's database, so a script imposes this one, in Slurm's words."""
    write_script(tmp_path / "bin/sbatch", f"""case "$*" in
        --version | *"--array=0-0 "*) exec {cluster.home}/bin/sbatch "$@" ;; esac
        echo sbatch: error: QOSMaxSubmitJobPerUserLimit
        echo sbatch: error: Batch job submission failed: Job violates accounting/QOS policy
        exit 1""")
    daemon = start("--max-attempts", 1)
    assert outcomes(daemon, daemon.submit(frequencies(6), "sweeps")) == [("succeeded", 1)] * 6


@pytest.fixture
def far_away(cluster, tmp_path):
    """Has the cluster answer only to the name `far`, beside an empty `near` and the local one.

    A real --clusters needs Slurm's database. While the file that is returned exists, `far` is down.
    """
    down = tmp_path / "down"
    write_script(tmp_path / "bin/sbatch", f"""unset SBATCH_CLUSTERS
        for word; do shift; case $word in -M* | --cluster* | *far) ;; *) set -- "$@" "$word"; esac
        done
        exec {cluster.home}/bin/sbatch "$@" """)
    for command in "squeue", "scancel":
        write_script(tmp_path / "bin" / command, f"""for word; do
              shift; case $word in --clusters=*) name=${{word#*=}} ;; *) set -- "$@" "$word"; esac
            done
            [ -z "$name" ] || [ {command} = scancel ] || echo "CLUSTER: $name"
            [ "$name" = far ] || exit 0
            [ ! -e {down} ] && exec {cluster.home}/bin/{command} "$@" """)
    return down


@pytest.mark.parametrize("options, variables", [
    (["--clusters=near,far"], {}), (["-Mnear", "--cluster", "far"], {}), (["-M", "far"], {}),
    ([], {"SBATCH_CLUSTERS": "far"})])
def test_tasks_on_another_cluster_are_watched_and_cancelled_there(start, cluster, far_away, options,
                                                                  variables):
    flags = [f"--slurm-option={option}" for option in [*options, "--hold"]]
    daemon = start("--max-attempts", 1, *flags, **variables)
    sweep = daemon.submit(frequencies(4), "sweeps")
    until(lambda: daemon.logged("slurm-submitted"))
    far_away.touch()
    until(lambda: daemon.logged("slurm-unreachable"))
    far_away.unlink()
    assert len(cluster.tasks()) == 2
    assert daemon.cancel(sweep, "sweeps")["counts"]["cancelled"] == 4
    assert cluster.tasks() == [] and len(daemon.logged("slurm-submitted")) == 1


UNREACHABLE = "'far' can't be reached now, or it is an invalid entry for --cluster."


def fail_with(complaint, folder):
    return [write_script(folder / command, f'[ "$1" = --version ] || ! echo "{complaint}"')
            for command in ("sbatch", "squeue")]


def test_a_cluster_that_is_down_is_waited_for(start, tmp_path):
    failing = fail_with(UNREACHABLE, tmp_path / "bin")
    daemon = start("--max-attempts", 1)
    sweep = daemon.submit(frequencies(1), "sweeps")
    until(lambda: len(daemon.logged("slurm-unreachable")) > 1)
    for script in failing:
        script.unlink()
    assert outcomes(daemon, sweep) == [("succeeded", 1)]


def test_a_cluster_that_is_unknown_fails_the_sweep_with_its_cause(start, tmp_path):
    fail_with(f"No cluster 'far' known by database. {UNREACHABLE}", tmp_path / "bin")
    daemon = start("--max-attempts", 2, "--slurm-option", "--clusters=far")
    sweep = daemon.submit(frequencies(1), "sweeps")
    assert outcomes(daemon, sweep) == [("failed", 2)]
    assert "known by database" in members(daemon, sweep)[0]["error"]["message"]


def test_a_directory_that_the_node_cannot_see_is_named(start, cluster):
    daemon = start("--max-attempts", 1, "--slurm-dir", cluster.private / "spool")
    sweep = daemon.submit(frequencies(1), "sweeps")
    assert outcomes(daemon, sweep) == [("failed", 1)]
    assert "--slurm-dir" in members(daemon, sweep)[0]["error"]["message"]


def test_restarts_collect_the_work_without_repeating_it(start, cluster, gate):
    daemon = start("--slurm-program", gate / "owns")
    sweep = daemon.submit(frequencies(4), "sweeps")
    until(lambda: runs(gate) == 2)
    daemon.kill()
    assert daemon.start().read(f"/v1/sweeps/{sweep}")["counts"]["running"] == 4
    daemon.stop()
    (gate / "open").touch()
    until(lambda: not cluster.tasks())
    assert outcomes(daemon.start(), sweep) == [("succeeded", 1)] * 4
    assert runs(gate) == 2


def test_an_unsteady_controller_neither_loses_nor_doubles_work(start, cluster, gate, tmp_path):
    timed_out = "echo Socket timed out on send/recv operation; exit 1"
    write_script(tmp_path / "bin/sbatch",
                 f'{cluster.home}/bin/sbatch "$@"; [ "$1" = --version ] && exit; {timed_out}')
    squeue = write_script(tmp_path / "bin/squeue", timed_out)
    daemon = start("--slurm-program", gate / "owns")
    sweep = daemon.submit(frequencies(2), "sweeps")
    until(lambda: len(daemon.logged("slurm-unreachable")) > 1)
    squeue.unlink()
    until(lambda: runs(gate))
    (gate / "open").touch()
    assert outcomes(daemon, sweep) == [("succeeded", 1)] * 2
    assert runs(gate) == 1 and daemon.logged("slurm-refused")


def test_the_daemon_will_not_start_where_slurm_cannot_work(start, cluster, spool, tmp_path):
    def refusal(directory, environment):
        refused = owns("serve", "--listen", "127.0.0.1:0", "--data", tmp_path / "other",
                       "--executor", "slurm", "--slurm-dir", directory, env=environment,
                       check=False)
        assert refused.returncode != 0
        return refused.stderr

    start()
    assert "another daemon" in refusal(spool, cluster.environment)
    assert "pattern" in refusal(tmp_path / "100%", cluster.environment)
    assert "sbatch" in refusal(tmp_path / "spool", {"PATH": str(tmp_path)})
