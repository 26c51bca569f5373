"""Headless Chromium, driven the way a person would drive it. Every look-up waits."""
import base64
import os
import shutil
import time

from selenium import webdriver
from selenium.common.exceptions import (
    ElementClickInterceptedException, ElementNotInteractableException,
    StaleElementReferenceException)
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.select import Select

LAPTOP, PHONE = (1366, 800), (390, 844)
PATIENCE_SECONDS = 90
FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
    "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--hide-scrollbars",
    # These save starting a process for every page.
    "--disable-features=BackForwardCache,SpareRendererForSitePerProcess",
    "--disable-site-isolation-trials",
]
REDRAWN = (StaleElementReferenceException, ElementNotInteractableException,
           ElementClickInterceptedException)


def program(name):
    path = shutil.which(name)
    assert path, f"{name} is not on the PATH; scripts/install-packages browser installs it"
    return path


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = program("chromium")
        # Chromium's sandbox does not start as root.
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(service=Service(program("chromedriver")), options=options)

    def close(self):
        self.driver.quit()

    def devtools(self, command, **parameters):
        return self.driver.execute_cdp_cmd(command, parameters)

    def emulate(self, size=LAPTOP, scheme="light"):
        self.devtools("Emulation.setDeviceMetricsOverride", width=size[0], height=size[1],
                      deviceScaleFactor=1, mobile=False)
        self.devtools("Emulation.setEmulatedMedia", features=[
            {"name": "prefers-color-scheme", "value": scheme},
            {"name": "prefers-reduced-motion", "value": "reduce"}])

    def open(self, url):
        """Load the page afresh, even if only its fragment differs."""
        self.driver.get("about:blank")
        self.driver.get(url)

    def go(self, address):
        """Change view as a link would, and wait for the old one to have gone."""
        self.driver.execute_async_script(
            """addEventListener('hashchange', () => arguments[1](), {once: true});
               location.hash = arguments[0]""", address)

    def script(self, source, *arguments):
        return self.driver.execute_script(source, *arguments)

    def until(self, condition, what="the condition"):
        """Return the condition's first true value, trying again whenever the page was redrawn."""
        start = time.monotonic()
        while (waited := time.monotonic() - start) < PATIENCE_SECONDS:
            try:
                if value := condition():
                    return value
            except REDRAWN:
                pass
            time.sleep(min(0.03 + waited / 5, 0.3))
        raise AssertionError(f"waited in vain for {what}:\n{self.text()[:2000]}\n{self.console()}")

    def all(self, selector, text=""):
        """What is on show now that matches, and holds the text."""
        return self.script(
            """return [...document.querySelectorAll(arguments[0])].filter(
                 (each) => each.checkVisibility() && each.textContent.includes(arguments[1]))""",
            selector, text)

    def find(self, selector, text=""):
        return self.until(lambda: self.all(selector, text), f"{selector} {text!r}")[0]

    def gone(self, selector, text=""):
        self.until(lambda: not self.all(selector, text), f"the end of {selector} {text!r}")

    def act(self, selector, text, action):
        def attempt():
            element = self.find(selector, text)
            self.script("arguments[0].scrollIntoView({block: 'center'})", element)
            action(element)
            return True

        self.until(attempt, f"a chance to use {selector} {text!r}")

    def click(self, text, selector="a, button, summary, .choice label"):
        self.act(selector, text, lambda element: element.click())

    def type(self, name, text):
        """Replace what the control of this name holds."""
        self.act(f'[name="{name}"]', "", lambda element: element.send_keys(
            Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, text))

    def choose(self, name, value):
        self.act(f'select[name="{name}"]', "", lambda box: Select(box).select_by_value(value))

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def text(self):
        return self.script("return document.body.innerText")

    @property
    def address(self):
        return self.script("return location.hash")

    def settle(self):
        """Wait until nothing is loading and no plot is still finding its size."""
        def sizes():
            return self.driver.execute_async_script(
                """requestAnimationFrame(() => requestAnimationFrame(() => arguments[0](
                     [...document.querySelectorAll('canvas')].map((c) => [c.width, c.height]))))""")

        self.find("h1, .state h2")
        self.gone(".loading, [aria-busy]")
        self.until(lambda: sizes() == sizes(), "the plots to settle")

    def console(self):
        """The errors and warnings logged since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] in ("SEVERE", "WARNING")]

    def screenshot(self):
        self.settle()
        return base64.b64decode(self.devtools("Page.captureScreenshot")["data"])
