"""SIGKILL at random moments under load loses nothing acknowledged and leaves nothing partial,
even while another program fills and empties the disk.

    /usr/bin/python3 -m pytest -s tests/server/test_random_kills.py -k filling --kills 2000
"""
import concurrent.futures
import contextlib
import http.client
import itertools
import random
import shutil
import sqlite3
import subprocess
import threading
import time

import pytest
from harness import OWNS, quick_job, slow_job, until

FREQUENCIES = [7e-5, 8e-5, 9e-5, 1e-4]
CLIENTS = 4
PROFILE = "y,u\n" + "".join(f"{y / 10},{1 - 0.9 ** y}\n" for y in range(200))


def march(frequency, **fields):
    return quick_job(wave={"F": frequency}, **fields)


def answers(daemon, job):
    """What a job's numbers must be, whenever and however often it ran."""
    result = daemon.read(f"/v1/jobs/{job['id']}/result")
    curves = {name: result[name] for name in ("x", "u_max", "probes")}
    if job["sweep"]:
        return curves, None
    return curves, daemon.get(f"/v1/jobs/{job['id']}/field?nx=30&ny=30").expect(200).body


class Load:
    """One user, who repeats each request until it is answered and remembers every answer."""

    def __init__(self, daemon, name, seed, expected):
        self.daemon, self.name, self.expected = daemon, name, expected
        self.random = random.Random(f"{seed} {name}")
        self.kept = {"jobs": set(), "sweeps": set(), "flows": set()}
        self.cancelled = set()
        self.acknowledged = self.refused = 0

    def insist(self, action):
        end = time.monotonic() + 120
        while True:
            try:
                return action()
            except (OSError, http.client.HTTPException):
                assert time.monotonic() < end, "the daemon did not come back"
                time.sleep(0.005)

    def create(self, kind, body, number):
        key = {"Idempotency-Key": f"{self.name}-{number}"}

        def post():
            reply = self.insist(lambda: self.daemon.post(f"/v1/{kind}", body, key))
            self.refused += reply.status == 507
            return reply.status != 507 and reply

        reply = until(post, 120)
        self.kept[kind].add(reply.expect(201).json["id"])
        self.acknowledged += 1
        return reply.json["id"]

    def act(self, number):
        frequency, choice = self.random.choice(FREQUENCIES), self.random.random()
        if choice < 0.1:
            self.create("flows", PROFILE.encode(), number)
        elif choice < 0.2:
            self.create("sweeps", {"job": march(frequency), "vary": {"/wave/F": FREQUENCIES}},
                        number)
        elif choice < 0.23:
            item = self.create("jobs", slow_job(), number)
            self.insist(lambda: self.daemon.cancel(item))
            self.cancelled.add(item)
        elif choice < 0.6:
            self.create("jobs", march(frequency), number)
        else:
            item = self.create("jobs", march(frequency), number)
            job = self.insist(lambda: self.daemon.wait(item))
            assert job["state"] == "succeeded", job
            assert self.insist(lambda: answers(self.daemon, job)) == self.expected[frequency]
            if choice > 0.9:
                status = self.insist(lambda: self.daemon.delete(f"/v1/jobs/{item}")).status
                assert status in (204, 404)  # 404: the first reply was cut off
                self.kept["jobs"].remove(item)

    def run(self, finished):
        for number in itertools.takewhile(lambda _: not finished.is_set(), itertools.count()):
            self.act(number)


def listed(daemon, path, kind):
    while path:
        page = daemon.read(path)
        yield from page[kind]
        path = page["next"]


def fill_and_empty(disk, moments, full, finished, refused):
    """The disk starts full, until it has refused someone. Later spells may find every user waiting
    for a job."""
    until(refused)
    while not finished.is_set():
        disk.fill()
        full.set()
        finished.wait(moments.uniform(0, 0.5))
        full.clear()
        # A little room runs out again in the middle of some write.
        disk.empty(moments.randrange(3 << 20))
        finished.wait(moments.uniform(0, 0.2))
        disk.empty(16 << 20)
        finished.wait(moments.uniform(0, 1))
    disk.empty()


