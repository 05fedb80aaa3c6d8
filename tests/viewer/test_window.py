"""The real window, under Xvfb."""

import json
import os
import re
import shutil
import subprocess
import time
from decimal import Decimal, localcontext
from pathlib import Path

import numpy as np
import pytest

from support.program import LSYS, files, info, picture, pixels, refusal, run
from support.window import PANEL, Window, eventually, looks_like, virtual_display, xdotool

SAVE_BUTTON = (236, 332)
REPLACE_BUTTON = (490, 372)
NAME_FIELD = (150, 332)
QUIT_BUTTON = (450, 382)
GROWTH_SLIDER = (110, 487)
SIZE_FIELD = (100, 357)
FIRST_SLIDER = (100, 149)

pytestmark = pytest.mark.skipif(
    not Path(LSYS).with_name("lsys-view").exists(), reason="the viewer was not built"
)


@pytest.fixture(scope="module", autouse=True)
def display():
    with virtual_display() as name, pytest.MonkeyPatch.context() as patch:
        patch.setenv("DISPLAY", name)
        patch.setenv("ASAN_OPTIONS", "detect_leaks=0")  # Mesa keeps memory until the process ends.
        yield


def rendered(*arguments):
    return picture(*arguments, "--size", "600x700")


def system_text(rule):
    return json.dumps({"initial": "F", "angle_deg": 60, "num_iters": 3, "rules": {"F": rule}})


def test_keys_and_wheel_change_the_title_and_the_picture():
    with Window("plant_01") as window:
        window.await_picture(rendered("plant_01"))
        xdotool("key", "Up", "Up", "Down", "Right", "Right", "Left", "shift+Right")
        window.await_title("n=5", "angle=21.1")
        window.await_picture(rendered("plant_01", "-n", 5, "--angle", 21.1))
        xdotool("click", 4, "click", 4, "click", 5)
        window.await_title("n=6")
        window.await_picture(rendered("plant_01", "-n", 6, "--angle", 21.1))
        window.quit()


def test_a_wood_is_shown_and_r_draws_another():
    flags = ["stochastic_plant", "-n", 3, "--seed", "1:20", "--scatter", "90x90"]
    with Window("view", *flags) as window:
        window.await_picture(rendered(*flags))
        xdotool("key", "r")
        first = rendered(*flags)
        eventually(lambda: not looks_like(window.picture(), first))
        eventually(window.is_idle)
        assert not window.shows_error() and window.picture().std() > first.std() / 2
        window.quit()


def test_it_flies_into_a_figure_looks_along_the_axes_and_comes_back():
    flags = ["bush_3d", "-n", 4]
    with Window(*flags) as window:
        window.await_picture(rendered(*flags))
        xdotool("key", "i", "i", "i")
        eventually(lambda: not looks_like(window.picture(), rendered(*flags)))
        xdotool("key", "f")
        window.await_picture(rendered(*flags))
        xdotool("key", "x", "f")
        window.await_picture(rendered(*flags, "--camera", "90,0"))
        assert not window.shows_error()


def test_dragging_pans_and_zooming_keeps_the_point_under_the_cursor():
    flags = ["dragon", "-n", 60, "--shade", "path"]
    with Window("view", *flags, "--center", "0,0", "--scale", 8) as window:
        window.await_picture(rendered(*flags, "--center", "0,0", "--scale", 8))
        xdotool("mousedown", 1, "sleep", 0.2, "mousemove_relative", 80, 40, "mouseup", 1)
        window.await_picture(rendered(*flags, "--center", "-10,5", "--scale", 8))
        xdotool("keydown", "ctrl", "click", 4, "keyup", "ctrl", "key", "plus", "plus", "minus")
        window.await_picture(rendered(*flags, "--center", f"{-80 / 18},{40 / 18}", "--scale", 18))
        xdotool("key", "f")
        window.await_picture(rendered(*flags))


