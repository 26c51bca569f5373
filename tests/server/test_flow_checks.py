"""A flow in disguise gives its own answer or a plain reason, and results say what was assumed.

tests/api/test_flow_physics.c tries the same checks on flows drawn at random.
"""
import io
import json

import h5py
import numpy as np
import pytest
import scipy.io
from flow_samples import Upload, csv, post, refusal
from harness import ROOT, owns
from layer_samples import hot_jet, jet_job, layer, layer_job

LAYER, JET, WHOLE_JET = layer(), hot_jet(), hot_jet(both_sides=True)


def stored(daemon, columns, /, **options):
    return post(daemon, csv(columns), **options).expect(201).json["id"]


def march(daemon, columns, make=layer_job, /, **options):
    return daemon.run(make(id=stored(daemon, columns, **options)))[1]


def fault(daemon, job):
    (only,) = daemon.post("/v1/jobs", job).refused(422, "invalid")["errors"]
    return only["detail"]


def gain(result):
    return result["u_max"][-1]


def codes(result, key="warnings"):
    return {entry["code"] for entry in result[key]}


def changed(flow, **changes):
    return {**flow, **{name: change(flow[name]) for name, change in changes.items()}}


def renamed(flow, **names):
    return {names.get(name, name): values for name, values in flow.items()}


@pytest.fixture(scope="module")
def right(shared_daemon):
    found = {"layer": march(shared_daemon, LAYER), "jet": march(shared_daemon, JET, jet_job)}
    assert not found["layer"]["warnings"] and not found["jet"]["warnings"]
    return {name: pytest.approx(gain(result), rel=0.005) for name, result in found.items()}


CENTRES = layer((LAYER["y"][0, 1:] + LAYER["y"][0, :-1]) / 2)
MENDED = {
    "wall just above": (changed(LAYER, y=lambda y: y + 0.06), {"wall-position"}),
    "wall just below": (changed(LAYER, y=lambda y: y - 0.03), {"wall-position"}),
    "wall a hair below": (changed(LAYER, y=lambda y: y - 0.002), {"wall-position"}),
    "cell centres": (CENTRES, set()),
    "cell centres far off": (changed(CENTRES, y=lambda y: y - 57), {"wall-position"}),
    "negative y": (changed(LAYER, y=np.negative, v=np.negative), {"flipped-y"}),
    "an image's y, with v still upwards": (
        changed(LAYER, y=lambda y: 31 - y), {"flipped-y", "wall-position", "v-continuity"}),
    "leftwards": (changed(LAYER, x=np.negative, u=np.negative), {"flipped-x"}),
    "fast stream": (changed(LAYER, u=lambda u: 1.04 * u, v=lambda v: 1.04 * v), {"free-stream"}),
    "T over the total temperature": ({**LAYER, "T": 0.975 + 0 * LAYER["u"]}, {"free-stream-state"}),
}


@pytest.mark.parametrize("name", MENDED)
def test_what_has_one_reading_is_mended_and_said(shared_daemon, right, name):
    columns, said = MENDED[name]
    result = march(shared_daemon, columns)
    assert gain(result) == right["layer"] and codes(result) == said


def test_a_wall_that_the_points_lie_on_keeps_its_y(shared_daemon):
    def wall_pressure(height):
        job = layer_job(id=stored(shared_daemon, changed(LAYER, y=lambda y: y + height)))
        _, result = shared_daemon.run({**job, "probes": [{"variable": "p", "y": height}]})
        assert not result["warnings"]
        return np.hypot(result["probes"][0]["re"][-1], result["probes"][0]["im"][-1])

    assert wall_pressure(3) == pytest.approx(wall_pressure(0), rel=0.005)


def test_an_option_overrules_a_mend(shared_daemon, right):
    result = march(shared_daemon, changed(LAYER, v=np.negative), v="file")
    assert gain(result) != right["layer"]
    assert "since v was given" in result["warnings"][0]["message"]
    slow = march(shared_daemon, changed(LAYER, u=lambda u: 0.95 * u), velocity=1)
    assert gain(slow) != right["layer"] and not slow["warnings"]


