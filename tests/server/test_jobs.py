"""A job's life over HTTP: submit, wait, poll, list, cancel and delete."""
import codecs
import concurrent.futures
import json
import urllib.parse

import pytest
from harness import owns, quick_job, slow_job, until


def test_a_submission_waits_and_reports_its_cost(shared_daemon):
    reply = shared_daemon.post("/v1/jobs", quick_job(), {"Prefer": "respond-async, wait=60"})
    job = reply.expect(201).json
    assert reply.headers["Location"] == f"/v1/jobs/{job['id']}"
    assert reply.headers["Preference-Applied"] == "wait=60"
    assert (job["state"], job["progress"], job["error"]) == ("succeeded", 1, None)
    assert job["created"] <= job["started"] <= job["finished"]
    assert job["job"]["gas"]["gamma"] == 1.4
    cost = job["cost"]
    assert cost["steps"] == 8 and cost["linear_solves"] > 0 and cost["peak_bytes"] > 0
    assert cost["wall_seconds"] > 0 and cost["cpu_seconds"] > 0


def test_the_daemon_and_the_command_line_agree(shared_daemon, tmp_path):
    _, served = shared_daemon.run(quick_job())
    (tmp_path / "job.json").write_text(json.dumps(quick_job()))
    alone = json.loads(owns("run", tmp_path / "job.json").stdout)
    assert served["u_max"] == alone["u_max"] and served["probes"] == alone["probes"]


def test_a_field_matches_the_probe(shared_daemon):
    job, result = shared_daemon.run(quick_job())
    field = shared_daemon.read(f"/v1/jobs/{job['id']}/field?variable=p")
    assert field["y"][0] == 0 and len(field["x"]) > len(result["x"])
    assert field["re"][0][-1] == pytest.approx(result["probes"][0]["re"][-1], rel=1e-3)
    shared_daemon.get(f"/v1/jobs/{job['id']}/field?variable=q").refused(400, "bad-request")


def test_a_download_has_a_name_and_leaves_nothing_behind(shared_daemon):
    job, _ = shared_daemon.run(quick_job())
    reply = shared_daemon.get(f"/v1/jobs/{job['id']}/export?format=hdf5").expect(200)
    assert reply.body.startswith(b"\x89HDF")
    assert job["id"] in reply.headers["Content-Disposition"]
    assert not list((shared_daemon.data / "tmp").iterdir())


def test_a_job_without_fields_says_so(shared_daemon):
    job, _ = shared_daemon.run(quick_job(output={"fields": False}))
    assert not job["has_fields"]
    shared_daemon.get(f"/v1/jobs/{job['id']}/field").refused(409, "no-result")


@pytest.mark.parametrize("name", ["100% a+b&c", "'; DROP TABLE jobs; --", "<img src=x>", "Łódź 🌀"])
def test_a_name_stays_text(shared_daemon, name):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    job = shared_daemon.post("/v1/jobs", quick_job(name=name), form).expect(201).json
    listed = shared_daemon.read("/v1/jobs?name=" + urllib.parse.quote(name))["jobs"]
    assert [(found["id"], found["name"]) for found in listed] == [(job["id"], name)]


def test_a_byte_order_mark_is_accepted(shared_daemon):
    shared_daemon.post("/v1/jobs", codecs.BOM_UTF8 + json.dumps(quick_job()).encode()).expect(201)


def test_each_fault_is_named(shared_daemon):
    bad = quick_job(gas={"gama": 1.4}, x={"start": 400, "end": "far"})
    faults = shared_daemon.post("/v1/jobs", bad).refused(422, "invalid")["errors"]
    details = {fault["pointer"]: fault["detail"] for fault in faults}
    assert details.keys() == {"/gas/gama", "/x/end"} and "gamma" in details["/gas/gama"]
    assert shared_daemon.post("/v1/check", bad).expect(200).json == {"valid": False,
                                                                     "errors": faults}


@pytest.mark.parametrize("body", [b"", b"{", b'{"a": 1, "a": 2}', b"\xff\xff\xff", b"[" * 100000])
def test_what_is_not_json_is_refused(shared_daemon, body):
    shared_daemon.post("/v1/jobs", body).refused(400, "bad-json")


def test_the_daemon_never_reads_a_named_file(shared_daemon, tmp_path):
    (tmp_path / "flow.csv").write_text("y,u\n0,0\n1,1\n")
    flow = {"type": "upload", "file": str(tmp_path / "flow.csv"), "geometry": "wall",
            "mach": 0.1, "reynolds": 400}
    faults = shared_daemon.post("/v1/jobs", quick_job(flow=flow)).refused(422, "invalid")["errors"]
    assert "/flow/file" in [fault["pointer"] for fault in faults]


