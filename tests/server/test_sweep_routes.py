"""Sweeps as work in the queue: members, progress, cancel, partial results and turns."""
import concurrent.futures

import pytest
from harness import quick_job, quick_sweep, slow_job, until


def members(daemon, sweep, query=""):
    path, found = f"/v1/sweeps/{sweep}/jobs?limit=3{query}", []
    while path:
        page = daemon.read(path)
        path, found = page["next"], found + page["jobs"]
    return found


def test_members_are_the_jobs_that_they_stand_for(daemon):
    request = quick_sweep(5)
    sweep, result = daemon.run(request, "sweeps")
    assert (sweep["members"], sweep["counts"]["succeeded"], sweep["progress"]) == (5, 5, 1)
    assert result["state"] == "succeeded" and len(result["envelope"]) == len(result["x"])
    assert daemon.read("/v1/jobs")["jobs"] == []

    listed = members(daemon, sweep["id"])
    assert [job["values"]["/wave/F"] for job in listed] == request["vary"]["/wave/F"]
    assert sweep["finished"] == max(job["finished"] for job in listed)
    assert sweep["cost"]["cpu_seconds"] == pytest.approx(
        sum(job["cost"]["cpu_seconds"] for job in listed))
    member = daemon.read(f"/v1/jobs/{listed[3]['id']}")
    _, alone = daemon.run(member["job"])
    assert daemon.read(f"/v1/jobs/{member['id']}/result")["u_max"] == alone["u_max"]
    assert daemon.get(f"/v1/sweeps/{sweep['id']}/export?format=hdf5").body.startswith(b"\x89HDF")


def test_a_failed_member_spoils_nothing(daemon):
    sweep, result = daemon.run({"job": quick_job(), "vary": {"/x/start": [400, -5]}}, "sweeps")
    assert (sweep["counts"]["succeeded"], sweep["counts"]["failed"]) == (1, 1)
    failed, = members(daemon, sweep["id"], "&state=failed")
    assert failed["error"]["code"] == "bad-input" and "/x/start" in failed["error"]["message"]
    assert daemon.read(f"/v1/jobs/{failed['id']}")["job"]["x"]["start"] == -5
    assert result["envelope"]


def test_results_so_far_and_one_cancel(serve):
    daemon = serve("--workers", 1)
    request = {"job": slow_job(y={"points": 40}), "vary": {"/x/steps": [100, 100000, 99999]}}
    sweep = daemon.submit(request, "sweeps")
    daemon.wait_until_running(f"{sweep}-1")
    assert daemon.read(f"/v1/sweeps/{sweep}")["progress"] == pytest.approx(1 / 3)
    partial = daemon.read(f"/v1/sweeps/{sweep}/result")
    assert partial["state"] == "running" and max(partial["envelope"]) > 0
    daemon.delete(f"/v1/sweeps/{sweep}").refused(409, "conflict")

    cancelled = daemon.cancel(sweep, "sweeps")
    assert (cancelled["state"], cancelled["counts"]["cancelled"]) == ("cancelled", 2)
    assert daemon.read(f"/v1/sweeps/{sweep}/result")["envelope"] == partial["envelope"]
    daemon.delete(f"/v1/jobs/{sweep}-0").refused(409, "conflict")
    daemon.delete(f"/v1/sweeps/{sweep}").expect(204)
    daemon.get(f"/v1/sweeps/{sweep}/result").refused(404, "not-found")
    status = daemon.read("/v1/status")
    assert status["stored_bytes"] == 0 and not any(status["counts"].values())


def test_a_single_job_waits_only_for_the_marches_already_running(serve):
    daemon = serve("--workers", 1)
    ada, bob, cy = map(daemon.client, ("ada", "bob", "cy"))
    blocker, = ada.occupy()
    sweeps = [ada.submit(quick_sweep(10000), "sweeps"), cy.submit(quick_sweep(500), "sweeps")]
    ada.cancel(blocker)
    for client in (bob, bob, ada, bob):
        job, _ = client.run(quick_job())
        overtaken = daemon.query(
            "SELECT count(*) FROM jobs AS member, jobs AS single WHERE single.id = ? AND"
            " member.started > single.created AND member.started < single.started", job["id"])
        assert overtaken == [(0,)]
    assert ada.cancel(sweeps[0], "sweeps")["counts"]["cancelled"] > 9000


def test_members_take_turns_however_their_work_is_split(serve):
    daemon = serve("--workers", 1)
    ada, bob = daemon.client("ada"), daemon.client("bob")
    blocker, = ada.occupy()
    sweeps = [ada.submit(quick_sweep(3), "sweeps") for _ in range(2)]
    singles = [bob.submit(quick_job()) for _ in range(7)]
    ada.cancel(blocker)
    until(lambda: not ada.read("/v1/status")["counts"]["queued"])
    order = [row[0] for row in daemon.query("SELECT id FROM jobs ORDER BY started")][1:]
    assert order[0:10:2] == singles[:5]
    assert order[1:10:2] == [f"{sweep}-{k}" for k in range(3) for sweep in sweeps][:5]


def test_many_clients_use_many_sweeps_at_once(daemon):
    def use(_):
        sweep = daemon.submit(quick_sweep(3), "sweeps")
        for other in daemon.read("/v1/sweeps")["sweeps"][:3]:
            for path in ("sweeps/{}/result", "sweeps/{}/jobs", "sweeps/{}", "jobs/{}-1"):
                assert daemon.get("/v1/" + path.format(other["id"])).status in (200, 404)
        result = daemon.get(f"/v1/sweeps/{sweep}/result", {"Prefer": "wait=100"}).json
        daemon.delete(f"/v1/sweeps/{sweep}").expect(204)
        return result["counts"]["succeeded"]

    with concurrent.futures.ThreadPoolExecutor(12) as pool:
        assert list(pool.map(use, range(12))) == [3] * 12
    assert daemon.read("/v1/status")["stored_bytes"] == 0


def test_a_sweep_posted_as_a_job_is_pointed_to_its_route(daemon):
    fault, = daemon.post("/v1/jobs", quick_sweep(2)).refused(422, "invalid")["errors"]
    assert fault["pointer"] == "/vary" and "/v1/sweeps" in fault["detail"]
