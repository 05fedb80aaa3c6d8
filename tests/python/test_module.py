"""The module, against the command and a plain turtle. .ci/check-wheel runs these."""

import copy
import doctest
import multiprocessing
import os
import pickle
import re
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

import numpy as np
import pytest

from support.program import ROOT, picture, pixels, refusal, run, saved, segments, word

ls = pytest.importorskip("lsys_engine")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_run(page):
    examples = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)
    assert examples
    exec("".join(examples), {})
    assert doctest.testmod(ls) == (0, 3)


@pytest.mark.filterwarnings("ignore:algae draws nothing")
@pytest.mark.parametrize("name", run("list").stdout.decode().split())
def test_a_bundled_system_is_as_for_the_command(name):
    system = ls.load(name, seed=3)
    assert system.word() == word(name, "--seed", 3)
    lines = system.segments()
    np.testing.assert_array_equal(lines, segments(name, "--seed", 3))
    assert system.info().segments == len(lines)
    np.testing.assert_array_equal(system.image(90), picture(name, "--seed", 3, "--size", 90))
    assert pickle.loads(pickle.dumps(system)).word() == ls.parse(system.text, seed=3).word()


@pytest.mark.parametrize("kind", ["png", "svg", "npy", "ply", "obj", "glb", "txt"])
def test_it_saves_what_the_command_writes(kind):
    ls.load("bush_3d", iterations=3, camera=(10, 20)).save(Path(f"new/a.{kind}"), size=(80, 60))
    run("render", "bush_3d", "-n", 3, "--camera", "10,20", "--size", "80x60", "-o", f"b.{kind}")
    assert Path(f"new/a.{kind}").read_bytes() == Path(f"b.{kind}").read_bytes()


def test_rules_take_every_form():
    forms = [["FF", "F+"], [("FF", 0.5), ("F+", 0.5)], {"FF": 0.5, "F+": 0.5}]
    forms.append([{"p": 0.5, "e": "FF"}, {"p": 0.5, "e": "F+"}])
    words = {ls.System("F", {"F": form}, iterations=6).word() for form in forms}
    assert words == {ls.System("F", "F -> FF : 0.5\nF -> F+ : 0.5", iterations=6).word()}
    rules = {"A(x) : x < 2": "B A(x+k)", "B < A(x)": "", "C": ""}
    system = ls.System("A(0)C", rules, constants={"k": 1}, homomorphism={"B": "F"}, iterations=1)
    assert (system.word(), system.word(interpreted=True)) == ("BA(1)", "FA(1)")
    assert (system.word(constants={"k": 5}), system.word(iterations=2)) == ("BA(5)", "B")
    assert system.segments(heading=0, step=2).tolist() == [[[0, 0], [2, 0]]]


def test_counts_and_ranges_are_integers_of_any_size():
    dragon = ls.load("dragon", iterations=15_000)
    found = dragon.info()
    assert (found.segments, found.symbols) == (2**15_000, 3 * 2**15_000 - 2)
    assert len(dragon.word(found.symbols - 5)) == 5
    assert dragon.word(stop=4) == "A+B+"
    assert dragon.info(iterations=3).bounds == ((0, -2), (2, 1))


def plain_turtle(text):
    """The depth and the parent of each segment."""
    rows, last, is_cut, stack = [], -1, False, []
    for symbol in text:
        if symbol == "[":
            stack.append((last, is_cut))
        elif symbol == "]":
            last, is_cut = stack.pop()
        is_cut |= symbol == "%"
        if symbol == "F" and not is_cut:
            rows.append([len(stack), last])
            last = len(rows) - 1
    return rows


@pytest.mark.parametrize("seed", range(12))
def test_depths_and_parents_are_those_of_a_plain_turtle(seed):
    random = np.random.default_rng(seed)
    parts = ["F", "F", "A", "f", "+", "&", "[FA]", "[[+A]F]", "[F%FA]", "[]"]
    rules = {key: ["".join(random.choice(parts, 5)) for _ in range(1 + seed % 2)] for key in "AF"}
    system = ls.System("FA", rules, iterations=5, angle=30, memory="2M")
    found = system.segments("float32", details=True)
    assert np.column_stack([found.depth, found.parent]).tolist() == plain_turtle(system.word())
    chunks = list(system.chunks(100, "float32", details=True))
    assert {len(chunk.lines) for chunk in chunks[:-1]} <= {100}
    for whole, pieces in zip(found, zip(*chunks)):
        np.testing.assert_array_equal(np.concatenate(pieces), whole)