def test_progress_rises_and_cancel_stops_the_work(serve):
    daemon = serve("--workers", 1)
    running, queued = daemon.submit(slow_job(output={"fields": True})), daemon.submit(quick_job())
    first = until(lambda: daemon.read(f"/v1/jobs/{running}")["progress"])
    until(lambda: daemon.read(f"/v1/jobs/{running}")["progress"] > first)
    assert daemon.get(f"/v1/jobs/{queued}", {"Prefer": "wait=0.1"}).json["state"] == "queued"
    daemon.get(f"/v1/jobs/{running}/result").refused(409, "not-ready")
    daemon.delete(f"/v1/jobs/{running}").refused(409, "conflict")

    assert daemon.cancel(queued)["started"] is None
    assert daemon.cancel(running)["state"] == "cancelled"
    assert daemon.cancel(running)["state"] == "cancelled"
    daemon.get(f"/v1/jobs/{running}/result").refused(409, "no-result")
    assert not list((daemon.data / "fields").iterdir())
    job, _ = daemon.run(quick_job())
    daemon.post(f"/v1/jobs/{job['id']}/cancel").refused(409, "conflict")


@pytest.mark.parametrize("method", ["owns-p", "owns-o", "owns-exact", "pse", "global", "lst"])
def test_cancel_reaches_every_method(shared_daemon, method):
    steps = {"global": 400, "pse": 3000}.get(method, 100000)
    job = shared_daemon.submit(slow_job(method=method, y={"points": 60},
                                        x={"start": 400, "end": 2500, "steps": steps},
                                        numerics={"pse_stabilise": method == "pse"}))
    until(lambda: shared_daemon.read(f"/v1/jobs/{job}")["stage"])
    assert shared_daemon.cancel(job)["state"] == "cancelled"


def test_a_cancel_straight_after_submission_is_never_lost(daemon):
    for _ in range(30):
        assert daemon.cancel(daemon.submit(slow_job()))["state"] == "cancelled"


def test_deleting_removes_everything(daemon):
    job, _ = daemon.run(quick_job())
    assert daemon.read("/v1/status")["stored_bytes"] > 0
    daemon.delete(f"/v1/jobs/{job['id']}").expect(204)
    for path in ("", "/result", "/field", "/export", "/events"):
        daemon.get(f"/v1/jobs/{job['id']}{path}").refused(404, "not-found")
    assert daemon.read("/v1/status")["stored_bytes"] == 0
    until(lambda: not list((daemon.data / "fields").iterdir()))
    assert daemon.query("SELECT * FROM results") == []
    assert daemon.read("/v1/usage")["members"][0]["jobs_run"] == 1


def test_pages_and_filters(serve):
    daemon = serve("--workers", 1)
    done = daemon.run(quick_job(name="first"))[0]
    running = daemon.occupy()
    queued = [daemon.submit(quick_job(name=f"Run & {k}")) for k in range(7)]

    def listed(query):
        path, found = "/v1/jobs?" + query, []
        while path:
            page = daemon.read(path)
            path, found = page["next"], found + [job["id"] for job in page["jobs"]]
        return found[::-1]

    assert listed("limit=2") == [done["id"], *running, *queued]
    assert listed("limit=3&name=run%20%26") == queued
    assert listed("limit=1&state=running,succeeded&owner=local") == [done["id"], *running]
    assert listed("method=owns-r&flow_type=flat-plate&analysis=march&state=queued") == queued
    assert listed("owner=nobody") == listed("method=pse") == listed("before=2020-01-01") == []
    assert listed("since=" + done["created"]) == listed("")
    assert listed("since=" + done["finished"]) == running + queued
    assert listed("limit=1&before=2999-01-01") == listed("") and listed("since=2999-01-01") == []
    assert listed("before=" + done["finished"]) == [done["id"]]
    for query in ("limit=0", "limit=1001", "limit=x", "state=done", "since=today", "stat=queued",
                  "cursor=-1", "limit=1&limit=2", "name=%ff"):
        daemon.get("/v1/jobs?" + query).refused(400, "bad-request")


def test_a_repeated_key_gives_the_same_job(daemon):
    def post(job):
        return daemon.post("/v1/jobs", job, {"Idempotency-Key": "one"})

    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        replies = [reply.expect(201) for reply in pool.map(post, [quick_job()] * 8)]
    assert len({reply.json["id"] for reply in replies}) == 1
    assert sum("Idempotent-Replayed" not in reply.headers for reply in replies) == 1
    post(quick_job(name="another")).refused(422, "key-reused")
    daemon.stop()
    daemon.start()
    assert post(quick_job()).json["id"] == replies[0].json["id"]
    assert len(daemon.read("/v1/jobs")["jobs"]) == 1
    daemon.post("/v1/jobs", quick_job(), {"Idempotency-Key": "k" * 256}).refused(400, "bad-request")


def test_a_poller_is_told_when_nothing_has_changed(serve):
    daemon = serve("--workers", 1)
    daemon.occupy()
    job = daemon.submit(quick_job())
    held = {"If-None-Match": daemon.get(f"/v1/jobs/{job}").headers["ETag"]}
    connection = daemon.connect()
    for _ in range(2):
        connection.request("GET", f"/v1/jobs/{job}", headers=held)
        response = connection.getresponse()
        assert (response.status, response.read()) == (304, b"")
    connection.close()
    daemon.cancel(job)
    assert daemon.get(f"/v1/jobs/{job}", held).expect(200).json["state"] == "cancelled"