@pytest.mark.parametrize("columns, make, asked, options", [
    (changed(LAYER, v=lambda v: 20 * v), layer_job, "v=continuity", {"v": "continuity"}),
    (changed(LAYER, y=lambda y: 1000 * y), layer_job, "x_length", {"length": 1000, "x_length": 1}),
    (changed(WHOLE_JET, y=lambda y: y + 2.5), jet_job, "y_origin=2.5", {"y_origin": 2.5}),
    (changed(JET, y=lambda y: y + 7), jet_job, "y_origin=7", {"y_origin": 7}),
    (changed(JET, y=lambda y: 2.5 - y), jet_job, "y_origin", {"y_origin": 2.5}),
    (changed(JET, T=lambda T: 480 * T - 273.15), jet_job, "T[C]=T", {"columns": "T[C]=T"}),
    (changed(JET, T=lambda T: 864 * T - 459.67), jet_job, "T[F]", {"columns": "T[F]=T"})])
def test_what_has_several_readings_is_asked(shared_daemon, right, columns, make, asked, options):
    assert asked in fault(shared_daemon, make(id=stored(shared_daemon, columns)))
    result = march(shared_daemon, columns, make, **options)
    assert gain(result) == right["layer" if make is layer_job else "jet"] and not result["warnings"]


def test_a_leftward_flow_needs_its_origin(shared_daemon, right):
    columns = changed(LAYER, x=lambda x: 900 - x, u=np.negative)
    assert "flip=x and x_origin" in refusal(shared_daemon, csv(columns))
    assert gain(march(shared_daemon, columns, flip="x", x_origin=900)) == right["layer"]
    assert gain(march(shared_daemon, changed(LAYER, u=np.negative), flip="u")) == right["layer"]


def test_a_layer_that_thins_may_have_its_x_reversed(shared_daemon, right):
    columns = changed(LAYER, x=lambda x: 1200 - x)
    assert "thinning-layer" in codes(march(shared_daemon, columns))
    result = march(shared_daemon, columns, flip="xu", x_origin=1200)
    assert gain(result) == right["layer"] and not result["warnings"]
    sucked = {**columns, "v": -0.003 - LAYER["v"]}
    assert "thinning-layer" not in codes(march(shared_daemon, sucked))


def test_a_radius_in_diameters_need_not_begin_on_the_axis(shared_daemon):
    columns = changed(JET, y=lambda y: y + 0.005)
    assert "axis-position" in codes(march(shared_daemon, columns, jet_job))
    result = march(shared_daemon, renamed(columns, x="x/D", y="r/D"), jet_job)
    assert not result["warnings"] and "axis-position" in codes(result, "notes")


def test_an_axis_is_found_between_two_sides(shared_daemon, right):
    result = march(shared_daemon, changed(WHOLE_JET, y=lambda y: y - 0.083), jet_job)
    assert gain(result) == right["jet"] and codes(result) == {"axis-position"}
    one_side = march(shared_daemon, changed(JET, y=lambda y: y + 0.06), jet_job)
    assert "axis-position" in codes(one_side)


@pytest.mark.parametrize("zero, size", [(273.15, 1), (459.67, 1.8)])
def test_the_gas_law_shows_the_thermometer(shared_daemon, right, zero, size):
    columns = {**changed(JET, T=lambda T: 400 * size * T - zero), "rho": 0.9 / JET["T"]}
    result = march(shared_daemon, columns, jet_job)
    assert gain(result) == right["jet"] and "kelvin" in codes(result, "notes")
    assert "uneven-pressure" in codes(march(shared_daemon, {**JET, "rho": JET["T"]}, jet_job))


@pytest.mark.parametrize("u, w, scale", [
    (0.6, 0.8, 1), (1, -1.2, 1), (30, 40, 50), (0.3, 0.4, 0.5), (0.5, 0, 0.5)])