def test_ranges_and_deep_views():
    tree = ls.load("honda_tree", iterations=6)
    whole, part = tree.segments(details=True), tree.segments(details=True, range=(20, None))
    for name in ["lines", "parent", "color"]:
        assert (getattr(part, name) == getattr(whole, name)[20:]).all()
    assert (next(tree.chunks(range=range(3, 9))) == whole.lines[3:9]).all()
    dragon = ls.load("dragon", iterations=500)
    expected = picture("dragon", "-n", 500, "--at", 7, "--scale", 9, "--rotate", 5, "--size", 99)
    assert (dragon.image(99, center=dragon.locate(7).start, scale=9, rotate=5) == expected).all()


def test_an_eye_flies_over_a_ground():
    tree = ls.load("honda_tree", iterations=5, look_at=(0, 3, 0), ground=(90, 80, 40), sun=(60, 20))
    tree.animate("f/%d.png", frames=3, size=(60, 50), eye=((0, 2, 9), (2, 2, 1)))
    still = "honda_tree -n 5 --eye 1,2,5 --look-at 0,3,0 --ground #5a5028 --sun 60,20 --size 60x50"
    assert (pixels("f/1.png") == picture(*still.split())).all()
    assert (tree.image(eye=(1, 2, 5), size=(60, 50)) == picture(*still.split())).all()


def test_growth_and_films():
    tree = ls.load("honda_tree", iterations=3.25)
    assert (tree.iterations, type(tree.replace(iterations=3.0).iterations)) == (3.25, int)
    assert (tree.segments() == segments("honda_tree", "-n", 3.25)).all()
    done = []
    sweeps = {"iterations": (2, 4), "constants": {"r2": (0.5, 0.7)}, "camera": (10, 20)}
    tree.animate("f/%d.png", frames=3, size=(60, 50), progress=done.append, **sweeps)
    still = ["honda_tree", "-n", 3, "--set", "r2=0.6", "--camera", "10,20", "--size", "60x50"]
    assert (pixels("f/1.png") == picture(*still)).all()
    assert (done[-1].done, done[-1].unit) == (3, "frames")
    assert tree.animate(reveal=(0, 1), frames=2)._repr_html_().startswith("<video")
    assert "image/gif" in tree.animate("a.gif", zoom="1:2", frames=2, size=50)._repr_html_()
    with pytest.raises(ls.InputError, match="nothing changes"):
        tree.animate("a.mp4")


def test_widths_colours_and_polygons():
    system = ls.System(
        "!(0.5)F'!(2)F{.f.+f.}'{.f.+f.+f.}", colors=["red", "blue", (0, 9, 0)], step=2
    )
    found, polygons = system.segments(details=True), system.polygons()
    assert (found.width.tolist(), found.color.tolist()) == ([1, 4], [[255, 0, 0], [0, 0, 255]])
    assert polygons[0].tolist() == [[0, 4], [0, 6], [-2, 6]]
    assert [len(one) for one in polygons] == [3, 4]
    assert polygons.color.tolist() == [[0, 0, 255], [0, 9, 0]]
    assert len(ls.load("dragon").polygons()) == 0


@pytest.mark.parametrize(
    ("settings", "flags"),
    [
        ({"color": "blurple"}, "--color blurple"),
        ({"iterations": -1}, "-n -1"),
        ({"iterations": 99}, "-n 99"),
        ({"constants": {"x": 1}}, "--set x=1"),
        ({"rules": {"A": "F("}}, "--rule A_->_F("),
        ({"size": 0}, "--size 0"),
        ({"plot": True}, "--plot"),
    ],
)
def test_bad_input_has_the_message_of_the_command(settings, flags):
    with pytest.raises(ValueError) as caught:
        ls.load("dragon", **settings).save("a.npy")
    flags = [flag.replace("_", " ") for flag in flags.split()]
    assert f"lsys: {caught.value}\n" == refusal("render", "dragon", *flags, "-o", "a.npy")


