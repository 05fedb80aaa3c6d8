"""`lsys serve`, as a client of its own sees it."""

import io
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest

from support.program import LSYS, picture, pixels, refusal, run, saved
from support.server import Tab, ask, serving

pytestmark = pytest.mark.skipif(
    not Path(LSYS).with_name("lsys-serve").exists(), reason="the server was not built"
)


def test_it_checks_the_token_and_the_host():
    with serving("dragon") as address, serving("dragon") as other:
        place = urlsplit(address)
        assert place.hostname == "127.0.0.1" and len(place.path) > 32
        assert ask(address)[0] == ask(address, Host="localhost:9")[0] == 200
        assert ask(f"http://{place.netloc}/")[0] == 403
        assert ask(f"http://{place.netloc}{urlsplit(other).path}", "open", "")[0] == 403
        for host in ["example.com", "localhost.example.com", "127.0.0.1@example.com"]:
            assert ask(address, Host=host)[0] == 403
        listening = [row.split() for row in Path("/proc/net/tcp").read_text().splitlines()]
        own = [
            row[1] for row in listening if row[3] == "0A" and row[1].endswith(f":{place.port:04X}")
        ]
        assert own == [f"0100007F:{place.port:04X}"]
        assert "--port 0" in refusal("serve", "dragon", "--port", place.port, status=1)


def test_bad_requests_are_refused_and_it_goes_on():
    with serving("dragon") as address:
        tab = Tab(address)
        act = "act" + tab.query
        assert ask(address, act, "", **{"Content-Length": str(1 << 30)})[0] == 413
        assert ask(address, act, "0\r\n\r\n", **{"Transfer-Encoding": "chunked"})[0] == 411
        for body in ["{", "[1]", '[{"do": "move"}]', "[" * 500_000 + "]" * 500_000]:
            assert ask(address, act, body)[0] == 400
        assert ask(address, "act?tab=absent", "[]")[0] == 410
        assert ask(address, "download" + tab.query + "&format=exe", "")[0] == 422
        tab.set(system="stochastic_plant", iterations=60)
        assert "The largest that would do" in tab.finish()[0]["failure"]
        tab.set(system="dragon")
        assert np.array_equal(tab.finish()[1], picture("dragon", "--size", "300x200"))


def test_no_request_reaches_a_file():
    secret = saved("axiom: F+F+F", "secret.lsys")
    served = saved("define: R = 2\naxiom: F(R)\nF(s) -> F(s)+F(s/R)")
    with serving(served) as address:
        Path(served).unlink()
        tab = Tab(address)
        tab.set(system=secret)
        assert "no bundled system" in tab.finish()[0]["message"]
        assert ask(address, "thumbnail?system=" + secret)[0] == 422
        assert ask(address, secret)[0] == ask(address, "../" + secret)[0] == 404
        tab.set(**{"set.R": 3})
        assert tab.finish()[0]["message"] == ""
        assert ask(address, f"download{tab.query}&format=svg", "")[0] == 200
        assert ask(address, f"download{tab.query}")[1].rstrip().endswith(b"</svg>")
    assert [path.name for path in Path().iterdir()] == [secret]


def test_a_slider_does_not_read_a_models_other_files_again():
    saved("#define TURN 40\n", "turn.h")
    saved("angle increment: 30\n", "a.v")
    rules = "Lsystem: 1\nderivation length: 3\nAxiom: F\nF --> F+(TURN)F(LONG)-F\nendlsystem\n"
    model = saved('#include "turn.h"\n#define LONG 2\n' + rules, "a.l")
    wanted = picture(model, "--set", "LONG=3", "--size", "300x200")
    with serving(model) as address:
        for name in ["turn.h", "a.v", model]:
            Path(name).unlink()
        tab = Tab(address)
        tab.set(**{"set.LONG": 3})
        assert np.abs(tab.finish()[1] - wanted).max() <= 1


def test_a_download_takes_the_size_of_the_flag_and_the_shape_of_the_tab():
    with serving("dragon", "--size", 900) as address:
        tab = Tab(address)
        tab.finish()
        assert ask(address, f"download{tab.query}&format=png", "")[1] == b"dragon_n12.png"
        png = ask(address, f"download{tab.query}")[1]
    assert np.array_equal(pixels(io.BytesIO(png)), picture("dragon", "--size", "900x600"))


def test_tabs_do_not_disturb_each_other():
    with serving("dragon") as address:
        first, second = Tab(address), Tab(address)
        first.set(system="stochastic_plant", iterations=17)  # It takes many seconds.
        second.set(iterations=7)
        assert np.array_equal(second.finish()[1], picture("dragon", "-n", 7, "--size", "300x200"))
        first.set(system="bush")
        assert np.array_equal(first.finish()[1], picture("bush", "--size", "300x200"))


def test_the_first_draft_at_a_segment_is_of_that_place():
    """It must not take its widths from the last view, which was far larger."""
    with serving("bush_3d", "-n", 30) as address:
        tab = Tab(address)
        tab.act({"do": "resize", "width": 900, "height": 800})
        held = tab.finish()[0]["picture"]["number"]
        tab.act({"do": "seek", "segment": "30%", "closely": True})
        while (draft := tab.news(held)[1]) is None:
            pass
        assert draft.std() > tab.finish()[1].std() / 2


def test_a_download_follows_the_flags_of_its_format():
    flags = {"npy": ["--precision", "single"], "glb": ["--instanced"], "obj": ["--joined"]}
    with serving("dragon", *flags["npy"], *flags["glb"], *flags["obj"]) as address:
        tab = Tab(address)
        for name, own in flags.items():
            assert ask(address, f"download{tab.query}&format={name}", "")[0] == 200
            wanted = run("render", "dragon", *flags["npy"], *own, "--format", name, "-o", "-")
            assert ask(address, f"download{tab.query}")[1] == wanted.stdout
