"""Flags that size the longer tests, and the skipping of those that need a browser."""
import importlib.util
import shutil

import pytest


def pytest_addoption(parser):
    parser.addoption("--kills", type=int, default=20, help="times that the daemon is killed")
    parser.addoption("--kill-seed", type=int, default=1, help="seeds the load and the moments")


def pytest_make_collect_report(collector):
    """The dashboard's tests cannot even be imported without Selenium."""
    if collector.nodeid.startswith("tests/dashboard/") and not (
            importlib.util.find_spec("selenium") and shutil.which("chromedriver")):
        reason = "Skipped: the dashboard's tests need Selenium, Chromium and ChromeDriver"
        return pytest.CollectReport(collector.nodeid, "skipped", (collector.nodeid, 1, reason), [])
    return None
