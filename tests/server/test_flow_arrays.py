"""NumPy, netCDF, MATLAB's containers, and the binary files of solvers."""
import io
import struct

import numpy as np
import pytest
import scipy.io
from flow_samples import Upload, X, Y, field, hdf5, jet, mat5, post, refusal, rows

F = field()


def saved(save, *values, **named):
    stream = io.BytesIO()
    save(stream, *values, **named)
    return stream.getvalue()


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz(shared_daemon, save):
    content = saved(save, x=X.astype("f2"), y=Y.astype(">f4"), u=F["u"].T, v=F["v"].astype(">f8"),
                    T=np.asfortranarray(F["T"]), title="a jet", more={"mach": 0.9})
    upload = Upload(shared_daemon, content)
    assert upload.is_the_jet() and upload.flow["format"] == "npz"
    assert "cut short" in refusal(shared_daemon, content[:-40])
    mask = np.arange(27).reshape(3, 9) == 12
    masked = {**F, "u": np.where(mask, 0.9, F["u"]), "mask": mask}
    for content in (saved(save, **masked), hdf5(masked), mat5(masked)):
        assert Upload(shared_daemon, content).is_the_jet(points=26)
    wave = Upload(shared_daemon, saved(save, x=X, y=Y, v=(3 - 4j) * F["u"]))
    np.testing.assert_allclose(wave.profiles[1]["v"], 5 * F["u"][1])


def test_a_changed_byte_in_an_npz_is_noticed(shared_daemon):
    content = saved(np.savez, **F).replace(F["u"][1, 2].tobytes(), F["u"][1, 3].tobytes())
    assert post(shared_daemon, content).status == 422


def test_npy(shared_daemon):
    stack = np.stack(list(F.values()))
    for values in (rows(), rows().T, stack, np.moveaxis(stack, 0, 2), stack.T):
        assert Upload(shared_daemon, saved(np.save, values), columns="x,y,u,v,T").is_the_jet()
    assert "columns=x,y,u,v" in refusal(shared_daemon, saved(np.save, rows()))
    records = np.rec.fromarrays([np.full(27, "ab"), *rows().T], names="note,x,y,u,v,T")
    assert Upload(shared_daemon, saved(np.save, records)).is_the_jet()
    assert "cut short" in refusal(shared_daemon, saved(np.save, records)[:-1])
    assert "objects" in refusal(shared_daemon, saved(np.save, F))


def classic(variables, version=1):
    """Each variable is its dimensions, its values and its attributes."""
    stream = io.BytesIO()
    with scipy.io.netcdf_file(stream, "w", version=version) as file:
        for name, (dimensions, values, attributes) in variables.items():
            for dimension, size in zip(dimensions, values.shape):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            variable = file.createVariable(name, values.dtype, dimensions)
            variable[:] = values
            for key, value in attributes.items():
                setattr(variable, key, value)
        file.flush()
        return stream.getvalue()


def netcdf4(variables):
    def finish(file):
        for name, (dimensions, _, attributes) in variables.items():
            file[name].attrs.update(attributes)
            for axis, dimension in enumerate(dimensions):
                if dimension != name and dimension in file:
                    file[dimension].make_scale()
                    file[name].dims[axis].attach_scale(file[dimension])

    return hdf5({name: values for name, (_, values, _) in variables.items()}, finish)


@pytest.fixture(params=["classic", "64-bit offsets", "netCDF-4"])
def netcdf(request, shared_daemon):
    if request.param == "netCDF-4":
        return netcdf4
    if "built without" in refusal(shared_daemon, b"CDF\1\0"):
        pytest.skip("built without the netCDF library")
    return lambda variables: classic(variables, 1 if request.param == "classic" else 2)


AXES = {"x": (["x"], X, {}), "y": (["y"], Y, {})}


def test_packed_values(shared_daemon, netcdf):
    u = np.round((F["u"] - 0.5) / 2e-5).astype("i2")
    u[1, 4] = -32768
    T = np.round((F["T"] - 1) / 1e-6).astype("u2").view("i2")
    content = netcdf({
        **AXES, "T": ("xy", T, {"scale_factor": 1e-6, "add_offset": 1.0, "_Unsigned": "true"}),
        "u": ("xy", u, {"scale_factor": 2e-5, "add_offset": 0.5, "_FillValue": u[1, 4]})})
    assert Upload(shared_daemon, content).is_the_jet("uT", points=26, within=2e-5)


@pytest.mark.parametrize("attributes", [
    {"_FillValue": np.float32(1.1)}, {"missing_value": np.array([1.1])},
    {"valid_range": np.array([0, 1.0])}, {"valid_max": 1.05}], ids=lambda one: next(iter(one)))
def test_filled_values(shared_daemon, netcdf, attributes):
    u = F["u"].astype("f4")
    u[1, 4] = 1.1
    content = netcdf({**AXES, "u": ("xy", u, attributes)})
    assert Upload(shared_daemon, content).is_the_jet("u", points=26, within=1e-6)


def test_units_and_dimensions(shared_daemon, netcdf):
    x = np.linspace(1, 3, 9)
    f = {name: values.T[None] for name, values in field(x).items()}
    shape = ("time", "y", "x")
    content = netcdf({
        "x": (["x"], x / 10, {"units": "centimeters"}), "y": (["y"], Y, {"units": "mm"}),
        "u": (shape, f["u"], {"units": "m s-1"}), "v": (shape, 100 * f["v"], {"units": "cm/s"}),
        "T": (shape, 300 * f["T"] - 273.15, {"units": "degree_Celsius"})})
    assert Upload(shared_daemon, content).is_the_jet(points=81)
    assert "cut short" in refusal(shared_daemon, content[:-200])