def test_a_swept_stream_is_1_in_u_or_as_a_whole(shared_daemon, u, w, scale):
    upload = Upload(shared_daemon, csv({"y": LAYER["y"][0], "u": u * LAYER["u"][0],
                                        "w": w * LAYER["u"][0] ** 2}))
    assert upload.flow["scales"]["velocity"]["value"] == pytest.approx(scale)
    assert any(note.get("doubt") for note in upload.flow["notes"]) == (scale != 1)


def test_a_swept_stream_that_accelerates_is_scaled_by_u(shared_daemon):
    columns = {**LAYER, "u": 15 * LAYER["u"] * (LAYER["x"] / 400) ** 0.2, "w": -20 * LAYER["u"]}
    flow = Upload(shared_daemon, csv(columns)).flow
    assert flow["scales"]["velocity"]["value"] == pytest.approx(15)
    assert any(note.get("doubt") and "velocity=25" in note["message"] for note in flow["notes"])


def test_the_jobs_speed_shows_which_a_swept_file_meant(shared_daemon, right):
    speed = 0.1 * np.sqrt(1.4 * 287.05 * 300)
    columns = changed({**LAYER, "w": 0.8 * LAYER["u"]}, **dict.fromkeys("uvw", lambda f: speed * f))
    job = {**layer_job(id=stored(shared_daemon, columns)), "gas": {"temperature": 300}}
    _, result = shared_daemon.run(job)
    assert gain(result) == right["layer"] and codes(result) == {"reference-state"}


@pytest.mark.parametrize("rise", [0.3, -0.25, 0.01])
@pytest.mark.parametrize("known", ["T", "rho"])
def test_a_pressure_that_changes_along_the_wall_is_kept(shared_daemon, known, rise):
    """A Mach 4 stream of 70 K that is compressed or expanded without loss."""
    speed, edge = 4 * np.sqrt(1.4 * 287.05 * 70), 1.02 + rise * (LAYER["x"] / 400 - 1)
    u = LAYER["u"] * np.sqrt(1 + (1 - edge) / 3.2)
    T, p = 1 + 3.2 * (1 - u**2), edge**3.5
    state = {"T": 70 * T, "rho": 900 * p / (287.05 * 70 * T)}[known]
    columns = {"x": LAYER["x"], "y": LAYER["y"], "u": speed * u, known: state, "p": 900 * p}

    def mean(columns):
        job = {**layer_job(id=stored(shared_daemon, columns), mach=4), "gas": {"temperature": 70},
               "inlet": {"type": "zero"},
               "forcing": [{"equation": "u", "x": 500, "y": 3, "width": 20}]}
        job, result = shared_daemon.run(job)
        text = shared_daemon.get(f"/v1/jobs/{job['id']}/export?format=csv&content=mean").body
        return np.genfromtxt(io.BytesIO(text), delimiter=",", names=True), result

    table, result = mean(columns)
    np.testing.assert_allclose(table["rho"] * table["T"],
                               (1.02 + rise * (table["x"] / 400 - 1)) ** 3.5, rtol=0.01)
    assert "uniform-pressure" not in codes(result)
    assert "uniform-pressure" in codes(mean(changed(columns, p=lambda p: p - 101325))[1])


def test_lengths_are_brought_to_the_jobs_unit(shared_daemon, right):
    in_mm = changed(LAYER, x=lambda x: 0.2 * x, y=lambda y: 0.2 * y)
    flow = stored(shared_daemon, renamed(in_mm, x="x [mm]", y="y [mm]"))

    def in_units_of(metres):
        job = layer_job(id=flow, unit_reynolds=2e6, length_unit=metres)
        del job["flow"]["reynolds"]
        return {**job, "x": {"start": 0.08 / metres, "end": 0.16 / metres}}

    for metres in (1, 0.001):
        _, result = shared_daemon.run(in_units_of(metres))
        assert gain(result) == right["layer"]
        assert ("length-unit" in codes(result, "notes")) == (metres == 1)
    assert "length=0.2" in fault(shared_daemon, in_units_of(0.0002))
    for x, y in (("x/D", "r/R"), ("x [px]", "y [mm]")):
        assert "x_length" in refusal(shared_daemon, csv(renamed(JET, x=x, y=y)))


