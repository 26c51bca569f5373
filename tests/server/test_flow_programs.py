"""Text files as particular programs write them."""
import numpy as np
import pytest
from flow_samples import Upload, X, Y, field, jet, lines, refusal, rows

F = {name: values.ravel() for name, values in field().items()}
ZERO = 0 * F["x"]
INDEX = np.arange(ZERO.size)


def table(*columns, separator=" ", number="{:.12g}".format):
    return lines(np.column_stack([F.get(c) if isinstance(c, str) else c for c in columns]),
                 separator, number)


def profile(x, separator=" ", y=Y):
    return lines(rows(jet(x, y), "yu"), separator)


def fluent_plot(titles):
    return '(title "X Velocity")\n(labels "Position" "X Velocity")\n' + "".join(
        f'\n((xy/key/label "{title}")\n{profile(x, chr(9))})\n' for x, title in zip(X, titles))


def roles(upload):
    return {column["name"]: column["role"] for column in upload.flow["columns"]}


RHO = 1 / F["T"]
ENERGY = RHO * (2.5 * F["T"] + (F["u"] ** 2 + F["v"] ** 2) / 2)
FACES = "".join(f"{i}, {i + 1}, {i + 10}, {i + 9}, 0\n" for i in range(90))

FIELDS = {
    "Fluent's export, with coordinates twice":
        "nodenumber, x-coordinate, y-coordinate, x-velocity, y-velocity, temperature, "
        "x-coordinate, y-coordinate\n" + table(INDEX, *"xyuvTxy", separator=", "),
    "ParaView, with coordinates twice": '"x","y","U:0","U:1","T","Points:0","Points:1"\n'
    + table(*"xyuvTxy", separator=","),
    "Fluent's profile": "((plane point 27)\n" + "".join(
        f"({name}\n{table(key)})\n" for key, name in
        zip("xyuvT", ("x", "y", "x-velocity", "y-velocity", "temperature"))) + ")\n",
    "CFD-Post": "\n[Name]\nPlane 1\n\n[Data]\nX [ m ], Y [ m ], Z [ m ], Velocity u [ m s^-1 ], "
    "Velocity v [ m s^-1 ], Velocity [ m s^-1 ], Temperature\n"
    + table("x", "y", ZERO, "u", "v", ZERO + 2, "T", separator=", ") + "\n[Faces]\n" + FACES,
    "CFD-Post, through a spreadsheet": '"[Data]",,,,\n"# x",y（m）,u\u00a0[m/s],v,T\n'
    + table(*"xyuvT", separator=",") + ',,,,\n"[Faces]",,,,\n' + FACES,
    "STAR-CCM+": '"Velocity: Magnitude (m/s)","Mean of Velocity[i] (m/s)","Velocity[i] (m/s)",'
    '"Velocity[j] (m/s)","Vorticity: X (/s)","Temperature","X (m)","Y (m)","Z (m)"\n'
    + table(ZERO, "u", ZERO, "v", "u", "T", "x", "y", ZERO, separator=","),
    "OpenFOAM's surface": "# U POINT_DATA 27\n#  x  y  z  U_x  U_y  U_z T\n"
    + table("x", "y", ZERO, "u", "v", ZERO, "T"),
    "OpenFOAM's CSV": "x,y,z,T,U_0,U_1,U_2\n"
    + table("x", "y", ZERO, "T", "u", "v", ZERO, separator=","),
    "Eilmer, whose u is an energy": "# 1:pos.x 2:pos.y 3:pos.z 4:vel.x 5:vel.y 6:k 7:u 8:T\n"
    + table("x", "y", ZERO, "u", "v", ZERO, ENERGY, "T"),
    "Eilmer 3": "# Variables: 1:pos.x 2:pos.y 3:vel.x 4:vel.y 5:e[0] 6:T[0]\n"
    + table(*"xyuv", ENERGY, "T"),
    "Eilmer's block": 'structured_grid_flow 1.0\nlabel: jet\nsim_time: 0.1\nvariables: 6\n'
    ' "pos.x" "pos.y" "vel.x" "vel.y" "u" "T"\ndimensions: 2\nnicell: 3\nnjcell: 9\nnkcell: 1\n'
    + table(*"xyuv", ENERGY, "T"),
    "old SU2": '"PointID"\t"x"\t"y"\t'
    + "\t".join(f'"Conservative_{k}"' for k in range(1, 6)) + "\n"
    + table(INDEX, "x", "y", RHO, RHO * F["u"], RHO * F["v"], ENERGY, ZERO, separator="\t")
    + "AOA= 0.0\nEXT_ITER= 100\n",
    "numbered components": "x1 x2 u1 u2 T\n" + table(*"xyuvT"),
    "numbers that touch": "x y u v T\n" + table(*"xyuvT", separator="", number="{:17.10E}".format),
    "numbers with no blank at all": "x y u v T\n"
    + table(*"xyuvT", separator="", number="{:.10E}".format),
    "fixed-point numbers that touch": "x y u v T\n"
    + table(*"xyuvT", separator="", number="{:13.10f}".format),
    "Tecplot numbers that touch": 'VARIABLES="x","y","u","v","T"\nZONE\n'
    + table(*"xyuvT", separator="", number="{:17.10E}".format),
}


