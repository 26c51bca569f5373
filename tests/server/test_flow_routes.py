"""Uploads as stored things: listed, previewed, named, and held while jobs use them."""
import json
import math

import pytest
from harness import layer_job, layer_table, until


def test_an_upload_is_described_previewed_and_named(daemon):
    reply = daemon.post("/v1/flows?name=layer", layer_table()).expect(201)
    flow, path = reply.json, reply.headers["Location"]
    assert (flow["name"], flow["grid"]["stations"], flow["extent"]["x"]) == ("layer", 6, [0, 5])
    assert daemon.read(path) == flow == daemon.read("/v1/flows?name=LAY")["flows"][0]
    profile = daemon.read(path + "/preview?stations=2&points=10")["profiles"][0]
    assert profile["u"] == pytest.approx([0.75 + 0.25 * math.tanh(y) for y in profile["y"]], 1e-4)
    assert daemon.request("PATCH", path, {"name": "PIV"}).expect(200).json["name"] == "PIV"
    for body in ({"name": 3}, {"nome": "x"}, {"name": "x" * 201}, []):
        daemon.request("PATCH", path, body).refused(422, "invalid")


@pytest.mark.parametrize("kind", ["jobs", "sweeps"])
def test_a_flow_is_not_lost_from_under_its_jobs(daemon, kind):
    flow = daemon.upload(layer_table())["id"]
    job = layer_job(flow)
    request = job if kind == "jobs" else {"job": job, "vary": {"/wave/omega": [0.3, 0.31]}}
    user = daemon.run(request, kind)[0]["id"]
    assert daemon.read(f"/v1/flows/{flow}")["in_use"]
    assert [item["id"] for item in daemon.read(f"/v1/{kind}?flow={flow}")[kind]] == [user]
    assert user in daemon.delete(f"/v1/flows/{flow}").refused(409, "conflict")["detail"]

    daemon.delete(f"/v1/{kind}/{user}").expect(204)
    daemon.delete(f"/v1/flows/{flow}").expect(204)
    until(lambda: not list((daemon.data / "flows").iterdir()))
    faults = daemon.post("/v1/jobs", job).refused(422, "invalid")["errors"]
    assert faults[0]["pointer"] == "/flow/id"


def test_a_refused_file_leaves_nothing(daemon):
    headerless = layer_table().split(b"\n", 1)[1]
    assert daemon.post("/v1/flows", headerless).refused(422, "bad-file")["option"] == "columns"
    daemon.post("/v1/flows", b"").refused(422, "bad-file")
    daemon.post("/v1/flows?colums=x,y,u", headerless).refused(422, "bad-file")
    assert not [*(daemon.data / "flows").iterdir(), *(daemon.data / "tmp").iterdir()]
    assert daemon.upload(headerless, "?columns=x,y,u")["variables"] == ["u"]


def test_an_upload_may_come_in_chunks_and_be_repeated(daemon):
    table, key = layer_table(), {"Idempotency-Key": "layer"}
    first = daemon.post("/v1/flows", iter([table[:999], table[999:]]), key).expect(201).json
    assert daemon.post("/v1/flows", table, key).expect(201).json == first
    daemon.post("/v1/flows?name=other", table, key).refused(422, "key-reused")
    assert len(list((daemon.data / "flows").iterdir())) == 1


@pytest.mark.parametrize("name", ["../owns.db", "..%2Fowns.db", "%00", "a" * 100])
def test_an_id_is_never_a_path(shared_daemon, name):
    reply = shared_daemon.get(f"/v1/flows/{name}/preview")
    if (name, reply.status) != ("%00", 400):  # the latest libmicrohttpd refuses it before we can
        reply.refused(404, "not-found")
    shared_daemon.post("/v1/jobs", json.dumps(layer_job(name))).refused(422, "invalid")
