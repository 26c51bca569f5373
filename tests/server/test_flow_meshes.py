"""Fields on meshes, at points and in cells: VTK, CGNS and Tecplot."""
import base64
import ctypes
import ctypes.util
import itertools
import lzma
import zlib

import h5py
import meshio
import numpy as np
import pytest
from flow_samples import Upload, X, Y, field, hdf5, lines, post, refusal

# The jet's points are the centres of this mesh's cells. In all arrays, x runs fastest.
EDGES = np.array([0.5, 1.5, 2.5, 4.5]), np.linspace(-0.125, 2.125, 10)
F = {name: values.T for name, values in field().items()}
VELOCITY = np.column_stack([F["u"].ravel(), F["v"].ravel(), np.zeros(27)])


def points_of(x, y):
    return np.column_stack([*map(np.ravel, np.meshgrid(x, y)), np.zeros(x.size * y.size)])


def quads_of(x, y):
    first = (np.arange(x.size - 1) + x.size * np.arange(y.size - 1)[:, None]).ravel()
    return first[:, None] + [0, 1, x.size + 1, x.size]


CORNERS, QUADS = points_of(*EDGES), quads_of(*EDGES)


@pytest.mark.parametrize("in_cells", [False, True])
@pytest.mark.parametrize("kind, options", [
    ("vtk42", {"binary": False}), ("vtk42", {}), ("vtk51", {"binary": False}), ("vtk51", {}),
    ("vtu", {"binary": False}), ("vtu", {"compression": None}), ("vtu", {"compression": "lzma"}),
    ("vtu", {"header_type": "UInt64"})], ids=str)
def test_meshio(shared_daemon, tmp_path, kind, options, in_cells):
    data = {"U": VELOCITY, "T": F["T"].ravel()}
    if in_cells:
        mesh = meshio.Mesh(CORNERS, [("quad", QUADS)], cell_data={k: [data[k]] for k in data})
    else:
        mesh = meshio.Mesh(points_of(X, Y), [("quad", quads_of(X, Y))], data,
                           {"U": [np.ones((16, 3))], "p": [np.ones(16)]})
    if kind == "vtu":
        meshio.vtu.write(tmp_path / "flow", mesh, **options)
    else:
        meshio.vtk.write(tmp_path / "flow", mesh, f"{kind[3]}.{kind[4]}", **options)
    upload = Upload(shared_daemon, (tmp_path / "flow").read_bytes())
    assert upload.is_the_jet() and ("cell-centres" in upload.notes) == in_cells


def test_legacy_structured_points(shared_daemon):
    u = field(np.array([1.0, 2, 3]))["u"].T
    head = "# vtk DataFile Version 5.1\njet\nASCII\nDATASET STRUCTURED_POINTS\n"
    for geometry in ("DIMENSIONS 3 9 1\nSPACING 1 0.25 1\nORIGIN 1 0 0\nPOINT_DATA 27\n",
                     "DIMENSIONS 4 10 1\nORIGIN .5 -.125 0\nASPECT_RATIO 1 .25 1\nCELL_DATA 27\n"):
        text = (head + "FIELD FieldData 1\ncase 1 1 string\na%20jet\n\n" + geometry
                + "COLOR_SCALARS tint 1\n" + "0.5\n" * 27
                + "SCALARS X%20Velocity double\nLOOKUP_TABLE default\n" + lines(u, " "))
        assert Upload(shared_daemon, text).is_the_jet("u")


