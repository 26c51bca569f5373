"""Write formats/N: a data directory of the current format, and the replies that it gave."""
import hashlib
import json
import pathlib
import shutil
import tempfile

from harness import ROOT, Daemon, layer_job, layer_table, owns, quick_job, quick_sweep

FORMATS = ROOT / "tests" / "server" / "formats"
MIGRATIONS = sorted((ROOT / "migrations").glob("*.sql"))


def digests(migrations):
    return [hashlib.sha256(path.read_bytes()).hexdigest() for path in migrations]


def fill(daemon):
    """Store one of everything; return what a test needs to find it again."""
    ada = daemon.client("ada")
    flow = ada.upload(layer_table(points=30), "?name=layer")["id"]
    job = ada.run(layer_job(flow))[0]["id"]
    sweep = ada.run(quick_sweep(2), "sweeps")[0]["id"]
    cancelled = ada.cancel(*ada.occupy())["id"]
    paths = [f"/v1/flows/{flow}", f"/v1/flows/{flow}/preview?points=5", f"/v1/jobs/{job}",
             f"/v1/jobs/{job}/result", f"/v1/jobs/{job}/field?variable=u&nx=4&ny=4",
             f"/v1/jobs/{cancelled}", f"/v1/sweeps/{sweep}", f"/v1/sweeps/{sweep}/jobs",
             f"/v1/jobs/{sweep}-1/result"]
    replies = {path: ada.read(path) for path in paths}
    running, = ada.occupy()
    queued = ada.submit(quick_job())
    return {"migrations": digests(MIGRATIONS), "token": ada.token, "running": running,
            "queued": queued, "job": job, "sweep": sweep, "replies": replies}


def main():
    folder = FORMATS / str(len(MIGRATIONS))
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        daemon = Daemon(pathlib.Path(scratch) / "data", "--workers", 1).start()
        try:
            expected = fill(daemon)
            owns("backup", pathlib.Path(scratch) / "copy", "--data", daemon.data)
        finally:
            daemon.stop()
        shutil.copytree(pathlib.Path(scratch) / "copy", folder / "data")
    (folder / "expected.json").write_text(json.dumps(expected) + "\n")


if __name__ == "__main__":
    main()