def test_a_box_and_a_held_button_zoom_and_b_finds_the_figure_again():
    flags = ["koch_island", "-n", 12]
    with Window("view", *flags, "--center", "0,0", "--scale", 8) as window:
        window.await_picture(rendered(*flags, "--center", "0,0", "--scale", 8))
        xdotool("keydown", "ctrl", "mousedown", 1, "sleep", 0.2, "mousemove_relative", 150, 100)
        xdotool("sleep", 0.2, "mouseup", 1, "keyup", "ctrl")
        window.await_picture(rendered(*flags, "--center", "9.375,-6.25", "--scale", 32))
        xdotool("key", "f")
        window.await_picture(rendered(*flags))
        xdotool("mousedown", 2)
        eventually(lambda: window.picture()[10:600].std() == 0)
        xdotool("mouseup", 2, "key", "b")
        eventually(lambda: window.picture()[10:600].std() > 5)


def test_a_picture_is_saved_at_a_size():
    with Window("dragon") as window:
        window.await_picture(rendered("dragon"))
        window.click(*SIZE_FIELD)
        xdotool("type", "1400")
        window.click(*SAVE_BUTTON)
        eventually(files)
        assert looks_like(pixels(files()[0]), picture("dragon", "--size", "1200x1400"))


def test_a_saved_export_follows_its_flags():
    with Window("dragon", "--precision", "single", "--plot") as window:
        window.await_picture(rendered("dragon"))
        window.click(*NAME_FIELD)
        xdotool("key", "ctrl+a", "type", "a.npy")
        window.click(*SAVE_BUTTON)
        eventually(files)
        assert np.load("a.npy").dtype == np.float32


def test_dragging_turns_a_3d_figure():
    with Window("hilbert_3d") as window:
        start = rendered("hilbert_3d")
        window.await_picture(start)
        xdotool("mousedown", 1, "sleep", 0.2, "mousemove_relative", 70, 35, "mouseup", 1)
        eventually(lambda: not looks_like(window.picture(), start, 0.3))
        xdotool("key", "f")
        window.await_picture(rendered("hilbert_3d", "--camera", "1,27"))


def test_a_saved_file_reloads_and_a_broken_one_keeps_the_picture():
    Path("s.json").write_text(system_text("F+F--F+F"))
    with Window("s.json") as window:
        xdotool("key", "Up")
        window.await_title("n=4")
        Path("s.json").write_text(system_text("F[+F]F"))
        good = rendered("s.json", "-n", 4)
        window.await_picture(good)
        for broken in ["{", system_text("F]")]:
            Path("s.json").write_text(broken)
            eventually(window.shows_error)
            assert looks_like(window.picture(), good)
        Path("new").write_text(system_text("F[-F]F"))
        Path("new").replace("s.json")
        window.await_picture(rendered("s.json", "-n", 4))
        eventually(lambda: not window.shows_error())


def test_reloading_survives_the_folder_being_removed_and_made_again():
    file = Path("a/b/s.json")
    file.parent.mkdir(parents=True)
    file.write_text(system_text("F+F--F+F"))
    with Window(file) as window:
        window.await_picture(rendered(file))
        for rule in ["F[+F]F", "F[-F]F"]:
            shutil.rmtree("a")
            time.sleep(0.3)
            file.parent.mkdir(parents=True)
            file.write_text(system_text(rule))
            window.await_picture(rendered(file))


def test_a_slider_reshapes_the_plant_while_it_is_dragged():
    Path("s.lsys").write_text("define: a = 30\naxiom: F\niterations: 3\nF -> F[+(a)F]F\n")
    with Window("s.lsys") as window:
        window.await_picture(rendered("s.lsys"))
        xdotool("mousemove", "--window", window.id, *FIRST_SLIDER, "sleep", 0.5, "mousedown", 1)
        xdotool("sleep", 0.5, "mousemove", "--window", window.id, 300, FIRST_SLIDER[1])
        window.await_picture(rendered("s.lsys", "--set", "a=60"))
        xdotool("mouseup", 1)


