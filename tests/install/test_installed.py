"""What `cmake --install` and the Debian package lay down works outside the checkout."""
import json
import os
import pathlib
import re
import shlex
import shutil
import subprocess

import harness
import pytest
from harness import ROOT, Daemon, quick_job

BUILD = pathlib.Path(harness.OWNS).parent
UNIT = "lib/systemd/system/owns.service"


def output(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def need(*programs):
    if missing := [name for name in programs if not shutil.which(name)]:
        pytest.skip(f"needs {' and '.join(missing)}")


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    need("dpkg-shlibdeps", "file")
    if not re.search(r"libmicrohttpd\S* => (/usr)?/lib/", output("ldd", harness.OWNS)):
        pytest.skip("a Debian package needs a build on Debian's libraries")
    directory = tmp_path_factory.mktemp("package")
    output("cpack", "-B", directory, cwd=BUILD)
    return next(directory.glob("owns_*.deb"))


@pytest.fixture(scope="module")
def unpacked(package):
    output("dpkg-deb", "--extract", package, package.parent / "root")
    return package.parent / "root/usr"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    output("cmake", "--install", BUILD, "--prefix", prefix)
    return prefix


def test_the_package_holds_what_cmake_installs(package, unpacked, installed):
    def files(prefix):
        return {str(path.relative_to(prefix)) for path in prefix.rglob("*") if path.is_file()}

    assert {name.removesuffix(".gz") for name in files(unpacked)} == files(installed)
    depends = output("dpkg-deb", "--field", package, "Depends")
    assert "libmicrohttpd" in depends and "-dev" not in depends


def test_the_packaged_program_runs_the_examples(unpacked, tmp_path):
    examples = {path.stem: path for path in (unpacked / "share/owns/examples").glob("*.json")}
    assert examples.keys() == {path.stem for path in (ROOT / "examples").glob("*.json")}
    for name in "plate", "jet", "dipole":
        result = json.loads(output(unpacked / "bin/owns", "run", examples[name], cwd=tmp_path))
        assert max(result["u_max"]) > result["u_max"][0]


def test_the_library_exports_its_header_and_nothing_else(installed):
    header = re.sub(r"/\*.*?\*/|typedef[^;{]*;", "", (installed / "include/owns.h").read_text(),
                    flags=re.DOTALL)
    symbols = output("nm", "--dynamic", "--defined-only", "--format=just-symbols",
                     next(installed.rglob("libowns.so")))
    assert set(symbols.split()) == set(re.findall(r"\b(owns_\w+)\(", header))


def test_the_documented_program_builds_against_the_library(installed, tmp_path):
    (source,) = re.findall(r"```c\n(.*?)```", (ROOT / "docs/install.md").read_text(), re.DOTALL)
    (tmp_path / "plate.c").write_text(source)
    library = next(installed.rglob("libowns.so")).parent
    environment = {**os.environ, "PKG_CONFIG_PATH": str(library / "pkgconfig"),
                   "LD_LIBRARY_PATH": str(library)}
    flags = shlex.split(output("pkg-config", "--cflags", "--libs", "owns", env=environment))
    output("cc", "-Wall", "-Wextra", "-Werror", "plate.c", *flags, cwd=tmp_path)
    printed = float(output(tmp_path / "a.out", env=environment).split()[-1])
    result = json.loads(output(installed / "bin/owns", "run", ROOT / "examples/plate.json"))
    assert printed == pytest.approx(max(result["n_factor"]), abs=0.03)


def test_the_manual_page_is_well_formed_and_names_every_flag(installed):
    need("man")
    page = installed / "share/man/man1/owns.1"
    shown = subprocess.run(["man", "--warnings", "--local-file", page],
                           capture_output=True, text=True, env={**os.environ, "LC_ALL": "C"})
    assert (shown.returncode, shown.stderr) == (0, "")
    helps = [output(installed / "bin/owns", *command.split(), "--help")
             for command in re.findall(r"^  (\w+(?: \w+)?)  ", harness.owns("--help").stdout, re.M)]
    flag = re.compile(r"--[a-z][a-z-]+")
    assert set(flag.findall(shown.stdout)) == set(flag.findall(" ".join(helps)))


def test_systemd_accepts_the_unit_and_finds_it_hardened(installed, tmp_path):
    need("systemd-analyze")
    unit = tmp_path / "owns.service"
    unit.write_text((installed / UNIT).read_text().replace("=owns serve",
                                                           f"={installed}/bin/owns serve"))
    faults = subprocess.run(["systemd-analyze", "verify", "--man=no", unit], capture_output=True,
                            text=True)
    assert faults.returncode == 0 and "owns.service" not in faults.stderr, faults.stderr
    output("systemd-analyze", "security", "--offline=yes", "--threshold=15", unit)


def system_calls(group):
    lines = output("systemd-analyze", "syscall-filter", group).splitlines()[1:]
    names = [line.strip() for line in lines if re.fullmatch(r" +[@\w-]+", line)]
    return set().union(*(system_calls(name) if name[0] == "@" else {name} for name in names))


def test_the_daemon_keeps_within_the_units_system_calls(installed, tmp_path):
    need("systemd-analyze", "strace")
    allowed = set()
    for deny, group in re.findall(r"SystemCallFilter=(~?)(\S+)", (installed / UNIT).read_text()):
        allowed = allowed - system_calls(group) if deny else allowed | system_calls(group)

    trace = tmp_path / "trace"
    daemon = Daemon(tmp_path / "data", prefix=["strace", "--daemonize", "-f", "-o", trace]).start()
    try:
        job, _ = daemon.run(quick_job())
        for kind in "hdf5", "mat":
            exported = daemon.get(f"/v1/jobs/{job['id']}/export?format={kind}").expect(200)
            daemon.upload(exported.body)
    finally:
        daemon.stop()
    calls = trace.read_text()
    used = set(re.findall(r"^\d+ +(\w+)\(", calls, re.MULTILINE))
    used.discard("fchown")  # SQLite calls it only as root
    assert "listen" in used and used - allowed == set()
    assert not re.search(r"PROT_WRITE\|PROT_EXEC|mprotect\(.*PROT_EXEC", calls)
