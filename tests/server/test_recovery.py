"""Stops, crashes, backups and restores."""
import concurrent.futures
import threading

from harness import layer_job, layer_table, owns, quick_job, quick_sweep, slow_job, until


def test_a_clean_stop_costs_a_job_nothing(serve):
    daemon = serve("--workers", 1, "--max-attempts", 1)
    done, result = daemon.run(quick_job())
    running, = daemon.occupy()
    queued = daemon.submit(quick_job())
    with concurrent.futures.ThreadPoolExecutor() as pool:
        waiter = pool.submit(daemon.post, "/v1/jobs", quick_job(), {"Prefer": "wait=600"})
        until(lambda: daemon.read("/v1/status")["counts"]["queued"] == 2)
        daemon.stop()
        assert waiter.result().expect(201).json["state"] == "queued"
    daemon.start()
    assert daemon.read(f"/v1/jobs/{done['id']}") == done
    assert daemon.read(f"/v1/jobs/{done['id']}/result") == result
    daemon.wait_until_running(running)
    assert daemon.cancel(running)["attempts"] == 1
    assert daemon.wait(queued)["state"] == "succeeded"


def test_a_job_that_kills_the_daemon_is_given_up_and_its_neighbour_is_not(serve):
    daemon = serve("--workers", 2, "--max-attempts", 3)
    culprit = daemon.submit(slow_job(output={"fields": True}))
    neighbour, = daemon.occupy()
    for attempt in (1, 2, 3):
        daemon.wait_until_running(culprit)
        if attempt < 3:
            daemon.wait_until_running(neighbour)
        daemon.kill()
        daemon.start()
    failed = daemon.wait(culprit)
    assert (failed["attempts"], failed["error"]["code"]) == (3, "crashed")
    assert not list((daemon.data / "fields").iterdir())
    daemon.wait_until_running(neighbour)


def test_what_a_crash_left_is_cleared(daemon):
    flow = daemon.upload(layer_table())["id"]
    daemon.kill()
    (daemon.data / "tmp" / "0123").write_text("half an upload")
    (daemon.data / "flows" / "0123456789abcdef.flow").write_text("never acknowledged")
    daemon.start()
    assert [path.stem for path in daemon.data.glob("*/*")] == [flow]


def test_one_daemon_to_a_directory(daemon):
    running, = daemon.occupy()
    second = owns("serve", "--listen", "127.0.0.1:0", "--data", daemon.data, check=False)
    assert second.returncode == 1 and "another daemon" in second.stderr
    assert daemon.read(f"/v1/jobs/{running}")["attempts"] == 1


def test_a_backup_under_load_restores_whole(serve, tmp_path):
    daemon = serve("--workers", 2)
    ada = daemon.client("ada")
    job, result = ada.run(layer_job(ada.upload(layer_table())["id"]))
    field = ada.read(f"/v1/jobs/{job['id']}/field")
    sweep, combined = ada.run(quick_sweep(3), "sweeps")
    running, = ada.occupy()
    finished = threading.Event()

    def churn():
        while not finished.is_set():
            ada.delete(f"/v1/jobs/{ada.run(quick_job())[0]['id']}").expect(204)

    with concurrent.futures.ThreadPoolExecutor() as pool:
        load = pool.submit(churn)
        try:
            for k in range(5):
                owns("backup", tmp_path / f"backup{k}", "--data", daemon.data)
        finally:
            finished.set()
        load.result()
    ada.delete(f"/v1/jobs/{job['id']}").expect(204)
    daemon.stop()

    owns("restore", tmp_path / "backup4", "--data", tmp_path / "restored")
    ada.port = serve("--workers", 2, data=tmp_path / "restored").port
    assert ada.read(f"/v1/jobs/{job['id']}/result") == result
    assert ada.read(f"/v1/jobs/{job['id']}/field") == field
    assert ada.read(f"/v1/sweeps/{sweep['id']}/result") == combined
    assert ada.run(job["job"])[1] == result
    ada.wait_until_running(running)


def test_backup_and_restore_refuse_to_do_harm(daemon, tmp_path):
    def refusal(*arguments):
        done = owns(*arguments, check=False)
        assert done.returncode == 1
        return done.stderr

    daemon.run(quick_job())
    backup = tmp_path / "backup"
    owns("backup", backup, "--data", daemon.data)
    assert "not empty" in refusal("backup", backup, "--data", daemon.data)
    assert "not empty" in refusal("restore", backup, "--data", daemon.data)
    assert "not a data directory" in refusal("backup", tmp_path / "a", "--data", tmp_path / "none")
    assert "live" in refusal("restore", daemon.data, "--data", tmp_path / "b")

    next((backup / "fields").iterdir()).unlink()
    assert ".field" in refusal("restore", backup, "--data", tmp_path / "c")
    assert not (tmp_path / "c" / "owns.db").exists()
    with open(backup / "owns.db", "r+b") as database:
        database.seek(8192)
        database.write(b"\xff" * 8192)
    assert "damaged" in refusal("restore", backup, "--data", tmp_path / "d")
