"""The demo, the package and the Dockerfile, each on a Debian that debootstrap has just made.

These take many minutes, so only scripts/prove-install runs them. They test the committed tree.
"""
import json
import re
import shutil
import subprocess

import pytest
from harness import ROOT

PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"

# Mounts and processes last only as long as the command that made them.
ENTER = """
mount --bind "$0" "$0"
mount -t proc proc "$0/proc"
mount --rbind /dev "$0/dev"
[ "$1" = shared ] || ip link set lo up
user=$2
shift 2
exec chroot --userspec="$user" "$0" "$@"
"""

WAIT_FOR_DAEMON = "for try in $(seq 100); do grep -q listening /tmp/log && break; sleep 0.1; done"


class Machine:
    def __init__(self, bare, path):
        subprocess.run(["cp", "--archive", bare, path], check=True)
        self.path, self.user, self.directory = path, "0:0", "/"
        self.environment = [f"PATH={PATH}", "HOME=/root"]

    def __truediv__(self, name):
        return (self.path / self.directory.lstrip("/") / name if name[0] != "/"
                else self.path / name.lstrip("/"))

    def run(self, script, network=True):
        """Without `network` the script has a loopback of its own, and nothing else."""
        done = subprocess.run(
            ["unshare", "--mount", "--pid", "--fork", "--kill-child", *["--net"] * (not network),
             "sh", "-ec", ENTER, self.path, "shared" if network else "own", self.user,
             "env", "-i", "-C", self.directory, *self.environment, "sh", "-ec", script],
            stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=3600)
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout


def git(*arguments):
    subprocess.run(["git", *arguments], check=True, capture_output=True)


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    root = tmp_path_factory.mktemp("bare") / "root"
    subprocess.run(["debootstrap", "--variant=minbase", "bookworm", root], check=True,
                   capture_output=True)
    shutil.copy("/etc/hosts", root / "etc/hosts")
    subprocess.run(["chroot", root, "sh", "-c", "apt-get clean; rm -r /var/lib/apt/lists/*"],
                   check=True)
    yield root
    shutil.rmtree(root)


@pytest.fixture
def machine(bare, tmp_path):
    """machine(name) makes a fresh Debian."""
    yield lambda name: Machine(bare, tmp_path / name)
    shutil.rmtree(tmp_path)


def run_examples(computer, prefix):
    results = computer.run(f"""cd /tmp
        for job in {prefix}/share/owns/examples/*.json; do
          case $job in *sweep*) ;; *) owns run "$job" >result.json; echo "$job" ;; esac
        done""", network=False)
    assert {"plate", "jet", "dipole"} <= set(re.findall(r"(\w+)\.json", results))


def test_a_clone_by_url_runs_the_demo_with_sudo_and_installs(machine):
    laptop = machine("laptop")
    git("clone", "--bare", "--no-local", ROOT, laptop / "/srv/owns.git")
    laptop.run("""apt-get update && apt-get install -y --no-install-recommends git sudo
                  useradd --create-home --uid 1000 user && chown -R user /srv/owns.git
                  echo 'user ALL=NOPASSWD: ALL' >/etc/sudoers.d/user""")
    laptop.user, laptop.directory = "1000:1000", "/home/user"
    laptop.environment = ["PATH=/usr/local/bin:/usr/bin:/bin", "HOME=/home/user"]
    shown = laptop.run("git clone file:///srv/owns.git && cd owns && scripts/demo")
    print(shown)
    assert re.search(r"largest N-factor +\d", shown) and re.search(r"peak memory +\d", shown)

    laptop.run("cd owns && cmake -B build && cmake --build build && sudo cmake --install build")
    laptop.run("sudo rm -r owns")
    run_examples(laptop, "/usr/local")


def build_image(machine, context):
    """Follow the Dockerfile as Docker would. Return its stages, and what it says of the last."""
    stages, settings = {}, {}
    text = (context / "Dockerfile").read_text().replace("\\\n", "")
    for word, rest in re.findall(r"^([A-Z]+) (.*)", text, re.MULTILINE):
        if word == "FROM":
            base, *named = rest.split()
            assert base == "debian:bookworm-slim"
            name = named[-1] if named else "image"
            stage = stages[name] = machine(name)
        elif word == "RUN":
            stage.run(rest)
        elif word == "COPY":
            *sources, target = rest.split()
            origin = stages[sources.pop(0)[7:]] if sources[0].startswith("--from=") else context
            (stage / target).mkdir(exist_ok=True)
            for source in sources:
                copy = shutil.copy if (origin / source).is_file() else copy_tree
                copy(origin / source, stage / target)
        elif word == "WORKDIR":
            (stage / rest).mkdir(exist_ok=True)
            stage.directory = rest
        elif word == "USER":
            stage.user = rest
        else:
            assert word in ("VOLUME", "EXPOSE", "HEALTHCHECK", "ENTRYPOINT", "CMD")
            settings[word] = " ".join(json.loads(rest[rest.index("["):])) if "[" in rest else rest
    return stages, settings


def copy_tree(source, target):
    ignored = (source / ".dockerignore").read_text().split()
    shutil.copytree(source, target, dirs_exist_ok=True, ignore=shutil.ignore_patterns(*ignored))


def check_container(image, settings):
    owns, health = settings["ENTRYPOINT"], settings["HEALTHCHECK"]
    image.run(f"""[ $(id -u) != 0 ]
        if command -v cc || {health} || {owns} {settings["CMD"]}; then exit 1; fi
        {owns} token create first --role admin
        {owns} {settings["CMD"]} 2>/tmp/log & {WAIT_FOR_DAEMON}
        {health}
        kill $! && wait $!
        [ -s {settings["VOLUME"]}/owns-data/owns.db ]""", network=False)
    run_examples(image, "/usr")


def check_package(server, package):
    """Install it, serve through the example proxy as the service's user, and remove it."""
    shutil.copy(package, server / "/tmp/owns.deb")
    server.run(r"""printf '#!/bin/sh\nexit 101\n' >/usr/sbin/policy-rc.d
        chmod +x /usr/sbin/policy-rc.d
        apt-get update
        apt-get install -y --no-install-recommends /tmp/owns.deb""")
    run_examples(server, "/usr")
    server.run("apt-get install -y --no-install-recommends nginx curl openssl")
    reply = server.run(f"""cp /usr/share/owns/deploy/nginx.conf /etc/nginx/conf.d/owns.conf
        mkdir /etc/owns && cd /etc/owns
        openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem
        token=$(runuser -u owns -- owns token create first --data /var/lib/owns)
        runuser -u owns -- owns serve --data /var/lib/owns 2>/tmp/log & {WAIT_FOR_DAEMON}
        nginx
        curl --fail --cacert cert.pem -H "Authorization: Bearer $token" -H 'Prefer: wait=60' \
          -d @/usr/share/owns/examples/plate.json https://localhost/v1/jobs""", network=False)
    assert json.loads(reply)["state"] == "succeeded"
    server.run("apt-get purge -y owns && [ ! -e /usr/bin/owns ] && [ -s /var/lib/owns/owns.db ]")


def test_the_dockerfile_and_its_package(machine, tmp_path):
    git("clone", ROOT, tmp_path / "context")
    stages, settings = build_image(machine, tmp_path / "context")
    megabytes = subprocess.check_output(["du", "-sm", stages["image"].path]).split()[0]
    print(f"\nThe image's files take {int(megabytes)} MB")
    check_container(stages["image"], settings)
    check_package(machine("server"), stages["build"] / "/owns.deb")
