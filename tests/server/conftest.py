"""Fixtures that start daemons and see that each stops cleanly."""
import contextlib
import itertools

import pytest
from harness import Daemon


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
def daemon(serve):
    """A tokenless daemon of this test's own, with two workers."""
    return serve("--workers", 2)


@pytest.fixture(scope="module")
def shared_daemon(tmp_path_factory):
    """A tokenless daemon for a whole test file."""
    started = Daemon(tmp_path_factory.mktemp("shared") / "data", "--workers", 2).start()
    yield started
    started.stop()