def stored_lz4(block):
    """One run of literals, which is a valid LZ4 block."""
    extra = len(block) - 15
    length = b"\xf0" + b"\xff" * (extra // 255) + bytes([extra % 255])
    return (length if extra >= 0 else bytes([len(block) << 4])) + block


class XmlWriter:
    """Lays arrays out as VTK's own writers do."""

    COMPRESSORS = {"ZLib": zlib.compress, "LZ4": stored_lz4, "LZMA": lzma.compress}

    def __init__(self, mode="raw", compressor=None, header="<u4"):
        self.mode, self.compressor, self.header, self.appended = mode, compressor, header, b""

    def pack(self, data):
        if not self.compressor:
            return [np.array([len(data)], self.header).tobytes() + data]
        blocks = [self.COMPRESSORS[self.compressor](data[at:at + 216])
                  for at in range(0, len(data), 216)]
        sizes = [len(blocks), 216, len(data) % 216, *map(len, blocks)]
        return [np.array(sizes, self.header).tobytes(), b"".join(blocks)]

    def array(self, name, values):
        kind = "Float64" if values.dtype.kind == "f" else "Int64"
        tag = (f'<DataArray type="{kind}" Name="{name}" '
               f'NumberOfComponents="{values.shape[1] if values.ndim > 1 else 1}" ')
        parts = self.pack(values.astype(values.dtype.newbyteorder(self.header[0])).tobytes())
        encoded = b"".join(map(base64.b64encode, parts))
        if self.mode in ("ascii", "binary"):
            body = lines([values.ravel()], " ") if self.mode == "ascii" else encoded.decode()
            return (f'{tag}format="{self.mode}">\n{body}\n<InformationKey name="L2_NORM_RANGE">'
                    '<Value index="0">0</Value></InformationKey></DataArray>')
        offset = len(self.appended)
        self.appended += b"".join(parts) if self.mode == "raw" else encoded
        return f'{tag}format="appended" offset="{offset}"/>'

    def section(self, tag, **arrays):
        return f"<{tag}>" + "".join(self.array(*item) for item in arrays.items()) + f"</{tag}>"

    def file(self, kind, pieces, attributes=""):
        order = "LittleEndian" if self.header[0] == "<" else "BigEndian"
        compressor = f'compressor="vtk{self.compressor}DataCompressor"' if self.compressor else ""
        text = (f'<?xml version="1.0"?>\n<VTKFile type="{kind}" byte_order="{order}" {compressor} '
                f'header_type="UInt{8 * int(self.header[2])}"><{kind} {attributes}>'
                + "".join(f"<Piece {size}>{body}</Piece>" for size, body in pieces) + f"</{kind}>")
        tail = f'<AppendedData encoding="{self.mode}">\n  _'.encode() + self.appended
        tail += b"\n</AppendedData>"
        return text.encode() + (tail if self.appended else b"") + b"</VTKFile>"


def xml_vtk(kind, **style):
    w = XmlWriter(**style)
    body = w.section("CellData", U=VELOCITY, T=F["T"].ravel())
    size = 'Extent="0 3 0 9 0 0"'
    if kind == "RectilinearGrid":
        body += w.section("Coordinates", x=EDGES[0], y=EDGES[1], z=np.zeros(1))
    else:
        body += w.section("Points", Points=CORNERS)
    if kind in ("UnstructuredGrid", "PolyData"):
        cells = "Polys" if kind == "PolyData" else "Cells"
        size = f'NumberOfPoints="40" NumberOf{cells}="27"'
        body += w.section(cells, connectivity=QUADS.ravel(), offsets=4 * np.arange(1, 28))
    return w.file(kind, [(size, body)])


@pytest.mark.parametrize("mode", ["ascii", "binary", "raw", "base64"])
def test_xml_encodings(shared_daemon, mode):
    for compressor, header in itertools.product([None, *XmlWriter.COMPRESSORS], ["<u8", ">u4"]):
        content = xml_vtk("UnstructuredGrid", mode=mode, compressor=compressor, header=header)
        upload = Upload(shared_daemon, content)
        assert upload.is_the_jet() and upload.flow["format"] == "vtk-xml"
        assert "cut short" in refusal(shared_daemon, content[:-900])


@pytest.mark.parametrize("kind", ["StructuredGrid", "RectilinearGrid", "PolyData"])
def test_xml_datasets(shared_daemon, kind):
    assert Upload(shared_daemon, xml_vtk(kind)).is_the_jet()


def test_an_image_in_pieces_with_a_masked_point(shared_daemon):
    w = XmlWriter()
    u, valid = field(np.array([1.0, 2, 3]))["u"].T, np.ones((9, 3), int)
    u[4, 1], valid[4, 1] = 0.9, 0
    pieces = [(f'Extent="{a + 1} {b} 0 8 0 0"', w.section(
        "PointData", u=u[:, a:b].ravel(), vtkValidPointMask=valid[:, a:b].ravel()))
        for a, b in ((0, 2), (2, 3))]
    content = w.file("ImageData", pieces, 'Origin="0 0 0" Spacing="1 0.25 1"')
    assert Upload(shared_daemon, content).is_the_jet("u", points=26)


@pytest.mark.parametrize("text, words", [
    ('<VTKFile type="PUnstructuredGrid"><Piece Source="a.vtu"/></VTKFile>', "names other files"),
    ('<!DOCTYPE VTKFile [<!ENTITY e SYSTEM "a.txt">]><VTKFile type="PolyData">&e;</VTKFile>',
     "DOCTYPE"),
    (xml_vtk("PolyData", mode="ascii").replace(b'Points="40"', b'Points="41"'), "each point"),
    (xml_vtk("PolyData", mode="ascii").replace(b"\n0 1 5 4", b"\n0 1 5 40"), "does not have"),
], ids=["parallel", "entity", "count", "corner"])
def test_xml_refusals(shared_daemon, text, words):
    assert words in refusal(shared_daemon, text)


# A CGNS node is a name, a label, values or None, and children.

def letters(*words):
    return np.frombuffer("".join(word.ljust(32) for word in words).strip().encode(), "i1")


def arrays(**named):
    return [(name, "DataArray_t", values, []) for name, values in named.items()]


def solution(*more, name="Solution", pad=0, scale=1):
    values = {key: np.pad(F[own] * scale, pad, constant_values=7)
              for key, own in (("VelocityX", "u"), ("VelocityY", "v"), ("Temperature", "T"))}
    return (name, "FlowSolution_t", None, [*more, *arrays(**values)])


def zone(size, points, *more, name="Zone"):
    kind = "Structured" if len(size[0]) > 1 else "Unstructured"
    grid = arrays(CoordinateX=points[:, 0], CoordinateY=points[:, 1])
    return (name, "Zone_t", np.array(size, "i4"), [
        ("ZoneType", "ZoneType_t", letters(kind), []),
        ("GridCoordinates", "GridCoordinates_t", None, grid), *more])


def elements(name, kind, first, count, nodes, **more):
    return (name, "Elements_t", np.array([kind, 0], "i4"), [
        ("ElementRange", "IndexRange_t", np.array([first, first + count - 1], "i4"), []),
        *arrays(ElementConnectivity=np.ravel(nodes).astype("i4"), **more)])


def tree(*children):
    return [("CGNSLibraryVersion", "CGNSLibraryVersion_t", np.array([4.4], "f4"), []),
            ("Base", "CGNSBase_t", np.array([2, 2], "i4"), children)]


def cgns_in_hdf5(nodes, _folder=None, finish=lambda file: None):
    def write(parent, children):
        for name, label, values, below in children:
            group = parent.create_group(name)
            group.attrs["label"] = np.bytes_(label)
            if values is not None:
                group[" data"] = values
            write(group, below)

    return hdf5({}, lambda file: (write(file, nodes), finish(file)))


def cgns_in_adf(nodes, folder, link=None):
    if not ctypes.util.find_library("cgns"):
        pytest.skip("the CGNS library is not installed")
    cgio = ctypes.CDLL(ctypes.util.find_library("cgns"))
    file, root, path = ctypes.c_int(), ctypes.c_double(), folder / "flow.cgns"

    def write(parent, children):
        for name, label, values, below in children:
            node = ctypes.c_double()
            values = np.ravel([] if values is None else values).copy()
            kind = {"f8": b"R8", "f4": b"R4", "i4": b"I4", "i1": b"C1"}[values.dtype.str[1:]]
            assert not cgio.cgio_new_node(
                file, parent, name.encode(), label.encode(), kind if values.size else b"MT",
                int(values.size > 0), ctypes.byref(ctypes.c_int64(values.size)),
                ctypes.c_void_p(values.ctypes.data), ctypes.byref(node))
            write(node, below)

    path.unlink(missing_ok=True)
    assert not cgio.cgio_open_file(bytes(path), 1, 1, ctypes.byref(file))
    cgio.cgio_get_root_id(file, ctypes.byref(root))
    write(root, nodes)
    if link:
        cgio.cgio_create_link(file, root, b"Other", link, b"/Base", ctypes.byref(ctypes.c_double()))
    cgio.cgio_close_file(file)
    return path.read_bytes()


CENTRED = ("GridLocation", "GridLocation_t", letters("CellCenter"), [])
RIND = ("Rind", "Rind_t", np.array([2, 2, 1, 1], "i4"), [])
AT_POINTS, IN_CELLS, LOOSE = [[3, 9], [2, 8], [0, 0]], [[4, 10], [3, 9], [0, 0]], [[40], [27], [0]]
PLAIN = zone(AT_POINTS, points_of(X, Y), solution())
BAR = elements("a wall", 3, 1, 1, [1, 2])
MILLIMETRES = ("DimensionalUnits", "DimensionalUnits_t",
               letters("Kilogram", "Millimeter", "Second", "Kelvin", "Radian"), [])
METRES = (*MILLIMETRES[:2], letters("Kilogram", "Meter", "Second", "Kelvin", "Radian"), [])

CGNS = {
    "at vertices": tree(PLAIN),
    "in cells, with a rind":
        tree(zone(IN_CELLS, CORNERS, solution(CENTRED, RIND, pad=((1, 1), (2, 2))))),
    "sections out of order": tree(zone(
        LOOSE, CORNERS, solution(CENTRED), BAR, elements("b", 7, 12, 17, QUADS[10:] + 1),
        elements("c", 20, 2, 10, np.insert(QUADS[:10] + 1, 0, 7, axis=1)))),
    "polygons": tree(zone(LOOSE, CORNERS, solution(CENTRED), elements(
        "a", 22, 1, 27, QUADS + 1, ElementStartOffset=4 * np.arange(28, dtype="i4")))),
    "units and conversions": tree(MILLIMETRES, (*PLAIN[:3], [PLAIN[3][0], PLAIN[3][2], (
        "GridCoordinates", "GridCoordinates_t", None, [
            ("CoordinateX", "DataArray_t", F["x"] / 1000, [METRES]),
            ("CoordinateY", "DataArray_t", (F["y"] - 1) / 4,
             [("DataConversion", "DataConversion_t", np.array([4.0, 1.0]), [])])])])),
}


@pytest.mark.parametrize("write", [cgns_in_hdf5, cgns_in_adf])
@pytest.mark.parametrize("name", CGNS)
def test_cgns(shared_daemon, tmp_path, name, write):
    upload = Upload(shared_daemon, write(CGNS[name], tmp_path))
    assert upload.is_the_jet() and upload.flow["format"] == "cgns"
    np.testing.assert_allclose([one["x"] for one in upload.profiles], X)


@pytest.mark.parametrize("write", [cgns_in_hdf5, cgns_in_adf])
def test_cgns_choices(shared_daemon, tmp_path, write):
    other = zone(AT_POINTS, points_of(X, Y), solution(scale=0.5), name="Other")
    assert Upload(shared_daemon, write(tree(other, PLAIN), tmp_path), zone="Zone").is_the_jet()
    steps = write(tree((*PLAIN[:3], [solution(name="Early", scale=0.5), *PLAIN[3]])), tmp_path)
    assert "group=" in refusal(shared_daemon, steps)
    assert Upload(shared_daemon, steps, group="Solution").is_the_jet()
    grid = write(tree(zone(AT_POINTS, points_of(X, Y))), tmp_path)
    assert "both a grid and a solution" in refusal(shared_daemon, grid)
    whole = write(tree(PLAIN), tmp_path)
    assert post(shared_daemon, whole[:len(whole) // 2]).status == 422


def test_cgns_links_stay_in_the_file(shared_daemon, tmp_path):
    other = tmp_path / "other.cgns"
    other.write_bytes(cgns_in_hdf5(tree(PLAIN)))

    def linked(link):
        def finish(file):
            file.move("Base/Zone/GridCoordinates", "Grid")
            file["Base/Zone/GridCoordinates/ link"] = link
        return cgns_in_hdf5(tree(PLAIN), finish=finish)

    assert Upload(shared_daemon, linked(h5py.SoftLink("/Grid"))).is_the_jet()
    outside = h5py.ExternalLink(other, "/Base/Zone/GridCoordinates")
    assert "refers to another file" in refusal(shared_daemon, linked(outside))
    other.write_bytes(cgns_in_adf(tree(PLAIN), tmp_path))
    assert "refers to another file" in refusal(shared_daemon,
                                               cgns_in_adf(tree(), tmp_path, bytes(other)))


VARIABLES = 'VARIABLES = "x", "y", "u", "v", "T"\n'
NODES = lines(CORNERS.T[:2], " ")
VALUES = "".join(lines(F[name], " ") for name in "uvT")
CENTRES = "DATAPACKING=BLOCK, VARLOCATION=([3-5]=CELLCENTERED)"
SIDES = np.column_stack([QUADS.ravel(), np.roll(QUADS, 1, axis=1).ravel()]) + 1


def station(k, names, separator="\n"):
    values = np.column_stack([F[name][:, k] for name in names])
    return lines(values if separator == "\n" else values.T, " ")


TECPLOT = {
    "quadrilaterals": f"ZONE N=40, E=27, ZONETYPE=FEQUADRILATERAL, {CENTRES}\n"
    + NODES + VALUES + lines(QUADS + 1, " "),
    "polygons": f"ZONE NODES=40, ELEMENTS=27, FACES=108, ZONETYPE=FEPOLYGON, {CENTRES}\n"
    + NODES + VALUES + lines(SIDES, " ") + lines([np.repeat(np.arange(1, 28), 4)], " ") + "108*0\n",
    "cells with no word of packing": "ZONE N=40, E=27, ET=QUADRILATERAL, "
    "VARLOCATION=([3-5]=CELLCENTERED)\n" + NODES + VALUES + lines(QUADS + 1, " "),
    "shared, by block": "ZONE I=9, F=BLOCK\n" + station(0, "xyuvT", " ")
    + "".join("ZONE I=9, F=BLOCK, VARSHARELIST=([2]=1)\n" + station(k, "xuvT", " ")
              for k in (1, 2)),
    "shared with the zone before": "ZONE I=9\n" + station(0, "xyuvT")
    + "ZONE VARSHARELIST=([2])\n" + station(1, "xuvT") + "ZONE I=9, D=(2)\n" + station(2, "xuvT"),
}


@pytest.mark.parametrize("name", TECPLOT)
def test_tecplot(shared_daemon, name):
    assert Upload(shared_daemon, VARIABLES + TECPLOT[name]).is_the_jet()


def test_a_tecplot_zone_shares_with_one_that_is_not_read(shared_daemon):
    header = f"ZONE N=40, E=27, ZONETYPE=FEQUADRILATERAL, {CENTRES}"
    text = (VARIABLES + header + "\n" + NODES + "81*0.5\n" + lines(QUADS + 1, " ") + header
            + ", VARSHARELIST=([1,2]=1), CONNECTIVITYSHAREZONE=1, PASSIVEVARLIST=[4-5]\n"
            + lines(F["u"], " "))
    upload = Upload(shared_daemon, text, zone=2)
    assert upload.is_the_jet("u") and upload.flow["variables"] == ["u"]
