"""Downloads, each read by an independent reader, and read back by owns itself."""
import csv
import io
import json
import resource
import signal
from concurrent.futures import ThreadPoolExecutor

import h5py
import meshio
import numpy as np
import pytest
from command import DIPOLE, JET, PLATE, attempt, exporting, run, values
from flow_samples import csv as table_text
from harness import Daemon, noisy_jet, quick_job
from layer_samples import hot_jet
from scipy.interpolate import RectBivariateSpline
from scipy.io import loadmat
from scipy.special import hankel1

VARIABLES = ["rho", "u", "v", "w", "T", "p"]
EXTENSIONS = ["h5", "mat", "vtk", "dat", "csv"]


def read_csv(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def dipole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dipole")
    flags = exporting("a.h5", "a.mat", "a.vtk", "a.csv", "fields:fields.csv", "observers:arc.csv")
    result = run({**DIPOLE, "name": "Düse"}, *flags, cwd=folder)
    with h5py.File(folder / "a.h5") as file:
        yield folder, result, file


@pytest.fixture(scope="module")
def jet(tmp_path_factory):
    folder = tmp_path_factory.mktemp("jet")
    flags = exporting("whole.h5", "whole.mat", *(f"mean:mean.{e}" for e in EXTENSIONS))
    return folder, run(JET, *flags, cwd=folder)


def test_hdf5_holds_the_exact_dipole_between_the_stations(dipole):
    _, result, file = dipole
    assert file["fields/p"].dtype == np.complex128
    x, y = np.meshgrid(file["x"][:], file["y"][:], indexing="ij")
    assert len(x) > 3 * result["cost"]["steps"]
    k, r = 2 * np.pi, np.hypot(x, y) + 1e-9
    exact = 0.25j * np.pi * 0.2**2 * np.exp(-(0.2 * k)**2 / 4) * k * hankel1(1, k * r) * x / r
    ahead = (x > 1) & (abs(y) < x)
    assert abs(file["fields/p"][:] - exact)[ahead].max() < 0.03 * abs(exact[ahead]).max()


def test_hdf5_holds_the_job_and_the_curves(dipole):
    _, result, file = dipole
    assert json.loads(file["job"][()]) == result["job"]
    assert file["version"][()].decode() == result["version"]
    assert np.array_equal(file["result/probes/value"][1], values(result["probes"][1]))
    assert file["result/probes/variable"][()] == b"p\nv"
    assert np.array_equal(file["result/observers/level"][0], result["observers"][0]["level"])
    assert file["result/recursion/plus"][0] == complex(*result["recursion"]["plus"][0])
    assert np.all(file["mean/rho"][:] == 1)


def test_mat_is_the_same(dipole):
    folder, result, file = dipole
    mat = loadmat(folder / "a.mat", simplify_cells=True)
    assert json.loads(mat["job"]) == result["job"] and mat["version"] == result["version"]
    assert np.array_equal(mat["x"], file["x"]) and np.array_equal(mat["y"], file["y"])
    for variable in VARIABLES:
        assert np.array_equal(mat["fields"][variable].T, file["fields"][variable])
    assert np.array_equal(mat["mean"]["T"].T, file["mean/T"])
    assert np.array_equal(mat["result"]["u_max"], result["u_max"])


def test_vtk_is_the_same(dipole):
    folder, result, file = dipole
    mesh = meshio.read(folder / "a.vtk")
    x, y = np.meshgrid(file["x"], file["y"])
    assert np.array_equal(mesh.points[:, :2], np.column_stack([x.ravel(), y.ravel()]))
    for variable in VARIABLES:
        field = mesh.point_data[variable + "_re"] + 1j * mesh.point_data[variable + "_im"]
        assert np.array_equal(field.reshape(x.shape).T, file["fields"][variable])
    assert np.all(mesh.point_data["mean_T"] == 1)
    assert json.loads((folder / "a.vtk").read_bytes().split(b"\n")[6]) == result["job"]


def test_csv_is_the_same(dipole):
    folder, result, file = dipole
    curves = np.genfromtxt(folder / "a.csv", delimiter=",", names=True)
    assert list(curves["x"]) == result["x"]
    assert list(curves["probe1_v_im"]) == result["probes"][1]["im"]
    assert curves["probe0_p_abs"] == pytest.approx(abs(values(result["probes"][0])))
    assert [float(row["level"]) for row in read_csv(folder / "arc.csv")] == (
        result["observers"][0]["level"])
    column = read_csv(folder / "fields.csv")[-len(file["y"]):]
    assert [float(row["p_im"]) for row in column] == pytest.approx(file["fields/p"][-1].imag)


def test_the_mean_flow_is_the_model_jet(jet):
    with h5py.File(jet[0] / "whole.h5") as file:
        x, r, u = file["x"][:][:, None], file["y"][:], file["mean/u"][:]
    centre = (1 + (x / 6.2)**8)**(-1 / 8)
    lip, r = 0.5 / centre, np.maximum(r, 1e-9)
    exact = centre * (1 + np.tanh(lip / (0.04 + 0.12 * x) * (lip / r - r / lip))) / 2
    assert abs(u - exact).max() < 1e-6


def distance(result, reference):
    """The largest relative difference of the first probe's amplitude."""
    ours, theirs = (np.log(abs(values(r["probes"][0]))) for r in (result, reference))
    return abs(ours - np.interp(result["x"], reference["x"], theirs)).max()


@pytest.mark.parametrize("name", [*(f"mean.{e}" for e in EXTENSIONS), "whole.h5", "whole.mat"])
def test_the_jet_uploaded_again_gives_the_built_in_answer(jet, name):
    """One way, since a two-way solution depends on the flow past x.end, which no export has."""
    job = {**JET, "method": "owns-r"}
    flow = {**JET["flow"], "type": "upload", "geometry": "axisymmetric", "file": name}
    assert distance(run({**job, "flow": flow}, cwd=jet[0]), run(job)) < 0.01


def test_so_does_the_plate(tmp_path):
    built_in = run(PLATE, *exporting("mean:plate.h5"), cwd=tmp_path)
    flow = {**PLATE["flow"], "type": "upload", "geometry": "wall", "file": "plate.h5"}
    assert distance(run({**PLATE, "flow": flow}, cwd=tmp_path), built_in) < 0.01


def test_a_modes_shape_serves_as_an_inlet(jet):
    folder, from_mode = jet
    with h5py.File(folder / "whole.h5") as file:
        inline = {name: [[q.real, q.imag] for q in file["fields"][name][0]]
                  for name in VARIABLES[:-1]}
        inline["y"] = list(file["y"])
    for source in (inline, {"file": "whole.h5"}):
        result = run({**JET, "inlet": {"type": "profile", **source}}, cwd=folder)
        assert distance(result, from_mode) < 0.02


def test_modes_are_exported(tmp_path):
    result = run(quick_job(analysis="modes"), *exporting("a.h5", "a.csv"), cwd=tmp_path)
    alphas = [complex(*mode["alpha"]) for mode in result["modes"]]
    rows = read_csv(tmp_path / "a.csv")
    assert [complex(float(row["alpha_re"]), float(row["alpha_im"])) for row in rows] == alphas
    assert {row["direction"] for row in rows} == {"upstream", "downstream"}
    with h5py.File(tmp_path / "a.h5") as file:
        assert list(file["result/modes/alpha"]) == alphas
        assert file["fields/u"].shape == (1, len(file["y"]))


def test_a_resolvents_gains_are_its_fields_energies(tmp_path):
    job = {**JET, "analysis": "resolvent", "inlet": None, "resolvent": {"gains": 2},
           "flow": {"type": "jet", "mach": 0.5, "reynolds": 1000, "thickness": 0.05}}
    result = run(job, *exporting("a.h5", "a.csv"), cwd=tmp_path)
    assert [float(row["gain"]) for row in read_csv(tmp_path / "a.csv")] == result["gains"]
    with h5py.File(tmp_path / "a.h5") as file:
        x, r, rho, T = (file[name][:] for name in ("x", "y", "mean/rho", "mean/T"))
        weights = {"u": rho, "v": rho, "w": rho, "rho": T / (1.4 * 0.25 * rho),
                   "T": rho / (1.4 * 0.4 * 0.25 * T)}

        def energy(group):
            density = sum(weight * abs(file[group][q][:])**2 for q, weight in weights.items())
            return RectBivariateSpline(x, r, density * r).integral(x[0], x[-1], 0, r[-1])

        for k, gain in enumerate(result["gains"]):
            assert energy(f"forcing_{k}") == pytest.approx(1, rel=0.01)
            assert energy(f"response_{k}") == pytest.approx(gain, rel=0.01)
    first, second = result["gains"]
    assert first > second


def test_a_sweep_is_one_download(tmp_path):
    request = {"job": quick_job(), "vary": {
        "/name": ["=1+1"], "/x/steps": [8, 0, 10], "/wave/F": [8.6e-5, 9e-5]}}
    flags = exporting("a.h5", "a.mat", "a.csv", "members:members.csv", "envelope:envelope.csv")
    sweep = run(request, *flags, cwd=tmp_path)
    alone = run(quick_job(wave={"F": 9e-5}))
    with h5py.File(tmp_path / "a.h5") as file:
        assert json.loads(file["sweep"][()]) == sweep["sweep"]
        assert list(file["envelope"]) == sweep["envelope"]
        assert list(file["members/values/x_steps"]) == [8, 8, 0, 0, 10, 10]
        probes = file["members/probe0"][:]
    assert np.array_equal(probes[1, :9], values(alone["probes"][0]))
    assert np.isnan(probes[1, 9:]).all() and np.isnan(probes[2:4]).all()
    mat = loadmat(tmp_path / "a.mat", simplify_cells=True)
    assert np.array_equal(mat["members"]["probe0"].T, probes, equal_nan=True)
    rows = read_csv(tmp_path / "a.csv")
    assert [float(row["u_max"]) for row in rows if row["member"] == "1"] == alone["u_max"]
    members = read_csv(tmp_path / "members.csv")
    assert members[2]["state"] == "failed" and "/x/steps" in members[2]["error"]
    assert members[0]["/name"] == "'=1+1"
    assert [float(row["x"]) for row in read_csv(tmp_path / "envelope.csv")] == sweep["x"]


def test_a_sweep_gives_the_sound_that_both_signs_of_m_would(tmp_path):
    job = noisy_jet()
    vary = {"/wave/strouhal": [0.4, 0.3], "/wave/m": [0, 1], "/x/steps": [0, 8]}
    flags = exporting("a.h5", "a.mat", "sound:sound.csv", "overall:overall.csv")
    lost, sound = run({"job": job, "vary": vary}, *flags, cwd=tmp_path)["sound"]
    assert (lost["status"], sound["values"]) == ("failed", {"/x/steps": 8})
    arc = sound["observers"][0]
    powers = np.array([[abs(values(run({**job, "wave": {"strouhal": strouhal, "m": m}})[
        "observers"][0])) ** 2 for strouhal in (0.3, 0.4)] for m in (-1, 0, 1)])
    assert np.allclose(arc["sum"]["level"], 10 * np.log10(powers.sum(0)), atol=0.01, rtol=0)
    assert np.allclose(arc["sum"]["overall"]["level"], 10 * np.log10(0.05 * powers.sum((0, 1))),
                       atol=0.01, rtol=0)

    with h5py.File(tmp_path / "a.h5") as file:
        assert file["sound/group0/status"][()] == b"failed"
        assert list(file["sound/group1/strouhal"]) == [0.3, 0.4]
        held = file["sound/group1/observers0"]
        assert held["sum/level"][:].tolist() == arc["sum"]["level"]
        assert held["mode1/level"][:].tolist() == arc["modes"][1]["level"]
        assert (held["mode1/m"][()], held["mode1/weight"][()]) == (1, 2)
    held = loadmat(tmp_path / "a.mat", simplify_cells=True)["sound"]["group1"]["observers0"]
    assert held["sum"]["overall"]["level"].tolist() == arc["sum"]["overall"]["level"]

    def levels(rows, **wanted):
        return [float(row["level"]) for row in rows if wanted.items() <= row.items()]

    failed, *rows = read_csv(tmp_path / "sound.csv")
    assert (failed["/x/steps"], failed["status"], failed["level"]) == ("0", "failed", "")
    assert {row["status"] for row in rows} <= {"unchecked", "warned"}
    assert levels(rows, set="0", curve="sum", angle="45") == [
        row[1] for row in arc["sum"]["level"]]
    assert levels(rows, set="0", m="1", weight="2", strouhal="0.4", member="6") == (
        arc["modes"][1]["level"][1])
    assert levels(read_csv(tmp_path / "overall.csv"), set="1", curve="sum") == (
        sound["observers"][1]["sum"]["overall"]["level"])


@pytest.mark.parametrize("swirl, weight", [(0, 2), (0.05, 1)])
def test_the_swirl_in_a_file_keeps_a_mode_from_counting_twice(tmp_path, swirl, weight):
    flow = hot_jet()
    (tmp_path / "jet.csv").write_text(table_text({**flow, "w": swirl * flow["y"] * flow["u"]}))
    job = noisy_jet(flow={"type": "upload", "file": "jet.csv", "geometry": "axisymmetric",
                          "mach": 0.7, "reynolds": 1e4}, wave={"strouhal": 0.3})
    [sound] = run({"job": job, "vary": {"/wave/m": [1]}}, cwd=tmp_path)["sound"]
    assert sound["modes"] == [{"m": 1, "weight": weight}]


def test_downloads_at_once_are_each_whole(tmp_path):
    daemon = Daemon(tmp_path / "data", "--workers", 1).start()
    try:
        path = f"/v1/jobs/{daemon.run(quick_job())[0]['id']}/export?format=hdf5"
        with ThreadPoolExecutor(4) as pool:
            bodies = list(pool.map(lambda _: daemon.get(path).expect(200).body, range(60)))
    finally:
        daemon.stop()
    fields = [h5py.File(io.BytesIO(body), "r")["fields/p"][:] for body in bodies]
    assert fields[0].any() and all(np.array_equal(field, fields[0]) for field in fields)


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_full_disk_is_named_and_leaves_no_file(tmp_path, extension):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100000, 100000))

    process = attempt(quick_job(), "--export", f"fields:a.{extension}", cwd=tmp_path,
                      preexec_fn=limit)
    assert process.returncode == 1 and "the disk is full" in process.stderr
    assert json.loads(process.stdout)["x"] and not list(tmp_path.iterdir())