@pytest.mark.parametrize("z", [lambda side: 0.5 + side + 0 * JET["y"],
                               lambda side: 0.0437 * side * JET["y"]], ids=["slab", "wedge"])
def test_a_mesh_one_cell_thick_is_one_plane(shared_daemon, z):
    def planes(other):
        return csv({name: np.stack([{**JET, "z": z(-1)}[name], {**other, "z": z(1)}[name]])
                    for name in (*JET, "z")})

    upload = Upload(shared_daemon, planes(JET))
    assert upload.flow["grid"]["points"] == JET["u"].size and "one-cell-thick" in upload.notes
    assert "two values" in refusal(shared_daemon, planes(changed(JET, u=np.square)))


def warned(daemon, columns, make=layer_job, **flow):
    job = make(id=stored(daemon, columns), **flow)
    return codes(daemon.run({**job, "analysis": "modes"})[1])


@pytest.mark.parametrize("mach, wall", [(4.5, 4.4), (4.5, 1), (6, 0.5), (2, 2), (0.9, 1.14)])
def test_a_total_temperature_lacks_the_heat_of_friction(shared_daemon, mach, wall):
    u, heating = LAYER["u"], 0.2 * mach**2
    static = wall + (1 - wall) * u + 0.85 * heating * u * (1 - u)
    total = 70 * (static + heating * u**2)
    scatter = 1 + 0.002 * np.random.default_rng(1).normal(size=u.shape)
    for T, expected in ((static, False), (static * scatter, False), (total, True)):
        said = warned(shared_daemon, {**LAYER, "T": T}, mach=mach)
        assert ("total-temperature" in said) == expected


def test_a_jets_total_temperature(shared_daemon):
    for T, expected in ((1.45 - 0.45 * JET["u"] ** 2, False), (300 + 0 * JET["u"], True)):
        said = warned(shared_daemon, {**JET, "T": T}, jet_job, mach=1.5)
        assert ("total-temperature" in said) == expected


def test_repeats_that_are_another_flow_are_a_doubt(shared_daemon):
    first = {**LAYER, "T": 1.2 - 0.2 * LAYER["u"]}

    def notes(**changes):
        second = changed(first, **changes)
        return Upload(shared_daemon, csv({k: np.stack([first[k], second[k]]) for k in first})).notes

    assert "several-flows" in notes(u=lambda u: u**1.02)
    assert "several-flows" in notes(T=lambda T: T**1.5)
    noise = 0.003 * np.random.default_rng(1).normal(size=LAYER["u"].shape)
    for harmless in (notes(), notes(u=lambda u: u.round(3)), notes(u=lambda u: u + noise)):
        assert "repeated-points" in harmless and "several-flows" not in harmless


def test_lower_case_beside_a_capital_may_be_an_rms_value(shared_daemon, right):
    mean = renamed(LAYER, u="U")
    rms = 0.2 * LAYER["u"] * (1.02 - LAYER["u"])
    statistics = {**mean, "v": rms, "w": 1.3 * rms}
    assert "columns=v=,w=," in refusal(shared_daemon, csv(statistics))
    assert gain(march(shared_daemon, statistics, columns="v=,w=")) == right["layer"]
    assert "columns=w=w" in refusal(shared_daemon, csv({**mean, "w": rms}))
    assert "w" in Upload(shared_daemon, csv({**mean, "w": rms}), columns="w=w").flow["variables"]
    for sound in ({**mean, "w": 0.5 * LAYER["u"]}, {**mean, "W": rms}, {**LAYER, "w": rms}):
        assert Upload(shared_daemon, csv(sound)).flow["variables"] == ["u", "v", "w"]


