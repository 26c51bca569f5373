"""The program keeps within what its process is allowed: ulimits, control groups and processors."""
import json
import os
import re
import resource
import subprocess

import pytest
from harness import OWNS, ROOT, owns, quick_job, quick_sweep, slow_job, until

MIB = 1 << 20
WITH_THREADS = {**os.environ, "OPENBLAS_NUM_THREADS": "8"}

unsanitized = pytest.mark.skipif(bool(os.environ.get("OWNS_SANITIZE")),
                                 reason="a sanitizer needs threads and addresses of its own")


def limited(kilobytes, kind=resource.RLIMIT_AS):
    """Options for a process under `ulimit -v`. One that spins is ended by `ulimit -t`."""
    def limit():
        resource.setrlimit(kind, (kilobytes << 10, kilobytes << 10))
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))

    return {"preexec_fn": limit, "env": WITH_THREADS}


def status(process, field):
    with open(f"/proc/{process.pid}/status") as file:
        return re.search(rf"^{field}:\s*(\S+)", file.read(), re.MULTILINE)[1]


@unsanitized
def test_openblas_starts_no_thread_and_the_processors_are_given_back(tmp_path):
    os.mkfifo(tmp_path / "job.json")
    with subprocess.Popen([OWNS, "run", tmp_path / "job.json"], stdout=subprocess.DEVNULL,
                          env=WITH_THREADS) as process:
        with open(tmp_path / "job.json", "w") as job:  # opens once the program has opened it
            threads, processors = status(process, "Threads"), os.sched_getaffinity(process.pid)
            json.dump(quick_job(), job)
    assert (process.returncode, threads, processors) == (0, "1", os.sched_getaffinity(0))


@unsanitized
@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_under_any_ulimit_a_sweep_is_right_or_names_memory(kind):
    sweep = json.dumps(quick_sweep(4))
    expected = json.loads(owns("run", "-", input=sweep).stdout)["envelope"]
    endings = []
    for kilobytes in [*range(100000, 500000, 25000), 1000000]:
        done = owns("run", "-", "--workers", 4, input=sweep, check=False,
                    **limited(kilobytes, kind))
        whole = done.returncode == 0 and json.loads(done.stdout)["counts"]["failed"] == 0
        if whole:
            assert json.loads(done.stdout)["envelope"] == expected
        elif done.returncode != 127:  # the loader could not map the libraries
            assert done.returncode in (0, 1), kilobytes
            assert "memory" in (done.stdout + done.stderr).lower()
        endings.append(whole)
    assert not endings[0] and endings[-1]


@unsanitized
def test_little_more_than_openblas_needs_is_enough():
    """Its later versions take a second buffer as they are loaded."""
    assert owns("version", **limited(300000)).stdout.startswith("owns ")
    assert json.loads(owns("run", ROOT / "examples/plate.json", **limited(450000)).stdout)["x"]


@unsanitized
@pytest.mark.parametrize("kilobytes", [300000, 450000])
def test_under_a_ulimit_the_daemons_jobs_succeed_or_name_memory(serve, kilobytes):
    daemon = serve("--workers", 2, **limited(kilobytes))
    job = daemon.wait(daemon.submit(quick_job()))
    assert job["state"] == "succeeded" or (
        kilobytes == 300000 and "ulimit" in job["error"]["message"]), job


def on_one_processor():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])


def test_the_daemon_has_a_worker_for_each_processor_that_it_may_use(serve):
    def workers(**options):
        return serve(**options).read("/v1/status")["workers"]

    assert workers(preexec_fn=on_one_processor) == 1
    assert workers() == min(64, len(os.sched_getaffinity(0)))


@unsanitized
@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="there is only one processor")
def test_so_has_a_sweep_without_a_daemon(tmp_path):
    (tmp_path / "sweep.json").write_text(json.dumps(quick_sweep(2, slow_job())))

    def threads(**options):
        with subprocess.Popen([OWNS, "run", tmp_path / "sweep.json"], stdout=subprocess.DEVNULL,
                              **options) as process:
            try:
                # The first thread marches only once it has started the others.
                stat = f"/proc/{process.pid}/task/{process.pid}/stat"
                until(lambda: int(open(stat).read().split()[13]) > 30)
                return int(status(process, "Threads"))
            finally:
                process.kill()

    assert (threads(preexec_fn=on_one_processor), threads()) == (1, 2)


