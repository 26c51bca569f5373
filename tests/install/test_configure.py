"""The build finds its libraries as other systems lay them out."""
import json
import os
import subprocess

import pytest
from harness import ROOT

SCRIPT = '/*! Chart.js v{} */\n!function(t,e){{"function"==typeof define&&define.amd?define(e):0}}'
MODULE = "/*! Chart.js v{} */\nimport {{ r }} from './chunks/helpers.js';"


def cmake(*arguments, **options):
    return subprocess.run(["cmake", *arguments], capture_output=True, text=True, timeout=300,
                          **options)


@pytest.mark.parametrize("files, chosen", [
    ({"chart.js": SCRIPT.format("3.9.1"), "chart.min.js": SCRIPT.format("3.9.1")}, "chart.min.js"),
    ({"Chart.min.js": SCRIPT.format("3.7.0")}, "Chart.min.js"),
    ({"chart.js": MODULE.format("4.4.0"), "chart.umd.js": SCRIPT.format("4.4.0")}, "chart.umd.js"),
    ({"chart.js": MODULE.format("4.4.0")}, None),
    ({"Chart.min.js": SCRIPT.format("2.9.4")}, None),
    ({}, None)])
def test_chart_js_is_chosen_by_what_it_is(tmp_path, files, chosen):
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    done = cmake(f"-DOWNS_CHART_JS_FOLDERS={tmp_path}", "-P", ROOT / "cmake/chart.cmake")
    assert done.returncode == 0, done.stderr
    assert (f"Chart.js: {tmp_path / chosen}\n" if chosen else "will draw no plots") in done.stdout


def test_a_named_chart_js_that_cannot_work_is_refused(tmp_path):
    (tmp_path / "old.js").write_text(SCRIPT.format("2.9.4"))
    done = cmake(f"-DOWNS_CHART_JS={tmp_path / 'old.js'}", "-P", ROOT / "cmake/chart.cmake")
    assert done.returncode != 0 and "is not Chart.js 3 or 4" in " ".join(done.stderr.split())


def test_the_dashboard_builds_without_chart_js(tmp_path):
    for step in (["-S", ROOT, "-B", tmp_path, "-DOWNS_CHART_JS=OFF", "-DOWNS_WERROR=ON"],
                 ["--build", tmp_path, "--target", "owns_dashboard"]):
        done = cmake(*step)
        assert done.returncode == 0, done.stdout + done.stderr


def test_an_mpi_build_that_takes_over_hdf5_pc_is_passed_over(tmp_path):
    if subprocess.run(["pkg-config", "--exists", "hdf5-serial"]).returncode:
        pytest.skip("this system does not have Debian's several builds of HDF5")
    (tmp_path / "with-mpi").mkdir()
    (tmp_path / "with-mpi/hdf5.h").write_text("#error the MPI build's header\n")
    (tmp_path / "hdf5.pc").write_text(
        f"Name: HDF5\nDescription: MPI\nVersion: 1.10.8\nCflags: -I{tmp_path}/with-mpi\n")
    done = cmake("-S", ROOT, "-B", tmp_path, env={**os.environ, "PKG_CONFIG_PATH": str(tmp_path)})
    assert done.returncode == 0, done.stderr
    (unit,) = (unit for unit in json.loads((tmp_path / "compile_commands.json").read_text())
               if unit["file"].endswith("export/hdf5.c"))
    subprocess.run(unit["command"] + " -fsyntax-only", shell=True, cwd=unit["directory"],
                   check=True)
