"""Each plant of an .npz is the plant that its seed gives alone."""

import os
import zipfile

import numpy as np
import pytest

from support.program import (
    SANITIZED,
    files,
    peak_megabytes,
    picture,
    population,
    refusal,
    run,
    saved,
    segments,
)

SAPLING = """define: SPREAD = 32
axiom: A(rand(1, 2))
iterations: 5
A(s) : s > SPREAD/99 -> !(s/9)F(s*rand(1,2))/(rand(90))[&(normal(SPREAD,6))'A(s*.8)][^(20)A(s*.7)]
homomorphism
A(s) -> ~(9)F(s){.f.+f.}
"""
ONE = "define: SPREAD = 1\n"
SYSTEMS = {
    "sapling": SAPLING,
    "a constant in a setting": SAPLING.replace("^(20)", "^") + "angle: SPREAD/2\n",
    "a constant in a weight": ONE + "axiom: F\nF -> F+F : SPREAD/50\nF -> F[-F] : 1-SPREAD/50",
    "plain chance": ONE + "axiom: F[+F\nangle: 20\nF -> F[+F]F : 0.5\nF -> F-F : 0.5",
    "contexts": ONE + "axiom: GFFF\nG < F -> G[+(rand(SPREAD))F]",
    "cuts": ONE + "axiom: A\nA -> F[+A%F]A : 0.5\nA -> F+(SPREAD)A : 0.5",
    "uneven": ONE + "axiom: A(rand(11))\niterations: 11\nA(k) : k > 1 -> F[+A(k-1)]-A(k-1)",
}


def plant(arrays, k, name="segments"):
    return arrays[name][slice(*arrays["segment_offset"][k : k + 2])]


@pytest.mark.parametrize("running", ["", "--memory 1M", "--backend emulated"])
@pytest.mark.parametrize("name", SYSTEMS)
def test_each_plant_is_that_of_its_seed_and_its_constants(name, running):
    flags = [saved(SYSTEMS[name]), "--set", "SPREAD=rand(20,45)"]
    arrays = population(*flags, "--seed", "5:104", *running.split())
    assert arrays["seed"].tolist() == list(range(5, 105))
    assert arrays["segment_offset"][[0, -1]].tolist() == [0, len(arrays["segments"])]
    assert len(set(arrays["constant_SPREAD"])) == 100
    for k in (0, 1, 57, 99):
        given = f"SPREAD={float(arrays['constant_SPREAD'][k])!r}"
        alone = segments("a.lsys", "--set", given, "--seed", 5 + k, "--method", "scan")
        np.testing.assert_allclose(plant(arrays, k), alone, atol=1e-9)
    np.testing.assert_allclose(plant(arrays, 3), segments(*flags, "--seed", 8), atol=1e-9)


def split_mix(state, index):
    bits = (state + (index + 1) * 0x9E3779B97F4A7C15) % 2**64
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
    return bits ^ bits >> 31


def test_values_are_drawn_as_the_manual_says():
    arrays = population(
        "--axiom", "F(L)+F", "--set", "L=rand()", "--angle", "rand()", "--seed", "3:4"
    )
    for member, spelling in [("constant_L", b"L"), ("angle", b"--angle")]:
        name = 0
        for byte in spelling:
            name = split_mix(name, byte)
        bits = [split_mix(split_mix(split_mix(seed, 3), name), 0) for seed in (3, 4)]
        assert arrays[member].tolist() == [(one >> 11) / 2**53 for one in bits]
    assert plant(arrays, 1)[0, 1, 1] == arrays["constant_L"][1]
    assert plant(arrays, 1)[1, 1, 0] == pytest.approx(-np.sin(np.radians(arrays["angle"][1])))


@pytest.mark.parametrize("method", ["auto", "scan"])
def test_details(method):
    flags = ["--axiom", "!(rand())F[+'(3)F[-F]F]!(2)F", "--seed", "0:2", "--method", method]
    arrays = population(*flags, "--arrays", "details")
    assert "segments" not in arrays
    assert arrays["parent"].tolist() == [-1, 0, 1, 1, 0] * 3
    assert arrays["bracket_depth"].tolist() == [0, 1, 2, 1, 0] * 3
    assert arrays["color_index"].tolist() == [0, 3, 3, 3, 0] * 3
    assert len(set(arrays["width"])) == 4 and arrays["width"][4] == 2


def test_a_line_without_a_width_gets_the_pens():
    assert population("--axiom", "F[+F]", "--seed", "0:1", "--arrays", "details")["width"].min() > 0


def test_the_bytes_depend_on_neither_threads_nor_the_way_out():
    flags = ["render", saved(SAPLING), "--seed", "0:9999", "--arrays", "segments,details"]
    run(*flags, "--threads", 1, "-o", "a.npz")
    assert zipfile.ZipFile("a.npz").testzip() is None
    with open("a.npz", "rb") as file:
        assert file.read() == run(*flags, "--format", "npz", "-o", "-").stdout


