"""The demo, the package and the Dockerfile, each on a Debian 12 that debootstrap has just made.

These take many minutes, so only scripts/prove-install runs them. They test the committed tree.
"""
import json
import re
import shutil
import subprocess

import pytest
from harness import ROOT
from machine import Machine, bootstrap, git

WAIT_FOR_DAEMON = "for try in $(seq 100); do grep -q listening /tmp/log && break; sleep 0.1; done"


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    root = bootstrap("bookworm", tmp_path_factory.mktemp("bare") / "root")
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
