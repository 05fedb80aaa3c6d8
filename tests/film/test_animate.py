"""lsys animate."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

from support.program import (
    SANITIZED,
    command,
    files,
    peak_megabytes,
    picture,
    pixels,
    refusal,
    run,
    saved,
    svg_lines,
)


def frames(*arguments):
    run("animate", *arguments, "-o", "frames/%03d.png")
    found = [pixels(path) for path in sorted(Path("frames").glob("*.png"))]
    for path in Path("frames").iterdir():
        path.unlink()
    return np.array(found)


def decoded(path, shape):
    raw = ["ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo", "-pix_fmt", "rgb24", "-"]
    data = subprocess.run(raw, capture_output=True, check=True).stdout
    return np.frombuffer(data, np.uint8).reshape(-1, *shape, 3).astype(int)


def with_ffmpeg(script):
    Path(saved("#!/bin/sh\n" + script, "bin/ffmpeg")).chmod(0o755)
    return {**os.environ, "PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}"}


@pytest.mark.parametrize(
    ("sweeps", "middle"),
    [
        ("plant_01 -n 1:4 --angle 20:30", "plant_01 -n 2.5 --angle 25"),
        ("honda_tree --set r2=0.5:0.7", "honda_tree --set r2=0.6"),
        ("dragon -n 200 --at 0 --zoom 1:1e28", "dragon -n 200 --at 0 --zoom 1e14"),
        ("dragon --center 0,0:10,-4 --rotate 0:50", "dragon --center 5,-2 --rotate 25"),
        ("dragon -n 30 --reveal 0:1", f"dragon -n 30 --range :{2**29}"),
        ("stochastic_plant -n 1 --reveal 0:0", "stochastic_plant -n 1 --range 0:0"),
        (
            "bush_3d -n 9 --camera 0,0:90,30 --at 0 --scale 1:4",
            "bush_3d -n 9 --camera 45,15 --at 0 --scale 2",
        ),
    ],
)
def test_a_frame_is_the_still_that_the_same_values_give(sweeps, middle):
    found = frames(*sweeps.split(), "--frames", 5, "--size", "120x90")
    assert len(found) == 5
    assert (found[2] == picture(*middle.split(), "--size", "120x90")).all()


def test_frames_have_one_size_and_a_fixed_view_holds_them_all():
    flags = ["dragon", "-n", "2:9", "--frames", 8, "--size", 100]
    own, fixed = frames(*flags), frames(*flags, "--fixed-view")
    for film in [own, fixed]:
        assert max(film.shape[1:3]) == 100
        assert film[:, [0, -1]].min() == film[:, :, [0, -1]].min() == 255
    assert (fixed[0] < 200).sum() < 0.3 * (own[0] < 200).sum()


@pytest.mark.parametrize("more", [[], ["--perspective", 60], ["-n", "1:1.001"]])
def test_a_turntable_does_not_breathe(more):
    pole = ["--axiom", "[&(90)F(3)][-(90)F]'(5)F(2)", "--lighting", "none", *more]
    film = frames(*pole, "--camera", "0,0:360,0", "--frames", 13, "--size", 200)
    assert film[:, [0, -1]].min() == film[:, :, [0, -1]].min() == 255
    heights = [np.ptp(np.nonzero((frame < 250).any(axis=(1, 2)))[0]) for frame in film]
    assert np.ptp(heights) <= 1 or "--perspective" in more
    assert (film[0] == film[-1]).all()


@pytest.mark.parametrize(
    ("flags", "first"),
    [
        ("dragon -n 24 --at 37%", 25),
        ("hexagonal_gosper -n 8 --at 37% --shade path", 12),
        ("plant_01 -n 16 --at 41%", 300),
        ("dragon -n 200 --at 0 --shade view", 2e6),
        ("branching_3 -n 7 --at 37% --shade depth", 2),
        ("bush_3d -n 12 --at 100%", 4),
        ("hilbert_3d -n 40 --at 0 --camera=-130,-30 --lighting simple", 3e6),
    ],
)
def test_nothing_pops_in_a_zoom(flags, first):
    """Each sweep crosses a change of method. A frame is compared with the last one, magnified."""
    film = frames(
        *flags.split(), "--zoom", f"{first}:{5 * first}", "--frames", 56, "--size", "192x192"
    )
    margin = 96 * (1 - 5 ** (-1 / 55))

    def blurred(frame, box=None):
        image = Image.fromarray(frame.astype(np.uint8))
        return np.asarray(image.resize((24, 24), Image.BILINEAR, box), float)

    for before, after in zip(film, film[1:]):
        change = blurred(before, (margin, margin, 192 - margin, 192 - margin)) - blurred(after)
        assert np.abs(change).mean() < 0.07 * (255 - after).mean()


def test_numbered_frames_resume_and_follow_their_settings():
    arguments = ["animate", "dragon", "--frames", 4, "--skip-existing", "-o", "a/50%%_%d.svg"]
    paths = [Path(f"a/50%_{frame}.svg") for frame in range(4)]
    run(*arguments, "-n", "1:4")
    assert [len(svg_lines(path)) for path in paths] == [2, 4, 8, 16]
    paths[1].unlink()
    written = paths[2].stat().st_mtime_ns
    run(*arguments, "-n", "1:4")
    assert paths[1].exists()
    assert paths[2].stat().st_mtime_ns == written
    run(*arguments, "-n", "2:5")
    assert [len(svg_lines(path)) for path in paths] == [4, 8, 16, 32]


@pytest.mark.parametrize(("kind", "codec"), [("mp4", "h264"), ("webm", "vp9")])
def test_a_film_of_an_odd_size_suits_a_browser(kind, codec):
    flags = ["dragon", "-n", "3:6", "--frames", 7, "--size", "161x121", "--line-width", 8]
    flags += ["--color", "#d04020", "--background", "#204080"]
    name = f"-it's $(a) %d:film.{kind}"
    run("animate", *flags, "--fps", 12.5, f"--output={name}")
    assert files() == [name]
    probe = ["ffprobe", "-v", "error", "-show_streams", "-of", "json", f"file:{name}"]
    stream = json.loads(subprocess.run(probe, capture_output=True, check=True).stdout)["streams"][0]
    assert (stream["codec_name"], stream["pix_fmt"]) == (codec, "yuv420p")
    assert stream["r_frame_rate"] == "25/2"
    tags = [stream.get(f"color_{tag}") for tag in ("space", "primaries", "transfer")]
    assert tags == ["bt709", "bt709", "iec61966-2-1"]
    film = decoded(f"file:{name}", (122, 162))[:, :121, :161]
    assert np.abs(film - frames(*flags)).mean() < 5
    assert np.abs(film[0, 0, 0] - [0x20, 0x40, 0x80]).max() <= 3


def test_a_gif_has_the_colours_of_all_its_frames():
    flags = ["dragon", "-n", 9, "--reveal", "0:1", "--shade", "path", "--frames", 6, "--size", 151]
    run("animate", *flags, "--line-width", 4, "-o", "a.gif")
    with Image.open("a.gif") as image:
        film = np.array(
            [np.array(frame.convert("RGB")) for frame in ImageSequence.Iterator(image)], int
        )
        assert image.info["loop"] == 0
    assert np.abs(film - frames(*flags, "--line-width", 4)).mean(axis=(1, 2, 3)).max() < 1.5


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        (None, "needs the program ffmpeg"),
        ("echo Unknown encoder >&2; exit 1", "Unknown encoder"),
        ("cat >/dev/null", "wrote nothing"),
        ("kill -9 $$", "signal 9"),
        # It passes the trial, and then stops halfway.
        ("head -c 50000 >/dev/fd/3; [ ! -e tried ] && touch tried", "status 1"),
    ],
)
def test_a_missing_or_failing_ffmpeg_is_named_and_the_older_film_stays(script, cause):
    Path("out").mkdir()
    Path("out/a.mp4").write_text("older")
    environment = with_ffmpeg(script) if script else {**os.environ, "PATH": "/nowhere"}
    arguments = [
        "dragon",
        "--zoom",
        "1:2",
        "--frames",
        100000,
        "--size",
        "99x99",
        "-o",
        "out/a.mp4",
    ]
    assert cause in refusal("animate", *arguments, status=1, env=environment)
    assert [path.read_text() for path in Path("out").iterdir()] == ["older"]


def test_a_killed_film_leaves_nothing():
    arguments = command("animate", "dragon", "--zoom", "1:9", "--frames", 10**6, "-o", "a.webm")
    with subprocess.Popen(arguments) as process:
        time.sleep(2)
        process.send_signal(signal.SIGKILL)
    assert files() == []


@pytest.mark.skipif(SANITIZED, reason="sanitizers hold on to freed memory")
def test_memory_does_not_grow_with_the_frames():
    flags = ["animate", "dragon", "-n", 8, "--rotate", "0:90", "--size", 256, "-o", "a.gif"]
    few, many = (peak_megabytes(*flags, "--frames", count) for count in [30, 600])
    assert many < few + 30


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("dragon -o a.mp4", "nothing changes"),
        ("dragon -n 1:3", "-o film.mp4"),
        ("dragon -n 1:3 -o a.png", "frames/%04d.png"),
        ("dragon -n 1:3 -o %d_%d.png", "two places"),
        ("dragon -n 1:3:1 -o a.gif", "--frames sets the steps"),
        ("dragon -n 1:x -o a.gif", "--iterations: 'x' is not a number"),
        ("dragon -n 1:-2 -o a.gif", "--iterations: the iteration count"),
        ("dragon --zoom 1:0 -o a.gif", "--zoom: the zoom"),
        ("dragon --center 0,0:1,2,3 -o a.gif", "as many numbers"),
        ("dragon --reveal 0:2 -o a.gif", "--reveal: its ends"),
        ("dragon --set x=1:2 -o a.gif", "'x'"),
        ("dragon -n 1:3 --frames 0 -o a.gif", "--frames must"),
        ("dragon -n 1:3 --fps 0 -o a.gif", "--fps must"),
        ("dragon -n 1:3 --skip-existing -o a.gif", "numbered frames"),
        ("stochastic_plant -n 1:40 -o a/%d.png", "largest that would do"),
    ],
)
def test_bad_usage_is_named_before_anything_is_written(flags, cause):
    assert cause in refusal("animate", *flags.split())
    assert files() == []


def test_a_colour_that_one_frame_has_is_in_the_gif():
    saved("axiom: A(0)\ncolors: blue red\nA(t) -> A(t+1)\nhomomorphism\nA(t) -> '(t==2){.f.+f.+f.}")
    run("animate", "a.lsys", "-n", "0:59", "--frames", 60, "--size", 32, "-o", "a.gif")
    with Image.open("a.gif") as image:
        middles = [one.convert("RGB").getpixel((16, 16)) for one in ImageSequence.Iterator(image)]
    assert middles == [(0, 0, 255)] * 2 + [(255, 0, 0)] + [(0, 0, 255)] * 57


@pytest.mark.parametrize("fps", [0.5, 24, 30, 50])
def test_a_gif_keeps_its_pace(fps):
    run("animate", "dragon", "-n", "1:4", "--frames", 24, "--fps", fps, "--size", 32, "-o", "a.gif")
    with Image.open("a.gif") as image:
        delays = [one.info["duration"] for one in ImageSequence.Iterator(image)]
    assert len(delays) == 24 and min(delays) >= 20
    assert sum(delays) == pytest.approx(24_000 / fps, abs=15)


def test_a_gif_that_browsers_would_slow_down_is_refused():
    assert "at most 50" in refusal("animate", "dragon", "-n", "1:2", "--fps", 60, "-o", "a.gif")


@pytest.mark.parametrize("view", ["", "--perspective 50", "--center 0,3"])
def test_in_a_fixed_view_the_root_stands_still(view):
    saved("colors: red green\naxiom: !(1)F(0)'(1)!(0.1)A\nA -> F&(15)A")
    flags = ["a.lsys", "-n", "1:10", "--frames", 4, "--fixed-view", "--camera", "80,8"]
    film = frames(*flags, "--size", "200x200", "--lighting", "none", *view.split())
    roots = [np.argwhere(one[..., 0] - one[..., 1] > 200).mean(axis=0) for one in film]
    assert np.ptp(roots, axis=0).max() < 0.5


@pytest.mark.parametrize("size", ["120", "200x80"])
def test_a_fixed_view_holds_a_figure_that_turns(size):
    film = frames(
        "koch_island", "-n", 0, "--rotate", "0:90", "--frames", 7, "--fixed-view", "--size", size
    )
    assert film[:, [0, -1]].min() == film[:, :, [0, -1]].min() == 255
    assert film[3, :8].min() < 255
