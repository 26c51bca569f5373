"""Every released format opens, and a newer one is refused untouched."""
import contextlib
import json
import shutil
import sqlite3

import pytest
from harness import ROOT, Client, owns, quick_job
from store_format import FORMATS, MIGRATIONS, digests


def assert_holds(new, old):
    """A later release may add fields, but keeps those that it had."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(new[key], value)
    elif isinstance(old, list):
        assert len(new) == len(old)
        for pair in zip(new, old):
            assert_holds(*pair)
    else:
        assert new == (pytest.approx(old, rel=1e-5, abs=1e-9) if isinstance(old, float) else old)


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))
def test_a_stored_directory_opens(serve, tmp_path, version):
    assert f"\n| {version} | `" in (ROOT / "docs" / "storage.md").read_text()
    expected = json.loads((FORMATS / str(version) / "expected.json").read_text())
    assert digests(MIGRATIONS[:version]) == expected["migrations"], "a released migration changed"
    shutil.copytree(FORMATS / str(version) / "data", tmp_path / "stored")
    daemon = serve("--workers", 2, data=tmp_path / "stored")
    assert daemon.query("PRAGMA user_version") == [(len(MIGRATIONS),)]

    ada = Client(daemon.port, expected["token"])
    ada.wait_until_running(expected["running"])
    assert ada.cancel(expected["running"])["attempts"] == 2
    for path, reply in expected["replies"].items():
        assert_holds(ada.read(path), reply)
    assert ada.wait(expected["queued"])["state"] == "succeeded"
    assert ada.read(f"/v1/sweeps/{expected['sweep']}/result")["envelope"]
    ada.get(f"/v1/jobs/{expected['job']}/export?format=hdf5").expect(200)
    ada.run(ada.read(f"/v1/jobs/{expected['job']}")["job"])


def test_a_newer_directory_is_refused_untouched(daemon, tmp_path):
    daemon.run(quick_job())
    daemon.stop()
    with contextlib.closing(sqlite3.connect(daemon.data / "owns.db")) as database:
        database.execute(f"PRAGMA user_version = {len(MIGRATIONS) + 1}")

    def everything():
        return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes())
                for path in [daemon.data, *daemon.data.rglob("*")]}

    before = everything()
    for command in (["serve", "--listen", "127.0.0.1:0"], ["token", "create", "ada"],
                    ["backup", tmp_path / "backup"]):
        done = owns(*command, "--data", daemon.data, check=False)
        assert done.returncode == 1 and "newer release" in done.stderr
    assert everything() == before
