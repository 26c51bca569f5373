"""Each limit has a clear refusal, and the daemon carries on."""
import contextlib
import http.client
import json
import socket

import pytest
from harness import Reply, bulky_job, layer_table, quick_job, quick_sweep, until


def error_of(daemon, job):
    ended = daemon.wait(daemon.submit(job))
    assert ended["state"] == "failed" and not ended["has_fields"]
    return ended["error"]


def head(request, length=0):
    return f"{request} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n\r\n".encode()


@contextlib.contextmanager
def stalled(daemon, beginnings):
    """Connections that send these bytes and then nothing."""
    with contextlib.ExitStack() as stack:
        sockets = [stack.enter_context(socket.create_connection(("127.0.0.1", daemon.port), 60))
                   for _ in beginnings]
        for connection, beginning in zip(sockets, beginnings):
            connection.sendall(beginning)
        yield sockets


def reply_on(connection):
    with http.client.HTTPResponse(connection) as response:
        response.begin()
        return Reply(response)


def test_time(serve):
    daemon = serve("--max-job-time", "0.2s")
    job = quick_job(x={"start": 400, "end": 600, "steps": 25000})
    assert error_of(daemon, job)["code"] == "time-limit"


def test_memory(serve):
    daemon = serve("--max-job-memory", "8M")
    assert error_of(daemon, quick_job(y={"points": 1500}))["code"] == "memory-limit"
    daemon.run(quick_job())


def test_what_cannot_fit_is_refused_at_once(serve):
    daemon = serve("--max-job-memory", "2G", "--max-job-time", "1m")
    too_long = quick_job(method="owns-exact", y={"points": 1000})
    too_large = quick_job(method="owns-p", y={"points": 20000}, x={"start": 400, "end": 410})
    for job, cause in (too_long, "time limit is 60 s"), (too_large, "allows a job 2147 MB"):
        verdict = daemon.post("/v1/check", job).expect(200).json
        problem = daemon.post("/v1/jobs", job).refused(422, "invalid")
        assert not verdict["valid"] and cause in problem["detail"]
        assert (problem["errors"], problem["estimate"]) == (verdict["errors"], verdict["estimate"])
        daemon.post("/v1/sweeps", quick_sweep(30, job)).refused(422, "invalid")
    assert daemon.read("/v1/status")["counts"]["queued"] == 0
    daemon.submit({"job": too_large, "vary": {"/y/points": [20000] * 20 + [40]}}, "sweeps")


@pytest.mark.parametrize("fields", [
    {}, {"x": {"start": 400, "end": 900}, "y": {}}, {"y": {"points": 3000}}, {"method": "pse"},
    {"method": "owns-p"}, {"method": "owns-o"}, {"method": "owns-exact"}, {"method": "global"},
    {"method": "two-way"}, {"method": "two-way", "x": {"start": 400, "end": 900, "steps": 400}},
    {"analysis": "modes"}], ids=json.dumps)
def test_the_estimate_of_memory_is_near_the_truth(serve, fields):
    daemon = serve("--workers", 1)  # an estimate is for one core
    job = quick_job(**{"x": {"start": 400, "end": 420, "steps": 4}, **fields})
    estimate = daemon.post("/v1/check", job).json["estimate"]
    ended = daemon.post("/v1/jobs", job, {"Prefer": "wait=100"}).expect(201).json
    assert ended["estimate"] == estimate and estimate["seconds"] > 0
    assert 0.5 < ended["cost"]["peak_bytes"] / estimate["bytes"] < 2
    swept = daemon.post("/v1/check", quick_sweep(100, job)).json["estimate"]
    assert swept["seconds"] == pytest.approx(100 * estimate["seconds"], rel=0.2)


def test_queue_length(serve):
    daemon = serve("--workers", 1, "--max-queue", 3)
    daemon.occupy()
    first = daemon.submit(quick_job())
    daemon.post("/v1/sweeps", quick_sweep(3)).refused(429, "queue-full")
    daemon.submit(quick_sweep(2), "sweeps")
    reply = daemon.post("/v1/jobs", quick_job())
    assert "limit is 3" in reply.refused(429, "queue-full")["detail"]
    assert reply.headers["Retry-After"]
    daemon.cancel(first)
    daemon.submit(quick_job())


