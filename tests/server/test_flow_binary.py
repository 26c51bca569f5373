"""MATLAB, HDF5 and VTK files, written by other libraries than those that read them."""
import gzip
import random

import h5py
import numpy as np
import pytest
from flow_samples import Upload, X, Y, field, hdf5, jet, mat5, mat73, post, refusal, rows

FIELDS = {name: field()[name] for name in "uvT"}
TURNED = {name: values.T for name, values in field().items()}

LAYOUTS = {
    "vectors": {**FIELDS, "x": X, "y": Y},
    "vectors, turned": {**TURNED, "x": X[:, None], "y": Y[None, :]},
    "meshgrid": TURNED,
    "ndgrid": field(),
    "each its own way": {**field(), "u": TURNED["u"], "x": X},
    "points": {name: values.ravel() for name, values in field().items()},
    "with bystanders": {**field(), "W": 3.0, "mach": 0.9, "p": np.ones(4), "spectrum": np.ones(7)},
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("write, name", [(mat5, "mat-5"), (mat73, "mat-7.3"), (hdf5, "hdf5")])
def test_layouts(shared_daemon, layout, write, name):
    upload = Upload(shared_daemon, write(LAYOUTS[layout]))
    assert upload.is_the_jet() and upload.flow["format"] == name


def nested_hdf5(arrays):
    return hdf5({f"{outer}/{name}": values
                 for outer, inner in arrays.items() for name, values in inner.items()})


@pytest.mark.parametrize("write", [mat5, mat73, nested_hdf5])
def test_structs_and_groups(shared_daemon, write):
    grid = {"x": X, "r": Y}
    assert Upload(shared_daemon, write({"grid": grid, "flow": FIELDS})).is_the_jet()
    rivals = write({"grid": grid, "one": {"u": 0.5 * FIELDS["u"]}, "two": FIELDS})
    assert '"one/u" and "two/u"' in refusal(shared_daemon, rivals)
    assert Upload(shared_daemon, rivals, group="two").is_the_jet()
    assert Upload(shared_daemon, rivals, columns="u=two/u").is_the_jet()


@pytest.mark.parametrize("write", [mat5, mat73, hdf5])
def test_square_arrays_need_an_orientation(shared_daemon, write):
    x = np.linspace(1, 3, 9)
    u = field(x)["u"]
    assert "orientation=" in refusal(shared_daemon, write({"x": x, "y": Y, "u": u}))
    for values, orientation in ((u, "xy"), (u.T, "yx")):
        content = write({"x": x, "y": Y, "u": values})
        upload = Upload(shared_daemon, content, orientation=orientation)
        assert upload.is_the_jet("u", points=81)
    assert Upload(shared_daemon, write(field(x))).is_the_jet(points=81)


@pytest.mark.parametrize("style", [{"padding": h5py.h5t.STR_NULLPAD}, {"listed": False}])
def test_mat73_from_other_writers(shared_daemon, style):
    f = field(np.linspace(1, 3, 9))
    arrays = {"x": f["x"][:, 0], "y": Y, "flow": {name: f[name] for name in "uvT"}}
    assert Upload(shared_daemon, mat73(arrays, **style), orientation="xy").is_the_jet(points=81)


@pytest.mark.parametrize("mode", ["ASCII", "BINARY"])
@pytest.mark.parametrize("grid", ["RECTILINEAR_GRID", "STRUCTURED_GRID", "UNSTRUCTURED_GRID"])
def test_legacy_vtk(shared_daemon, mode, grid):
    def section(header, values, kind=">f8"):
        values = np.ravel(values)
        text = " ".join(map(str, values.tolist())).encode()
        body = text if mode == "ASCII" else values.astype(kind).tobytes()
        return header.encode() + b"\n" + body

    def triples(first, second):
        return np.stack([TURNED[first], TURNED[second], 0 * TURNED[first]], axis=-1)

    parts = [f"# vtk DataFile Version 3.0\n\n{mode}\nDATASET {grid}".encode()]
    if grid == "RECTILINEAR_GRID":
        parts += [b"DIMENSIONS 3 9 1", section("X_COORDINATES 3 double", X),
                  section("Y_COORDINATES 9 float", Y, ">f4"), section("Z_COORDINATES 1 double", 0)]
    else:
        parts += [section("POINTS 27 double", triples("x", "y")), b"METADATA\nINFORMATION 0\n",
                  b"DIMENSIONS 3 9 1" if grid == "STRUCTURED_GRID"
                  else section("CELLS 1 5", [4, 0, 1, 4, 3], ">i4")]
    parts += [b"POINT_DATA 27", section("VECTORS Velocity double", triples("u", "v")),
              section("SCALARS Temperature double 1\nLOOKUP_TABLE default", TURNED["T"])]
    assert Upload(shared_daemon, b"\n".join(parts)).is_the_jet()
    if mode == "ASCII":
        assert Upload(shared_daemon, b"\n".join(parts).decode().encode("utf-16")).is_the_jet()
    assert "cut short" in refusal(shared_daemon, b"\n".join(parts)[:-50])


def test_dimension_scales_give_the_orientation(shared_daemon):
    def attach(file):
        for axis, name in enumerate("yx"):
            file[name].make_scale()
            file["u"].dims[axis].attach_scale(file[name])

    x = np.linspace(1, 3, 9)
    content = hdf5({"x": x, "y": Y, "u": field(x)["u"].T}, attach)
    assert Upload(shared_daemon, content).is_the_jet("u", points=81)


@pytest.mark.parametrize("write", [mat5, mat73, hdf5])
def test_other_shapes(shared_daemon, write):
    for matrix in (rows(), rows().T):
        assert Upload(shared_daemon, write({"data": matrix}), columns="x,y,u,v,T").is_the_jet()
    growing = jet(X[:, None], Y * X[:, None])
    assert Upload(shared_daemon, write({**growing, "x": X})).is_the_jet()
    assert Upload(shared_daemon, write({**jet(2, Y), "x": 2.0})).is_the_jet(points=9)
    assert "does not fit" in refusal(shared_daemon, write({**field(), "y": Y[:-1]}))
    assert "3 dimensions" in refusal(shared_daemon, write({**field(), "u": np.ones((3, 9, 2))}))


@pytest.mark.parametrize("write", [mat5, mat73, hdf5])
def test_complex_fields(shared_daemon, write):
    for name, options in (("v", {}), ("force", {"columns": "v=force", "kind": "disturbance"})):
        content = write({"x": X, "y": Y, name: (3 + 4j) * FIELDS["u"]})
        upload = Upload(shared_daemon, content, **options)
        np.testing.assert_allclose(upload.profiles[2]["v"], 5 * FIELDS["u"][2])


def test_precisions_and_compression(shared_daemon):
    single = {name: values.astype("f4") for name, values in field().items()}
    assert Upload(shared_daemon, mat5(single, do_compression=True)).is_the_jet(within=1e-6)
    assert Upload(shared_daemon, mat5({**field(np.arange(3)), "x": np.arange(3)})).is_the_jet()
    packed = hdf5({"x": X, "y": Y}, lambda file: file.create_dataset(
        "u", data=FIELDS["u"].astype(">f8"), compression="gzip", shuffle=True))
    upload = Upload(shared_daemon, gzip.compress(packed))
    assert upload.is_the_jet("u") and upload.flow["gzip"]


@pytest.mark.parametrize("write", [mat73, hdf5])
@pytest.mark.parametrize("how", ["link", "storage", "virtual"])
def test_other_files_are_never_read(shared_daemon, tmp_path, write, how):
    other, raw = str(tmp_path / "other.h5"), tmp_path / "raw"
    with h5py.File(other, "w") as file:
        file["u"] = FIELDS["u"]
    raw.write_bytes(FIELDS["u"].tobytes())

    def refer(file):
        if how == "link":
            file["u"] = h5py.ExternalLink(other, "u")
        elif how == "storage":
            file.create_dataset("u", (3, 9), "f8", external=[(str(raw), 0, 216)])
        else:
            layout = h5py.VirtualLayout((3, 9), "f8")
            layout[:] = h5py.VirtualSource(other, "u", (3, 9))
            file.create_virtual_dataset("u", layout)

    assert "refers to another file" in refusal(shared_daemon, write({"x": X, "y": Y}, refer))


def test_a_vast_array_is_refused_unread(shared_daemon):
    def declare(file):
        for name in "xyu":
            file.create_dataset(name, (10**6, 10**6), "f8", chunks=(8, 8))

    assert "limit" in refusal(shared_daemon, hdf5({}, declare), 413)


@pytest.mark.parametrize("write", [mat5, mat73, hdf5])
def test_damage_harms_only_the_upload(shared_daemon, write):
    whole = write(field())
    assert "cut short" in refusal(shared_daemon, whole[:-20])
    generator = random.Random(5)
    for _ in range(8):
        damaged = bytearray(whole)
        for _ in range(6):
            damaged[generator.randrange(128, len(whole))] = generator.randrange(256)
        assert post(shared_daemon, bytes(damaged)).status in (201, 413, 422)
    assert Upload(shared_daemon, whole).is_the_jet()