@pytest.mark.parametrize("name", FIELDS)
def test_fields(shared_daemon, name):
    assert Upload(shared_daemon, FIELDS[name]).is_the_jet()


VECTORS = {
    "DaVis 8": '#DaVis 8.4.0 2D-vector 16 9 3 "position" "mm" "position" "mm" "velocity" "m/s"\n'
    + table(*"xyuv", separator="\t").replace(".", ","),
    "DaVis 7": '#DaVis 7.2.2 2D-vector 16 9 3 "" "mm" "" "mm" "velocity" "m/s"\n'
    + table(*"xyuv", separator="\t"),
    "DaVis 10": '#DaVis 10.x 2C vector field 4 3 9 "x [mm]";"y [mm]";"Vx [m/s]";"Vy [m/s]"\n'
    + table(*"xyuv", separator=";"),
    "Insight": 'TITLE="C:\\runs\\a.vec" VARIABLES="X mm", "Y mm", "U m/s", "V m/s", "CHC", '
    'DATASETAUXDATA Application="PIV" DATASETAUXDATA LengthUnit="mm" ZONE I=9, J=3, F=POINT\n'
    + table(*"xyuv", ZERO + 1, separator=", "),
    "unquoted names": "VARIABLES = X [m], Y [m], U [m s^-1], V (m/s)\nZONE I=27\n" + table(*"xyuv"),
    "unquoted bare units": "VARIABLES = X mm Y mm U m/s V m/s\nZONE I=27\n" + table(*"xyuv"),
    "unquoted metres": "VARIABLES = X m, Y m, U m/s, V m/s\nZONE I=27\n" + table(*"xyuv"),
    "subscripts": "x y u v u_in T_r\n" + table(*"xyuvTT"),
    "incompressible SU2": "x y Conservative_1 Conservative_2 Conservative_3\n"
    + table("x", "y", ZERO, "u", "v"),
    "stresses": "x,y,U,V,u2,v2,w2,uv\n" + table(*"xyuvTTTT", separator=","),
    "stresses in brackets": "x y U V <u2> <v2>\n" + table(*"xyuvTT"),
    "numbered fluctuations": "x y U V u1 u2 u3\n" + table(*"xyuvTTT"),
    "a residual": "x,y,u,v,Residual: Density\n" + table(*"xyuvT", separator=","),
    "one flag on every point": "x y u v flags\n" + table(*"xyuv", ZERO + 1),
    "slopes": "x y u v uy uz\n" + table(*"xyuvTT"),
}


@pytest.mark.parametrize("name", VECTORS)
def test_velocities_alone(shared_daemon, name):
    upload = Upload(shared_daemon, VECTORS[name])
    assert upload.is_the_jet("uv") and upload.flow["variables"] == ["u", "v"]


def test_components_beside_a_bare_u(shared_daemon):
    upload = Upload(shared_daemon, "x y U Uy Uz\n" + table(*"xyuvv"))
    assert upload.is_the_jet("uv") and roles(upload)["Uz"] == "w"


def test_a_plane_of_x_and_z(shared_daemon):
    text = "x z u w\n" + table(*"xyuv")
    assert "columns=y=z,v=w" in refusal(shared_daemon, text)
    assert Upload(shared_daemon, text, columns="y=z,v=w").is_the_jet("uv")


