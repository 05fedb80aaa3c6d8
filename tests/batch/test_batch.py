"""Batches, in one process and under MPI."""

import os
import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support.batches import contents, manifest, write_system
from support.program import LSYS, ROOT, files, pixels, refusal, run

MPI = Path(LSYS).with_name("lsys-mpi")
NO_THREADS = MPI.parent / "tests" / "libsingle_threaded_mpi.so"
needs_mpi = pytest.mark.skipif(not MPI.exists(), reason="lsys-mpi was not built")


def mpirun(*arguments, status=0, exported=(), **options):
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader"]
    result = subprocess.run(
        [
            *launcher,
            *(f for one in exported for f in ("-x", one)),
            "-n",
            "3",
            MPI,
            *map(str, arguments),
        ],
        capture_output=True,
        timeout=200,
        env={**os.environ, "ASAN_OPTIONS": "detect_leaks=0"},  # Open MPI frees little at its end.
        **options,
    )
    assert result.returncode == status, result.stderr.decode()
    return result.stderr.decode()


@pytest.mark.parametrize("angles", ["7.5:12.5:2.5", "5:-5:5"])
def test_sweeps_include_their_ends_and_names_sort_in_sweep_order(angles):
    sweeps = ["-n", "9:10", "--angle", angles, "--seed", "9:10"]
    run("batch", "stochastic_path", *sweeps, "--format", "txt,svg", "--out-dir", "out")
    jobs = manifest()
    first, last, _ = map(float, angles.split(":"))
    assert [(job["iterations"], job["angle"], job["seed"]) for job in jobs] == [
        (n, angle, seed)
        for n in (9, 10)
        for angle in np.linspace(first, last, 3)
        for seed in (9, 10)
    ]
    pictures = [job["outputs"][1] for job in jobs]
    assert pictures == sorted(path.name for path in Path("out").glob("*.svg"))
    run("render", "stochastic_path", "-n", 10, "--angle", last, "--seed", 10, "-o", "a.svg")
    assert Path("out", pictures[-1]).read_bytes() == Path("a.svg").read_bytes()


def test_a_bad_file_in_the_middle_is_reported_and_the_rest_go_on():
    write_system("in/a.json")
    Path("in/b.json").write_text("{")
    write_system("in/c.json", rule="F]")
    write_system("in/d.json")
    errors = refusal("batch", "in", "missing.json", "--out-dir", "out")
    assert "b.json:1:" in errors
    assert "closes no branch" in errors
    assert [job["status"] for job in manifest()] == ["ok", "error", "error", "ok", "error"]
    assert sorted(contents("out")) == ["a.png", "d.png", "manifest.jsonl"]


def test_inputs_of_one_name_do_not_collide_and_no_name_steers_a_path():
    write_system("x/s.json", name="../../escape", rule="FF")
    write_system("y/S.json", name='/tmp/"\n', rule="FFF")
    for folder, inputs in [("out", ["x", "y"]), ("again", ["y", "x", "x/s.json"])]:
        run("batch", *inputs, "--format", "txt", "--out-dir", folder)
    jobs = manifest()
    assert [job["name"] for job in jobs] == ["../../escape", '/tmp/"\n']
    assert [len(Path("out", job["outputs"][0]).read_text()) for job in jobs] == [9, 28]
    assert sorted(contents("out")) == sorted(contents("again"))
    assert len(files()) == 8


def test_a_fixed_view_keeps_the_root_in_place_and_holds_every_frame():
    run("batch", "plant_01", "--angle", "5:65:30", "--fixed-view", "--out-dir", "out")
    frames = np.array([pixels(path)[..., 0] < 128 for path in sorted(Path("out").glob("*.png"))])
    assert len({tuple(np.argwhere(frame)[-1]) for frame in frames}) == 1
    assert not frames[:, [0, -1]].any()
    assert not frames[:, :, [0, -1]].any()


@pytest.mark.parametrize(
    ("flags", "message"),
    [("-n 8:4", "ends before"), ("--angle 1:2:0", "step"), ("--seed 0:9999999", "at most")],
)
def test_a_bad_sweep_is_refused(flags, message):
    assert message in refusal("batch", "dragon", *flags.split(), "--out-dir", "out")
    assert files() == []


@needs_mpi
def test_three_ranks_write_the_same_batch_as_one_process():
    Path("bad.json").write_text("{")
    inputs = [ROOT / "data_in" / "bush.json", "bad.json", "stochastic_plant"]
    arguments = ["batch", *inputs, "-n", "2:4", "--seed", "1:3", "--format", "png,svg"]
    run(*arguments, "--out-dir", "one", status=2)
    assert mpirun(*arguments, "--out-dir", "three", status=2).count("bad.json:1:") == 1
    assert contents("three") == contents("one")