def test_the_panel_edits_rules_and_asks_before_replacing_a_file():
    Path("s.json").write_text(system_text("F+F"))
    with Window("s.json") as window:
        window.await_picture(rendered("s.json"))
        window.click(150, 44)
        xdotool("type", "--", "-q")  # In the window's hands, q would quit.
        window.await_picture(rendered("s.json", "--axiom", "F-q"))
        window.click(*SAVE_BUTTON)
        eventually(Path("s_n3.png").exists)
        time.sleep(0.5)
        Path("s_n3_2.png").write_text("mine")  # The name that it has gone on to suggest.
        window.click(*SAVE_BUTTON)
        time.sleep(0.5)
        assert Path("s_n3_2.png").read_text() == "mine"
        window.click(*REPLACE_BUTTON)
        eventually(lambda: b"PNG" in Path("s_n3_2.png").read_bytes())
        assert not window.shows_error()
        window.click(150, 44)
        xdotool("type", "]")
        eventually(window.shows_error)


def test_the_suggested_name_follows_the_iterations():
    Path("s.json").write_text(system_text("F+F"))
    with Window("s.json") as window:
        xdotool("key", "Up")
        window.await_picture(rendered("s.json", "-n", 4))
        window.click(*SAVE_BUTTON)
        eventually(lambda: files() == ["s.json", "s_n4.png"])


@pytest.mark.parametrize("saves", [False, True])
def test_escape_never_quits_and_q_asks_while_edits_are_unsaved(saves):
    Path("s.json").write_text(system_text("F+F"))
    with Window("s.json") as window:
        window.click(150, 44)
        xdotool("type", "F")
        window.await_picture(rendered("s.json", "--axiom", "FF"))
        window.click(PANEL + 20, 680)
        xdotool("key", "--delay", 400, "Escape", "q", "Escape", "sleep", 0.5)
        assert window.process.poll() is None
        if saves:
            window.click(*NAME_FIELD)
            xdotool("key", "--delay", 30, "End", *["BackSpace"] * 12)
            xdotool("type", "--delay", 30, "mine.lsys")
            window.click(*SAVE_BUTTON)
            eventually(Path("mine.lsys").exists)
            time.sleep(0.5)
            window.quit()
        else:
            xdotool("key", "q", "sleep", 0.5)
            window.click(*QUIT_BUTTON)
            assert window.process.wait(timeout=60) == 0


def test_a_refused_size_dims_the_picture_until_it_is_taken_back():
    flags = ["hogeweg_hesper", "-n", 30, "--memory", "16M"]
    with Window(*flags) as window:
        window.await_picture(rendered(*flags))
        xdotool("key", "--repeat", 40, "--delay", 5, "Up")
        eventually(lambda: window.shows_error() and window.picture()[5, 5].max() < 150)
        xdotool("key", "--repeat", 40, "--delay", 5, "Down")
        window.await_picture(rendered(*flags))


def test_it_goes_back_and_forward_through_views():
    flags = ["dragon", "-n", 30, "--center", "0,0", "--scale"]
    with Window(*flags, 8) as window:
        for key, scale in [
            ("Shift_L", 8),
            ("plus", 12),
            ("plus", 18),
            ("alt+Left", 12),
            ("alt+Left", 8),
            ("alt+Left", 8),
            ("alt+Right", 12),
            ("minus", 8),
            ("alt+Right", 8),
            ("alt+Left", 12),
        ]:
            xdotool("key", key)
            window.await_picture(rendered(*flags, scale))
            time.sleep(0.2)


def test_without_a_file_it_offers_the_bundled_systems():
    third = run("list").stdout.decode().split()[2]
    with Window("view") as window:
        window.await_title("cherry_tree")
        window.click(PANEL + 360, 250)
        window.await_title(third)
        xdotool("key", "Escape")
        window.await_picture(rendered(third))


def test_saving_a_picture_never_overwrites():
    Path("dragon_n12.png").write_text("mine")
    with Window("dragon"):
        xdotool("key", "s")
        eventually(lambda: len(files()) == 2)
    assert Path("dragon_n12.png").read_text() == "mine"
    assert looks_like(pixels("dragon_n12_2.png"), rendered("dragon"))