def test_numbered_components_of_a_disturbance(shared_daemon):
    text = "y u0_re u0_im u1_re u1_im\n" + table(Y, Y, Y, Y, Y)
    assert Upload(shared_daemon, text).flow["variables"] == ["u", "v"]


@pytest.mark.parametrize("head", ["# x in m, y in mm\nx y u\n", "Run 4 (x [m]; y [mm])\nx y u\n",
                                  'VARIABLES="X","Y","U"\nZONE T="x (m), y (mm)"\n'])
def test_units_in_a_title(shared_daemon, head):
    upload = Upload(shared_daemon, head + table(F["x"] / 1000, *"yu"))
    assert upload.is_the_jet("u") and "unit-from-title" in upload.notes


PROFILES = {
    "Fluent": fluent_plot(["rake-7"]),
    "OpenFOAM": "#      distance             U_x\n" + profile(1),
    "STAR-CCM+": '"Probe 1: Direction [0,1,0] (m)","Probe 1: Velocity[i] (m/s)"\n'
    + profile(1, ","),
    "a function of y": "y U(y)\n" + profile(1),
    "two traverses": "y u\n" + profile(1, y=Y[::2]) + "\n# again\n" + profile(1, y=Y[1::2]),
}


@pytest.mark.parametrize("name", PROFILES)
def test_profiles(shared_daemon, name):
    only, = Upload(shared_daemon, PROFILES[name]).profiles
    np.testing.assert_allclose([only["y"], only["u"]], [Y, jet(1, Y)["u"]], atol=1e-9)


@pytest.mark.parametrize("header, y_scale", [
    ("% y/\\delta_{99}  y+  U+  urms+  V+", 1), ("%% y/h y^+ U^+ u'+ w'+", 1),
    ("# eta yplus uplus urms vrms", 300), ("% y/delta y^+ U dU/dy W+", 1)])
def test_wall_units(shared_daemon, header, y_scale):
    y = np.linspace(0, 1.5, 31)
    u = np.tanh(4 * y)
    text = "%% Re_tau = 300\n" + header + "\n" + table(y, 300 * y, 21 * u, 1 - u, 0 * u)
    upload = Upload(shared_daemon, text)
    only, = upload.profiles
    np.testing.assert_allclose([only["y"], only["u"]], [y_scale * y, u], atol=1e-4)
    assert "w" not in upload.flow["variables"]
    assert ("wall-units" in upload.notes) == (y_scale > 1)


SERIES = {
    "Fluent": fluent_plot([f"x={x}" for x in X]),
    "comments": "# y u\n" + "".join(f"\n\n# run 4, x = {x}\n" + profile(x) for x in X),
    "titles and headers": "".join(f"x = {x}\ny,u\n" + profile(x, ",") for x in X),
    "CFD-Post": "".join(f"[Name]\nx={x}\n\n[Data]\nY [ m ], Velocity u [ m s^-1 ]\n"
                        + profile(x, ", ") + "\n[Lines]\n0, 1\n1, 2\n\n" for x in X),
    "Tecplot": 'VARIABLES="y [mm]" "u"\n'
    + "".join(f'ZONE T="Re_x=1e5, x={x}mm"\n' + profile(x) for x in X),
    "Tecplot, in other units": 'VARIABLES="y [mm]" "u"\n'
    + "".join(f'ZONE T="x = {x / 1000} m"\n' + profile(x) for x in X),
    "Tecplot, with the unit first": 'VARIABLES="y [mm]" "u"\n'
    + "".join(f'ZONE T="x [cm] = {x / 10}"\n' + profile(x) for x in X),
    "Tecplot, in diameters": 'VARIABLES="r/Dj" "u"\n'
    + "".join(f'ZONE T="x = {x}D"\n' + profile(x) for x in X),
}
for style in ("u (x={})", "x={}", "{}", "u_x={}", "U at x = {} m [m/s]"):
    SERIES["wide, " + style] = (",".join(["y"] + [style.format(x) for x in X]) + "\n"
                                + table(Y, *field()["u"], separator=","))
