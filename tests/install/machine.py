"""A bare Debian, made by debootstrap in a directory, to run commands in. It needs root."""
import shutil
import subprocess

PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"

# Mounts and processes last only as long as the command that made them. Under a plain chroot no
# user namespace could be made.
ENTER = """
mount --bind "$0" "$0"
mount -t proc proc "$0/proc"
mount -t sysfs -o ro sysfs "$0/sys"
mount --rbind /dev "$0/dev"
[ "$1" = shared ] || ip link set lo up
user=$2
shift 2
cd "$0"
pivot_root . mnt
/usr/bin/umount --lazy /mnt
exec /usr/sbin/chroot --userspec="$user" / "$@"
"""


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
            stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=7200)
        assert done.returncode == 0, done.stdout[-30000:] + done.stderr[-3000:]
        return done.stdout


def git(*arguments):
    subprocess.run(["git", *arguments], check=True, capture_output=True)


def bootstrap(release, root):
    subprocess.run(["debootstrap", "--variant=minbase", release, root], check=True,
                   capture_output=True)
    shutil.copy("/etc/hosts", root / "etc/hosts")
    subprocess.run(["chroot", root, "sh", "-c", "apt-get clean; rm -r /var/lib/apt/lists/*"],
                   check=True)
    return root