def in_groups(folder, membership, mounts, limits):
    """A prefix that shows a command made-up control groups, so that no real one is touched."""
    private = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run([*private, "true"], capture_output=True).returncode:
        pytest.skip("made-up control groups need root, or the right to make a mount namespace")
    for name, limit in limits.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{limit}\n")
    (folder / "cgroup").write_text(membership + "\n")
    (folder / "mountinfo").write_text("".join(
        f"30 20 0:30 {top} {folder}/{place} rw shared:9 - {kind} cgroup rw\n"
        for top, place, kind in mounts))
    script = """for name in cgroup mountinfo; do mount --bind "$0/$name" /proc/$$/$name; done
                exec "$@" """
    return [*private, "sh", "-ec", script, folder]


V1_NONE = 9223372036854771712
GROUPS = {
    "its own group": (
        "0::/lab/job", [("/", "v2", "cgroup2")],
        {"v2/lab/job/memory.max": 64 * MIB, "v2/lab/memory.max": 128 * MIB,
         "v2/other/memory.max": MIB, "memory.max": MIB}),
    "an ancestor, as under Slurm": (
        "0::/slurm/job_7/step_0/task_0", [("/", r"v\0402", "cgroup2")],
        {"v 2/slurm/job_7/step_0/task_0/memory.max": "max",
         "v 2/slurm/job_7/memory.max": 64 * MIB, "v 2/slurm/memory.max": "max"}),
    "a container's root": ("0::/", [("/", "v2", "cgroup2")], {"v2/memory.max": 64 * MIB}),
    "version 1 beside 2": (
        "5:cpu,cpuacct:/other\n4:hugetlb,memory:/slurm/job:7\n0::/",
        [("/", "cpu", "cgroup"), ("/", "v1", "cgroup"), ("/", "v2", "cgroup2")],
        {"v1/slurm/job:7/memory.limit_in_bytes": V1_NONE, "v1/other/memory.limit_in_bytes": MIB,
         "v1/slurm/memory.limit_in_bytes": 64 * MIB, "v1/memory.limit_in_bytes": V1_NONE}),
    "version 1 in a container": (
        "4:memory:/docker/abc/inner",
        [("/docker/abc", "v1", "cgroup"), ("/docker/ab", "near", "cgroup")],
        {"v1/inner/memory.limit_in_bytes": 64 * MIB, "v1/memory.limit_in_bytes": 128 * MIB,
         "near/memory.limit_in_bytes": MIB}),
}


@pytest.mark.parametrize("case", GROUPS)
def test_the_daemons_memory_is_that_of_its_control_groups(serve, tmp_path, case):
    daemon = serve("--workers", 2, prefix=in_groups(tmp_path, *GROUPS[case]))
    assert daemon.read("/v1/status")["limits"]["job_memory"] == 64 * MIB * 3 // 4 // 2


def test_so_is_a_jobs_without_a_daemon(tmp_path):
    done = subprocess.run([*in_groups(tmp_path, *GROUPS["its own group"]), OWNS, "run", "-"],
                          input=json.dumps(quick_job(y={"points": 20000})), text=True,
                          capture_output=True, timeout=120)
    assert done.returncode == 1 and "may use 67 MB" in done.stderr


# ---- The cores of a lone job ----

two_processors = pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="there is only one")


def cores_given(daemon, job):
    started = until(lambda: [line for line in daemon.logged("job-started") if line["job"] == job])
    return started[0]["cores"]


def lone_cores(serve, workers=2, **options):
    daemon = serve("--workers", workers, "--log-level", "debug", **options)
    return cores_given(daemon, daemon.run(quick_job())[0]["id"])


