"""Headless Chromium, for the dashboard and the reports."""

import shutil

import pytest
from clusters import eventually
from selenium import webdriver


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, url):
        self.driver.get_log("browser")
        self.driver.get(url)
        eventually(lambda: self.ask("document.body.dataset.shown") or self.errors())
        assert not self.errors()
        return self

    def ask(self, expression):
        return self.driver.execute_script(f"return {expression}")

    def errors(self):
        """All since the last call: exceptions, failed requests and whatever the policy blocked."""
        found = [entry for entry in self.driver.get_log("browser") if entry["level"] == "SEVERE"]
        assert not found, found
        return found

    def text(self, name):
        """As a reader sees it, so empty where it is hidden."""
        return self.driver.find_element("id", name).text

    def rows(self, name):
        rows = f"[...document.getElementById('{name}').rows]"
        return self.ask(rows + ".map(row => [...row.cells].map(cell => cell.textContent))")

    def series(self, chart):
        pairs = self.ask(f"Chart.getChart('{chart}').data.datasets.map(d => [d.label, d.data])")
        return dict(pairs)

    def pixels(self, canvas, colour):
        """How many have that one of the page's colours."""
        return self.driver.execute_script(
            """const [canvas, name] = [document.getElementById(arguments[0]), arguments[1]];
            const hex = getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
            const want = [1, 3, 5].map(at => parseInt(hex.slice(at, at + 2), 16));
            const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
            let count = 0;
            for (let i = 0; i < data.length; i += 4) count += want.every((v, k) => data[i+k] === v);
            return count;""",
            canvas,
            colour,
        )


def start_chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    # Its sandbox does not start under root. No name resolves, so nothing leaves the machine.
    for flag in [
        "headless",
        "no-sandbox",
        "disable-gpu",
        "disable-dev-shm-usage",
        "no-proxy-server",
    ]:
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.add_argument("--window-size=1400,1250")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))


@pytest.fixture(scope="module")
def page():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "*")
        with start_chromium() as driver:
            yield Page(driver)
