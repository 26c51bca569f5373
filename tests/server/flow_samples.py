"""A small jet, written as the files that people have, and what the daemon makes of them."""
import io
import urllib.parse

import h5py
import numpy as np
import scipy.io

X = np.array([1.0, 2.0, 3.5])
Y = np.linspace(0, 2, 9)
NAMES = ("x", "y", "u", "v", "T")


def jet(x, y):
    """Every column, at points that broadcast together."""
    x, y = np.broadcast_arrays(x, y)
    u = 0.002 + 0.998 * np.exp(-((y / (0.5 + 0.1 * x)) ** 2))
    return {"x": x, "y": y, "u": u, "v": 0.01 * y * (u - 0.5), "T": 1 + 0.2 * u * (1 - u)}


def field(x=X, y=Y):
    """Arrays whose first index runs along x."""
    return jet(x[:, None], y[None, :])


def rows(columns=None, names=NAMES):
    columns = columns or field()
    return np.column_stack([columns[name].ravel() for name in names])


def lines(table, separator=",", number="{:.12g}".format):
    return "".join(separator.join(map(number, row)) + "\n" for row in table)


def csv(columns):
    return ",".join(columns) + "\n" + lines(rows(columns, list(columns)))


def mat5(arrays, **options):
    stream = io.BytesIO()
    scipy.io.savemat(stream, arrays, **options)
    return stream.getvalue()


def hdf5(arrays, finish=lambda file: None, **options):
    stream = io.BytesIO()
    with h5py.File(stream, "w", **options) as file:
        for name, values in arrays.items():
            file[name] = values
        finish(file)
    return stream.getvalue()


def mat73(arrays, finish=lambda file: None, padding=h5py.h5t.STR_NULLTERM, listed=True):
    """As MATLAB writes it: HDF5 behind a header, with each array transposed and classed."""

    def set_class(item, name):
        text = h5py.h5t.C_S1.copy()
        text.set_size(len(name))
        text.set_strpad(padding)
        scalar = h5py.h5s.create(h5py.h5s.SCALAR)
        h5py.h5a.create(item.id, b"MATLAB_class", text, scalar).write(np.array(name), text)

    def write(group, members):
        for name, values in members.items():
            if isinstance(values, dict):
                write(group.create_group(name), values)
                set_class(group[name], b"struct")
                if listed:
                    fields = np.empty(len(values), h5py.vlen_dtype("S1"))
                    for i, member in enumerate(values):
                        fields[i] = np.array(list(member), "S1")
                    group[name].attrs["MATLAB_fields"] = fields
                continue
            values = np.atleast_2d(values).T
            if np.iscomplexobj(values):
                values = np.rec.fromarrays([values.real, values.imag], names="real,imag")
            group[name] = values
            set_class(group[name], b"double")

    body = hdf5({}, lambda file: (write(file, arrays), finish(file)), userblock_size=512)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + body[128:]


def post(daemon, content, **options):
    body = content.encode() if isinstance(content, str) else content
    return daemon.post("/v1/flows?" + urllib.parse.urlencode(options), body)


class Upload:
    """An accepted file: its description, its notes' codes, and its data."""

    def __init__(self, daemon, content, **options):
        self.flow = post(daemon, content, **options).expect(201).json
        self.notes = {note["code"] for note in self.flow["notes"]}
        self.preview = daemon.read(f"/v1/flows/{self.flow['id']}/preview?points=400")
        self.profiles = self.preview["profiles"]

    def is_the_jet(self, variables=("u", "v", "T"), points=X.size * Y.size, within=1e-9):
        assert self.flow["grid"]["points"] == points
        for profile in self.profiles:
            assert np.all(np.diff(profile["y"]) > 0)
            exact = jet(profile["x"], np.array(profile["y"]))
            for name in variables:
                np.testing.assert_allclose(profile[name], exact[name], atol=within, rtol=0)
        return True


def refusal(daemon, content, status=422, **options):
    """The message with which a file is refused."""
    return post(daemon, content, **options).expect(status).json["detail"]
