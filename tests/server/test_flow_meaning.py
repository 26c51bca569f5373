"""Grids, gaps, variables and scales: what is assumed is right, and is reported."""
import io

import numpy as np
import pytest
from flow_samples import Upload, X, Y, csv, field, jet, lines, refusal, rows

VARIABLES = "VARIABLES = x, y, u, v, T\n"


def si_units():
    """A 50 mm jet at 300 m/s, 250 K and one atmosphere."""
    f = field()
    return {"x": 0.05 * f["x"], "y": 0.05 * f["y"], "u": 300 * f["u"], "v": 300 * f["v"],
            "T": 250 * f["T"], "rho": 101325 / (287 * 250 * f["T"])}


def test_description(shared_daemon):
    flow = Upload(shared_daemon, csv({**field(), "<b>k</b>2": field()["u"]})).flow
    assert flow["columns"][-2:] == [{"name": "T", "role": "T"}, {"name": "<b>k</b>2", "role": None}]
    assert flow["grid"]["type"] == "tensor" and flow["grid"]["stations"] == 3
    assert flow["extent"] == {"x": [1, 3.5], "y": [0, 2]}
    assert flow["scales"]["velocity"] == {"value": 1, "source": "none"}


def test_x_that_differs_in_the_last_digits(shared_daemon):
    f = field()
    f["x"] = f["x"] * (1 + 4e-6 * np.random.default_rng(3).integers(0, 2, f["x"].shape))
    upload = Upload(shared_daemon, csv(f))
    assert upload.is_the_jet(within=1e-5) and "x-merged" in upload.notes


def test_close_stations_stay_apart(shared_daemon):
    x = np.concatenate([[0], 1e-5 * 1.5 ** np.arange(30)])
    assert Upload(shared_daemon, csv(field(x))).is_the_jet(points=31 * 9)
    assert Upload(shared_daemon, csv(field(1e4 + x[20:]))).flow["grid"]["stations"] == 11


def test_each_station_has_its_own_y(shared_daemon):
    upload = Upload(shared_daemon, csv(jet(X[:, None], Y * np.sqrt(X[:, None]))))
    assert upload.is_the_jet() and upload.flow["grid"]["type"] == "profiles"


def test_points_inside_the_nozzle(shared_daemon):
    text = csv(field(np.array([-2, -1, *X])))
    upload = Upload(shared_daemon, text)
    assert upload.is_the_jet() and "upstream-dropped" in upload.notes
    assert Upload(shared_daemon, text, x_min=-1, x_max=2).flow["extent"]["x"] == [-1, 2]
    moved = {**field(), "x": field()["x"] - 7, "y": field()["y"] + 3}
    assert Upload(shared_daemon, csv(moved), x_origin=-7, y_origin=3).is_the_jet()


def test_one_profile_is_a_parallel_flow(shared_daemon):
    upload = Upload(shared_daemon, lines(rows(jet(0, Y), "yu"), " "), columns="y,u")
    assert upload.is_the_jet("u", points=9) and upload.flow["extent"]["x"] is None
    assert {"parallel", "crocco-busemann"} <= upload.notes


@pytest.mark.parametrize("mark, options, note", [
    ("NaN", {}, "missing-values"), ("", {}, "missing-values"), ("#N/A", {}, "missing-values"),
    ("*****", {}, "missing-values"), ("-9999", {}, "missing-marker"), ("0", {}, "zeros-dropped"),
    ("-7", {"missing": -7}, "missing-values"), ("0", {"missing": 0}, "missing-values")])
def test_missing_values(shared_daemon, mark, options, note):
    f = field(y=np.linspace(0, 2, 41))
    f["u"][1, 8:11] = f["u"][2, 0] = 123456
    upload = Upload(shared_daemon, csv(f).replace("123456", mark), **options)
    assert upload.is_the_jet(points=3 * 41 - 4) and note in upload.notes


def test_zeros_at_a_wall_and_in_still_air_are_data(shared_daemon):
    y = np.linspace(0, 1, 21)
    for u in (y ** (1 / 7), np.tanh(4 * y), np.maximum(1 - 2 * y, 0)):
        assert Upload(shared_daemon, csv({"y": y, "u": u})).flow["grid"]["points"] == 21


