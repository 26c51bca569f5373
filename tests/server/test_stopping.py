"""A job stops when it must, whatever the solver is in the middle of.

A process that has been sent SIGSTOP stands for one that is deep inside a library: it answers
nothing, however fast or slow the machine is.
"""
import json
import os
import signal
import subprocess

import pytest
from harness import (OWNS, ROOT, children, owns, process_fields, quick_job, quick_sweep,
                     slow_job, until)


def exact_job(**fields):
    """Nearly all of its time, which is minutes, goes in single calls of LAPACK."""
    return quick_job(method="owns-exact", x={"start": 400, "end": 410, "steps": 2},
                     y={"points": 700}, **fields)


def is_alive(process):
    return (process_fields(process) or "Z")[0] != "Z"


def wait_until_it_has_computed(process, seconds):
    ticks = seconds * os.sysconf("SC_CLK_TCK")
    until(lambda: sum(map(int, process_fields(process)[11:13])) > ticks, 120)


def frozen_job(daemon, job=None):
    """Return a running job, and its process, which will never get any further."""
    item = daemon.submit(job or slow_job(output={"fields": True}))
    until(lambda: daemon.read(f"/v1/jobs/{item}")["stage"] not in (None, "starting"))
    solver, = daemon.solvers()
    os.kill(solver, signal.SIGSTOP)
    return item, solver


def test_cancel(serve):
    daemon = serve("--workers", 1)
    job, solver = frozen_job(daemon)
    ended = daemon.cancel(job)
    assert ended["state"] == "cancelled" and ended["cost"]["cpu_seconds"] > 0
    assert not is_alive(solver) and not list((daemon.data / "fields").iterdir())
    daemon.run(quick_job())


def test_the_time_limit(serve):
    daemon = serve("--workers", 1, "--max-job-time", 3)
    job, solver = frozen_job(daemon, quick_job(x={"start": 400, "end": 600, "steps": 100000}))
    assert daemon.wait(job)["error"]["code"] == "time-limit"
    assert not is_alive(solver)


def test_the_time_limit_leaves_the_best_pass_with_its_own_fields(serve):
    """The limit is moved until it falls within the refinement, whatever the machine's speed."""
    job = {**json.loads((ROOT / "examples/plate.json").read_text()), "y": {"points": 60},
           "numerics": {"linear_solver": "band"}}
    unlimited = serve("--workers", 1)
    first, first_result = unlimited.run({**job, "numerics": {**job["numerics"],
                                                             "estimate_error": False}})
    limit = 2.5 * first["cost"]["wall_seconds"]
    for _ in range(12):
        daemon = serve("--workers", 1, "--max-job-time", f"{limit:.3f}")
        ended = daemon.wait(daemon.submit(job))
        result = daemon.get(f"/v1/jobs/{ended['id']}/result").json
        if "time-limit" in [warning["code"] for warning in result.get("warnings", [])]:
            break
        limit *= 1.5 if ended["error"] else 0.6
    else:
        pytest.fail("no limit fell within the refinement")
    assert result["x"] == first_result["x"]
    for part in ("re", "im"):
        assert result["probes"][0][part] == first_result["probes"][0][part]
    assert result["error_estimate"] > 0.01 and not result["tolerance_met"]
    field = "/v1/jobs/{}/field?nx=50&ny=30"
    assert daemon.read(field.format(ended["id"])) == unlimited.read(field.format(first["id"]))


@pytest.mark.parametrize("end", ["stop", "kill"])
def test_no_solver_outlives_the_daemon(serve, end):
    daemon = serve("--workers", 1)
    job, solver = frozen_job(daemon)
    getattr(daemon, end)()
    until(lambda: not is_alive(solver))
    daemon.start().wait_until_running(job)
    assert daemon.cancel(job)["attempts"] == (1 if end == "stop" else 2)