def test_a_resampled_flow(shared_daemon, right):
    y = np.linspace(0, 20, 801)
    fine = {name: np.array([np.interp(y, LAYER["y"][0], row) for row in values])
            for name, values in LAYER.items()}
    result = march(shared_daemon, fine)
    assert gain(result) == pytest.approx(right["layer"].expected, rel=0.02)
    assert codes(result) == {"resampled"}
    assert Upload(shared_daemon, csv(fine), points="all").flow["grid"]["points"] == 9 * 801
    sparse = {"y": y[::8], "u": fine["u"][0, ::8]}
    assert "jagged-data" in Upload(shared_daemon, csv(sparse)).notes
    steps = LAYER["u"][0][np.searchsorted(LAYER["y"][0], y).clip(0, 44)]
    assert "stepped-data" in Upload(shared_daemon, csv({"y": y, "u": steps})).notes


def test_notes_travel_with_results_sweeps_and_exports(shared_daemon):
    daemon = shared_daemon
    y = np.linspace(0, 4, 9)
    wave = {"y": np.append(y, np.nan), "u_re": np.append(y * np.exp(-y), 0)}
    force = {"x": np.repeat([500, 600, np.nan], 10), **{k: np.tile(v, 3) for k, v in wave.items()}}
    request = {**layer_job(id=stored(daemon, changed(LAYER, v=np.negative))),
               "inlet": {"type": "profile", "id": stored(daemon, wave)},
               "forcing": [{"type": "field", "equation": "u", "id": stored(daemon, force)}]}
    job, result = daemon.run(request)
    notes = result["notes"]
    assert {(note["source"], note["code"], note["doubt"]) for note in notes} == {
        ("/flow", "crocco-busemann", False), ("/flow", "v-continuity", True),
        ("/inlet", "missing-values", False), ("/forcing/0", "missing-values", False)}

    def export(path, query):
        return daemon.get(f"/v1/{path}/export?{query}").expect(200).body

    path = f"jobs/{job['id']}"
    with h5py.File(io.BytesIO(export(path, "format=hdf5&content=mean"))) as file:
        assert json.loads(file["notes"][()]) == notes
    assert json.loads(scipy.io.loadmat(io.BytesIO(export(path, "format=mat")))["notes"][0]) == notes
    for form in ("vtk", "tecplot", "hdf5", "mat"):
        body = export(path, f"format={form}&content=mean")
        assert form == "mat" or b"contradicts continuity" in body
        post(daemon, body).expect(201)

    sweep, study = daemon.run({"job": request, "vary": {"/wave/F": [1.5e-4, 1.6e-4]}}, "sweeps")
    assert study["notes"] == notes and "v-continuity" in codes(study)
    with h5py.File(io.BytesIO(export(f"sweeps/{sweep['id']}", "format=hdf5"))) as file:
        assert b"Crocco-Busemann" in file["notes/message"][()]


def test_owns_run_shows_notes_and_points_at_the_option(tmp_path):
    def run(columns):
        (tmp_path / "flow.csv").write_text(csv(columns))
        (tmp_path / "job.json").write_text(json.dumps(layer_job(file="flow.csv")))
        return owns("run", tmp_path / "job.json", check=False)

    said = run(changed(LAYER, v=np.negative)).stderr
    assert "note: /flow: There is no temperature" in said
    assert said.count("contradicts continuity") == 1 and "warning: The sign of v" in said
    assert "/flow/options/v: v contradicts" in run(changed(LAYER, v=lambda v: 50 * v)).stderr


@pytest.mark.parametrize("name, make, answer, said", [
    ("faulty-layer", layer_job, 0.28313, {"wall-position", "free-stream", "v-continuity"}),
    ("faulty-jet", jet_job, 2.3716, {"axis-position", "celsius"})])
def test_a_flow_that_a_release_stored_keeps_its_meaning(name, make, answer, said):
    """Release 0.1.0 stored these flows and gave these answers. The files are never made again."""
    done = owns("run", "-", "--flows", ROOT / "tests" / "server" / "stored_flows",
                input=json.dumps({**make(id=name), "method": "owns-r"}))
    result = json.loads(done.stdout)
    assert gain(result) == pytest.approx(answer, rel=0.005) and said <= codes(result)
    assert "upload it again" in result["warnings"][0]["message"]
