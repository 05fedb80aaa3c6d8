"""The page of `lsys serve`, in Chromium."""

import time
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from selenium.webdriver.common.keys import Keys

from support.page import Page, start_chromium
from support.program import LSYS, files, picture, pixels, run, saved, segments
from support.server import serving
from support.window import eventually

pytestmark = pytest.mark.skipif(
    not Path(LSYS).with_name("lsys-serve").exists(), reason="the server was not built"
)
DRAGON = ["dragon", "-n", 60, "--shade", "path"]
AT_THE_START = ["--center", "0,0", "--scale", 8]
CTRL = 2


@pytest.fixture(scope="module")
def chromium():
    with start_chromium() as browser:
        yield browser


@pytest.fixture
def browser(chromium):
    yield chromium
    assert [line for line in chromium.get_log("browser") if line["source"] != "network"] == []
    chromium.get("about:blank")


def fields(browser):
    return {name: one[0] for name, one in parse_qs(urlsplit(browser.current_url).fragment).items()}


def test_dragging_the_wheel_and_a_box_move_the_view(browser):
    with serving(*DRAGON, *AT_THE_START) as address:
        page = Page(browser, address)
        page.await_picture(*DRAGON, *AT_THE_START)
        page.drag((300, 350), (380, 390))
        page.await_picture(*DRAGON, "--center", "-10,5", "--scale", 8)
        page.mouse("mouseWheel", 380, 390, deltaX=0, deltaY=-100)
        page.await_picture(*DRAGON, "--center", f"{-80 / 12},{40 / 12}", "--scale", 12)
        page.drag((305, 340), (455, 440), modifiers=CTRL)
        page.await_picture(*DRAGON, "--center", "0,0", "--scale", 48)
        page.press("f")
        page.await_picture(*DRAGON)


def test_the_last_picture_moves_before_the_server_answers(browser):
    with serving(*DRAGON) as address:
        page = Page(browser, address)
        before = page.canvas()
        slow = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
        page.devtools("Network.enable")
        page.devtools("Network.emulateNetworkConditions", latency=3000, **slow)
        page.drag((300, 350), (380, 350))
        status, moved = page.status(), page.canvas()
        page.devtools("Network.emulateNetworkConditions", latency=0, **slow)
        assert status == "moved"
        assert np.array_equal(moved[:, 80:], before[:, :-80])


def test_the_address_holds_the_view_to_its_last_digit(browser):
    deep = ["dragon", "-n", 2000, "--at", "37%", "--scale", 24]
    with serving("dragon") as address:
        page = Page(browser, address)
        page.type('.number[data-field="iterations"]', "2000" + Keys.ENTER)
        eventually(lambda: fields(browser).get("iterations") == "2000")
        time.sleep(0.8)
        page.type("#segment", "37%" + Keys.ENTER)
        eventually(lambda: "view_center" in fields(browser))
        assert float(page.readout("zoom")) > 1e299
        page.await_picture(*deep[:-2], "--zoom", fields(browser)["view_zoom"])
        seen = page.canvas()
        browser.refresh()
        eventually(lambda: page.status() == "finished" and np.array_equal(page.canvas(), seen))
        browser.back()
        page.await_picture("dragon", "-n", 2000)
        browser.forward()
        eventually(lambda: page.status() == "finished" and np.array_equal(page.canvas(), seen))


def test_it_names_the_segment_under_the_cursor(browser):
    with serving("dragon", "-n", 60, "--at", 1000, "--scale", 100) as address:
        page = Page(browser, address)
        named = set()
        for x, y in [(350, 350), (250, 350), (300, 300), (300, 400)]:
            page.mouse("mouseMoved", x, y)
            time.sleep(0.4)
            named.add(page.readout("cursor"))
        assert {"on 999", "on 1000"} <= named


def test_it_orbits_flies_and_comes_back_to_the_same_picture(browser):
    flags = ["bush_3d", "-n", 4]
    with serving(*flags) as address:
        page = Page(browser, address)
        page.drag((300, 350), (370, 385))
        page.press("f")
        page.await_picture(*flags, "--camera", "1,27")
        page.press("i", "i")
        eventually(lambda: "eye" in fields(browser) and page.status() == "finished")
        seen = page.canvas()
        browser.refresh()
        eventually(lambda: page.status() == "finished" and np.array_equal(page.canvas(), seen))