def test_a_resized_window_refits_and_then_idles():
    with Window("bush") as window:
        window.size = (PANEL + 500, 400)
        xdotool("windowsize", window.id, *window.size)
        window.await_picture(picture("bush", "--size", "500x400"))
        eventually(window.is_idle, seconds=20)


@pytest.mark.parametrize("name", ["branching_3", "stochastic_plant"])
def test_holding_the_up_arrow_neither_freezes_nor_kills(name):
    start = info(name)["iterations"]
    with Window(name) as window:
        xdotool("key", "--delay", 10, *["Up"] * 150)
        window.await_title(f"n={start + 150}")
        xdotool("key", "--delay", 1, *["Down"] * 150)
        window.await_picture(rendered(name))
        window.quit()


def test_a_huge_stochastic_system_shows_progress_and_can_be_left():
    with Window("stochastic_plant", "-n", 19) as window:
        eventually(lambda: (window.picture()[:600] < 128).any())
        eventually(lambda: (window.picture()[-3] < 64).all())  # The progress bar's strip.
        window.quit()


@pytest.mark.parametrize(
    "flags",
    [
        "plant_01",
        "plant_01 -n 2 --line-width 30 --color teal --background none --size 300x500",
        "dragon -n 60 --shade path --zoom 1e6 --center 1000,0",
        "branching_6 -n 7 --shade depth --backend emulated",
        "branching_6 -n 12 --shade density --background black",
        "bush -n 4 --shade density",
        "bush_3d --camera 80,-10",
        "stochastic_plant -n 8 --seed 3 --line-width 0.4",
    ],
)
def test_a_screenshot_agrees_with_render(flags):
    run("view", *flags.split(), "--screenshot", "a.png")
    expected = picture(*flags.split(), mode="RGBA")
    assert (expected != expected[0, 0]).any()
    assert looks_like(pixels("a.png", "RGBA"), expected)


@pytest.mark.parametrize(
    "flags",
    [
        "bush_3d --camera 80,-10",
        "bush_3d -n 5 --lighting simple --background none",
        "honda_tree -n 12 --perspective 60 --shade depth",
        "ternary_tree --zoom 5 --background black",
        "hilbert_3d --shade path --backend emulated",
        "sunflower",
        "wild_tree -n 24 --lighting none --samples 4",
    ],
)
def test_a_solid_figure_in_the_viewer_is_the_picture_of_render(flags):
    flags = [*flags.split(), "--size", "400x300"]
    run("view", *flags, "--screenshot", "a.png")
    assert looks_like(pixels("a.png", "RGBA"), picture(*flags, mode="RGBA"), 0.002)


def test_a_deep_tree_is_refined_to_the_picture_of_render_and_then_rests():
    expected = rendered("honda_tree", "-n", 30, "--camera", "1,27")
    with Window("honda_tree", "-n", 30) as window:
        window.await_picture(rendered("honda_tree", "-n", 30))
        xdotool("mousedown", 1, "sleep", 0.2, "mousemove_relative", 70, 35, "mouseup", 1)
        xdotool("sleep", 0.5, "key", "f")
        eventually(lambda: looks_like(window.picture(), expected, 0.01))
        eventually(window.is_idle, seconds=20)


@pytest.mark.parametrize("name", ["", ":1234"])
def test_without_a_display_the_message_points_to_render(name):
    environment = {**os.environ, "DISPLAY": name, "WAYLAND_DISPLAY": ""}
    assert "lsys render" in refusal("dragon", status=1, env=environment)


def test_lsys_itself_needs_no_graphics_library():
    libraries = subprocess.run(["ldd", LSYS], capture_output=True, text=True, check=True).stdout
    assert "libtbb" in libraries
    assert not any(name in libraries for name in ["libGL", "libX", "glfw", "libcuda"])


def test_doctor_reports_opengl():
    report = run("doctor", "--only", "opengl").stdout.decode()
    assert "Core Profile" in report
    assert "frames    ok" in report