def kill_repeatedly(daemon, kills, moments, progress, full):
    """Each kill is under load. A fifth are followed by one more, while the daemon recovers.

    Returns how many fell while the disk was full.
    """
    command = [*daemon.prefix, OWNS, "serve", "--listen", "127.0.0.1:0", "--data", daemon.data,
               *daemon.flags]
    start_up = while_full = 0
    for _ in range(kills):
        goal = progress() + moments.randrange(16)
        until(lambda: progress() >= goal or (full.is_set() and moments.random() < 0.1))
        time.sleep(moments.uniform(0, 0.05))
        daemon.kill()
        while_full += full.is_set()
        if moments.random() < 0.2:
            with subprocess.Popen(command, stderr=subprocess.DEVNULL) as recovering:
                time.sleep(moments.uniform(0.5, 1) * start_up)
                recovering.kill()
        began = time.monotonic()
        daemon.start()
        start_up = time.monotonic() - began
    return while_full


@pytest.mark.parametrize("room", ["ample", "filling"])
def test_kills_lose_nothing(serve, small_disk, pytestconfig, tmp_path, room):
    kills, seed = pytestconfig.getoption("kills"), pytestconfig.getoption("kill_seed")
    calm = serve("--workers", 1)
    expected = {F: answers(calm, calm.run(march(F))[0]) for F in FREQUENCIES}

    disk = small_disk(64 + kills // 2) if room == "filling" else None
    place = {"data": disk.path, "prefix": disk.prefix} if disk else {}
    daemon = serve("--workers", 2, "--max-attempts", 1000, **place)
    loads = [Load(daemon, f"user{k}", seed, expected) for k in range(CLIENTS)]
    finished, full = threading.Event(), threading.Event()

    def acknowledged():
        for user in running:
            if user.done():
                user.result()
        return sum(load.acknowledged for load in loads)

    def refused():
        return sum(load.refused for load in loads)

    if disk:
        disk.fill()
    with concurrent.futures.ThreadPoolExecutor(CLIENTS + 1) as pool:
        running = [pool.submit(load.run, finished) for load in loads]
        if disk:
            running.append(
                pool.submit(fill_and_empty, disk, random.Random(seed), full, finished, refused))
        try:
            while_full = kill_repeatedly(daemon, kills, random.Random(seed), acknowledged, full)
        finally:
            finished.set()
    total = acknowledged()

    # Exactly what was acknowledged is there: nothing lost, doubled or back from deletion.
    stored = {kind: [item["id"] for item in listed(daemon, f"/v1/{kind}?limit=1000", kind)]
              for kind in ("jobs", "sweeps", "flows")}
    for kind, items in stored.items():
        assert set(items) == set().union(*(load.kept[kind] for load in loads)), kind

    members = [f"{sweep}-{k}" for sweep in stored["sweeps"] for k in range(len(FREQUENCIES))]
    cancelled = set().union(*(load.cancelled for load in loads))
    assert all(daemon.wait(item)["state"] == "cancelled" for item in cancelled)
    finishers = [item for item in stored["jobs"] if item not in cancelled]
    jobs = [daemon.wait(item) for item in finishers + members]
    for job in jobs:
        assert job["state"] == "succeeded", job
        curves, field = expected[job["job"]["wave"]["F"]]
        assert answers(daemon, job) == (curves, None if job["sweep"] else field)
    for sweep in stored["sweeps"]:
        assert daemon.wait(sweep, "sweeps")["counts"]["succeeded"] == len(FREQUENCIES)
    previews = {daemon.get(f"/v1/flows/{flow}/preview").expect(200).body
                for flow in stored["flows"]}
    assert len(previews) <= 1

    # No file is left over from interrupted work.
    daemon.stop()
    data = disk.inside if disk else daemon.data
    with contextlib.closing(sqlite3.connect(shutil.copy(data / "owns.db", tmp_path))) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
    files = [path.name.split(".")[0] for path in data.glob("*/*")]
    assert sorted(files) == sorted(finishers + stored["flows"])

    assert bool(refused()) == bool(disk)
    print(f"\n{kills} kills, {while_full} with the disk full; {total} requests acknowledged, "
          f"{refused()} refused for room; {len(jobs)} marches checked, "
          f"{sum(job['attempts'] > 1 for job in jobs)} interrupted")