def test_body_size(serve):
    daemon = serve("--max-body", "2K", "--max-upload", "20K")
    for path in ("/v1/jobs", "/v1/flows"):
        daemon.post(path, b" " * 20000000).refused(413, "too-large")
        daemon.post(path, iter([b" " * 1000] * 30)).refused(413, "too-large")
    promise = head("POST /v1/flows", 9999999999)
    with stalled(daemon, [promise]) as (connection,):
        reply_on(connection).refused(413, "too-large")
    daemon.upload(layer_table())
    assert not list((daemon.data / "tmp").iterdir())


def test_large_bodies_share_a_bounded_memory(serve):
    daemon = serve("--max-body", "1M")
    large = json.dumps(quick_job()).encode() + b" " * 1000000
    with contextlib.ExitStack() as stack:
        held = 0
        while (reply := daemon.post("/v1/check", large)).status == 200 and held < 100:
            stack.enter_context(stalled(daemon, [head("POST /v1/check", 1 << 20) + large]))
            held += 1
        reply.refused(503, "busy")
        assert held >= 16
        daemon.run(quick_job())
    until(lambda: daemon.post("/v1/check", large).status == 200)


def test_stored_data(serve):
    daemon = serve("--max-disk", "100K")
    assert error_of(daemon, bulky_job())["code"] == "disk-full"
    longer = quick_job(x={"start": 400, "end": 600, "steps": 80})
    assert "limit" in error_of(daemon, longer)["message"]
    daemon.post("/v1/flows", layer_table(points=2000)).refused(507, "disk-full")
    daemon.post("/v1/sweeps", quick_sweep(1000)).refused(507, "disk-full")
    daemon.run(quick_job())
    assert daemon.read("/v1/status")["stored_bytes"] <= 100 * 1024
    assert len([*daemon.data.glob("f*/*")]) == 1


def test_retention(serve):
    daemon = serve("--workers", 2, "--retention", "0.5s")
    running, = daemon.occupy()
    flow = daemon.upload(layer_table())
    daemon.submit(quick_job())
    daemon.submit(quick_sweep(2), "sweeps")
    until(lambda: daemon.query("SELECT id FROM jobs") == [(running,)])
    until(lambda: not list((daemon.data / "fields").iterdir()))
    assert daemon.read("/v1/sweeps")["sweeps"] == []
    assert daemon.read("/v1/flows")["flows"] == [flow]


def test_stalled_clients_block_no_one(serve):
    daemon = serve("--max-connections", 30)
    beginnings = [b"", b"GET /v1/he", head("POST /v1/jobs", 99) + b"{",
                  head("POST /v1/flows", 99) + b"x,y"]
    with stalled(daemon, beginnings * 6):
        daemon.run(quick_job())
        with stalled(daemon, beginnings * 6 + [b""] * 400):
            until(lambda: daemon.get("/v1/health").status == 200)
    until(lambda: not list((daemon.data / "tmp").iterdir()))


def test_a_download_that_is_never_read_holds_nothing(daemon):
    job, _ = daemon.run(quick_job(x={"start": 400, "end": 600, "steps": 400}))
    request = head(f"GET /v1/jobs/{job['id']}/export?format=hdf5")
    with stalled(daemon, [request] * 6) as sockets:
        assert all(connection.recv(12) == b"HTTP/1.1 200" for connection in sockets)
        daemon.read(f"/v1/jobs/{job['id']}/field")
        daemon.delete(f"/v1/jobs/{job['id']}").expect(204)


def test_connections(serve):
    daemon = serve("--max-connections", 2)
    with daemon.open("GET", "/v1/events") as first, daemon.open("GET", "/v1/events") as second:
        assert first.readline() == second.readline() == b"event: reset\n"
        daemon.get("/v1/health").refused(503, "busy")
    until(lambda: daemon.get("/v1/health").status == 200)


def test_silence_is_timed_out_but_waiting_is_not(serve):
    daemon = serve("--workers", 1, "--idle-timeout", 1)
    job, = daemon.occupy()
    with stalled(daemon, [b"GET /v1/he"]) as (silent,):
        assert daemon.get(f"/v1/jobs/{job}", {"Prefer": "wait=2.1"}).json["state"] == "running"
        assert silent.recv(1) == b""
