"""Far observers, each output's own error, symmetry and resolvent norms, over HTTP."""
import csv
import io

import flow_samples
import h5py
import numpy
import pytest
import scipy.io

ARC = {"type": "arc", "radius": 50, "angle_start": 30, "angle_end": 120, "points": 4}


def jet(**fields):
    return {"flow": {"type": "jet", "mach": 0.9, "reynolds": 3e4}, "wave": {"strouhal": 0.35},
            "x": {"start": 0.5, "end": 8}, "inlet": {"type": "mode"}, "observers": [ARC],
            "numerics": {"tolerance": 0.05}, "output": {"fields": False}, **fields}


def resolvent(**fields):
    return jet(analysis="resolvent", inlet=None, x={"start": 0.5, "end": 3},
               numerics={"tolerance": 0.1, "estimate_error": False},
               resolvent={"gains": 1, "response": {"norm": "observers"}, **fields})


def source(**fields):
    """A source of sound in still air, heard either side of it."""
    return {"flow": {"type": "uniform", "mach": 0}, "wave": {"strouhal": 1}, "method": "two-way",
            "x": {"start": -1, "end": 1},
            "forcing": [{"type": "gaussian", "equation": "rho", "x": 0, "y": 0, "width": 0.15}],
            "observers": [{"type": "point", "x": 5, "y": y} for y in (30, -30)], **fields}


def download(daemon, path, query):
    return daemon.get(f"{path}/export?{query}").expect(200).body


def columns(daemon, path, content):
    text = download(daemon, path, f"format=csv&content={content}").decode()
    names, *rows = csv.reader(io.StringIO(text))
    return dict(zip(names, map(list, zip(*rows))))


def numbers(cells):
    return [float(cell) for cell in cells]


def test_a_far_arc_hears_past_the_last_profile_of_an_upload(shared_daemon):
    x, y = numpy.meshgrid(numpy.linspace(0, 5, 11), numpy.linspace(0, 3, 121), indexing="ij")
    u = (1 - numpy.tanh((y - 0.5) / (0.1 + 0.03 * x))) / 2
    upload = shared_daemon.upload(flow_samples.csv({"x": x, "y": y, "u": u}).encode())
    flow = {"type": "upload", "id": upload["id"], "geometry": "axisymmetric", "mach": 0.9,
            "reynolds": 1e3}
    job, result = shared_daemon.run(jet(flow=flow, x={"start": 0.5, "end": 5}))
    arc, = result["observers"]
    assert all(arc["projected"]) and min(arc["continued"]) > 0
    assert "continued-sound" in [warning["code"] for warning in result["warnings"]]
    table = columns(shared_daemon, f"/v1/jobs/{job['id']}", "observers")
    assert numbers(table["continued"]) == arc["continued"]


def test_each_output_has_its_own_error_in_the_result_and_its_downloads(shared_daemon):
    job, result = shared_daemon.run(jet(probes=[{"variable": "p", "y": 0.5}]))
    (arc,), (probe,), amplitude = result["observers"], result["probes"], result["amplitude"]
    errors = [output["error_estimate"] for output in (arc, probe, amplitude)]
    assert len(set(errors)) == 3 and min(errors) > 0
    assert result["error_estimate"] >= max(errors[:2])
    assert arc["tolerance_met"] and probe["tolerance_met"] and arc["continued"] == [0] * 4
    sizes = numpy.hypot(arc["re"], arc["im"])
    assert max(arc["errors"] * sizes) / max(sizes) == pytest.approx(arc["error_estimate"])

    path = f"/v1/jobs/{job['id']}"
    points, curves = (columns(shared_daemon, path, each) for each in ("observers", "curves"))
    assert numbers(points["errors"]) == arc["errors"] and points["projected"] == ["true"] * 4
    assert [float(column[-1]) for column in (
        points["error_estimate"], curves["probe0_p_error"], curves["u_max_error"])] == errors
    with h5py.File(io.BytesIO(download(shared_daemon, path, "content=curves"))) as file:
        assert file["result/observers/errors"][0].tolist() == arc["errors"]
        assert file["result/probes/error_estimate"][0] == errors[1]
    held = scipy.io.loadmat(io.BytesIO(download(shared_daemon, path, "format=mat&content=curves")),
                            simplify_cells=True)["result"]
    assert held["amplitude"]["error_estimate"] == errors[2] and all(held["observers"]["projected"])


def test_a_sweep_carries_each_points_error_into_its_levels(shared_daemon):
    sweep, result = shared_daemon.run({"job": source(), "vary": {"/wave/strouhal": [0.8, 1]}},
                                      "sweeps")
    members = [shared_daemon.read(f"/v1/jobs/{sweep['id']}-{k}/result") for k in range(2)]
    errors = numpy.array([[each["errors"][0] for each in one["observers"]] for one in members])
    uncertainty = numpy.hstack([each["sum"]["uncertainty"]
                                for each in result["sound"][0]["observers"]])
    assert uncertainty.min() > 0
    assert uncertainty == pytest.approx(20 * numpy.log10(1 + errors), abs=1e-3)

    path = f"/v1/sweeps/{sweep['id']}"
    assert numbers(columns(shared_daemon, path, "sound")["uncertainty"][:2]) == [*uncertainty[:, 0]]
    assert numbers(columns(shared_daemon, path, "members")["amplitude_error_estimate"]) == [
        member["amplitude"]["error_estimate"] for member in members]
    with h5py.File(io.BytesIO(download(shared_daemon, path, "format=hdf5"))) as file:
        assert (file["members/observer_errors"][:] == errors).all()
        assert file["members/projected"][:].all()
        assert (file["sound/group0/observers1/sum/uncertainty"][:, 0] == uncertainty[:, 1]).all()