@pytest.mark.parametrize("name", ["", ":1234"])
@pytest.mark.parametrize("flags", ["dragon -n 50 --shade path", "bush -n 3", "bush_3d -n 5"])
def test_without_a_display_a_screenshot_is_the_windows(name, flags):
    arguments = ["view", *flags.split(), "--size", "300x200", "--screenshot"]
    run(*arguments, "window.png")
    bare = run(*arguments, "bare.png", env={**os.environ, "DISPLAY": name, "WAYLAND_DISPLAY": ""})
    assert (Path("bare.png").read_bytes(), bare.stderr) == (Path("window.png").read_bytes(), b"")


def test_without_any_opengl_doctor_skips_it_and_a_screenshot_points_to_render():
    bare = {**os.environ, "DISPLAY": "", "WAYLAND_DISPLAY": ""}
    assert b"frames    ok" in run("doctor", "--only", "opengl", env=bare).stdout
    bare["__EGL_VENDOR_LIBRARY_FILENAMES"] = "none.json"
    assert b"opengl    skipped" in run("doctor", "--only", "opengl", env=bare).stdout
    message = refusal("view", "bush", "--screenshot", "a.png", status=1, env=bare)
    assert "EGL has no driver" in message
    assert "lsys render" in message


def test_a_deep_view_pans_and_zooms_exactly():
    flags = ["dragon", "-n", 1000, "--angle", 88, "--center"]
    x, y = json.loads(run("locate", *flags[:-1], "37%", "--json").stdout, parse_float=Decimal)[
        "start"
    ]
    with localcontext(prec=400), Window(*flags, f"{x},{y}", "--scale", 8) as window:
        window.await_picture(rendered(*flags, f"{x},{y}", "--scale", 8))
        xdotool("mousedown", 1, "sleep", 0.2, "mousemove_relative", 64, 0, "mouseup", 1)
        window.await_picture(rendered(*flags, f"{x - 8},{y}", "--scale", 8))
        window.point(300, 350)
        xdotool("key", "plus")
        window.await_picture(rendered(*flags, f"{x - 8},{y}", "--scale", 12))


@pytest.mark.parametrize(
    "flags",
    [
        "dragon -n 400 --at 0 --zoom 1e55",
        "plant_01 -n 200 --at 41% --zoom 1e55",
        "quadratic_snowflake -n 12 --at 41% --zoom 1e3",
    ],
)
def test_another_iteration_shows_the_same_part_at_the_same_size_and_bearing(flags):
    def outline(picture):
        return np.abs(picture - 255).sum(axis=2).reshape(35, 20, 30, 20).max(axis=(1, 3)) > 0

    start = rendered(*flags.split())
    n = int(flags.split()[2])
    with Window(*flags.split()) as window:
        window.await_picture(start)
        for keys, reached in [(["Up"], n + 1), (["Up", "Up"], n + 3), (["Down"] * 4, n - 1)]:
            with window.stalled():  # Or a quick picture between two keys would join the history.
                xdotool("key", *keys)
            window.await_title(f"n={reached}")
            eventually(window.is_idle)
            assert not window.shows_error()
            assert (outline(window.picture()) != outline(start)).sum() < 0.1 * outline(start).sum()
        xdotool("key", "alt+Left")
        window.await_title(f"n={n + 3}")


@pytest.mark.parametrize(
    ("flags", "segment"),
    [("dragon -n 50", 10**14), ("stochastic_plant -n 5", 7), ("hilbert_3d -n 5", 62)],
)
def test_it_jumps_to_a_segment_and_names_the_one_under_the_cursor(flags, segment):
    flags = [*flags.split(), "--camera", "0,0"]
    found = json.loads(run("locate", *flags, segment, "--json").stdout)
    with Window(*flags) as window:
        window.await_picture(rendered(*flags))
        with window.stalled():  # All of it falls between two frames.
            xdotool("type", f"g{segment}99")
            xdotool("key", "BackSpace", "BackSpace", "Return")
        cut = []
        if len(found["start"]) == 3:  # What lies before it is left out.
            middle = np.add(found["start"], found["end"]) / 2 + [0, 0, 0.6]
            cut = ["--cut=" + ",".join(map(str, middle))]
        window.await_picture(rendered(*flags, "--at", segment, "--scale", 24, *cut))
        eventually(window.is_idle)
        xdotool("key", "p")
        eventually(lambda: "zoom=" in xdotool("getwindowname", window.id))
        right, up = np.subtract(found["end"], found["start"])[:2] * 14
        window.point(round(300 - PANEL / 2 + right), round(350 - up))
        eventually(window.is_idle)
        window.await_title(f"segment={segment:,}")


