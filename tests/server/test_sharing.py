"""No member keeps the queue, or the workers, from another."""
from harness import quick_job, quick_sweep, slow_job, until


def test_a_full_queue_keeps_a_share_for_everyone(serve):
    daemon = serve("--workers", 1, "--max-queue", 20)
    ada, bob = daemon.client("ada"), daemon.client("bob")
    ada.occupy()
    ada.submit(quick_sweep(20), "sweeps")
    ada.post("/v1/jobs", quick_job()).refused(429, "queue-full")
    bob.post("/v1/sweeps", quick_sweep(3)).refused(429, "queue-full")
    bob.submit(quick_job())
    bob.submit(quick_job())
    assert "may have 2" in bob.post("/v1/jobs", quick_job()).refused(429, "queue-full")["detail"]


def test_a_members_own_limit(serve):
    daemon = serve("--workers", 1, "--max-member-queue", 3)
    ada, bob = daemon.client("ada"), daemon.client("bob")
    assert ada.read("/v1/status")["limits"]["member_queue"] == 3
    ada.occupy()
    ada.submit(quick_sweep(3), "sweeps")
    assert "limit is 3" in ada.post("/v1/jobs", quick_job()).refused(429, "queue-full")["detail"]
    bob.submit(quick_sweep(3), "sweeps")


def running(client):
    return {member["name"]: member["counts"]["running"]
            for member in client.read("/v1/usage")["members"]}


def test_who_holds_every_worker_gives_up_the_newest_job(serve):
    daemon = serve("--workers", 2, "--preempt-after", 0.1, "--max-attempts", 1)
    ada, bob = daemon.client("ada"), daemon.client("bob")
    (older,), (newer,) = ada.occupy(), ada.occupy()
    started = ada.read(f"/v1/jobs/{older}")["started"]
    ada.submit(slow_job())
    bob.run(quick_sweep(20), "sweeps")
    ada.wait_until_running(newer)
    assert [entry["job"] for entry in daemon.logged("job-preempted")] == [newer]
    assert ada.read(f"/v1/jobs/{newer}")["attempts"] == 1
    assert ada.read(f"/v1/jobs/{older}")["started"] == started


def test_shares_settle_and_no_one_loses_their_only_worker(serve):
    daemon = serve("--workers", 3, "--preempt-after", 0.1)
    ada, bob, eve, joe = (daemon.client(name) for name in ("ada", "bob", "eve", "joe"))
    ada.occupy(3)
    bob.submit(quick_sweep(5, slow_job()), "sweeps")
    eve.occupy()
    until(lambda: running(ada) == {"ada": 1, "bob": 1, "eve": 1, "joe": 0})
    waiting = joe.submit(quick_job())
    assert joe.get(f"/v1/jobs/{waiting}", {"Prefer": "wait=1"}).json["state"] == "queued"
    assert len(daemon.logged("job-preempted")) == 2


def test_preempting_can_be_turned_off(serve):
    daemon = serve("--workers", 2, "--preempt-after", 0)
    ada, bob = daemon.client("ada"), daemon.client("bob")
    ada.occupy(2)
    assert bob.post("/v1/jobs", quick_job(), {"Prefer": "wait=1"}).json["state"] == "queued"
