"""The program's commands and flags."""
import re

import pytest
from harness import ROOT, owns


@pytest.mark.parametrize("arguments, complaint", [
    ("", "Usage"),
    ("token", "token create"),
    ("token create", "NAME"),
    ("token create ada --role boss", "read-only"),
    ("token create a;b", "letters"),
    ("serve --workers 0", "from 1 to 64"),
    ("serve --workers 1.5", "whole number"),
    ("serve --workers", "needs a value"),
    ("serve --wrokers 2", "--wrokers"),
    ("serve --max-disk 3Q", "500M"),
    ("serve --retention nan", "30d"),
    ("serve --listen 8080", "HOST:PORT"),
    ("serve --listen 127.0.0.1:70000", "HOST:PORT"),
    ("serve --listen 127.0.0.1:0 --executor pbs", "threads or slurm"),
    ("serve --cors-origin *", "one origin"),
    ("serve --tls-key key.pem", "go together"),
    ("serve --log-level loud", "debug"),
])
def test_a_mistake_is_named(tmp_path, arguments, complaint):
    done = owns(*arguments.split(), check=False, cwd=tmp_path)
    assert done.returncode in (1, 2) and complaint in done.stderr


def test_sizes_and_times_take_units(serve):
    daemon = serve("--max-disk", "1.5G", "--max-body", "64KiB", "--max-job-time=2m", "--retention",
                   "30d")
    limits = daemon.read("/v1/status")["limits"]
    assert (limits["disk"], limits["body"]) == (3 * 2**29, 2**16)
    assert (limits["job_seconds"], limits["retention_seconds"]) == (120, 30 * 86400)


def test_a_port_in_use_is_reported(daemon, tmp_path):
    done = owns("serve", "--listen", f"127.0.0.1:{daemon.port}", "--data", tmp_path / "other",
                check=False)
    assert done.returncode == 1 and "in use" in done.stderr


def test_the_manual_has_every_flag():
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    flags = re.findall(r"^  (--[a-z-]+)", owns("serve", "--help").stdout, re.MULTILINE)
    assert flags and [flag for flag in flags if f"`{flag}" not in manual] == []
