"""The README's two commands on a bare Debian 13: as root, and without root in environment.yml.
Also the demo and the store's tests with the oldest libraries that the build allows.

These take many minutes, so only scripts/prove-commands runs them. They test the committed tree.
"""
import re
import shutil
import ssl

import pytest
from harness import ROOT
from machine import Machine, bootstrap, git


@pytest.fixture
def release():
    return "trixie"


@pytest.fixture
def machine(release, tmp_path):
    """A bare Debian with a clone as its working directory."""
    made = Machine(bootstrap(release, tmp_path / "bare"), tmp_path / "root")
    made.directory = "/home/user/owns"
    git("clone", "--no-local", ROOT, made / made.directory)
    yield made
    shutil.rmtree(tmp_path)


def run_demo(machine, prefix=""):
    shown = machine.run(f"{prefix} scripts/demo")
    print("\n" + shown)
    assert re.search(r"largest N-factor +\d", shown)


def run_both(machine, prefix=""):
    """Return the reasons for which tests were skipped."""
    run_demo(machine, prefix)
    report = machine.run(f"{prefix} scripts/test")
    print(report)
    assert re.search(r"^\d{3,} passed, 0 failed", report, re.MULTILINE)
    return "\n".join(re.findall(r"^SKIPPED .*", report, re.MULTILINE))


def test_as_root_with_debian_13s_packages(machine):
    skipped = run_both(machine)
    assert not re.search("slurm|dashboard|install", skipped)


def test_without_root_in_the_conda_environment(machine):
    micromamba = shutil.which("micromamba")
    assert micromamba, "this needs micromamba on the PATH"
    shutil.copy(micromamba, machine / "/usr/local/bin")
    shutil.copy(ssl.get_default_verify_paths().cafile, machine / "/etc/authorities.pem")
    machine.run("useradd --uid 1000 user && chown -R user /home/user")
    machine.user = "1000:1000"
    machine.environment = ["PATH=/usr/local/bin:/usr/bin:/bin", "HOME=/home/user",
                           "MAMBA_SSL_VERIFY=/etc/authorities.pem"]
    machine.run("""if command -v cc || command -v sudo; then exit 1; fi
                   micromamba create --yes --file environment.yml""")
    assert "Slurm needs root" in run_both(machine, "micromamba run --name owns")


@pytest.mark.parametrize("release", ["bullseye"])
def test_the_oldest_libraries(machine):
    """Debian 11 has Ubuntu 22.04's jansson, RHEL 9's SQLite, and a Chart.js that is too old."""
    run_demo(machine)
    assert re.fullmatch(r"2\.13\S*\n3\.34\S*\n",
                        machine.run("pkg-config --modversion jansson sqlite3"))
    machine.run("apt-get install -y --no-install-recommends python3-pytest openssl")
    names = "access", "disk", "formats", "jobs", "recovery", "sharing", "sweep_routes"
    files = " ".join(f"tests/server/test_{name}.py" for name in names)
    print(machine.run(f"python3 -m pytest --quiet {files}"))
