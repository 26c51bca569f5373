"""A small file system of a test's own, which outlasts the daemons on it."""
import errno
import os
import pathlib
import subprocess

import pytest


class SmallDisk:
    """A tmpfs in a private mount namespace. A command with `prefix` sees it at `path`."""

    def __init__(self, path, megabytes):
        private = ["unshare", "--map-root-user", "--mount"]
        if subprocess.run([*private, "true"], capture_output=True).returncode:
            pytest.skip("a small file system needs root, or the right to make a mount namespace")
        path.mkdir()
        script = f'mount -t tmpfs -o size={megabytes}m none "$0" && echo && exec cat'
        self.holder = subprocess.Popen([*private, "sh", "-c", script, path],
                                       stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert self.holder.stdout.readline()
        self.path = path
        self.prefix = ["nsenter", f"--target={self.holder.pid}", "--user", "--mount",
                       "--preserve-credentials"]
        self.inside = pathlib.Path(f"/proc/{self.holder.pid}/root{path}")

    def fill(self):
        """Take all the room that is left, as another program might."""
        with open(self.inside / "filler", "ab", buffering=0) as file:
            try:
                while True:
                    file.write(bytes(1 << 18))
            except OSError as error:
                assert error.errno == errno.ENOSPC

    def empty(self, room=1 << 40):
        """Give back that much of what fill() took."""
        filler = self.inside / "filler"
        os.truncate(filler, max(0, filler.stat().st_size - room))

    def close(self):
        self.holder.communicate()
