"""Marches through uploaded files give the answers of the flows that the files were made from."""
import numpy as np
import pytest
from flow_samples import csv, hdf5, lines, mat5, post

JET = {
    "flow": {"type": "jet", "mach": 0.9, "reynolds": 10000},
    "wave": {"strouhal": 0.35, "m": 0},
    "x": {"start": 1, "end": 10},
    "inlet": {"type": "mode"},
    "probes": [{"variable": "p", "y": 0.5}, {"variable": "u", "y": 0}],
}


def upload(daemon, content, **options):
    return post(daemon, content, **options).expect(201).json["id"]


def uploaded_jet(flow_id):
    flow = {**JET["flow"], "type": "upload", "id": flow_id, "geometry": "axisymmetric"}
    return {**JET, "flow": flow}


def distance(result, reference):
    """The largest difference of any probe's amplitude, over that probe's peak."""
    found = 0
    for probe, known in zip(result["probes"], reference["probes"], strict=True):
        got = np.interp(reference["x"], result["x"], np.hypot(probe["re"], probe["im"]))
        expected = np.hypot(known["re"], known["im"])
        found = max(found, abs(got - expected).max() / expected.max())
    return found


@pytest.fixture(scope="module")
def model(shared_daemon):
    return shared_daemon.run(JET)


def export(daemon, job, query):
    return daemon.get(f"/v1/jobs/{job['id']}/export?{query}").expect(200).body


@pytest.mark.parametrize("query", [
    "format=hdf5", "format=mat", "format=vtk", "format=tecplot&content=mean",
    "format=csv&content=mean"])
def test_the_exported_jet_gives_the_same_answer(shared_daemon, model, query):
    job, reference = model
    flow_id = upload(shared_daemon, export(shared_daemon, job, query))
    _, result = shared_daemon.run(uploaded_jet(flow_id))
    assert distance(result, reference) < 0.01
    assert result["warnings"] == reference["warnings"]


def test_five_profiles_and_a_centreline_of_u_alone(shared_daemon, model):
    def speed(x, r):
        axis = (1 + (x / 6.2) ** 8) ** -0.125
        ratio = 0.5 / axis / r
        return axis * (1 + np.tanh(0.5 / axis / (0.04 + 0.12 * x) * (ratio - 1 / ratio))) / 2

    zones = [np.broadcast_arrays(x, np.linspace(0.005, 3, 200)) for x in (1, 2.5, 5, 7.5, 10)]
    zones.append(np.broadcast_arrays(np.linspace(0, 12, 60), 1e-9))
    text = "VARIABLES = x, r, u\n" + "".join(
        "ZONE\n" + lines(np.column_stack([x, r, speed(x, r)])) for x, r in zones)
    _, result = shared_daemon.run(uploaded_jet(upload(shared_daemon, text)))
    assert distance(result, model[1]) < 0.02
    assert "sparse-data" in [warning["code"] for warning in result["warnings"]]


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def test_a_jet_is_continued_downstream_and_on_request_upstream(shared_daemon, model):
    content = export(shared_daemon, model[0], "content=mean")
    _, result = shared_daemon.run(uploaded_jet(upload(shared_daemon, content, x_max=8)))
    assert distance(result, model[1]) < 0.03 and "continued-flow" in codes(result)
    job = uploaded_jet(upload(shared_daemon, content, x_min=2))
    fault = shared_daemon.post("/v1/jobs", job).expect(422).json["errors"][0]
    assert fault["pointer"] == "/x/start" and "nozzle_x" in fault["detail"]
    _, result = shared_daemon.run({**job, "flow": {**job["flow"], "nozzle_x": 0}})
    # The model's core gains momentum, so one that keeps it has a narrower lip.
    assert distance(result, model[1]) < 0.1 and "continued-to-nozzle" in codes(result)


def test_marching_past_the_data_of_any_other_flow_is_refused(shared_daemon):
    x, y = np.meshgrid([1, 2, 3], np.linspace(-3, 3, 61))
    job = uploaded_jet(upload(shared_daemon, csv({"x": x, "y": y, "u": 0.75 + np.tanh(4 * y) / 4})))
    job["flow"] |= {"geometry": "free", "nozzle_x": 0}
    reply = shared_daemon.post("/v1/jobs", {**job, "wave": {"omega": 1}}).expect(422)
    assert {fault["pointer"] for fault in reply.json["errors"]} == {"/x/end", "/flow/nozzle_x"}


def test_an_eddy_viscosity_is_shown_and_exported_with_its_flow(shared_daemon, model):
    flow = {**JET["flow"], "eddy_viscosity": "mixing-length", "eddy_scale": 0.5}
    job, reference = shared_daemon.run({**JET, "flow": flow, "output": {"fields": True}})
    assert distance(reference, model[1]) > 0.1
    view = shared_daemon.read(f"/v1/jobs/{job['id']}/field?variable=mean_nu_t")
    assert 0.003 < np.max(view["re"]) < 0.01
    flow_id = upload(shared_daemon, export(shared_daemon, job, "format=csv&content=mean"))
    assert distance(shared_daemon.run(uploaded_jet(flow_id))[1], reference) < 0.01


def test_a_scale_with_no_eddy_viscosity_is_warned_of(shared_daemon, model):
    _, result = shared_daemon.run({**JET, "flow": {**JET["flow"], "eddy_scale": 2}})
    assert codes(result) - codes(model[1]) == {"no-eddy-viscosity"}
    assert result["probes"] == model[1]["probes"]


def test_an_exported_field_is_an_inlet_profile(shared_daemon, model):
    job, reference = model
    inlet = upload(shared_daemon, export(shared_daemon, job, "format=hdf5"), kind="disturbance")
    _, result = shared_daemon.run({**JET, "inlet": {"type": "profile", "id": inlet}})
    assert distance(result, reference) < 0.01


@pytest.mark.parametrize("form", ["csv", "mat", "hdf5"])
def test_a_forcing_field_acts_like_the_gaussian_that_it_samples(shared_daemon, form):
    job = {"flow": {"type": "uniform", "mach": 0}, "wave": {"omega": 2 * np.pi},
           "x": {"start": -1, "end": 2, "steps": 60}, "y": {"min": -2, "max": 2, "points": 100},
           "probes": [{"variable": "p", "y": 0.7}], "numerics": {"estimate_error": False}}
    term = {"type": "gaussian", "equation": "u", "x": 0, "y": 0.1, "width": 0.2,
            "amplitude": [0, 2]}
    _, reference = shared_daemon.run({**job, "forcing": [term]})
    x, y = np.meshgrid(np.linspace(-0.8, 0.8, 65), np.linspace(-0.8, 1, 70))
    force = 2j * np.exp(-(x**2 + (y - 0.1) ** 2) / 0.04)
    content = {"csv": csv({"x": x, "y": y, "u_re": force.real, "u_im": force.imag}),
               "mat": mat5({"x": x, "y": y, "u": force}),
               "hdf5": hdf5({"x": x[0], "y": y[:, 0], "u": force})}[form]
    term = {"type": "field", "equation": "u", "id": upload(shared_daemon, content)}
    _, result = shared_daemon.run({**job, "forcing": [term]})
    got, known = (np.array(r["probes"][0]["re"]) + 1j * np.array(r["probes"][0]["im"])
                  for r in (result, reference))
    assert abs(got - known).max() < 0.01 * abs(known).max()
