"""Retakes docs/images/dashboard.png: the jet example, run by build/owns or by $OWNS."""
import json
import pathlib
import sys
import tempfile

from browser import Browser

ROOT = pathlib.Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests" / "server"))

from harness import Daemon  # noqa: E402


def photograph(daemon: Daemon) -> bytes:
    job, _ = daemon.run(json.loads((ROOT / "examples" / "jet.json").read_text()))
    browser = Browser()
    try:
        browser.emulate((1280, 1000))
        browser.open(f"{daemon.url}/#/jobs/{job['id']}")
        browser.find("canvas")
        browser.settle()
        bottom = browser.script(
            "return document.querySelector('[aria-label=Field]').getBoundingClientRect().bottom")
        browser.emulate((1280, round(bottom) + 12))
        return browser.screenshot()
    finally:
        browser.close()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        daemon = Daemon(pathlib.Path(folder) / "data").start()
        try:
            picture = photograph(daemon)
        finally:
            daemon.stop()
    target = ROOT / "docs" / "images" / "dashboard.png"
    target.parent.mkdir(exist_ok=True)
    target.write_bytes(picture)
    print(target)


if __name__ == "__main__":
    main()
