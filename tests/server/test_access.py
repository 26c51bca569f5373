"""Tokens, roles, the guards of tokenless mode, CORS and TLS."""
import ssl
import subprocess
from urllib.request import parse_http_list, parse_keqv_list

import pytest
from harness import Client, layer_table, owns, quick_job, quick_sweep


def test_the_first_token_closes_the_server_for_good(daemon):
    assert daemon.read("/v1/whoami") == {"name": "local", "role": "admin", "tokens": False}
    ada = daemon.client("ada")
    assert ada.read("/v1/whoami") == {"name": "ada", "role": "member", "tokens": True}
    for path in ("/v1/jobs", "/v1/events", "/metrics", "/v1/usage"):
        reply = daemon.get(path)
        reply.refused(401, "unauthorized")
        assert reply.headers["WWW-Authenticate"].startswith("Bearer")
    for path in ("/", "/v1/health", "/v1/openapi.json"):
        daemon.get(path).expect(200)
    Client(daemon.port, ada.token[:-1]).get("/v1/jobs").refused(401, "unauthorized")

    owns("token", "revoke", "ada", "--data", daemon.data)
    ada.get("/v1/jobs").refused(401, "unauthorized")
    daemon.get("/v1/jobs").refused(401, "unauthorized")


def test_one_token_is_revoked_by_its_id_and_none_is_stored(daemon):
    first, second = daemon.client("ada"), daemon.client("ada")
    first.run(quick_job())
    listing = owns("token", "list", "--data", daemon.data).stdout
    owns("token", "revoke", listing.splitlines()[1].split()[0], "--data", daemon.data)
    first.get("/v1/whoami").expect(401)
    second.get("/v1/whoami").expect(200)
    secret = second.token.rsplit("_", 1)[1]
    for path in (daemon.log_path, *daemon.data.glob("owns.db*")):
        assert secret.encode() not in path.read_bytes()
    assert owns("token", "revoke", "nobody", "--data", daemon.data, check=False).returncode == 1


def test_a_refusal_says_what_token_is_needed(daemon):
    assert "WWW-Authenticate" not in daemon.get("/v1/jobs", {"Host": "x.test"}).expect(403).headers
    ada, bob = daemon.client("ada"), daemon.client("bob")
    guest = daemon.client("guest", "read-only")
    job, _ = ada.run(quick_job())

    def challenge(reply, status):
        scheme, details = reply.expect(status).headers["WWW-Authenticate"].split(" ", 1)
        found = parse_keqv_list(parse_http_list(details))
        assert (scheme, found.pop("realm")) == ("Bearer", "owns")
        assert bool(found.pop("error_description", None)) == ("error" in found)
        return found

    assert challenge(daemon.get("/v1/jobs"), 401) == {}
    assert challenge(daemon.get("/v1/jobs", {"Authorization": "Basic YTpi"}), 401) == {}
    assert challenge(Client(daemon.port, "owns_0").get("/v1/jobs"), 401) == {
        "error": "invalid_token"}
    assert challenge(guest.post("/v1/jobs", quick_job()), 403) == {
        "error": "insufficient_scope", "scope": "member"}
    assert challenge(bob.delete(f"/v1/jobs/{job['id']}"), 403) == {
        "error": "insufficient_scope", "scope": "admin"}


def test_what_each_role_may_do(serve):
    daemon = serve("--workers", 1)
    ada, bob = daemon.client("ada"), daemon.client("bob")
    guest, admin = daemon.client("guest", "read-only"), daemon.client("root", "admin")
    job, = ada.occupy()
    sweep, flow = ada.submit(quick_sweep(2), "sweeps"), ada.upload(layer_table())["id"]
    paths = [f"/v1/jobs/{job}", f"/v1/sweeps/{sweep}", f"/v1/flows/{flow}"]
    for other in (bob, guest):
        for path in paths:
            assert other.read(path)["owner"] == "ada"
            other.delete(path).refused(403, "forbidden")
        for path in (*paths[:2], f"/v1/jobs/{sweep}-0"):
            other.post(path + "/cancel").refused(403, "forbidden")
        other.request("PATCH", paths[2], {"name": "mine"}).refused(403, "forbidden")
    for kind in ("jobs", "sweeps", "flows"):
        guest.post(f"/v1/{kind}", quick_job()).refused(403, "forbidden")
    assert guest.post("/v1/check", quick_job()).expect(200).json["valid"]

    ada.cancel(sweep, "sweeps")
    admin.cancel(job)
    ada.delete(paths[0]).expect(204)
    admin.delete(paths[2]).expect(204)
    use = {member["name"]: member for member in guest.read("/v1/usage")["members"]}
    assert (use["ada"]["jobs_run"], use["ada"]["counts"]["cancelled"]) == (1, 2)
    assert use["ada"]["cpu_seconds"] > 0 == use["bob"]["cpu_seconds"]


