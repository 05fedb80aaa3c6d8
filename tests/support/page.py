"""Chromium at the page of `lsys serve`."""

import base64
import io
import shutil
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

from support.program import picture, pixels
from support.window import eventually


def start_chromium():
    options = webdriver.ChromeOptions()
    for flag in ["headless=new", "no-sandbox", "disable-gpu", "disable-background-networking"]:
        options.add_argument("--" + flag)
    # No name but the loopback's resolves, so nothing can be loaded from elsewhere.
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Page:
    def __init__(self, browser, address, size=(940, 700), touch=False):
        self.browser = browser
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": touch}
        self.devtools("Emulation.setDeviceMetricsOverride", **metrics)
        self.devtools("Emulation.setTouchEmulationEnabled", enabled=touch)
        self.devtools("Page.setDownloadBehavior", behavior="allow", downloadPath=str(Path.cwd()))
        browser.get(address)
        self.await_rest()

    def devtools(self, method, **parameters):
        return self.browser.execute_cdp_cmd(method, parameters)

    def __getitem__(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def status(self):
        return self["#status"].get_attribute("data-kind")

    def await_rest(self):
        eventually(lambda: self.status() in ("finished", "failed"))

    def canvas(self):
        address = self.browser.execute_script("return picture.toDataURL()")
        return pixels(io.BytesIO(base64.b64decode(address.split(",")[1])))

    def rendered(self, *arguments):
        """What `lsys render` gives at the picture's size."""
        height, width, _ = self.canvas().shape
        return picture(*arguments, "--size", f"{width}x{height}")

    def await_picture(self, *arguments):
        wanted = self.rendered(*arguments)
        eventually(lambda: self.status() == "finished" and abs(self.canvas() - wanted).mean() < 0.5)

    def readout(self, label):
        rows = self["#readouts"].get_attribute("innerText").split("\n")
        return rows[rows.index(label) + 1]

    def type(self, selector, text):
        self[selector].send_keys(Keys.CONTROL, "a")
        self[selector].send_keys(text)

    def press(self, *keys):
        self.browser.execute_script("document.activeElement.blur()")
        self["body"].send_keys(*keys)

    def mouse(self, kind, x, y, **more):
        """At a pixel of the picture."""
        left, top = self.browser.execute_script(
            "const box = picture.getBoundingClientRect(); return [box.left, box.top]"
        )
        self.devtools("Input.dispatchMouseEvent", type=kind, x=left + x, y=top + y, **more)

    def drag(self, start, end, **more):
        for kind, place in [("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)]:
            self.mouse(kind, *place, button="left", clickCount=1, **more)