def test_rules_and_constants_are_edited_with_errors_in_place(browser):
    file = saved("define: R = 0.5\naxiom: A(1)\nangle: 30\nA(s) -> F(s)[+A(s*R)]A(s*R)\nn: 6")
    with serving(file) as address:
        page = Page(browser, address)
        page.type('.number[data-field="set.R"]', "0.7" + Keys.ENTER)
        page.await_picture(file, "--set", "R=0.7")
        rule = "A(s) -> F(s)[-A(s*R)]A(s*R)"
        page.type("#rules", rule)
        page.press(Keys.UP, Keys.RIGHT)
        flags = [file, "--set", "R=0.7", "--rule", rule, "-n", 7, "--angle", 31]
        page.await_picture(*flags)
        eventually(lambda: fields(browser).get("angle") == "31")
        browser.refresh()
        page.await_picture(*flags)
        page.type("#rules", "A(s) F")
        eventually(lambda: "rules:1" in page["#rules-error"].text)
        assert page["#rules"].get_attribute("value") == "A(s) F"
        page.type("#rules", "A(s) -> F(absent)")
        eventually(lambda: "absent" in page["#rules-error"].text)


def test_a_refusal_names_its_cause_and_the_page_goes_on(browser):
    with serving("dragon", "-n", 200) as address:
        page = Page(browser, address)
        page["#rules"].send_keys("[")
        eventually(lambda: "bracket without its partner" in page["#notice"].text)
        assert page.status() == "failed"
        page["#rules"].send_keys(Keys.BACKSPACE)
        page.await_picture("dragon", "-n", 200)


def test_names_and_rules_stay_text(browser):
    markup = "<img src=x onerror=alert(1)>"
    file = saved(f"name: {markup}\naxiom: F\nF -> F+F")
    with serving(file) as address:
        page = Page(browser, address + "#<b>bold</b>=1")
        assert page["#name"].text == markup
        assert "<b>bold</b>" in page["#notice"].text
        assert (
            browser.execute_script("return document.querySelectorAll('#panel img, b').length") == 0
        )


def test_it_downloads_the_picture_an_export_and_the_system(browser):
    with serving("dragon", "-n", 9, "--zoom", 2) as address:
        page = Page(browser, address)
        page.type("#size", "1400")
        for name in ["png", "npy", "lsys"]:
            page["#format"].send_keys(name)
            page["#download button"].click()
            eventually(Path(f"dragon_n9.{name}").exists)
            time.sleep(1.1)  # Else the list takes the next name as more of this one.
        flags = ["dragon", "-n", 9, "--zoom", 2, "--size", "1200x1400"]
        assert np.array_equal(pixels("dragon_n9.png"), picture(*flags))
        assert np.array_equal(np.load("dragon_n9.npy"), segments("dragon", "-n", 9))
        assert np.array_equal(picture("dragon_n9.lsys", *flags[-2:]), picture(*flags))
        page.type('.number[data-field="iterations"]', "80" + Keys.ENTER)
        eventually(lambda: fields(browser).get("iterations") == "80")
        page["#format"].send_keys("npy")
        page["#download button"].click()
        eventually(lambda: "The largest that would do" in page["#download-error"].text)
        assert len(files()) == 3


def test_the_autopilot_stays_on_detail_and_a_lost_view_has_a_way_back(browser):
    with serving("koch_island", "-n", 30) as address:
        page = Page(browser, address)
        page.press("a")
        eventually(lambda: float(page.readout("zoom")) > 300)
        page.press("a")
        page.await_rest()
        assert page.canvas().std() > 5
        browser.get(address + "#view_zoom=1e6")
        eventually(page["#ways-back"].is_displayed)
        page["#ways-back button"].click()
        eventually(lambda: page.status() == "finished" and page.canvas().std() > 5)


def test_it_works_by_touch(browser):
    with serving(*DRAGON, *AT_THE_START) as address:
        page = Page(browser, address, (400, 800), touch=True)
        height, width, _ = page.canvas().shape
        for kind, apart in [("touchStart", 40), ("touchMove", 80), ("touchEnd", 0)]:
            fingers = [{"x": width / 2 + side * apart, "y": height / 2} for side in (-1, 1)]
            page.devtools(
                "Input.dispatchTouchEvent", type=kind, touchPoints=fingers if apart else []
            )
        page.await_picture(*DRAGON, "--center", "0,0", "--scale", 16)


def test_without_a_file_it_offers_thumbnails(browser):
    with serving() as address:
        page = Page(browser, address)
        names = run("list").stdout.decode().split()
        button = page[f"#thumbnails button:nth-child({names.index('bush') + 1})"]
        eventually(lambda: button.find_element("tag name", "img").get_property("naturalWidth"))
        button.click()
        page.await_picture("bush")
        eventually(lambda: fields(browser) == {"system": "bush"})