@pytest.mark.parametrize("order", ["last", "first", "table"])
def test_profiles_and_a_centreline(shared_daemon, order):
    line = jet(np.linspace(0.5, 5, 19), 0)
    line["u"] = np.where(line["x"] > 4.4, 0, line["u"] - 0.001)
    profiles = "".join(f"ZONE\n{lines(rows(jet(x, Y)))}" for x in X)
    axis = "ZONE\n" + lines(rows(line))
    text = {"last": VARIABLES + profiles + axis, "first": VARIABLES + axis + profiles,
            "table": csv(field()) + lines(rows(line))}[order]
    upload = Upload(shared_daemon, text)
    assert upload.is_the_jet() and "centreline-gap" in upload.notes
    assert upload.preview["centreline"]["x"][-1] == 4.25
    np.testing.assert_allclose(upload.preview["centreline"]["u"], 0.999)


def test_zones_along_x_can_be_a_field(shared_daemon):
    x = np.linspace(1, 3, 5)
    text = VARIABLES + "".join(f"ZONE\n{lines(rows(jet(x, y)))}" for y in Y)
    assert Upload(shared_daemon, text).is_the_jet(points=45)


def test_scales_are_given_or_reported(shared_daemon):
    upload = Upload(shared_daemon, csv(si_units()), length=0.05)
    assert upload.is_the_jet() and "velocity-inferred" in upload.notes
    assert upload.flow["scales"]["temperature"] == {"value": 250, "source": "inferred"}
    assert upload.profiles[0]["rho"][0] == 1
    given = Upload(shared_daemon, csv(si_units()), velocity=150, temperature=125)
    assert given.flow["scales"]["velocity"] == {"value": 150, "source": "given"}
    assert given.profiles[0]["u"][0] == given.profiles[0]["T"][0] == 2
    assert {"velocity-not-one", "length-unscaled"} <= given.notes


def test_a_decayed_jet_keeps_its_scale(shared_daemon):
    f = field()
    upload = Upload(shared_daemon, csv({**f, "u": 0.6 * f["u"], "T": 1.1 * f["T"]}))
    assert (upload.profiles[0]["u"][0], upload.profiles[0]["T"][0]) == (0.6, 1.1)


def test_units_in_the_header(shared_daemon):
    f = si_units()
    table = rows({**f, "y": 1000 * f["y"], "T": f["T"] - 273.15})
    for header in ("x [m],y [mm],U [m/s],V [m/s],T [°C]\n", "x,y,U,V,T\nm,mm,m/s,m/s,degC\n"):
        assert Upload(shared_daemon, header + lines(table), length=50).is_the_jet()
    spaced = "x (m) y (mm) U (m s-1) V (m s-1) T (C)\n" + lines(table, " ")
    assert Upload(shared_daemon, spaced, length=50).is_the_jet()


def test_stations_stay_apart_when_x_is_in_the_larger_unit(shared_daemon):
    f = field()
    table = lines(rows({**f, "x": 0.0002 * f["x"]}))
    assert Upload(shared_daemon, "x,y,u,v,T\n" + table, x_length=0.0002).is_the_jet()
    table = lines(rows({**f, "x": 0.0002 * f["x"], "y": 200 * f["y"]}))
    assert Upload(shared_daemon, "x [m],y [um],u,v,T\n" + table, length=200).is_the_jet()


def test_conservative_variables(shared_daemon):
    f = si_units()
    energy = f["rho"] * (717.5 * f["T"] + (f["u"] ** 2 + f["v"] ** 2) / 2)
    text = csv({"x": f["x"], "y": f["y"], "Density": f["rho"], "Momentum_x": f["rho"] * f["u"],
                "Momentum_y": f["rho"] * f["v"], "Energy": energy})
    assert Upload(shared_daemon, text, length=0.05).is_the_jet()


def test_gauge_pressure_is_used_only_when_told(shared_daemon):
    f = si_units()
    del f["rho"]
    f["p"] = 2000 * f["y"] / 0.1
    upload = Upload(shared_daemon, csv(f), length=0.05)
    assert "pressure-unused" in upload.notes and "rho" not in upload.flow["variables"]
    edge = Upload(shared_daemon, csv(f), pressure_offset=1e5).profiles[0]
    assert edge["rho"][-1] * edge["T"][-1] == pytest.approx(1.02)


def test_eddy_viscosity(shared_daemon):
    f = si_units()
    nu_t = np.full_like(f["u"], 0.002 * 300 * 0.05)
    for columns, options in [({"nut": nu_t}, {}), ({"Eddy_Viscosity": f["rho"] * nu_t}, {}),
                             ({"k": 50 * nu_t, "omega": 50 + 0 * nu_t}, {"eddy": "k-omega"}),
                             ({"nut/nu": 2000 + 0 * nu_t}, {"viscosity": 1e6})]:
        upload = Upload(shared_daemon, csv({**f, **columns}), length=0.05, **options)
        np.testing.assert_allclose(upload.profiles[1]["nu_t"], 0.002)
    assert "Reynolds" in refusal(shared_daemon, csv({**f, "mut/mu": 2000 + 0 * nu_t}))
    del f["rho"]
    assert "eddy-unused" in Upload(shared_daemon, csv({**f, "mut": nu_t})).notes
    upload = Upload(shared_daemon, csv({**f, "mut": nu_t}), density=2, length=0.05)
    assert upload.profiles[0]["nu_t"][0] == pytest.approx(0.001)
    assert "nu_t" not in Upload(shared_daemon, csv({**f, "nut": nu_t}), eddy="none").profiles[0]