def test_the_spectrum_of_resolvents_measured_at_the_observers_is_their_gain(shared_daemon):
    request = {"job": resolvent(), "vary": {"/wave/strouhal": [0.3, 0.4]}}
    sweep, result = shared_daemon.run(request, "sweeps")
    powers = 10 ** (numpy.array(result["sound"][0]["observers"][0]["sum"]["level"]) / 10)
    assert powers.mean(axis=1) == pytest.approx(
        [member["gains"][0] for member in result["members"]], rel=0.01)

    path = f"/v1/sweeps/{sweep['id']}"
    place, = shared_daemon.read(f"/v1/jobs/{sweep['id']}-1/result")["whereabouts"]
    assert 0.5 < place["forcing"]["x"] < 3 and place["forcing"]["in_flow"] > 0.9
    assert float(columns(shared_daemon, path, "gains")["forcing_x"][1]) == place["forcing"]["x"]
    with h5py.File(io.BytesIO(download(shared_daemon, path, "format=hdf5"))) as file:
        assert file["members/response_y"][1, 0] == place["response"]["y"]


@pytest.mark.parametrize("equation, symmetry, sign",
                         [("rho", "symmetric", 1), ("v", "antisymmetric", -1)])
def test_a_plane_jet_keeps_the_symmetry_of_its_source(shared_daemon, equation, symmetry, sign):
    x, y = numpy.meshgrid([0.0, 1, 2], numpy.linspace(-3, 3, 121), indexing="ij")
    table = flow_samples.csv({"x": x, "y": y, "u": 1 / numpy.cosh(3 * y) ** 2})
    job = source(flow={"type": "upload", "id": shared_daemon.upload(table.encode())["id"],
                       "geometry": "free", "mach": 0.5, "reynolds": 100},
                 observers=[{"type": "point", "x": 1.5, "y": y} for y in (1.5, -1.5)])
    job["x"] = {"start": 0, "end": 2}
    job["forcing"][0].update(equation=equation, x=1)
    kept, whole = (shared_daemon.run({**job, "y": {"symmetry": asked}})[1]
                   for asked in ("auto", "none"))
    assert kept["numerics"]["symmetry"] == symmetry
    assert kept["numerics"]["plane"] == pytest.approx(0, abs=1e-6)
    assert (whole["numerics"]["symmetry"], whole["numerics"]["plane"]) == ("none", None)
    above, below, plain = (complex(point["re"][0], point["im"][0])
                           for point in (*kept["observers"], whole["observers"][0]))
    assert below == pytest.approx(sign * above) and above == pytest.approx(plain, rel=0.02)


FAULTS = {
    "an observer in the flow past x.end": (
        jet(observers=[ARC, {"type": "point", "x": 12, "y": 0.3}]), "/observers/1", "in the flow"),
    "an unknown symmetry": (source(y={"symmetry": "even"}), "/y/symmetry", "antisymmetric"),
    "a round jet's symmetry": (jet(y={"symmetry": "symmetric"}), "/y/symmetry", "axis"),
    "a plane with no symmetry": (source(y={"plane": 0}), "/y/plane", "y.symmetry"),
    "an unknown aim": (jet(numerics={"refine_for": "sound"}), "/numerics/refine_for", "listeners"),
    "an unknown norm": (
        resolvent(response={"norm": "L2"}, forcing={"y_max": 2}),
        "/resolvent/response/norm", "kinetic"),
    "a norm with no observers": (
        {**resolvent(), "observers": []}, "/resolvent/response/norm", "observers"),
    "more gains than observers": (resolvent(gains=5), "/resolvent/gains", "4 observers"),
    "nothing forced": (
        resolvent(forcing={"variables": []}), "/resolvent/forcing/variables", "empty"),
    "a forced pressure": (
        resolvent(forcing={"variables": ["u", "p"]}), "/resolvent/forcing/variables/1", "rho"),
    "a word for a flag": (
        resolvent(forcing={"in_flow": "yes"}), "/resolvent/forcing/in_flow", "true"),
    "open forcing heard from afar": (resolvent(response={}), "/resolvent/forcing", "in_flow"),
}


@pytest.mark.parametrize("case", FAULTS)
def test_a_fault_is_refused_at_its_field(shared_daemon, case):
    job, pointer, words = FAULTS[case]
    fault, = shared_daemon.post("/v1/jobs", job).refused(422, "invalid")["errors"]
    assert fault["pointer"] == pointer and words in fault["detail"]