def test_a_header_longer_than_the_data(shared_daemon, netcdf):
    content = netcdf({**AXES, "u": ("xy", F["u"], {"history": "averaged " * 900})})
    assert Upload(shared_daemon, content).is_the_jet("u")


def cell(*members):
    held = np.empty((len(members), 1), object)
    for i, member in enumerate(members):
        held[i, 0] = member
    return held


def test_matlab_cells_of_frames(shared_daemon):
    kinds = np.ones((3, 9))
    kinds[1, 4] = 2
    frame = {"x": F["x"], "y": F["y"], "u_original": 0.5 * F["u"], "u_filtered": F["u"],
             "v_original": F["v"], "v_filtered": np.empty((0, 0)), "typevector_filtered": kinds}
    one = mat5({name: cell(values) for name, values in frame.items()})
    assert Upload(shared_daemon, one).is_the_jet("uv", points=26)
    two = mat5({name: cell(0.5 * values, values) for name, values in frame.items()})
    assert "cell array" in refusal(shared_daemon, two)
    assert Upload(shared_daemon, two, zone=2).is_the_jet("uv", points=26)


def test_matlab_containers_of_profiles(shared_daemon):
    profiles = [jet(x, np.linspace(0, 2, count)) for x, count in zip(X, (8, 9, 10))]
    structs = np.array([(x, p["y"], p["u"]) for x, p in zip(X, profiles)],
                       [("x", object), ("y", object), ("u", object)])
    cells = {name: cell(*[p[name] for p in profiles]) for name in "yu"}
    for arrays in ({"stations": structs}, {**cells, "x": X}, {"stations": cell(*profiles)}):
        upload = Upload(shared_daemon, mat5(arrays, do_compression=True))
        assert upload.is_the_jet("u") and [one["x"] for one in upload.profiles] == list(X)
    assert "zone=" in refusal(shared_daemon, mat5(cells))
    beside = Upload(shared_daemon, mat5({**F, "old": structs, "w": cell(Y, Y)}))
    assert beside.is_the_jet() and "w" not in beside.flow["variables"]


def test_vectors_beside_their_meshgrids(shared_daemon):
    for x in (X, np.linspace(1, 3, 9)):
        f = field(x)
        content = mat5({"x": x, "y": Y, "X": f["x"].T, "Y": f["y"].T, "u": f["u"].T})
        assert Upload(shared_daemon, content).is_the_jet("u", points=9 * x.size)
    assert '"X" and "x"' in refusal(shared_daemon,
                                    mat5({"x": 2 * X, "X": F["x"], "y": Y, "u": F["u"]}))


def test_su2_restart(shared_daemon):
    rho = 1 / F["T"]
    fields = {"x": F["x"], "y": F["y"], "Density": rho, "Momentum_x": rho * F["u"],
              "Momentum_y": rho * F["v"], "Energy": 2.5 + rho * (F["u"] ** 2 + F["v"] ** 2) / 2}
    content = (struct.pack("<5i", 535532, 6, 27, 0, 0)
               + b"".join(name.encode().ljust(33, b"\0") for name in fields)
               + rows(fields, fields).astype("<f8").tobytes())
    upload = Upload(shared_daemon, content)
    assert upload.is_the_jet() and upload.flow["format"] == "su2"
    assert "cut short" in refusal(shared_daemon, content[:-1])


@pytest.mark.parametrize("kind", ["<f4", ">f8"])
def test_nek5000(shared_daemon, kind):
    def write(contents, fields):
        header = f"#std {kind[2]}  3  5  1 {2:10} {2:10} {0:20.13E} {0:9} {0:6} {1:6} {contents}"
        values = [F[name][:, first:first + 5].T for names in fields for first in (0, 4)
                  for name in names]
        return (header.ljust(132).encode() + struct.pack(kind[0] + "f2i", 6.54321, 1, 2)
                + np.array(values).astype(kind).tobytes())

    whole = write("XUPT", ["xy", "uv", "u", "T"])
    assert Upload(shared_daemon, whole).flow["variables"] == ["u", "v"]
    assert Upload(shared_daemon, whole, columns="T=T").is_the_jet(within=1e-6)
    assert "ifxyo" in refusal(shared_daemon, write("UP", ["uv", "u"]))
    assert "cut short" in refusal(shared_daemon, whole[:-1])


@pytest.mark.parametrize("order, real, fortran", [("<", "f8", True), (">", "f4", True),
                                                  ("<", "f4", False)])
def test_plot3d_is_named(shared_daemon, order, real, fortran):
    def record(values, kind):
        data = np.array(values).astype(order + kind).tobytes()
        length = struct.pack(order + "i", len(data)) if fortran else b""
        return length + data + length

    grid = record([3, 9], "i4") + record([F["x"], F["y"]], real)
    flow = (record([1], "i4") + record([3, 9, 1], "i4") + record([0.9, 0, 1e6, 0], real)
            + record([F["u"]] * 5, real))
    assert "Plot3D" in refusal(shared_daemon, grid) and "Plot3D" in refusal(shared_daemon, flow)
