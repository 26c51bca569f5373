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


@pytest.fixture(scope="session")
def file_system(tmp_path_factory):
    """file_system(kind) is an environment in which the program sees one of file_systems.c."""
    library = tmp_path_factory.mktemp("preload") / "file_systems.so"
    subprocess.run([os.environ.get("CC", "cc"), "-shared", "-fPIC", "-o", library,
                    pathlib.Path(__file__).with_name("file_systems.c"), "-ldl"], check=True)
    sanitizer = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return lambda kind: {**os.environ, "LD_PRELOAD": str(library), "ASAN_OPTIONS": sanitizer,
                         "OWNS_TEST_FILE_SYSTEM": kind}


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
