"""A data directory on a disk that fills, under a quota, and on a network."""
import concurrent.futures
import os
import signal
import subprocess
import sys

import pytest
from harness import OWNS, bulky_job, layer_table, owns, quick_job, quick_sweep, until


@pytest.fixture(params=["disk", "quota"])
def cramped(request, small_disk, serve, file_system):
    """A daemon with 8 MB, and its disk."""
    disk = small_disk(8)
    return serve("--workers", 2, data=disk.path, prefix=disk.prefix,
                 env=file_system(request.param)), disk


def is_paused(daemon):
    health = daemon.read("/v1/health")
    assert (health["status"] == "paused") == ("paused" in health)
    return health.get("paused")


def wordy_sweep(members):
    """Each member's result is about 30 kB, all of it in the database."""
    probes = [{"variable": "u", "y": 0.02 * k} for k in range(64)]
    return quick_sweep(members, quick_job(x={"start": 400, "end": 600, "steps": 14}, probes=probes))


def test_a_sweep_that_fills_the_disk_can_be_fetched_cancelled_and_deleted(cramped):
    daemon, _ = cramped
    sweep = daemon.submit(wordy_sweep(400), "sweeps")
    path = f"/v1/sweeps/{sweep}"

    def at_rest():
        return is_paused(daemon) and daemon.post("/v1/jobs", quick_job()).status == 507

    until(lambda: at_rest() and daemon.read(path)["counts"]["running"] == 0, 120)
    daemon.stop()
    daemon.start()
    until(at_rest)
    counts = daemon.read(path)["counts"]
    assert counts["succeeded"] > 50 and counts["queued"] > 50 and counts["failed"] == 0
    assert daemon.get(path + "/export?format=hdf5").expect(200).body.startswith(b"\x89HDF")
    assert daemon.cancel(sweep, "sweeps")["state"] == "cancelled"
    daemon.delete(path).expect(204)
    until(lambda: not is_paused(daemon))
    ended, _ = daemon.run(wordy_sweep(50), "sweeps")
    assert ended["counts"]["succeeded"] == 50


def test_the_queue_waits_while_another_program_has_the_room(cramped):
    daemon, disk = cramped
    kept, result = daemon.run(quick_job())
    export = f"/v1/jobs/{kept['id']}/export?format=vtk"
    download = daemon.get(export).expect(200).body
    doomed = [daemon.run(quick_job())[0]["id"] for _ in range(5)]
    running = daemon.occupy(2)
    waiting = daemon.submit(quick_job())
    for job in running:
        disk.fill()
        assert daemon.cancel(job)["state"] == "cancelled"
    assert until(lambda: is_paused(daemon))["code"] == "disk-full"
    assert "quota" in daemon.read("/v1/status")["paused"]["message"]
    assert b"owns_queue_paused 1" in daemon.get("/metrics").body
    until(lambda: daemon.logged("paused"))

    for job in doomed:
        disk.fill()
        daemon.delete(f"/v1/jobs/{job}").expect(204)
        (daemon.kill if job == doomed[0] else daemon.stop)()
        disk.fill()
        daemon.start()
    assert "paused" in daemon.post("/v1/jobs", quick_job()).refused(507, "disk-full")["detail"]
    daemon.post("/v1/flows", layer_table()).refused(507, "disk-full")
    assert daemon.read(f"/v1/jobs/{kept['id']}/result") == result
    assert daemon.get(export).expect(200).body == download
    assert daemon.read(f"/v1/jobs/{waiting}")["state"] == "queued"

    disk.empty()
    ended = daemon.wait(waiting)
    assert (ended["state"], ended["attempts"]) == ("succeeded", 1)
    assert not is_paused(daemon) and not daemon.logged("store-failed")


def test_the_largest_sweep_is_cancelled_and_deleted_with_no_room_at_all(small_disk, serve):
    disk = small_disk(32)
    daemon = serve("--workers", 1, data=disk.path, prefix=disk.prefix)
    daemon.occupy()
    sweep = daemon.submit(quick_sweep(10000), "sweeps")
    daemon.stop()  # which empties the log
    disk.fill()
    daemon.start()
    disk.fill()
    assert daemon.cancel(sweep, "sweeps")["counts"]["cancelled"] == 10000
    disk.fill()
    daemon.delete(f"/v1/sweeps/{sweep}").expect(204)
    disk.fill()
    made = subprocess.run([*disk.prefix, OWNS, "token", "create", "ada", "--data", disk.path],
                          capture_output=True)
    assert made.returncode == 0, made.stderr


