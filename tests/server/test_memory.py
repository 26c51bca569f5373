"""The daemon's memory does not follow the size of a request or of a result."""
import concurrent.futures
import json
import os
import pathlib
import resource

import pytest
from harness import owns, peak_bytes, quick_job

MB = 1000000
measured = not os.environ.get("OWNS_SANITIZE")  # a sanitizer holds on to what is freed


def with_probes(text):
    return json.dumps(quick_job(probes="HERE")).replace('"HERE"', text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_huge_body_is_refused_without_being_parsed(serve, encoding):
    daemon = serve("--workers", 1)
    count = 27 if encoding == "utf-8" else 13
    row = ",".join(["{}"] * 99999)
    bodies = {"/probes": with_probes("[" + ",".join([row] * count) + "]"),
              "": with_probes("[[" + "],[".join([row] * count) + "]]")}
    before = daemon.peak_bytes()
    for pointer, text in bodies.items():
        body = text.encode(encoding)
        fault, = daemon.post("/v1/jobs", body).refused(422, "invalid")["errors"]
        assert fault["pointer"] == pointer
        assert daemon.post("/v1/check", body).expect(200).json == {"valid": False,
                                                                   "errors": [fault]}
    assert not measured or daemon.peak_bytes() - before < 40 * MB


@pytest.mark.skipif(not measured, reason="a sanitizer holds on to what is freed")
def test_the_densest_valid_bodies_are_taken_one_at_a_time(serve):
    daemon = serve("--workers", 1)
    axis = [k / 600 for k in range(600)]
    forcing = {"type": "field", "equation": "u", "x": [400 + x for x in axis], "y": axis,
               "values": [[[0, 1]] * 600] * 600}
    body = json.dumps(quick_job(forcing=[forcing]), separators=(",", ":")).encode()

    def check(_):
        return daemon.post("/v1/check", body).expect(200).body[:13]

    before = daemon.peak_bytes()
    assert check(0) == b'{"valid":true'
    one = daemon.peak_bytes() - before
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert set(pool.map(check, range(4))) == {b'{"valid":true'}
    assert daemon.peak_bytes() - before < 2 * one


@pytest.mark.skipif(not measured, reason="a sanitizer needs addresses of its own")
def test_running_out_of_memory_is_not_blamed_on_the_body(serve):
    daemon = serve("--workers", 1)
    body = json.dumps([[[0, 1]] * 1000] * 1300, separators=(",", ":")).encode()
    pages = int(pathlib.Path(f"/proc/{daemon.process.pid}/statm").read_text().split()[0])
    limit = pages * resource.getpagesize() + 40 * MB
    resource.prlimit(daemon.process.pid, resource.RLIMIT_AS, (limit, limit))
    assert "memory" in daemon.post("/v1/check", body).refused(500, "internal")["detail"]


def test_a_large_result_is_never_held_whole(serve):
    daemon = serve("--workers", 1)
    job = quick_job(x={"start": 400, "end": 600, "steps": 8000 if measured else 1200},
                    probes=[{"variable": "u", "y": 0.02 * (k + 1)} for k in range(64)],
                    output={"fields": False})
    daemon.run(quick_job())
    solver, = daemon.solvers()
    before = daemon.peak_bytes(), peak_bytes(solver)
    sweep, combined = daemon.run({"job": job, "vary": {"/wave/F": [job["wave"]["F"]]}}, "sweeps")
    path = f"/v1/jobs/{sweep['id']}-0"
    reply = daemon.get(path + "/result").expect(200)
    size = len(reply.body)
    assert size > (15 if measured else 2) * MB and reply.headers["Content-Length"] == str(size)
    if measured:
        assert daemon.peak_bytes() - before[0] < 0.7 * size
        assert peak_bytes(solver) - before[1] < 2 * size

    alone = json.loads(owns("run", "-", input=json.dumps(job)).stdout)
    assert list(reply.json.items()) == [item for item in alone.items()
                                        if item[0] not in ("cost", "job")]
    assert combined["max_n"] == pytest.approx(max(alone["n_factor"]), rel=1e-4)
    daemon.get(path + "/result", {"If-None-Match": reply.headers["ETag"]}).expect(304)
    table = daemon.get(path + "/export?format=csv").expect(200).body.splitlines()
    assert len(table) == 1 + len(alone["x"]) and table[0].count(b",") > 128
