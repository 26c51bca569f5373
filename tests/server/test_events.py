"""What the daemon tells those who watch it: events, metrics and its log."""
import json
import re

from harness import owns, quick_job, quick_sweep


def events(response):
    """Yield each event's name and data."""
    name = None
    for line in response:
        field, _, value = line.decode().rstrip("\n").partition(": ")
        if field == "event":
            name = value
        elif field == "data":
            yield name, json.loads(value)


def test_a_job_reports_progress_and_then_its_end(daemon):
    job, = daemon.occupy()
    with daemon.open("GET", f"/v1/jobs/{job}/events") as response:
        assert response.headers["Content-Type"] == "text/event-stream"
        stream = events(response)
        seen = [next(stream)]
        while seen[-1][1]["progress"] <= seen[0][1]["progress"]:  # A new stage alone is news too.
            seen.append(next(stream))
        daemon.cancel(job)
        seen += stream
    assert [name for name, _ in seen] == ["progress"] * (len(seen) - 1) + ["done"]
    assert seen[-1][1]["state"] == "cancelled"
    with daemon.open("GET", f"/v1/jobs/{job}/events") as response:
        assert list(events(response)) == seen[-1:]


def test_a_sweep_has_one_stream(daemon):
    sweep = daemon.submit(quick_sweep(20), "sweeps")
    with daemon.open("GET", f"/v1/sweeps/{sweep}/events") as response:
        seen = list(events(response))
    progress = [data["progress"] for _, data in seen]
    assert progress == sorted(progress) and (seen[-1][0], progress[-1]) == ("done", 1)


def test_the_lab_stream_follows_everything_until_the_daemon_stops(daemon):
    with daemon.open("GET", "/v1/events") as response:
        stream = events(response)
        assert next(stream) == ("reset", {})
        for kind, request in (("job", quick_job()), ("sweep", quick_sweep(3))):
            item = daemon.submit(request, kind + "s")
            name, data = next(event for event in stream if event[1].get("state") == "succeeded")
            assert (name, data["id"]) == (kind, item)
            daemon.delete(f"/v1/{kind}s/{item}").expect(204)
            assert next(data for name, data in stream if name == "deleted") == {"id": item}
        daemon.stop()
        assert all(name == "deleted" for name, _ in stream)


def test_a_revoked_token_stops_listening(daemon):
    with daemon.client("ada").open("GET", "/v1/events") as response:
        stream = events(response)
        next(stream)
        owns("token", "revoke", "ada", "--data", daemon.data)
        assert list(stream) == []


def test_metrics_and_the_log(daemon):
    job, _ = daemon.run(quick_job())
    daemon.get("/v1/%ff%0Anothing").expect(404)
    daemon.occupy()
    lines = daemon.get("/metrics").expect(200).body.decode().splitlines()
    samples = dict(line.split(" ") for line in lines if not line.startswith("#"))
    assert all(re.fullmatch(r'[a-z_]+(\{[a-z]+="[^"]+"\})?', name) for name in samples)
    for name in ('owns_jobs{state="running"}', 'owns_jobs_run_total{state="succeeded"}',
                 'owns_job_duration_seconds_bucket{le="+Inf"}', "owns_workers_busy",
                 'owns_http_requests_total{code="404"}'):
        assert samples[name] == "1"
    assert abs(float(samples["owns_job_duration_seconds_sum"]) - job["cost"]["wall_seconds"]) < 1e-5

    assert all(json.loads(line)["time"] for line in daemon.log_path.read_text().splitlines())
    assert [entry["job"] for entry in daemon.logged("job-ended")] == [job["id"]]
    assert "/v1/?\nnothing" in [entry["path"] for entry in daemon.logged("request")]