def test_a_solver_that_starts_after_its_daemon_died_spoils_no_file(serve, late_start):
    killed = serve("--workers", 1, env=late_start)
    job = killed.submit(quick_job())
    until(lambda: killed.read(f"/v1/jobs/{job}")["stage"] == "starting")
    late, = killed.solvers()
    until(lambda: process_fields(late)[0] == "T")
    killed.kill()
    try:
        daemon = serve("--workers", 1, data=killed.data)
        assert daemon.wait(job)["state"] == "succeeded"
        field = daemon.read(f"/v1/jobs/{job}/field")
    finally:
        os.kill(late, signal.SIGCONT)
    until(lambda: not is_alive(late))
    assert daemon.read(f"/v1/jobs/{job}/field") == field


def test_a_signal_to_the_whole_group_is_no_crash(serve):
    daemon = serve("--workers", 1, "--max-attempts", 1, start_new_session=True)
    job, = daemon.occupy()
    os.killpg(daemon.process.pid, signal.SIGTERM)
    assert daemon.process.wait(60) == 0
    daemon.start().wait_until_running(job)


def test_a_solver_that_dies_takes_only_its_own_job(serve):
    daemon = serve("--workers", 1, "--max-attempts", 2)
    job = daemon.submit(slow_job())
    for attempt in (1, 2):
        until(lambda: (now := daemon.read(f"/v1/jobs/{job}"))["attempts"] == attempt
              and now["stage"] not in (None, "starting"))
        os.kill(*daemon.solvers(), signal.SIGKILL)
    error = daemon.wait(job)["error"]
    assert error["code"] == "crashed" and "signal 9" in error["message"]

    idle, = until(daemon.solvers)
    os.kill(idle, signal.SIGKILL)
    until(lambda: not is_alive(idle))
    assert daemon.run(quick_job())[0]["attempts"] == 1


@pytest.mark.skipif(bool(os.environ.get("OWNS_SANITIZE")), reason="a sanitizer has more allowed it")
def test_memory_that_the_solver_does_not_count_is_limited_too(tmp_path):
    row = [[0, 1]] * 1000
    axis = [k / 1000 for k in range(1000)]
    forcing = {"type": "field", "equation": "u", "x": [400 + x for x in axis], "y": axis,
               "values": [row] * 1000}
    (tmp_path / "job.json").write_text(json.dumps(slow_job(forcing=[forcing])))
    done = owns("run", tmp_path / "job.json", "--memory-limit", "30M", check=False)
    assert done.returncode == 1 and "took more than the 31 MB" in done.stderr


@pytest.mark.skipif(os.environ.get("OWNS_SANITIZE") == "thread",
                    reason="ThreadSanitizer holds a signal back until the library returns")
@pytest.mark.parametrize("flags", [[], ["--time-limit", "1h"]])
def test_sigterm_ends_a_run_inside_lapack(tmp_path, flags):
    (tmp_path / "job.json").write_text(json.dumps(exact_job()))
    (tmp_path / "tmp").mkdir()
    command = [OWNS, "run", tmp_path / "job.json", "--export", tmp_path / "out.h5", *flags]
    with subprocess.Popen(command, env={**os.environ, "TMPDIR": str(tmp_path / "tmp")}) as run:
        try:
            solver = until(lambda: children(run.pid))[0] if flags else run.pid
            wait_until_it_has_computed(solver, 2)
            run.terminate()
            assert run.wait(15) == 128 + signal.SIGTERM
        finally:
            run.kill()
    assert not is_alive(solver) and not list((tmp_path / "tmp").iterdir())


def test_a_sweeps_cost_counts_its_failed_members(serve, tmp_path):
    sweep = quick_sweep(2, quick_job(x={"start": 400, "end": 600, "steps": 100000}))
    daemon = serve("--max-job-time", 1)
    ended = daemon.wait(daemon.submit(sweep, "sweeps"), "sweeps")
    costs = [daemon.read(f"/v1/jobs/{ended['id']}-{k}")["cost"]["cpu_seconds"] for k in (0, 1)]
    assert ended["counts"]["failed"] == 2 and min(costs) > 0
    assert ended["cost"]["cpu_seconds"] == pytest.approx(sum(costs))

    done = owns("run", "-", "--time-limit", 0.3, input=json.dumps(sweep), check=False)
    result = json.loads(done.stdout)
    assert result["counts"]["failed"] == 2 and result["cost"]["cpu_seconds"] > 0