def test_keys_belong_to_their_member(daemon):
    clients = daemon.client("ada"), daemon.client("bob")
    jobs = [one.post("/v1/jobs", quick_job(), {"Idempotency-Key": "k"}).json for one in clients]
    assert [job["owner"] for job in jobs] == ["ada", "bob"]


@pytest.mark.parametrize("address", ["0.0.0.0:0", "[::]:0"])
def test_it_will_not_listen_beyond_loopback_without_tokens(tmp_path, address):
    done = owns("serve", "--listen", address, "--data", tmp_path / "data", check=False)
    assert done.returncode == 1 and "owns token create" in done.stderr


@pytest.mark.parametrize("headers", [
    {"Origin": "https://elsewhere.example"},
    {"Origin": "null"},
    {"Origin": "http://127.0.0.1:1"},
    {"Host": "elsewhere.example"},
    {"Host": "127.0.0.1.elsewhere.example", "Origin": "http://127.0.0.1.elsewhere.example"},
    {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"},
])
def test_a_page_from_elsewhere_cannot_drive_a_tokenless_server(shared_daemon, headers):
    shared_daemon.post("/v1/jobs", quick_job(), headers).refused(403, "forbidden")
    reply = shared_daemon.get("/v1/jobs", headers)
    reply.refused(403, "forbidden")
    assert "Access-Control-Allow-Origin" not in reply.headers


@pytest.mark.parametrize("host", ["localhost:9000", "[::1]:8080", "127.0.0.1"])
def test_its_own_page_can_even_through_a_tunnel(shared_daemon, host):
    headers = {"Host": host, "Origin": f"http://{host}"}
    shared_daemon.post("/v1/check", quick_job(), headers).expect(200)


def test_named_origins(serve):
    named = {"Origin": "https://plots.example"}
    daemon = serve("--cors-origin", named["Origin"])
    assert daemon.get("/v1/jobs", named).expect(200).headers["Vary"] == "Origin"
    ada = daemon.client("ada")
    preflight = daemon.request("OPTIONS", "/v1/jobs", headers=named).expect(204).headers
    assert preflight["Access-Control-Allow-Origin"] == named["Origin"]
    assert "POST" in preflight["Access-Control-Allow-Methods"]
    assert "Authorization" in preflight["Access-Control-Allow-Headers"]
    assert "Access-Control-Allow-Origin" in daemon.get("/v1/jobs", named).expect(401).headers
    other = ada.get("/v1/jobs", {"Origin": "https://other.example", "Host": "lab.example"})
    assert "Access-Control-Allow-Origin" not in other.expect(200).headers


def test_tls(serve, tmp_path):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                    "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=owns", "-addext",
                    "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate],
                   check=True, capture_output=True)
    trust = ssl.create_default_context(cafile=certificate)
    daemon = serve("--tls-cert", certificate, "--tls-key", key, "--max-body", "4K", tls=trust)
    job, _ = daemon.run(quick_job())
    assert daemon.get(f"/v1/jobs/{job['id']}/export?format=hdf5").body.startswith(b"\x89HDF")
    daemon.post("/v1/jobs", b" " * 2000000).refused(413, "too-large")

    done = owns("serve", "--listen", "127.0.0.1:0", "--data", tmp_path / "other", "--tls-cert", key,
                "--tls-key", certificate, check=False)
    assert done.returncode == 1 and "certificate" in done.stderr
