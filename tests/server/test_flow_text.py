"""Tables and Tecplot files, however they are spelt, give the same flow or a clear refusal."""
import gzip

import numpy as np
import pytest
from flow_samples import NAMES, Upload, X, Y, csv, field, jet, lines, refusal, rows

BODY = lines(rows())
CLEAN = "x,y,u,v,T\n" + BODY
SPACED = lines(rows(), " ")
VARIABLES = 'VARIABLES = "x", "y", "u", "v", "T"\n'


def fortran(value):
    return f"{value:.12E}".replace("E", "D")


def without_letter(value):
    mantissa, exponent = f"{value:.12E}".split("E")
    return f"{mantissa}{int(exponent):+04d}"


def bare_point(value):
    return f"{value:+.12f}".replace("+0.", ".").replace("-0.", "-.")


def zones(header, names=NAMES):
    return "".join(header(x) + lines(rows(jet(x, Y), names), " ") for x in X)


def block(columns):
    return "".join(lines(values.reshape(-1, 3), " ") for values in columns)


TABLES = {
    "clean": CLEAN,
    "shuffled": "x,y,u,v,T\n" + lines(np.random.default_rng(1).permutation(rows())),
    "descending": "x,y,u,v,T\n" + lines(rows()[::-1]),
    "repeated rows": CLEAN + BODY,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without bom": CLEAN.encode("utf-16-be"),
    "latin-1 title": ("Düse, 20 °C\n" + CLEAN).encode("latin-1"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": "x,y,u,v,T\n" + lines(rows(), ",", '"{}"'.format).replace(".", ","),
    "spreadsheet": "sep=;\nRun 12;;;;;\n;;;;;\nx;y;u;v;T;\n-;-;-;-;-;\n\n"
    + BODY.replace(",", ";").replace("\n", ";\n;;;;;\n") + "Exported on Monday\n",
    "index and text columns": ",note,x,y,u,v,T\n"
    + "".join(f'{i},"a, b",{line}\n' for i, line in enumerate(BODY.splitlines())),
    "header again": CLEAN + "x,y,u,v,T\n",
    "commented header": "# Mach 0.9 Re 1000 run\n# x y u v T\n# units: none\n" + SPACED,
    "commas in the header alone": "% x, y, u, v, T\n" + SPACED,
    "sizes above the header": "3 9\nx y u v T\n" + SPACED,
    "aligned by tabs": "x\t\ty\t\tu\t\tv\t\tT\n" + lines(rows(), "\t\t"),
    "fortran": "x y u v T\n" + lines(rows(), "  ", fortran),
    "fortran without a letter": "x y u v T\n" + lines(rows(), " ", without_letter),
    "leading point and sign": "v x y u T\n" + lines(rows(names="vxyuT"), " ", bare_point),
    "unicode minus": "x,y,u,v,T\n" + BODY.replace("-", "\u2212"),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in two members": gzip.compress(CLEAN[:99].encode()) + gzip.compress(CLEAN[99:].encode()),
    "time beside temperature": "t,x,y,u,v,T\n" + lines(np.insert(rows(), 0, 7, axis=1)),
    "instantaneous beside mean": "U,x,y,UMean,VMean,TMean\n"
    + lines(np.insert(rows(), 0, 7, axis=1)),
}

TECPLOT = {
    "sized": 'TITLE = "a jet"\n# u = speed\n' + VARIABLES + "ZONE I=9, J=3, F=POINT\n" + SPACED,
    "no zone record": "variables = x, y, u, v, T\n" + BODY,
    "one name a line": 'VARIABLES = "x"\n"y"\n"u"\n"v"\n"T"\nDATASETAUXDATA M="0.9"\n'
    'ZONE T="a"\n STRANDID=0, SOLUTIONTIME=0\n I=9, J=3, K=1, ZONETYPE=Ordered\n'
    ' DATAPACKING=POINT\n AUXDATA Re="1e6"\n DT=(SINGLE SINGLE SINGLE SINGLE SINGLE )\n' + SPACED,
    "unsized, with repeated variables": zones(lambda x: VARIABLES + "ZONE\n"),
    "x in the titles": 'VARIABLES = "r/D","u/U<sub>jet","v","T"\n'
    + zones(lambda x: f'ZONE T = "PIV, x/D = {x}"\n', NAMES[1:]),
    "block": VARIABLES + "ZONE I=9 J=3 DATAPACKING=BLOCK\n" + block(field().values()),
    "unsized block with repeats": VARIABLES + "zone f=block\n9*1, 9*2, 9*3.5\n"
    + block(list(field().values())[1:]),
    "wrapped rows": VARIABLES + "ZONE I=27\n" + lines(rows().reshape(-1, 3), " "),
    "finite elements": VARIABLES + "ZONE N=27, E=1, F=FEPOINT, ET=QUADRILATERAL\n" + SPACED
    + '1 2 11 10\nTEXT X=5, Y=5, T="zone"\n',
}


@pytest.mark.parametrize("name", TABLES)
def test_tables(shared_daemon, name):
    assert Upload(shared_daemon, TABLES[name]).is_the_jet()


@pytest.mark.parametrize("name", TECPLOT)
def test_tecplot(shared_daemon, name):
    upload = Upload(shared_daemon, TECPLOT[name])
    assert upload.is_the_jet() and upload.flow["format"] == "tecplot"


@pytest.mark.parametrize("header", [
    '"x/Dj","y/Dj","u/Uj","v/Uj","T/Tj"',
    "x,r,ux,ur,temp",
    '"Points:0","Points:1","Velocity:0","Velocity:1","Temperature"',
    "CoordinateX,CoordinateY,Velocity_x,Velocity_y,Static Temperature",
    "x-coordinate,y-coordinate,mean-x-velocity,mean-y-velocity,mean-temperature",
    "X,Y,uvel,vvel,Tavg",
    "x (m),y (m),<u>,<v>,<T>",
    "x_mm,y_mm,u_1,u_2,T",
    "X , Y , U , V , T",
])
def test_other_names(shared_daemon, header):
    assert Upload(shared_daemon, header + "\n" + BODY).is_the_jet()


def test_columns_can_be_named(shared_daemon):
    assert "columns=" in refusal(shared_daemon, SPACED)
    assert "has 5" in refusal(shared_daemon, SPACED, columns="x,y,u")
    assert Upload(shared_daemon, SPACED, columns="x,y,u,-,T").is_the_jet("uT")
    odd = "x,y,speed,v,T\n" + BODY
    assert '"speed"' in refusal(shared_daemon, odd)
    upload = Upload(shared_daemon, odd, columns="u=speed,T=")
    assert upload.is_the_jet("uv") and upload.flow["variables"] == ["u", "v"]


def test_cell_centred_tecplot(shared_daemon):
    x, y = np.array([0.5, 1.5, 2.5, 4.5]), np.linspace(-0.125, 2.125, 10)
    nodes = field(x, y)
    text = (VARIABLES + "ZONE I=10, J=4, DATAPACKING=BLOCK, VARLOCATION=([3-4,5]=CELLCENTERED)\n"
            + lines(nodes["x"], " ") + lines(nodes["y"], " ") + block(list(field().values())[2:]))
    assert Upload(shared_daemon, text).is_the_jet()


def test_rival_zones_are_chosen_by_title_or_number(shared_daemon):
    text = 'VARIABLES = "y","u"\n' + zones(lambda x: f'ZONE T="code {x:g}"\n', "yu")
    assert '"code 3.5"' in refusal(shared_daemon, text)
    for zone in ("code 2", 2):
        profile, = Upload(shared_daemon, text, zone=zone).profiles
        np.testing.assert_allclose(profile["u"], jet(2, Y)["u"], atol=1e-9)


@pytest.mark.parametrize("text, words", [
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text table"),
    ("x,y,u\n", "no rows of numbers"),
    ("PK\3\4 sheet", "Excel"),
    ("#!TDV112", "binary Tecplot"),
    (CLEAN.replace("\n", ""), "--data-binary"),
    (CLEAN.replace("1,0,1,0,1", "1,0,1x,0,1", 1), 'line 2: "1x" in column "u"'),
    (CLEAN + "4,0,1\n", "line 29 has 3 values in place of 5"),
    (CLEAN + "x,y,v,u,T\n" + BODY, "line 29 starts a table with other columns"),
    (CLEAN + "1,0,0.5,0,1\n", "two values"),
    ("x,y,u,U,T\n" + BODY, 'both "u" and "U"'),
    ("x,y,u,z,T\n" + BODY, "one plane"),
    ("x/D,y/delta,u,v,T\n" + BODY, "x_length"),
    ("x,y,u,T,v\n" + BODY, "not an absolute temperature"),
    (CLEAN.replace(",", ";").replace("3.5;", "3,500;"), "may group thousands"),
    (gzip.compress(CLEAN.encode())[:-30], "cut short"),
    (VARIABLES + "ZONE I=9, J=4\n" + SPACED, "fewer values"),
    (VARIABLES + "ZONE I=9, J=2\n" + SPACED, "past the 18 points"),
    (VARIABLES + "ZONE\n" + SPACED.replace("2 0 1 0 1\n", "2 0 1 1\n"), "does not have 5 values"),
    (VARIABLES + "ZONE I=27, VARSHARELIST=([1]=1)\n" + SPACED, "does not come before"),
    (csv(jet(*np.random.default_rng(2).random((2, 50)))), "lines of constant x"),
], ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "")
def test_refusals_name_the_cause(shared_daemon, text, words):
    assert words in refusal(shared_daemon, text)


@pytest.mark.parametrize("content", [
    VARIABLES + "ZONE I=100000, J=100000\n",
    VARIABLES + "ZONE\n1e15*0\n",
    VARIABLES + "ZONE\n" + SPACED + "ZONE I=1500000 F=BLOCK\n1 1499999*2 6000000*1\n" * 50,
    CLEAN + "some,words,in,a,row\n" * 10_000,
    "y u\n" + "1 1\n" * 4_100_000,
    lines(np.ones((3, 300))),
    gzip.compress(bytes(1 << 20), 0)[:-4] + (600 << 20).to_bytes(4, "little"),
], ids=["zone", "repeat", "unused zones", "words", "rows", "columns", "gzip"])
def test_limits(shared_daemon, content):
    assert "limit" in refusal(shared_daemon, content, 413)


def test_bad_options(shared_daemon):
    for options in ({"lenght": 1}, {"length": "0"}, {"length": "wide"}, {"kind": "flow"}):
        reply = shared_daemon.post("/v1/flows?%s=%s" % next(iter(options.items())), CLEAN.encode())
        assert reply.status in (400, 422) and next(iter(options)) in reply.json["detail"]