SERIES["wide, in pairs"] = (",".join(f"y (x={x}),u (x={x})" for x in X) + "\n" + table(
    *[column for u in field()["u"] for column in (Y, u)], separator=","))


@pytest.mark.parametrize("name", SERIES)
def test_series_take_x_from_their_titles(shared_daemon, name):
    upload = Upload(shared_daemon, SERIES[name])
    assert upload.is_the_jet("u")
    np.testing.assert_allclose([one["x"] for one in upload.profiles], X)


FINE = np.linspace(0, 2, 41)
SHIFTED = [(x, FINE + 0.01 * k) for k, x in enumerate(X)]


@pytest.mark.parametrize("text", [
    fluent_plot(["line-1", "line-2", "line-3"]),
    "y u\n" + "".join(profile(x, y=y) for x, y in SHIFTED),
    "y u\n" + "\n".join(profile(x, y=y) for x, y in SHIFTED),
    "y u\n" + "".join(f"Run {k}\n" + profile(x, y=y) for k, (x, y) in enumerate(SHIFTED)),
    'VARIABLES="x","y","u"\n' + "".join("ZONE\n" + table(1 + 0 * y, y, jet(x, y)["u"])
                                        for x, y in SHIFTED),
], ids=["Fluent", "unparted", "blank lines", "titles", "zones at one x"])
def test_series_with_no_x_are_kept_apart(shared_daemon, text):
    assert "zone=" in refusal(shared_daemon, text)
    only, = Upload(shared_daemon, text, zone=2).profiles
    np.testing.assert_allclose(only["u"], jet(2, np.array(only["y"]))["u"], atol=1e-9)


def test_series_at_one_x_are_kept_apart(shared_daemon):
    text = "x y u\n" + "".join(f"# run {k}\n" + table(1 + 0 * y, y, jet(k, y)["u"])
                               for k, y in ((3, FINE + 0.02), (1, FINE)))
    assert "two series" in refusal(shared_daemon, text)
    assert Upload(shared_daemon, text, zone="run 1").is_the_jet("u", points=FINE.size)


@pytest.mark.parametrize("first", ["x", "run"])
def test_noisy_traverses_are_one_profile(shared_daemon, first):
    noise = np.random.default_rng(3).normal(0, 0.01, (2, FINE.size))
    text = f"{first} y u\n" + "\n".join(table(1 + 0 * y, y, jet(1, y)["u"] + e)
                                        for (_, y), e in zip(SHIFTED, noise))
    assert Upload(shared_daemon, text).flow["grid"]["points"] == 2 * FINE.size


BAD = np.isin(INDEX, (3, 13))


@pytest.mark.parametrize("name, good, bad, filler", [
    ("vtkValidPointMask", 1, 0, 0.3), ("CHC", 1, -3, 0.3), ("isValid", 1, 0, 0.3),
    ("flags", 0, 1, 0.3), ("Vector type [-]", 1, 2, 0.3), ("vtkGhostType", 0, 2, 0.3),
    ("mask", 0, 1, 0.3), ("mask", 1, 0, 0.3), ("IBLANK", 1, 0, 0.3),
    ("Status", 0, 16, 0.3 + INDEX / 99)])
def test_marked_points_are_left_out(shared_daemon, name, good, bad, filler):
    text = f"x,y,u,v,T,{name}\n" + table("x", "y", np.where(BAD, filler, F["u"]), "v", "T",
                                         np.where(BAD, bad, good), separator=",")
    upload = Upload(shared_daemon, text)
    assert upload.is_the_jet(points=25) and upload.notes & {"flagged-points", "masked-points"}
    kept = Upload(shared_daemon, text, columns=roles(upload)[name] + "=")
    assert kept.flow["grid"]["points"] == 27


def test_a_mask_in_doubt_is_asked_about(shared_daemon):
    text = "x y u mask\n" + table(*"xyu", F["x"] == 1)
    assert "columns=valid=mask" in refusal(shared_daemon, text)
    assert Upload(shared_daemon, text, columns="valid=mask").flow["grid"]["points"] == 9
    assert Upload(shared_daemon, text, columns="invalid=mask").is_the_jet("u", points=18)
    blanked = "x y u mask\n" + table("x", "y", F["u"] * (F["x"] > 1), F["x"] == 1)
    assert Upload(shared_daemon, blanked).is_the_jet("u", points=18)