def test_with_even_the_reserve_gone_results_can_be_fetched(small_disk, serve):
    disk = small_disk(8)
    daemon = serve("--workers", 1, data=disk.path, prefix=disk.prefix)
    job, result = daemon.run(quick_job())
    running, = daemon.occupy()
    daemon.kill()
    emptied = "import sqlite3, sys; sqlite3.connect(sys.argv[1]).execute('PRAGMA user_version')"
    subprocess.run([*disk.prefix, sys.executable, "-c", emptied, disk.path / "owns.db"], check=True)
    (disk.inside / "reserve").unlink()
    disk.fill()
    disk.empty(32768)  # for the index of the log, and nothing for the log
    daemon.start()
    assert is_paused(daemon) and not daemon.logged("recovered")
    assert daemon.read(f"/v1/jobs/{job['id']}/result") == result
    disk.empty()
    until(lambda: daemon.read(f"/v1/jobs/{running}")["attempts"] == 2)


def test_a_job_too_large_for_the_disk_fails_and_holds_no_one_up(small_disk, serve):
    disk = small_disk(6)
    daemon = serve("--workers", 1, data=disk.path, prefix=disk.prefix)
    bulky, next_in_line = daemon.submit(bulky_job()), daemon.submit(quick_job())
    error = daemon.wait(bulky)["error"]
    assert error["code"] == "disk-full" and "space" in error["message"]
    assert daemon.wait(next_in_line)["state"] == "succeeded"
    for kind in ("hdf5", "mat", "vtk"):
        download = daemon.get(f"/v1/jobs/{next_in_line}/export?format={kind}&nx=3000").expect(200)
        assert len(download.body) > 6 << 20


def test_no_job_fails_for_a_lack_of_room_that_has_passed(serve, file_system, tmp_path):
    daemon = serve("--workers", 1, env=file_system("fleeting"), cwd=tmp_path)
    job = daemon.submit(quick_job(x={"start": 400, "end": 600, "steps": 3000},
                                  output={"fields": False}))
    until(lambda: daemon.read(f"/v1/jobs/{job}")["stage"] not in (None, "starting"))
    solver, = daemon.solvers()
    os.kill(solver, signal.SIGSTOP)
    (tmp_path / "refuse").touch()
    os.kill(solver, signal.SIGCONT)
    ended = daemon.wait(job)
    assert (ended["error"], ended["attempts"]) == (None, 1) and not (tmp_path / "refuse").exists()


def test_nfs(serve, file_system, tmp_path):
    nfs = file_system("nfs")
    daemon = serve(env=nfs)
    job, _ = daemon.run(quick_job())
    commands = [["backup", tmp_path / "backup"], ["token", "list"]]
    for command in commands:
        owns(*command, "--data", daemon.data, env=nfs)
    daemon.delete(f"/v1/jobs/{job['id']}").expect(204)
    assert not list((daemon.data / "fields").iterdir())
    second = owns("serve", "--listen", "127.0.0.1:0", "--data", daemon.data, env=nfs, check=False)
    assert "another daemon" in second.stderr

    (daemon.data / "daemon.lock").write_text("00000000-0000-0000-0000-000000000000")
    for command in commands:
        refused = owns(*command, "--data", daemon.data, env=nfs, check=False)
        assert refused.returncode == 1 and "another machine" in refused.stderr
    daemon.stop()
    owns("token", "list", "--data", daemon.data, env=nfs)


def test_a_file_system_without_locks_is_refused_plainly(file_system, tmp_path):
    done = owns("serve", "--listen", "127.0.0.1:0", "--data", tmp_path / "data", check=False,
                env=file_system("no-locks"))
    assert done.returncode == 1 and "cannot lock files" in done.stderr


def test_deletions_side_by_side_each_free_their_room_at_once(daemon):
    jobs = [daemon.submit(quick_job()) for _ in range(64)]
    fields = {job: daemon.data / "fields" / f"{job}.field" for job in jobs}
    assert all(daemon.wait(job) and fields[job].exists() for job in jobs)

    def outlasts_deletion(job):
        daemon.delete(f"/v1/jobs/{job}").expect(204)
        return fields[job].exists()

    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert not any(pool.map(outlasts_deletion, jobs))
