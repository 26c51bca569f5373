"""A real daemon on a free loopback port, and a small client for it."""
import contextlib
import copy
import http.client
import json
import math
import os
import pathlib
import signal
import sqlite3
import subprocess
import time

ROOT = pathlib.Path(__file__).resolve().parents[2]
OWNS = str(pathlib.Path(os.environ.get("OWNS", ROOT / "build" / "owns")).resolve())

QUICK_JOB = {
    "flow": {"type": "flat-plate", "mach": 0.1, "reynolds": 400},
    "wave": {"F": 8.6e-5},
    "x": {"start": 400, "end": 600, "steps": 8},
    "y": {"points": 40},
    "inlet": {"type": "mode", "guess": [0.101, 0.003]},
    "probes": [{"variable": "p", "y": 0}],
    "numerics": {"estimate_error": False},
}


def quick_job(**fields):
    """A march of a few milliseconds, with these top-level fields replaced."""
    return {**copy.deepcopy(QUICK_JOB), **fields}


def slow_job(**fields):
    """A march of minutes, to be cancelled or interrupted."""
    slow = {"x": {"start": 400, "end": 2500, "steps": 100000}, "y": {"points": 200}}
    return quick_job(**{**slow, "output": {"fields": False}, **fields})


def bulky_job():
    """A march whose fields grow quickly, to about ten megabytes."""
    return quick_job(x={"start": 400, "end": 600, "steps": 400}, y={"points": 600})


def noisy_jet(**fields):
    """A short, coarse march of a jet with no wave yet, heard on an arc and at a point."""
    return quick_job(**{
        "flow": {"type": "jet", "mach": 0.9, "reynolds": 3e4}, "method": "owns-r", "wave": {},
        "x": {"start": 1, "end": 4, "steps": 8}, "y": {"max": 2.4, "points": 60},
        "inlet": {"type": "mode"}, "probes": [],
        "observers": [{"type": "arc", "x": 1.5, "radius": 2, "angle_start": 30, "angle_end": 60,
                       "points": 3}, {"type": "point", "x": 3, "y": 2}], **fields})


def quick_sweep(members, job=None):
    """A sweep of that many quick marches, over frequency."""
    frequencies = [8e-5 + 1e-5 * k / members for k in range(members)]
    return {"job": job or quick_job(), "vary": {"/wave/F": frequencies}}


def layer_table(stations=6, points=60):
    """A CSV file of a slowly spreading mixing layer."""
    rows = ["x,y,u"]
    for x in range(stations):
        ys = (12 * j / (points - 1) - 6 for j in range(points))
        rows += [f"{x},{y:.6f},{0.75 + 0.25 * math.tanh(y / (1 + 0.02 * x)):.6f}" for y in ys]
    return "\n".join(rows).encode()


def layer_job(flow):
    """A quick march through an upload of layer_table()."""
    return quick_job(
        flow={"type": "upload", "id": flow, "geometry": "free", "mach": 0.3, "reynolds": 1000},
        wave={"omega": 0.3}, x={"start": 0, "end": 5, "steps": 8}, y={"points": 60},
        inlet={"type": "mode", "guess": [0.4, -0.06]})


def owns(*arguments, check=True, **options):
    """Run the program to its end."""
    done = subprocess.run([OWNS, *map(str, arguments)], capture_output=True, text=True,
                          timeout=120, **options)
    assert not check or done.returncode == 0, done.stderr
    return done


