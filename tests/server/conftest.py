"""Fixtures that start daemons and see that each stops cleanly."""
import contextlib
import itertools
import os
import pathlib
import subprocess

import pytest
from harness import Daemon
from small_disk import SmallDisk


@pytest.fixture
def serve(tmp_path):
    """serve(*flags, data=None, **options) starts a Daemon, by default on a new data directory."""
    numbers = itertools.count()
    with contextlib.ExitStack() as stack:

        def start(*flags, data=None, **options):
            started = Daemon(data or tmp_path / f"data{next(numbers)}", *flags, **options)
            stack.callback(started.stop)
            return started.start()

        yield start


@pytest.fixture
def small_disk(tmp_path):
    """small_disk(megabytes) makes a SmallDisk."""
    with contextlib.ExitStack() as stack:
        yield lambda size: stack.enter_context(
            contextlib.closing(SmallDisk(tmp_path / "disk", size)))


def preloading(name, directory):
    """An environment that puts the functions of NAME.c in place of the C library's."""
    library = directory / f"{name}.so"
    subprocess.run([os.environ.get("CC", "cc"), "-shared", "-fPIC", "-o", library,
                    pathlib.Path(__file__).with_name(f"{name}.c"), "-ldl"], check=True)
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return {**os.environ, "LD_PRELOAD": str(library), "ASAN_OPTIONS": sanitizer}


@pytest.fixture(scope="session")
def file_system(tmp_path_factory):
    """file_system(kind) is an environment in which the program sees one of file_systems.c."""
    environment = preloading("file_systems", tmp_path_factory.mktemp("preload"))
    return lambda kind: {**environment, "OWNS_TEST_FILE_SYSTEM": kind}


@pytest.fixture
def late_start(tmp_path):
    """An environment in which a job's process stops as it starts, until it gets SIGCONT."""
    return preloading("late_start", tmp_path)


@pytest.fixture
def daemon(serve):
    """A tokenless daemon of this test's own, with two workers."""
    return serve("--workers", 2)


@pytest.fixture(scope="module")
def shared_daemon(tmp_path_factory):
    """A tokenless daemon for a whole test file."""
    started = Daemon(tmp_path_factory.mktemp("shared") / "data", "--workers", 2).start()
    yield started
    started.stop()
