"""libowns keeps its promise to callers, in C and C++, and owns.h can grow without breaking them.

library_layout.txt pins what a compiled caller relies on. Lines are added to it, and never changed.
"""
import json
import os
import pathlib
import re
import shutil
import struct
import subprocess
from collections.abc import Iterator
from typing import Any

import harness
import pytest

HERE = pathlib.Path(__file__).parent
BUILD = pathlib.Path(harness.OWNS).parent
HEADER = (harness.ROOT / "solver/include/owns.h").read_text()
PINNED = set((HERE / "library_layout.txt").read_text().splitlines())
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
OPEN_ENDED = {"owns_result", "owns_station"}

# The problem of callers/released.c. A caller's default method stays what it was, unlike a job's.
JOB = {
    "method": "owns-r",
    "flow": {"type": "flat-plate", "mach": 0.3, "reynolds": 500},
    "gas": {"prandtl": 0.7, "temperature": 280},
    "wave": {"omega": 0.04},
    "x": {"start": 500, "end": 900},
    "inlet": {"type": "mode"},
    "forcing": [
        {"type": "gaussian", "equation": "v", "amplitude": 0.01, "x": 600, "y": 2, "width": 1},
        {"type": "gaussian", "equation": "u", "amplitude": 0.02, "x": 650, "y": 2, "width": 1}],
    "probes": [{"variable": "u", "y": 1}, {"variable": "p", "y": 0}],
    "observers": [{"type": "point", "variable": "u", "x": 700, "y": 1},
                  {"type": "point", "variable": "p", "x": 800, "y": 0}]}

on_64_bits = pytest.mark.skipif(struct.calcsize("P") != 8, reason="the layout is that of 64 bits")


def output(*command: object) -> str:
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True,
                          timeout=300, env={**os.environ, "LD_LIBRARY_PATH": str(BUILD)})
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def compile_against(header: str, folder: pathlib.Path, *command: object) -> pathlib.Path:
    folder.mkdir(exist_ok=True)
    (folder / "owns.h").write_text(header)
    library = [] if "-c" in command else ["-L", BUILD, "-lowns"]
    output(*command, *STRICT, "-I", folder, *library, "-o", folder / "made")
    return folder / "made"


def members(body: str) -> Iterator[str]:
    """The paths of a struct's members, such as x.start."""
    for inner, declaration in re.findall(r"(?:struct \{(.*?)\})?([^;]+);", body):
        pointer = re.search(r"\(\*(\w+)\)", declaration)
        names = [pointer[1]] if pointer else re.findall(r"(\w+)(?:\[\w+\])?(?:,|$)", declaration)
        yield from (f"{names[0]}.{name}" for name in members(inner)) if inner else names


def layout(header: str, folder: pathlib.Path) -> set[str]:
    """Each function's declaration, constant's value, struct's size, and member's place and size."""
    text = re.sub(r"/\*.*?\*/|^#[^\n]*", "", header, flags=re.DOTALL | re.MULTILINE)
    text = " ".join(text.split()).replace("; ", ";")
    facts = {name: [name] for body in re.findall(r"enum \{(.*?)\}", text)
             for name in re.findall(r"OWNS_\w+", body)}
    for body, name in re.findall(r"typedef struct \{(.*?)\} (owns_\w+);", text):
        if name not in OPEN_ENDED:
            facts[name] = [f"sizeof({name})"]
        facts |= {f"{name}.{path}": [f"offsetof({name}, {path})", f"sizeof(({name} *)0)->{path}"]
                  for path in members(body) if path != "reserved"}
    prints = "".join(f'printf("{name}{" %zu" * len(values)}\\n", (size_t){", ".join(values)});'
                     for name, values in facts.items())
    source = folder / "layout.c"
    source.write_text(f"#include <owns.h>\n#include <stdio.h>\nint main(void) {{{prints}}}\n")
    measured = output(compile_against(header, folder, "cc", source)).splitlines()
    return {*measured, *re.findall(r"(?<=;)[\w *]+\bowns_\w+\([^;]*", text)}


def grown(header: str) -> str:
    """A later header, with one more field in every place that its rule allows."""
    header, count = re.subn(r"double reserved\[(\d+)\];",
                            r"const double *later; double reserved[\1 - 1];", header)
    assert count > 0
    for name in OPEN_ENDED:
        header = header.replace(f"}} {name};", f"double later; }} {name};")
    return header


def run_released(header: str, folder: pathlib.Path, *objects: pathlib.Path) -> dict[str, Any]:
    program = compile_against(header, folder, "cc", "-std=c11", HERE / "callers/released.c",
                              *objects)
    return json.loads(output(program))


@pytest.fixture(scope="module")
def expected(tmp_path_factory: pytest.TempPathFactory) -> dict[str, Any]:
    job = tmp_path_factory.mktemp("job") / "job.json"
    job.write_text(json.dumps(JOB))
    return json.loads(output(harness.OWNS, "run", job))


@on_64_bits
def test_the_layout_is_that_of_the_soname(tmp_path: pathlib.Path) -> None:
    assert "[libowns.so.1]" in output("readelf", "--dynamic", BUILD / "libowns.so")
    found = layout(HEADER, tmp_path)
    assert not PINNED - found, "compiled callers rely on these"
    assert not found - PINNED, "add these to library_layout.txt"


@on_64_bits
def test_growth_by_the_rule_keeps_the_layout_and_other_growth_does_not(
        tmp_path: pathlib.Path) -> None:
    assert layout(grown(HEADER), tmp_path) > PINNED
    careless = HEADER.replace("} owns_problem;", "double later; } owns_problem;")
    assert [line.split()[0] for line in PINNED - layout(careless, tmp_path)] == ["owns_problem"]


def test_a_released_program_gets_the_commands_answer(expected: dict[str, Any],
                                                     tmp_path: pathlib.Path) -> None:
    stations = len(expected["x"])
    assert run_released(HEADER, tmp_path) == pytest.approx({
        "after": "intact", "stations": stations, "streamed": stations,
        "steps": expected["numerics"]["steps"],
        "alpha": expected["inlet_mode"]["alpha"][0], "probe": expected["probes"][1]["re"][-1],
        "observer": expected["observers"][1]["re"][0], "speed": 0.75})


def test_a_later_header_needs_neither_an_edit_nor_a_new_build(tmp_path: pathlib.Path) -> None:
    """Of the later library, it links the one function that writes the caller's whole problem."""
    today = run_released(HEADER, tmp_path / "today")
    assert run_released(grown(HEADER), tmp_path / "rebuilt") == today
    later_init = compile_against(grown(HEADER), tmp_path / "library", "cc", "-c",
                                 "-iquote", harness.ROOT / "solver",
                                 harness.ROOT / "solver/core/problem.c")
    assert run_released(HEADER, tmp_path / "relinked", later_init) == today


@pytest.mark.parametrize("flags", [["-std=c++11"], ["-std=c++20", "-DWRAPPED"]], ids=" ".join)
def test_a_cpp_program_gets_the_commands_answer(flags: list[str], expected: dict[str, Any],
                                                tmp_path: pathlib.Path) -> None:
    if not shutil.which("c++"):
        pytest.skip("needs a C++ compiler")
    program = compile_against(HEADER, tmp_path, "c++", *flags, HERE / "callers/caller.cpp")
    alpha = [float(part) for part in output(program).split()]
    assert alpha == pytest.approx(expected["inlet_mode"]["alpha"], abs=1e-5)