def derived_viscosity(daemon, upload, model):
    """nu_t as a job has it, at x = 2."""
    job, _ = daemon.run({
        "analysis": "modes", "wave": {"omega": 1}, "x": {"start": 2}, "y": {"points": 30},
        "flow": {"type": "upload", "id": upload.flow["id"], "geometry": "axisymmetric",
                 "mach": 0.9, "reynolds": 1e5, "eddy_viscosity": model},
        "numerics": {"estimate_error": False}})
    body = daemon.get(f"/v1/jobs/{job['id']}/export?format=csv&content=mean").expect(200).body
    table = np.genfromtxt(io.BytesIO(body), delimiter=",", names=True)
    return np.interp(0.6, table["y"], table["nu_t"])


def turbulent_jet():
    """With a viscosity of 0.002, and u'v', k, epsilon and omega to match."""
    f = field(y=np.linspace(0, 3, 61))
    k = 0.02 * f["u"]
    uv = 0.002 * (f["u"] - 0.002) * 2 * f["y"] / (0.5 + 0.1 * f["x"]) ** 2
    return {name: f[name] for name in "xyu"}, uv, k, 0.09 * k**2 / 0.002, k / 0.002


def test_turbulence_in_any_units_gives_one_viscosity(shared_daemon):
    f, uv, k, epsilon, omega = turbulent_jet()
    si = {"x [mm]": 50 * f["x"], "y [mm]": 50 * f["y"], "u [m/s]": 300 * f["u"]}
    ratios = {"x/D": f["x"], "r/D": f["y"], "u/Uj": f["u"]}
    for model, columns in [
            ("shear-stress", {**ratios, "u'v'/Uj^2": uv, "u'v'/k": uv / k}),
            ("shear-stress", {**si, "-<uv> (cm^2/s^2)": -uv * 3e4**2}),
            ("shear-stress", {**si, "Rxy/Uj^2": uv}),
            ("k-epsilon", {**si, "TKE [J/kg]": k * 300**2, "epsilon": epsilon * 300**3 / 0.05}),
            ("k-omega", {**si, "Turb_Kin_Energy": k * 300**2, "Omega [1/s]": omega * 300 / 0.05})]:
        upload = Upload(shared_daemon, csv(columns), **({} if "x/D" in columns else {"length": 50}))
        assert upload.flow["eddy_viscosity"] == [model, "mixing-length"]
        assert derived_viscosity(shared_daemon, upload, model) == pytest.approx(0.002, rel=0.02)


def test_faulty_turbulence_costs_the_file_nothing(shared_daemon):
    f, uv, k, epsilon, omega = turbulent_jet()
    uv[1, 10:13] = np.nan, -9999, np.inf
    epsilon[2] = np.nan
    text = csv({**f, "uv": uv, "k": 1e4 * k, "eps": epsilon, "omega": omega * np.sin(9 * f["y"])})
    upload = Upload(shared_daemon, text.replace("inf", "masked"))
    assert upload.flow["grid"]["points"] == uv.size and upload.flow["variables"] == ["u"]
    assert {"k-unused", "epsilon-unused", "omega-unused"} <= upload.notes
    assert [column["role"] for column in upload.flow["columns"][3:]] == ["uv", None, None, None]
    found = derived_viscosity(shared_daemon, upload, "shear-stress")
    assert found == pytest.approx(0.002, rel=0.02)


def test_disturbances(shared_daemon):
    for names in (("u_re", "u_im"), ("Re(u)", "Im(u)"), ("real u", "imag u")):
        upload = Upload(shared_daemon, csv({"y": Y, names[0]: 3 * Y, names[1]: -4 * Y}))
        assert upload.flow["kind"] == "disturbance"
        np.testing.assert_allclose(upload.profiles[0]["u"], 5 * Y)
    real = Upload(shared_daemon, csv({"y": Y, "T": -300 * Y}), kind="disturbance")
    np.testing.assert_allclose(real.profiles[0]["T"], 300 * Y)