@pytest.mark.parametrize("running", ["", "--memory 64M", "--memory 2M", "--method scan"])
def test_large_plants_among_small_ones_keep_their_rows_and_parents(running):
    text = "axiom: !(1)A(rand(4)^2)\niterations: 16\nA(k) : k > 1 -> F[+(rand(60))A(k-1)]A(k-1)"
    arrays = population(
        saved(text), "--seed", "0:39", "--arrays", "segments,details", *running.split()
    )
    sizes = np.diff(arrays["segment_offset"])
    assert sizes.min() == 0 and sizes.max() > 2**14
    for k in range(40):
        lines, parent = plant(arrays, k), plant(arrays, k, "parent")
        assert len(lines) == 0 or parent[0] == -1
        np.testing.assert_allclose(lines[1:, 0], lines[parent[1:], 1], atol=1e-9)
    largest = sizes.argmax()
    alone = segments("a.lsys", "--seed", largest, "--method", "scan")
    np.testing.assert_allclose(plant(arrays, largest), alone, atol=1e-9)


@pytest.mark.parametrize("name", SYSTEMS)
def test_a_wood_is_its_plants_moved_over_the_ground(name):
    flags = [saved(SYSTEMS[name]), "--set", "SPREAD=rand(20,45)", "--seed", "1:60"]
    arrays, wood = population(*flags), segments(*flags, "--scatter", "90x60")
    alone = np.zeros_like(wood)
    alone[..., : arrays["segments"].shape[2]] = arrays["segments"]
    sizes = np.diff(arrays["segment_offset"])
    places = (wood - alone)[arrays["segment_offset"][:-1][sizes > 0], 0]
    np.testing.assert_allclose(wood, alone + places.repeat(sizes[sizes > 0], 0)[:, None], atol=1e-9)
    assert (np.abs(places).max(0) <= [45, 1e-9, 30]).all()
    apart = np.linalg.norm(places[:, None] - places, axis=2) + 99 * np.eye(len(places))
    assert apart.min() > 1.5 and (np.ptp(places, axis=0) >= [70, 0, 45]).all()
    part = segments(*flags, "--scatter", "90x60", "--range", "70:150")
    np.testing.assert_array_equal(part, wood[70:150])


@pytest.mark.parametrize("flags", ["--perspective 40", "--shade depth", "-n 4.5", "--shade path"])
def test_a_picture_of_a_wood_is_the_same_by_each_route(flags):
    flags = [saved(SAPLING), "--seed", "1:9", "--scatter", "20x9", "--size", 200, *flags.split()]
    shared, each = picture(*flags), picture(*flags, "--method", "scan")
    assert shared.std() > 5 and np.abs(shared.astype(int) - each).mean() < 0.05


def test_a_plant_that_is_too_large_for_floats_is_named():
    flags = [saved("axiom: A\nA -> F(10^rand(39))[F]"), "--precision", "single", "-o", "a.npz"]
    seed = int(refusal("render", *flags, "--seed", "0:999").split("seed ")[1].split(":")[0])
    assert "single precision" in refusal("render", *flags, "--seed", seed)


def test_a_fault_names_its_seed():
    flags = [saved("axiom: A(floor(rand(500)))\nA(x) -> F(1/x)[F]"), "-o", "a.npz", "--seed"]
    seed = int(refusal("render", *flags, "1:9999").split("seed ")[1].split(":")[0])
    assert files() == ["a.lsys"]
    assert "not finite" in refusal("render", *flags, seed)
    run("render", *flags, f"1:{seed - 1}")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--seed 1:9 --scatter 9x9 -o a.txt", "no one word"),
        ("--seed 1:9 --scatter 9 -o a.png", "80x80"),
        ("--seed 1:9 --scatter 9x-1 -o a.png", "--scatter"),
        ("--arrays details -o a.npy", "for .npz"),
        ("--seed 1:9 -o a.png", "for .npz"),
        ("--seed 9:1 -o a.npz", "ends before"),
        ("--seed 0:18446744073709551615 -o a.npz", "fewer seeds"),
        ("--seed 1:9 --range 0:5 -o a.npz", "--range"),
        ("--arrays leaves -o a.npz", "details"),
        ("--set X=rand(1,2) -o a.npz", "no constant 'X'"),
        ("--set SPREAD=rand(1, -o a.npz", "--set SPREAD"),
    ],
)
def test_a_refusal_names_its_cause(flags, cause):
    assert cause in refusal("render", saved(SAPLING), *flags.split())


@pytest.mark.skipif(SANITIZED, reason="sanitizers take memory")
def test_memory_does_not_grow_with_the_plants():
    flags = [saved(SAPLING), "--arrays", "segments,details", "--format", "npz", "-o", "/dev/null"]
    assert peak_megabytes("render", *flags, "--seed", "0:99999", "--memory", "64M") < 100


@pytest.mark.skipif("LSYS_FULL_SCALE" not in os.environ or SANITIZED, reason="it writes 4.4 GB")
def test_it_may_pass_4_gib():
    run("render", "--axiom", "&F", "--rule", "F=FF", "-n", 22, "--seed", "1:22", "-o", "a.npz")
    with np.load("a.npz") as arrays:
        assert arrays["segment_offset"][-1] == 22 << 22
        assert arrays.zip.getinfo("seed.npy").header_offset > 1 << 32
    os.remove("a.npz")
