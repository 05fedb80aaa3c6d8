"""The viewer's own interop code, under Xvfb."""

import re
from pathlib import Path

import pytest

from support.program import picture, pixels
from support.virtual_gpu import VIRTUAL, on_gpu
from support.window import looks_like, virtual_display

pytestmark = pytest.mark.skipif(
    not (VIRTUAL / "lsys-view").exists(), reason="the viewer was not built"
)
DEEP = "dragon -n 40 --size 200x150 --center 0,0 --scale 6"


@pytest.fixture(scope="module", autouse=True)
def display():
    with virtual_display() as name, pytest.MonkeyPatch.context() as patch:
        patch.setenv("DISPLAY", name)
        yield


def screenshot(flags, backend="cuda", **settings):
    result = on_gpu(f"view {flags} --backend {backend} --screenshot a.png", **settings)
    assert looks_like(pixels("a.png"), picture(*flags.split()))
    return result


@pytest.mark.parametrize("flags", [DEEP, "bush -n 4 --size 200 --shade density"])
def test_a_frame_through_the_interop_agrees_with_render(flags):
    result = screenshot(flags)
    assert result.errors == ""
    assert result.report["launches"] > 0


@pytest.mark.parametrize("flags", ["bush_3d -n 5", "honda_tree -n 16 --perspective 50"])
def test_opengl_shows_solids_from_a_buffer_that_the_device_wrote(flags):
    result = screenshot(flags + " --size 64")
    assert result.errors == ""
    assert "Resolve" in " ".join(result.report["kernels"])
    assert "interop" in screenshot(flags + " --size 64", fail="interop:1").errors


def test_with_two_cards_it_takes_the_one_that_draws_the_window():
    result = screenshot(DEEP, count=2, window=1)
    assert (result.errors, result.report["opened_devices"]) == ("", [1])


def test_doctor_tries_the_interop():
    assert re.search(rb"^interop +ok", on_gpu("doctor --only opengl --strict").stdout, re.M)
    assert b"staged copy" in on_gpu("doctor --only opengl", fail="interop").stdout
    assert b"staged copy" in on_gpu("doctor --only opengl --strict", 1, fail="interop").stdout


def test_doctor_launches_every_kernel():
    passes = on_gpu("doctor --only cuda").report["idle_kernels"]
    window = on_gpu("--doctor strict", program=["lsys-view"]).report["idle_kernels"]
    # One is the yardstick of `bench`, and Thrust only asks which architecture the other is for.
    idle = {re.sub(r".*::|<.*", "", name) for name in set(passes) & set(window)}
    assert idle == {"store_words", "EmptyKernel"}


def test_the_interop_needs_no_display(monkeypatch):
    monkeypatch.delenv("DISPLAY")
    result = screenshot(DEEP)
    assert result.errors == ""
    assert result.report["downloaded_bytes"] < 200 * 150


@pytest.mark.parametrize("shade", ["path", "density"])
def test_opengl_draws_the_lines_of_a_large_kept_view_as_it_does_on_hardware(shade, monkeypatch):
    # 33,000 strokes, each a few pixels long. Software OpenGL would leave them to the passes.
    scatter = "A -> [+(rand(0,360))f(rand(0,90))+(rand(0,360))F]A[A]"
    Path("a.lsys").write_text(f"axiom: A\n{scatter}\niterations: 15")
    for way in ("opengl", "passes"):
        monkeypatch.setenv("LSYS_DRAW_WITH", way)
        kernels = screenshot(f"a.lsys --size 600 --shade {shade}").report["kernels"]
        assert any("PackLongStrokes" in name for name in kernels) == (way == "opengl")


def test_auto_gives_a_deep_lit_frame_to_the_card():
    assert screenshot("bush_3d -n 30 --size 64", "auto").report["launches"] > 0


@pytest.mark.parametrize("call", [1, 2, 3, 4])
def test_where_the_interop_is_refused_a_copy_does_with_one_warning(call):
    errors = screenshot(DEEP, fail=f"interop:{call}").errors
    assert re.fullmatch(r"lsys: warning: CUDA-GL interop does not work here .*\n", errors)


@pytest.mark.parametrize("failure", ["memory:9", "launch:9", "device:9", "device:200"])
def test_under_auto_a_failing_gpu_leaves_the_frame_to_the_cpu(failure):
    errors = screenshot(DEEP, "auto", fail=failure).errors
    assert re.fullmatch(r"lsys: warning: CUDA failed to .*; going on with the CPU\n", errors)
    flags = f"view {DEEP} --backend cuda --screenshot b.png"
    assert "--backend cpu" in on_gpu(flags, 1, fail=failure).errors
