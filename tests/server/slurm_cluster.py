"""A real one-node Slurm in network, host-name and process namespaces of its own."""
import os
import shlex
import shutil
import subprocess

from harness import until

SEARCH_PATH = os.environ["PATH"] + ":/usr/sbin:/sbin"
UNSHARE = ["unshare", "--net", "--uts", "--pid", "--fork", "--mount-proc", "--kill-child"]
LARGEST_ARRAY = 6

CONFIGURATION = """\
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
SlurmctldLogFile={home}/slurmctld.log
SlurmdLogFile={home}/slurmd.log
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize={largest_array}
NodeName=localhost CPUs={cpus} RealMemory=1000
PartitionName=main Nodes=localhost Default=YES State=UP
PartitionName=closed Nodes=localhost State=DOWN
"""

# The first process of the namespaces: when its input closes it ends, and all of Slurm with it.
BOOT = """
set -e
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # Slurm resolves no name while 127.0.0.1 is the only address
echo localhost >/proc/sys/kernel/hostname
mount -t tmpfs hidden private
munged --force --key-file munge.key --socket "$PWD/munge.socket" --pid-file "$PWD/munge.pid" \
  --log-file "$PWD/munge.log" --seed-file "$PWD/munge.seed"
slurmctld -D &
slurmd -D &
touch booted
read -r _
"""


def unavailable():
    """Why no cluster can be started here, or None."""
    if os.geteuid() != 0 or subprocess.run([*UNSHARE, "true"], capture_output=True).returncode:
        return "a private Slurm needs root, with the right to make namespaces"
    if not shutil.which("slurmctld", path=SEARCH_PATH):
        return "Slurm is not installed: scripts/install-packages slurm"
    return None


class Cluster:
    """`environment` gives a program Slurm's commands. The node cannot see inside `private`."""

    def __init__(self, home, cpus):
        self.home, self.private = home, home / "private"
        for name in ("state", "spool", "bin", "private"):
            (home / name).mkdir()
        (home / "slurm.conf").write_text(
            CONFIGURATION.format(home=home, cpus=cpus, largest_array=LARGEST_ARRAY))
        # No cgroup is used. Left to detect them, slurmd needs a mount, and with v2 systemd too.
        (home / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
        (home / "munge.key").write_bytes(os.urandom(128))
        (home / "munge.key").chmod(0o600)
        settings = {**os.environ, "PATH": SEARCH_PATH, "SLURM_CONF": str(home / "slurm.conf")}
        with open(home / "boot.log", "wb") as log:
            self.process = subprocess.Popen([*UNSHARE, "bash", "-c", BOOT], cwd=home, env=settings,
                                            stdin=subprocess.PIPE, stdout=log, stderr=log)
        for command in ("sbatch", "squeue", "scancel", "scontrol", "sinfo"):
            enter = ["nsenter", "--target", str(self.process.pid), "--net", "--uts"]
            write_script(home / "bin" / command,
                         f'exec {shlex.join(enter)} {shutil.which(command)} "$@"')
        self.environment = {**settings, "PATH": f"{home / 'bin'}:{SEARCH_PATH}"}

    def wait_until_ready(self):
        def ready():
            assert self.process.poll() is None, (self.home / "boot.log").read_text()
            return (self.home / "booted").exists() and "idle" in self.run("sinfo", check=False)

        until(ready)

    def stop(self):
        self.process.communicate(timeout=60)

    def run(self, *command, check=True):
        return subprocess.run(command, env=self.environment, capture_output=True, text=True,
                              timeout=60, check=check).stdout

    def tasks(self, states="pending,running,completing"):
        """The ids of the tasks in these states."""
        return self.run("squeue", "-h", "--array", "--states", states, "--format=%i").split()


def write_script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path