@needs_mpi
@pytest.mark.parametrize(
    "flags",
    [
        "branching_3 -n 7 --format npy",
        "branching_1 -n 7 --format ply --precision single --method scan --memory 4M",
        "plant_01 -n 0 --format ply",
        "dragon -n 12 --format npy --range 100:3000",
        "dragon -n 60 --format npy --range 1000000000000:1000000300000",
    ],
)
def test_three_ranks_write_the_same_file_as_one_process(flags):
    run("render", *flags.split(), "-o", "out/one")
    mpirun("render", *flags.split(), "-o", "out/three")
    written = contents("out")
    same = written.pop("one") == written.pop("three")
    assert same
    assert written == {}


@needs_mpi
def test_three_ranks_make_the_same_poster_and_parts_as_one_process():
    for launch, folder in [(run, "one"), (mpirun, "three")]:
        launch("render", "plant_01", "--shade", "depth", "--size", 1500, "-o", f"{folder}/a.dzi")
        launch("batch", "dragon", "--parts", 5, "--format", "npy", "--out-dir", folder)
    one, three = (
        {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*.*")}
        for folder in ["one", "three"]
    )
    assert len(one) > 30
    assert one == three


@needs_mpi
def test_three_ranks_draw_the_same_frames_as_one_process():
    arguments = ["animate", "bush_3d", "-n", "1:4", "--camera", "0,0:90,0", "--frames", 7]
    run(*arguments, "--size", 80, "-o", "one/%d.png")
    mpirun(*arguments, "--size", 80, "-o", "three/%d.png")
    one, three = contents("one"), contents("three")
    assert sorted(one.pop("manifest.jsonl").split()) == sorted(three.pop("manifest.jsonl").split())
    assert len(one) == 7
    assert one == three
    assert mpirun(*arguments, "-o", "a.mp4", status=2).count("numbered frames") == 1


@needs_mpi
def test_a_failure_on_some_ranks_keeps_the_older_file():
    Path("a.npy").write_text("older")

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (40 << 20, 40 << 20))

    arguments = ["render", "branching_3", "-n", 7, "-o", "a.npy"]
    assert "cannot write" in mpirun(*arguments, status=1, preexec_fn=limit_file_size)
    assert mpirun("render", "dragon", "-o", "a.png", status=2).count(".ply or .dzi") == 1
    assert contents(".") == {"a.npy": b"older"}


@needs_mpi
def test_romio_takes_a_colon_in_a_path(monkeypatch):
    monkeypatch.setenv("OMPI_MCA_io", "^ompio")
    run("render", "dragon", "-o", "one.npy")
    mpirun("render", "dragon", "-o", "12:30/a:b.npy")
    assert contents("12:30") == {"a:b.npy": Path("one.npy").read_bytes()}


def test_a_flag_goes_to_the_formats_that_take_it():
    run("batch", "bush", "-n", 2, "--plot", "--format", "svg,png", "--out-dir", "out")
    assert b"layer1" in contents("out")["bush_n002.svg"]
    assert "--plot is for" in refusal("batch", "bush", "--plot", "--out-dir", "other")


@pytest.mark.skipif(not NO_THREADS.exists(), reason="its library was not built")
def test_an_mpi_without_threads_gets_one_for_each_rank_and_a_warning():
    flags = ["render", "branching_3", "-n", 5, "--memory", "4M", "--threads", 2, "-o"]
    errors = mpirun(*flags, "a.npy", exported=[f"LD_PRELOAD={NO_THREADS}"])
    assert errors.count("each rank uses only one") == 1
    assert mpirun(*flags, "b.npy") == ""
    assert Path("a.npy").read_bytes() == Path("b.npy").read_bytes()


def test_a_sweep_may_be_a_list_and_drawn_values_are_recorded():
    Path("a.lsys").write_text("define: L = 1\ndefine: K = 1\naxiom: F(L)+F(K)")
    flags = ["a.lsys", "--set", "L=rand(1,2)", "--format", "npy", "--out-dir", "out"]
    run("batch", *flags, "--seed", "7,1:2", "--set", "K=3,1e-20")
    records = manifest("out")
    assert [(one["constants"]["K"], one["seed"]) for one in records] == [
        (k, seed) for k in (3, 1e-20) for seed in (7, 1, 2)
    ]
    assert len({one["constants"]["L"] for one in records}) == 3
    for one in records:
        assert np.load(f"out/{one['outputs'][0]}")[0, 1, 1] == one["constants"]["L"]
    assert "twice" in refusal("batch", *flags, "--angle", "10:30:10,20")


@needs_mpi
@pytest.mark.parametrize("seeds", ["3:4", "0:499"])
def test_ranks_share_a_population_and_write_the_same_bytes(seeds):
    flags = ["--axiom", "!(1)A", "--rule", "A=F(L*rand())[&(rand(60))A]A", "--set", "L=rand(1,2)"]
    flags += [
        "--seed",
        seeds,
        "--arrays",
        "segments,details,color,organ,organs,points",
        "--size",
        8,
    ]
    flags += ["--points", 5]
    mpirun("render", *flags, "-o", "shared.npz")
    run("render", *flags, "-o", "alone.npz")
    assert Path("shared.npz").read_bytes() == Path("alone.npz").read_bytes()
