"""Flags that size the longer tests."""


def pytest_addoption(parser):
    parser.addoption("--kills", type=int, default=20, help="times that the daemon is killed")
    parser.addoption("--kill-seed", type=int, default=1, help="seeds the load and the moments")
