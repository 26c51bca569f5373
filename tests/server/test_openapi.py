"""The OpenAPI description against the routes, the manual and real replies."""
import json
import re

import jsonschema
import pytest
from harness import ROOT, layer_job, layer_table, quick_job, quick_sweep, slow_job


@pytest.fixture(scope="module")
def description(shared_daemon):
    return shared_daemon.read("/v1/openapi.json")


def operations(description):
    return {(method.upper(), path) for path, item in description["paths"].items()
            for method in item}


def validator(description, schema):
    return jsonschema.Draft202012Validator({**schema, "components": description["components"]})


def properties(description, schema):
    """The names that a schema declares, with those of the schema that it extends."""
    if "$ref" not in schema:
        return set(schema.get("properties", ()))
    base = description["components"]["schemas"][schema["$ref"].rsplit("/", 1)[1]]
    return set(schema.get("properties", ())) | properties(description, base)


class Witness:
    """Makes requests, and holds each request and reply to the description."""

    def __init__(self, daemon, description):
        self.daemon, self.description, self.seen = daemon, description, set()

    def __call__(self, method, path, item="", body=None, query="", status=None):
        operation = self.description["paths"][path][method.lower()]
        with self.daemon.open(method, path.replace("{id}", item) + query, body) as response:
            kind = response.headers.get_content_type()
            content = response.readline() if kind == "text/event-stream" else response.read()
        responses = operation["responses"]
        assert response.status == (status or int(min(responses))), content
        if status is None:
            self.seen.add((method, path))
            if isinstance(body, dict):
                sent = operation["requestBody"]["content"]["application/json"]["schema"]
                validator(self.description, sent).validate(body)
        promised = responses.get(str(response.status), responses["default"]).get("content")
        if promised is None:
            assert content == b""
            return None
        schema = promised.get("*/*", promised.get(kind))
        assert schema is not None, kind
        return self.check(json.loads(content), schema["schema"]) if schema else None

    def check(self, document, schema):
        validator(self.description, schema).validate(document)
        declared = properties(self.description, schema)
        assert not declared or set(document) <= declared, set(document) - declared
        return document


def test_real_replies_fit_the_description(daemon, description):
    call = Witness(daemon, description)
    job, sweep, flow = "/v1/jobs/{id}", "/v1/sweeps/{id}", "/v1/flows/{id}"
    upload = call("POST", "/v1/flows", body=layer_table())["id"]
    call("PATCH", flow, upload, {"name": "layer"})
    done = call("POST", "/v1/jobs", body=layer_job(upload))["id"]
    spectrum = call("POST", "/v1/jobs", body=quick_job(analysis="modes"))["id"]
    study = call("POST", "/v1/sweeps", body=quick_sweep(2))["id"]
    mixed = daemon.submit({"job": quick_job(), "vary": {"/x/start": [400, -5]}}, "sweeps")
    for item, kind in ((done, "jobs"), (spectrum, "jobs"), (study, "sweeps"), (mixed, "sweeps")):
        daemon.wait(item, kind)
    running, = daemon.occupy()

    items = {job: [done, spectrum, f"{study}-1"], sweep: [study, mixed], flow: [upload]}
    for path in sorted(path for method, path in operations(description) if method == "GET"):
        for item in items.get(path[:path.find("}") + 1], [""]):
            unstored = "-" in item and path.endswith("/field")
            query = "?format=csv" if path.endswith("/export") and item != spectrum else ""
            call("GET", path, item, query=query, status=409 if unstored else None)
    for body in (quick_job(), quick_sweep(2)):
        call("POST", "/v1/check", body=body)
    call("GET", job, running)
    call("GET", job, f"{mixed}-1")
    call("POST", job + "/cancel", running)
    call("POST", sweep + "/cancel", daemon.submit(quick_sweep(2, slow_job()), "sweeps"))
    call("POST", "/v1/check", body={}, status=200)
    call("POST", "/v1/jobs", body={}, status=422)
    call("POST", "/v1/jobs", body=b"{", status=400)
    call("POST", "/v1/flows", body=b"1 2 3\n4 5 6\n", status=422)
    call("DELETE", flow, upload, status=409)
    for path, item in ((job, done), (sweep, study), (flow, upload)):
        call("DELETE", path, item)
    assert call.seen == operations(description)


def test_the_description_has_every_method_and_parameter(shared_daemon, description):
    shared = description["components"]["parameters"]
    for template, item in description["paths"].items():
        path = template.replace("{id}", "0" * 16)
        allowed = shared_daemon.request("PUT", path).expect(405).headers["Allow"]
        assert set(allowed.lower().split(", ")) == set(item)
        for method, operation in item.items():
            listed = [shared[one["$ref"].rsplit("/", 1)[1]] if "$ref" in one else one
                      for one in operation["parameters"]]
            reply = shared_daemon.request(method.upper(), path + "?unheard=1")
            if reply.status == 400:
                taken = reply.json["detail"].partition("these: ")[2].split()
                assert set(taken) == {one["name"] for one in listed if one["in"] == "query"}


def test_the_schemas_are_valid(description):
    assert description["openapi"].startswith("3.1")
    for schema in description["components"]["schemas"].values():
        jsonschema.Draft202012Validator.check_schema(schema)


def test_the_manual_lists_the_same_routes(description):
    manual = (ROOT / "docs" / "api.md").read_text()
    listed = re.findall(r"^\| `([A-Z]+) (/\S*)` \|", manual, re.MULTILINE)
    assert set(listed) == operations(description)


def test_the_dashboard_is_served_under_a_strict_policy(shared_daemon):
    page = shared_daemon.get("/").expect(200)
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert "unsafe" not in page.headers["Content-Security-Policy"]
    shared_daemon.get("/", {"If-None-Match": page.headers["ETag"]}).expect(304)
    assert shared_daemon.request("HEAD", "/").expect(200).body == b""
    shared_daemon.get("/assets/../../owns.db").refused(404, "not-found")