@pytest.mark.parametrize("group, mark", [(",", "."), (".", ","), (" ", ","), ("'", "."),
                                         ("\u202f", ",")])
def test_grouped_thousands(shared_daemon, group, mark):
    def number(value):
        return f"{value:,.10f}".translate({ord(","): group, ord("."): mark})

    text = "x;y;u\n" + table(1000 * F["x"], "y", "u", separator=";", number=number)
    assert Upload(shared_daemon, text, x_length=1000).is_the_jet("u")


@pytest.mark.parametrize("name", [
    "T [°C]", "T (ºC)", "T [˚C]", "T [℃]", "T / °C", "T_degC", "T [deg. C]", "T [Â°C]",
    "T [$^\\circ$C]", "Temperature [ C ]", "T in degrees Celsius", "T [\ufffdC]"])
def test_any_degree_sign(shared_daemon, name):
    text = f"x;y;u;v;{name}\n" + table(*"xyuv", 300 * F["T"] - 273.15, separator=";")
    assert Upload(shared_daemon, text).is_the_jet()


@pytest.mark.parametrize("name", [
    "v [mm/s]", "v (mm s^-1)", "v [mm s-1]", "v [mm·s⁻¹]", "v_mm_s", "v / mm/sec",
    "v [millimetres per second]", "v/(mm/s)"])
def test_spellings_of_a_speed(shared_daemon, name):
    text = f"x;y;u [m/s];{name}\n" + table(*"xyu", 1000 * F["v"], separator=";")
    assert Upload(shared_daemon, text).is_the_jet("uv")


MIXED = "x;y;u\n" + table(400 * F["x"], "y", "u", separator=";").replace(".", ",")
GRID = "3 9\n" + table("x") + table("y")


@pytest.mark.parametrize("text, words", [
    ("x,y,u,v\n", "a header, \"x,y,u,v\", but no rows"),
    ("# y u\n\n", "but no rows"),
    ('VARIABLES = "x", "y", "u"\n', "but no rows"),
    ('(title "a")\n(labels "Position" "X Velocity")\n', "but no rows"),
    (fluent_plot(["x=1"])[:-9], "cut short"),
    (fluent_plot(["x=1d", "x=2d"]), "x_length"),
    (fluent_plot(["x=8000mm", "x=9000mm"]), "hardly in the units"),
    ('VARIABLES="r/R","u"\n' + "".join(f'ZONE T="x/D={x}"\n' + profile(x) for x in X), "x_length"),
    (MIXED.replace("1400;", "1.400;").replace("0,25", "0.25", 1), "may group thousands"),
    ("x y u X\n" + table(*"xyuy"), 'both "x" and "X"'),
    ("y,u_100,u_200,u_350\n" + table(Y, *field()["u"], separator=","), "a column for each station"),
    ("y u1 u2 u3 u4\n" + table(Y, *field()["u"], Y), "a column for each station"),
    ("y x100 x200 x350\n" + table(Y, *field()["u"]), "a column for each station"),
    ("y u u u\n" + table(Y, *field()["u"]), "a column for each station"),
    (",1,2,3.5\n" + table(Y, *field()["u"], separator=","), "a column for each station"),
    ("x y u\n" + table(INDEX, *"xyu"), "has 3 names, but the rows have 4"),
    ("x y u\n" + table(*"xyu") + "4.000 0.2501000.000\n", "two numbers touch"),
    (GRID, "Plot3D"),
    ("1\n3 9 1\n0.9 0 1e6 0\n" + "".join(table(name) for name in "Tuvvu"), "Plot3D"),
    ("/*---*- C++ -*---*/\nFoamFile\n{\n version 2.0;\n}\n", "foamToVTK"),
], ids=lambda value: value if len(value) < 30 else "")
def test_refusals_name_the_cause(shared_daemon, text, words):
    assert words in refusal(shared_daemon, text)


def test_a_table_under_its_sizes_is_not_plot3d(shared_daemon):
    assert Upload(shared_daemon, "3 9 1\n" + table(*"xyu"), columns="x,y,u").is_the_jet("u")