def test_other_errors_and_warnings():
    with pytest.raises(ValueError, match="did you mean line_width"):
        ls.load("dragon", line_widht=2)
    with pytest.raises(ValueError, match="float32 or float64"):
        ls.load("dragon").segments("int32")
    with pytest.raises(ValueError, match="closes no branch"):
        next(ls.System("F]").chunks())
    with pytest.raises(OSError, match="No space left"):
        ls.load("dragon").save("/dev/full", "txt")
    with pytest.warns(ls.LsysWarning, match="draws nothing") as caught:
        ls.load("algae").image()
    assert caught[0].filename == __file__
    with pytest.warns(ls.LsysWarning, match="never"):
        list(ls.System("F", ["F -> FF", "F -> F+"]).chunks())


def test_what_is_too_large_for_memory_is_refused_before_it_is_made():
    dragon = ls.load("dragon", iterations=36)
    calls = [
        dragon.segments,
        dragon.word,
        lambda: dragon.word(5),
        lambda: dragon.image((10**6,) * 2),
    ]
    for call in calls:
        with pytest.raises(ls.TooLargeError, match="GiB of memory"):
            call()


def test_a_pickle_outlives_its_file_and_keeps_its_formulas():
    saved("define: a = 1\ndefine: b = 2*a\naxiom: F(b)")
    saved("Lsystem: 1\nderivation length: 1\nAxiom: F+F\nendlsystem", "m.l")
    saved("angle increment: 33", "m.v")
    systems = [ls.load("a.lsys", seed="random"), ls.load("m.l")]
    pickled = pickle.dumps(systems)
    for name in ["a.lsys", "m.l", "m.v"]:
        os.remove(name)
    first, model = pickle.loads(pickled)
    assert (first.word(constants={"a": 4}), first.seed) == ("F(8)", systems[0].seed)
    assert model.angle == 33
    changed = copy.deepcopy(model)
    changed.angle = 10
    assert (changed.angle, model.angle) == (10, 33)


def test_a_notebook_gets_a_picture_or_the_reason():
    assert ls.load("dragon", iterations=60)._repr_png_().startswith(b"\x89PNG")
    with pytest.warns(ls.LsysWarning, match="--variants"):
        assert ls.load("stochastic_plant", iterations=40)._repr_png_() is None


def test_progress_reaches_its_total_and_can_end_the_call():
    seen = []
    ls.load("dragon", iterations=22).segments(progress=seen.append)
    assert seen[-1][:3] == ("drawing", "segments", 2**22)
    with pytest.raises(ZeroDivisionError):
        ls.load("dragon", iterations=25).save("a.txt", progress=lambda now: 1 / 0)
    assert not Path("a.txt").exists()


def python(script):
    arguments = [sys.executable, "-c", "import lsys_engine as ls\n" + script]
    return subprocess.run(arguments, capture_output=True, text=True, timeout=100)


@pytest.mark.parametrize(
    "call",
    ["info()", "image()", "save('/dev/null', 'npy')", "chunks(details=True).__next__()"],
)
def test_another_thread_runs_during_a_long_call_and_ctrl_c_ends_it(call):
    result = python(
        "import os, signal, threading\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "plant = ls.load('stochastic_plant', iterations=22, force=True)\n"
        "threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()\n"
        f"try: plant.{call}\n"
        "except KeyboardInterrupt: print('stopped')"
    )
    assert (result.stdout, result.returncode) == ("stopped\n", 0)