@two_processors
def test_only_a_job_with_nothing_else_queued_or_running_has_the_idle_workers_cores(serve):
    daemon = serve("--workers", 2, "--log-level", "debug")
    first, second = daemon.occupy()[0], daemon.run(quick_job())[0]["id"]
    daemon.cancel(first)
    sweep = daemon.run(quick_sweep(6), "sweeps")[0]["id"]
    last = daemon.run(quick_job())[0]["id"]
    jobs = [first, second, *(f"{sweep}-{k}" for k in range(5)), last]
    assert [cores_given(daemon, job) for job in jobs] == [2, 1, 1, 1, 1, 1, 1, 2]


@two_processors
def test_a_lone_job_keeps_within_the_workers_the_affinity_and_slurms_allotment(serve):
    assert lone_cores(serve, workers=1) == 1
    assert lone_cores(serve, workers=16) == min(4, len(os.sched_getaffinity(0)))
    assert lone_cores(serve, preexec_fn=on_one_processor) == 1
    for allotted in (1, 2):
        environment = {**os.environ, "SLURM_CPUS_ON_NODE": str(allotted)}
        assert lone_cores(serve, env=environment) == allotted


@unsanitized
def test_under_a_ulimit_it_has_one(serve):
    assert lone_cores(serve, **limited(4000000)) == 1


V2, V1 = ("0::/lab/job", [("/", "g", "cgroup2")]), ("5:cpu,cpuacct:/lab", [("/", "g", "cgroup")])
QUOTAS = {
    "none": (2, *V2, {"g/lab/job/cpu.max": "max 100000"}),
    "two": (2, *V2, {"g/lab/job/cpu.max": "100000 50000"}),
    "an ancestor's, short of two": (1, *V2, {"g/lab/job/cpu.max": "max 100000",
                                             "g/lab/cpu.max": "150000 100000"}),
    "a fraction": (1, *V2, {"g/lab/job/cpu.max": "20000 100000"}),
    "version 1": (1, *V1, {"g/lab/cpu.cfs_quota_us": 100000, "g/lab/cpu.cfs_period_us": 100000}),
    "version 1, none": (2, *V1, {"g/lab/cpu.cfs_quota_us": -1, "g/lab/cpu.cfs_period_us": 100000}),
}


@two_processors
@pytest.mark.parametrize("case", QUOTAS)
def test_it_keeps_within_a_quota_of_processor_time(serve, tmp_path, case):
    cores, *groups = QUOTAS[case]
    assert lone_cores(serve, prefix=in_groups(tmp_path, *groups)) == cores


@two_processors
@pytest.mark.parametrize("example", ["jet", "plate", "resolvent"])
def test_more_cores_change_no_digit_and_do_not_show_in_the_job(serve, example):
    path = ROOT / "examples" / f"{example}.json"
    answers = []
    for cores in (1, 2):
        daemon = serve("--workers", cores)
        job, result = daemon.run(json.loads(path.read_text()))
        field, = (daemon.data / "fields").iterdir()
        answers.append((job["job"], result, field.read_bytes()))
        printed = json.loads(owns("run", path, "--cores", cores).stdout)
        assert {**printed, "cost": None} == {**result, "job": job["job"], "cost": None}
    assert answers[0] == answers[1] and "cores" not in json.dumps(answers[1][0])


@unsanitized
@two_processors
def test_the_solver_has_a_thread_for_each_core_and_the_cost_counts_them_all(serve):
    daemon = serve("--workers", 2)
    job = daemon.submit(slow_job())
    until(lambda: 2 in [len(os.listdir(f"/proc/{solver}/task")) for solver in daemon.solvers()])
    daemon.cancel(job)

    def uncounted_share(request):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        cost = json.loads(owns("run", "-", "--cores", 2, input=json.dumps(request)).stdout)["cost"]
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return 1 - cost["cpu_seconds"] / (sum(after[:2]) - sum(before[:2]))

    long = quick_job(x={"start": 400, "end": 2500, "steps": 1000}, y={"points": 400},
                     numerics={"estimate_error": True})
    assert 0 < uncounted_share(long) < 0.15