@pytest.mark.parametrize(
    ("flags", "segment", "least", "most"), [("cherry_tree", 5000, 2, 100), ("dragon -n 2", 1, 1, 1)]
)
def test_a_jump_to_a_sphere_zooms_in_and_no_jump_zooms_out(flags, segment, least, most):
    with Window(*flags.split()) as window:
        start = rendered(*flags.split())
        window.await_picture(start)
        xdotool("type", f"g{segment}")
        xdotool("key", "Return")
        eventually(lambda: not looks_like(window.picture(), start, 0.3))
        eventually(window.is_idle)
        xdotool("key", "p")
        zoom = eventually(lambda: re.search(r"zoom=(\S+)", xdotool("getwindowname", window.id)))
        assert least <= float(zoom[1]) <= most


def test_a_saved_system_opens_at_its_view():
    Path("s.json").write_text(system_text("F+F--F+F"))
    flags = ["s.json", "-n", 300, "--at", "37%", "--zoom", 1e140, "--rotate", 10]
    with Window(*flags) as window:
        window.await_picture(rendered(*flags))
        xdotool("mousedown", 1, "sleep", 0.2, "mousemove_relative", 33, 21, "mouseup", 1)
        xdotool("key", "plus")
        window.click(*NAME_FIELD)
        xdotool("key", "--delay", 30, "End", *["BackSpace"] * 12)
        xdotool("type", "--delay", 30, "mine.lsys")
        window.click(*SAVE_BUTTON)
        eventually(Path("mine.lsys").exists)
        eventually(window.is_idle)
        shown = window.picture()
    assert not looks_like(shown, rendered(*flags))
    assert looks_like(shown, rendered("mine.lsys"), 0.005)
    with Window("mine.lsys") as window:
        window.await_picture(shown)


def test_space_plays_growth_up_to_the_present_n():
    seen = set()

    def has_grown():
        seen.add(float(xdotool("getwindowname", window.id).split()[1][2:]))
        return len(seen) > 4 and max(seen - {3}) > 2

    with Window("plant_01", "-n", 3) as window:
        window.await_picture(rendered("plant_01", "-n", 3))
        xdotool("key", "space")
        eventually(has_grown)
        window.await_title("n=3")
        window.await_picture(rendered("plant_01", "-n", 3))
        eventually(window.is_idle)


def test_a_slider_goes_between_generations():
    Path("s.json").write_text(system_text("F+F--F+F"))
    with Window("s.json") as window:
        window.await_picture(rendered("s.json"))
        window.click(*GROWTH_SLIDER)
        n = float(xdotool("getwindowname", window.id).split()[1][2:])
        assert 3.2 < n < 3.8
        window.await_picture(rendered("s.json", "-n", n))
        xdotool("key", "Up")
        window.await_title("n=4")


def test_t_turns_a_3d_figure_until_it_is_pressed_again():
    with Window("hilbert_3d") as window:
        start = rendered("hilbert_3d")
        window.await_picture(start)
        xdotool("key", "t")
        eventually(lambda: not looks_like(window.picture(), start, 0.3))
        assert not window.is_idle()
        xdotool("key", "t")
        eventually(window.is_idle)


def test_where_the_swap_may_not_wait_it_paces_itself_and_still_answers(monkeypatch):
    monkeypatch.setenv("WAYLAND_DISPLAY", "none-that-exists")
    with Window("dragon", "-n", 6) as window:
        window.await_picture(rendered("dragon", "-n", 6))
        xdotool("key", "Up")
        window.await_picture(rendered("dragon", "-n", 7))