def test_chunks_take_bounded_memory_and_may_be_left_unfinished():
    result = python(
        "chunks = ls.load('dragon', iterations=35).chunks()\n"
        "for _ in range(60): next(chunks)\n"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    assert (result.returncode, result.stderr) == (0, "")
    assert int(result.stdout) < 400_000


needs_bundle = pytest.mark.skipif(
    "manylinux" not in distribution("lsys-engine").read_text("WHEEL"),
    reason="this wheel bundles no libraries",
)


@needs_bundle
def test_the_wheel_needs_only_the_runtimes_and_gives_its_libraries_names_of_their_own():
    package = Path(ls.__file__).parent
    for binary in [*package.glob("*.so"), package / "bin/lsys"]:
        found = subprocess.run(["ldd", binary], capture_output=True, text=True).stdout
        outside = {
            name
            for name, path in re.findall(r"lib(\S+?)\.so\S* => (\S+)", found)
            if not path.startswith(str(package))
        }
        assert {"c"} <= outside <= {"c", "m", "dl", "rt", "pthread", "stdc++", "gcc_s", "z"}
    bundled = [library.name for library in package.with_suffix(".libs").iterdir()]
    assert {"libtbb", "libgmp", "libmpfr"} <= {name.split("-")[0] for name in bundled}
    assert all(re.search(r"-[0-9a-f]{8}\.so", name) for name in bundled)
    assert (package / "py.typed").exists()


@needs_bundle
def test_the_metadata_names_the_licences_of_what_is_bundled():
    about = distribution("lsys-engine")
    assert "LGPL-3.0-or-later" in about.metadata["License-Expression"]
    notices = about.metadata.get_all("License-File")
    assert {"gmp", "mpfr", "tbb", "nanobind"} <= {Path(name).parent.name for name in notices}
    assert all(about.read_text(f"licenses/{name}") for name in notices)


def figure_and_ink(seed):
    plant = ls.load("stochastic_plant", iterations=9, seed=seed)
    return plant.segments().sum(), int(plant.image(200).sum())


def test_a_forked_pool_works_after_the_parent_has_used_its_threads():
    expected = list(map(figure_and_ink, range(6)))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(figure_and_ink, range(6)).get(timeout=120) == expected


def test_an_array_on_a_gpu_needs_one():
    system = ls.load("dragon", iterations=3)
    with pytest.raises(ls.InputError, match="'cpu', 'cuda' or 'cuda:N'"):
        system.segments(device="gpu")
    with pytest.raises(ls.InputError, match="details"):
        system.chunks(details=True, device="cuda")
    if not Path("/dev/nvidiactl").exists():
        for ask in (system.segments, lambda device: next(system.chunks(device=device))):
            with pytest.raises(ls.Error, match="CUDA cannot run here"):
                ask(device="cuda")


def test_labels_are_those_of_an_npz():
    lily = ls.load("lily", size=24, camera=("rand(360)", 20), points=9)
    arrays = ["color", "depth", "normal", "organ", "organs"]
    lily.save("a.npz", seed="3:6", arrays=arrays)
    plants = pickle.loads(pickle.dumps(lily)).population(range(3, 7), arrays)
    with np.load("a.npz") as stored:
        assert plants.keys() == set(stored) and "point_organ" in plants
        for name, array in plants.items():
            assert array.dtype == stored[name].dtype and (array == stored[name]).all()
    assert (plants["color"][1, ..., :3] == lily.image((24, 24), seed=4)).all()
    assert lily.population([], arrays)["color"].shape == (0, 24, 24, 4)


def test_a_population_has_the_members_of_an_npz():
    text = "define: L = 1\naxiom: A\nA -> !(0.1)F(L)[&(rand(60))'A]A"
    weed = ls.parse(text, constants={"L": "rand(1, 2)"})
    weed.save("a.npz", seed="3:40", arrays="segments,details", precision="single")
    plants = weed.population(range(3, 41), ["segments", "details"], "float32")
    with np.load("a.npz") as stored:
        assert plants.keys() == set(stored)
        for name, array in plants.items():
            assert array.dtype == stored[name].dtype and (array == stored[name]).all()
    chunks = list(weed.population([40, 3, 4], chunk=2))
    assert [one["constant_L"].tolist() for one in chunks] == [
        plants["constant_L"][[37, 0]].tolist(),
        plants["constant_L"][[1]].tolist(),
    ]
    assert weed.population([])["segments"].shape == (0, 2, 3)
    with pytest.raises(ls.InputError, match="leaves"):
        weed.population([1], ["leaves"])