def until(condition, seconds=60):
    """Return the condition's first true value."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "the condition never held"
        time.sleep(0.01)
    return value


def process_fields(process):
    """Those of /proc/ID/stat from the state on, or None if it has gone."""
    try:
        return pathlib.Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()
    except (OSError, IndexError):
        return None


def children(parent):
    return [int(name) for name in os.listdir("/proc")
            if name.isdigit() and (process_fields(name) or [0, 0])[1] == str(parent)]


def peak_bytes(process):
    status = pathlib.Path(f"/proc/{process}/status").read_text()
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    @property
    def json(self):
        return json.loads(self.body)

    def expect(self, status):
        assert self.status == status, f"{self.status}: {self.body[:1000]}"
        return self

    def refused(self, status, code):
        """Return the problem document, which must have this status and code."""
        problem = self.expect(status).json
        assert self.headers["Content-Type"] == "application/problem+json"
        assert (problem["status"], problem["code"]) == (status, code), problem
        return problem


class Client:
    """Requests return a Reply whatever the status; the helpers below them insist on success."""

    def __init__(self, port, token=None, tls=None):
        self.port, self.token, self.tls = port, token, tls

    @property
    def url(self):
        return f"{'https' if self.tls else 'http'}://127.0.0.1:{self.port}"

    def connect(self):
        if self.tls:
            return http.client.HTTPSConnection("127.0.0.1", self.port, timeout=120,
                                               context=self.tls)
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)

    @contextlib.contextmanager
    def open(self, method, path, body=None, headers=None):
        """Yield the response before its body is read."""
        if isinstance(body, (dict, list)):
            body = json.dumps(body).encode()
        token = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        with contextlib.closing(self.connect()) as connection:
            connection.request(method, path, body, {**token, **(headers or {})})
            with connection.getresponse() as response:
                yield response

    def request(self, method, path, body=None, headers=None):
        with self.open(method, path, body, headers) as response:
            return Reply(response)

    def get(self, path, headers=None):
        return self.request("GET", path, None, headers)

    def post(self, path, body=b"", headers=None):
        return self.request("POST", path, body, headers)

    def delete(self, path):
        return self.request("DELETE", path)

    def read(self, path):
        return self.get(path).expect(200).json

    def submit(self, document, kind="jobs"):
        """Return the id of a new job, or of a sweep with kind="sweeps"."""
        return self.post(f"/v1/{kind}", document).expect(201).json["id"]

    def wait(self, item, kind="jobs"):
        """Return the job or sweep once it has ended, in whatever state."""
        ended = self.get(f"/v1/{kind}/{item}", {"Prefer": "wait=100"}).expect(200).json
        assert ended["state"] not in ("queued", "running"), ended
        return ended

    def wait_until_running(self, item, kind="jobs"):
        until(lambda: self.read(f"/v1/{kind}/{item}")["state"] == "running")

    def run(self, document, kind="jobs"):
        """Return the job or sweep, which must succeed, and its result."""
        ended = self.wait(self.submit(document, kind), kind)
        assert ended["state"] == "succeeded", ended
        return ended, self.read(f"/v1/{kind}/{ended['id']}/result")

    def occupy(self, workers=1):
        """Return the ids of slow jobs that now hold that many workers."""
        jobs = [self.submit(slow_job()) for _ in range(workers)]
        for job in jobs:
            self.wait_until_running(job)
        return jobs

    def cancel(self, item, kind="jobs"):
        path = f"/v1/{kind}/{item}/cancel"
        return self.post(path, headers={"Prefer": "wait=60"}).expect(200).json

    def upload(self, content, query=""):
        return self.post("/v1/flows" + query, content).expect(201).json


class Daemon(Client):
    """`prefix` goes before the command; other keywords go to subprocess.Popen."""

    def __init__(self, data, *flags, prefix=(), tls=None, **options):
        super().__init__(None, tls=tls)
        self.data, self.flags = pathlib.Path(data), [str(flag) for flag in flags]
        self.log_path = self.data.with_name(self.data.name + ".log")
        self.prefix, self.options, self.process = list(prefix), options, None

    def start(self):
        """Start, or start again on the same data, on a port of the system's choosing."""
        command = [*self.prefix, OWNS, "serve", "--listen", "127.0.0.1:0", "--data", self.data]
        with open(self.log_path, "wb") as log:
            self.process = subprocess.Popen(command + self.flags, stderr=log, **self.options)

        def listening():
            assert self.process.poll() is None, self.log_path.read_text()
            return self.logged("listening")

        self.port = until(listening)[0]["port"]
        return self

    def stop(self):
        """SIGTERM, which must end it cleanly: a sanitizer's report fails here."""
        if self.process:
            process, self.process = self.process, None
            process.terminate()
            try:
                assert process.wait(60) == 0, self.log_path.read_text()[-6000:]
            finally:
                process.kill()

    def kill(self):
        self.process.send_signal(signal.SIGKILL)
        self.process.wait()
        self.process = None

    def solvers(self):
        """The ids of the processes that run its jobs."""
        return children(self.process.pid)

    def peak_bytes(self):
        return peak_bytes(self.process.pid)

    def logged(self, event):
        """The log's entries of this kind since the latest start."""
        lines = self.log_path.read_text(errors="replace").split("\n")[:-1]
        entries = (json.loads(line) for line in lines if line.startswith("{"))
        return [entry for entry in entries if entry["event"] == event]

    def client(self, name, role="member"):
        """Issue a token, after which every request needs one, and return a client that holds it."""
        token = owns("token", "create", name, "--role", role, "--data", self.data).stdout.strip()
        return Client(self.port, token, self.tls)

    def query(self, sql, *values):
        """Rows straight from the database."""
        address = f"file:{self.data / 'owns.db'}?mode=ro"
        with contextlib.closing(sqlite3.connect(address, uri=True)) as database:
            return database.execute(sql, values).fetchall()
