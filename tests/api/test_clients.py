"""Fields and downloads over HTTP, and the example clients."""
import io
import os
import re
import shutil
import subprocess
import sys

import h5py
import meshio
import numpy as np
import pytest
from command import DIPOLE, values
from harness import ROOT, Daemon, quick_job


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    started = Daemon(tmp_path_factory.mktemp("clients") / "data", "--workers", 1).start()
    yield started
    started.stop()


def finished(daemon, job):
    record = daemon.wait(daemon.submit(job))
    assert record["state"] == "succeeded", record
    return f"/v1/jobs/{record['id']}"


@pytest.fixture(scope="module")
def dipole(daemon):
    return finished(daemon, DIPOLE)


def test_a_view_is_a_window_on_the_download(daemon, dipole):
    view = daemon.read(f"{dipole}/field?variable=v&nx=41&ny=10&x_min=1&y_min=0&y_max=2")
    with h5py.File(io.BytesIO(daemon.get(f"{dipole}/export?nx=81").body)) as file:
        rows = np.searchsorted(file["y"], np.array(view["y"]) - 1e-9)
        expected = file["fields/v"][40:][:, rows].T
    assert view["x"] == pytest.approx(np.linspace(1, 3, 41))
    assert view["y"][0] <= 0 < view["y"][1] and view["y"][-2] < 2 <= view["y"][-1]
    assert values(view) == pytest.approx(expected, abs=1e-4 * view["max"])


def test_a_view_is_bounded_and_shows_the_mean_flow(daemon, dipole):
    view = daemon.read(f"{dipole}/field?variable=mean_rho")
    assert np.all(values(view) == 1) and values(view).size <= 240000 and view["resolved"]
    assert not daemon.read(f"{dipole}/field?nx=4")["resolved"]


@pytest.mark.parametrize("query, cause", [
    ("field?variable=q", "variable must be"), ("field?field=1", "from 0 to 0"),
    ("field?nx=1e9", "nx must be"), ("field?x_min=7", "window is empty"),
    ("field?y_min=1&y_max=0", "window is empty"), ("field?varible=p", "did you mean variable"),
    ("export?format=xls", "format must be"), ("export?format=vtk&content=curves", "use csv")])
def test_a_wrong_option_is_explained(daemon, dipole, query, cause):
    reply = daemon.get(f"{dipole}/{query}")
    assert reply.status in (400, 422) and cause in reply.json["detail"]


def test_a_job_without_fields_still_has_curves_and_a_mean_flow(daemon):
    job = finished(daemon, quick_job(output={"fields": False}))
    with h5py.File(io.BytesIO(daemon.get(f"{job}/export").expect(200).body)) as file:
        assert set(file) == {"job", "result", "version"}
    assert daemon.get(f"{job}/export?format=csv&content=mean&nx=2").body.startswith(b"x,y,rho,u")


def peak_bytes(process):
    with open(f"/proc/{process.pid}/status") as status:
        return 1024 * int(re.search(r"VmHWM:\s*(\d+)", status.read())[1])


@pytest.mark.parametrize("extension", ["hdf5", "mat", "vtk"])
def test_a_large_download_takes_little_memory(daemon, dipole, tmp_path, extension):
    daemon.get(f"{dipole}/export?format={extension}&nx=2").expect(200)
    before = peak_bytes(daemon.process)
    body = daemon.get(f"{dipole}/export?format={extension}&nx=6001").expect(200).body
    assert len(body) > 50e6
    assert os.environ.get("OWNS_SANITIZE") or peak_bytes(daemon.process) - before < 10e6
    if extension == "vtk":
        # This one is turned round in several blocks.
        (tmp_path / "a.vtk").write_bytes(body)
        large = meshio.read(tmp_path / "a.vtk").point_data["p_re"].reshape(-1, 6001)
        with h5py.File(io.BytesIO(daemon.get(f"{dipole}/export?nx=61").body)) as file:
            assert np.allclose(large[:, ::100].T, file["fields/p"][:].real, rtol=0, atol=1e-12)


def assert_plots(command, picture, signature):
    environment = {**os.environ, "MPLBACKEND": "Agg", "no_proxy": "127.0.0.1"}
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, env=environment,
                          cwd=ROOT / "examples")
    assert done.returncode == 0, done.stderr
    assert 0.5 < float(re.search(r"lip line: ([\d.]+)", done.stdout)[1]) < 50
    assert signature in picture.read_bytes()[:300] and picture.stat().st_size > 5000


def test_the_python_client_plots(daemon, tmp_path):
    picture = tmp_path / "jet.png"
    assert_plots([sys.executable, "client.py", daemon.url, picture], picture, b"PNG")


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_the_octave_client_plots(daemon, tmp_path):
    picture = tmp_path / "jet.svg"
    call = f"client('{daemon.url}', '{picture}')"
    assert_plots(["octave-cli", "--no-init-file", "--no-history", "--eval", call], picture, b"<svg")
